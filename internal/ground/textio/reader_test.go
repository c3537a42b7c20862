package textio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
)

func readAll(ctx context.Context, in io.Reader, o Options) (lines, warnings []string, err error) {
	o.Warn = func(message string) { warnings = append(warnings, message) }
	r, err := NewReader(ctx, in, "f", o)
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	for r.Scan() {
		lines = append(lines, r.Text())
	}
	return lines, warnings, r.Err()
}

func encoded(e encoding.Encoding, text string) string {
	out, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

func zipped(text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		panic("writing to memory failed")
	}
	return out.String()
}

const (
	western = "el niño pagó 5 €\n\n“ straße ”\n"
	eastern = "上 の 不 安\n\nя и ты\n" // in UTF-16, 上 and 不 contain the bytes of LF and CR
)

var goodFiles = []struct{ name, file, encoding, text, warning string }{
	{"clean", western, "", western, ""},
	{"empty", "", "", "", ""},
	{"mark", utf8Mark + western, "", western, ""},
	{"joined files with marks", utf8Mark + western + utf8Mark + eastern, "", western + eastern, ""},
	{"mark beats the option", utf8Mark + western, "latin-1", western, ""},
	{"CRLF", strings.ReplaceAll(western, "\n", "\r\n"), "", western, ""},
	{"CR", strings.ReplaceAll(western, "\n", "\r"), "", western, ""},
	{"CR and a final LF", "a\rb\n", "", "a\nb\n", ""},
	{"CR and a final CRLF", "a\rb\r\n", "", "a\nb\n", ""},
	{"LF and CRLF", "a\nb\r\nc\r\r\n", "", "a\nb\nc\n", ""},
	{"stray CR", "a\nb\rc\n", "", "a\nb\rc\n", ""},
	{"no final newline", "a\nb", "", "a\nb\n", ""},
	{"end-of-file mark of DOS", "a\r\n\x1a", "", "a\n", ""},
	{"UTF-16LE", encoded(utf16LE.decoder, utf8Mark+eastern), "", eastern, ""},
	{"UTF-16BE", encoded(utf16BE.decoder, utf8Mark+eastern), "", eastern, ""},
	{"UTF-32LE", encoded(utf32LE.decoder, utf8Mark+eastern), "", eastern, ""},
	{"bare UTF-16LE", encoded(utf16LE.decoder, western), "", western, "guessed UTF-16LE"},
	{"bare UTF-16BE", encoded(utf16BE.decoder, western), "", western, "guessed UTF-16BE"},
	{"named UTF-16", encoded(utf16BE.decoder, western), "utf-16", western, ""},
	{"Windows-1252", encoded(charmap.Windows1252, "a\n"+western), "", "a\n" + western, "f:2: this is not UTF-8; guessed Windows-1252"},
	{"Latin-1 with a chance of UTF-8", "caf\xe9\nCAF\xc9\xa0!\n", "", "café\nCAFÉ\u00a0!\n", "guessed Windows-1252"},
	{"named Latin-1", "ni\xf1o\n", "Latin-1", "niño\n", ""},
	{"Shift JIS", encoded(japanese.ShiftJIS, eastern), "shift_jis", eastern, ""},
	{"mixed", "ni\xf1o\nniño\n", "mixed", "niño\nniño\n", ""},
	{"gzip", zipped(western), "", western, ""},
	{"gzip members and padding", zipped("a\nb") + zipped("") + zipped("c\n") + "\x00\x00", "", "a\nbc\n", ""},
	{"gzipped UTF-16", zipped(encoded(utf16LE.decoder, utf8Mark+"a\r\nñ")), "", "a\nñ\n", ""},
	{"cut-off UTF-16", encoded(utf16LE.decoder, utf8Mark+"a\nb") + "c", "", "a\nb\ufffd\n", "f:2: the line has the replacement character"},
}

func TestFormsOfTheSameText(t *testing.T) {
	for _, c := range goodFiles {
		for _, in := range []io.Reader{strings.NewReader(c.file), iotest.OneByteReader(strings.NewReader(c.file))} {
			lines, warnings, err := readAll(t.Context(), in, Options{Encoding: c.encoding})
			if got := strings.Join(append(lines, ""), "\n"); err != nil || got != c.text {
				t.Errorf("%s, %T: got %q (%v), want %q", c.name, in, got, err, c.text)
			}
			if len(warnings) != min(1, len(c.warning)) || !strings.Contains(strings.Join(warnings, ""), c.warning) {
				t.Errorf("%s, %T: got the warnings %q, want %q", c.name, in, warnings, c.warning)
			}
		}
	}
}

var badFiles = []struct{ file, encoding, want string }{
	{"niño\nni\xf1o\n", "", "f:2: byte 3 (0xF1) is not valid UTF-8, though line 1 is UTF-8"},
	{"ni\xf1o\n\nniño\n", "", "f:3: the encodings are mixed: this line is UTF-8, but line 1 is not"},
	{"ni\xf1o\n\nя\n", "", "f:3: the encodings are mixed"},
	{"niño pag\xc3\n", "", "f:1: byte 10 (0xC3) is not valid UTF-8"},
	{"ni\xf1o\n", "utf-8", "f:1: byte 3 (0xF1) is not valid UTF-8"},
	{"a\n\x81\x8d\n", "", "f:2: byte 1 (0x81) is neither UTF-8 nor Windows-1252"},
	{"a\n\x82\n", "shift_jis", "f:2: the line is not valid shift_jis"},
	{"a b c\nd \x00 e\n", "", "f:2: the line has a NUL byte"},
	{"a\rb\nc\n", "", "f:3: the line ends are mixed"},
	{zipped("a\nb\n")[:20], "", "the gzip data is cut off"},
	{strings.Replace(zipped("a\nb\n"), "a\nb", "a\nc", 1), "", "the gzip data is damaged"},
	{zipped("a\n") + "and then plain text\n", "", "f:2: the gzip data is damaged"},
	{zipped(zipped("a\n")), "", "compressed twice; pipe it through zcat"},
	{"\xfd7zXZ\x00\x00", "", "the xz data is cut off"},
	{"BZh61AY&SY", "", "the bzip2 data is cut off"},
	{"a\n", "klingon", `unknown encoding "klingon"`},
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range badFiles {
		_, _, err := readAll(t.Context(), strings.NewReader(c.file), Options{Encoding: c.encoding})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.file, err, c.want)
		}
	}
}

func TestRawKeepsBytes(t *testing.T) {
	lines, warnings, err := readAll(t.Context(), strings.NewReader("ñ\r\n\xf1"), Options{Raw: true})
	if !slices.Equal(lines, []string{"ñ", "\xf1"}) || warnings != nil || err != nil {
		t.Errorf("got %q, %q, %v", lines, warnings, err)
	}
}

// endless is a line that never ends.
type endless struct{}

func (endless) Read(buf []byte) (int, error) {
	return copy(buf, bytes.Repeat([]byte("a"), len(buf))), nil
}

func TestExpansionLimit(t *testing.T) {
	member := zipped(strings.Repeat("a", 1<<20-1) + "\n")
	for _, c := range []struct {
		megabytes int
		streamed  bool
		want      error
	}{{freeExpansion >> 20, false, nil}, {32, false, errExpansion}, {32, true, nil}} {
		_, _, err := readAll(t.Context(), strings.NewReader(strings.Repeat(member, c.megabytes)), Options{Streamed: c.streamed})
		if !errors.Is(err, c.want) {
			t.Errorf("%d MiB, streamed %v: got %v, want %v", c.megabytes, c.streamed, err, c.want)
		}
	}
}

func TestUnzipped(t *testing.T) {
	for _, file := range []string{"\x00\xff\r", zipped("\x00\xff\r")} {
		if got, err := io.ReadAll(Unzipped(strings.NewReader(file))); string(got) != "\x00\xff\r" || err != nil {
			t.Errorf("%q: got %q (%v)", file, got, err)
		}
	}
}

func TestLineLimit(t *testing.T) {
	for ending, want := range map[string]error{"\r\n": nil, "": nil, "a\n": ErrLongLine} {
		in := io.MultiReader(strings.NewReader("a\n"), io.LimitReader(endless{}, MaxLine), strings.NewReader(ending))
		if _, _, err := readAll(t.Context(), in, Options{}); !errors.Is(err, want) {
			t.Errorf("ending %q: got %v, want %v", ending, err, want)
		}
	}
	if _, _, err := readAll(t.Context(), endless{}, Options{}); !errors.Is(err, ErrLongLine) {
		t.Errorf("an endless line: got %v", err)
	}
}

func TestChunksDoNotMatter(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		want := make([]string, 1+rng.IntN(8))
		for k := range want {
			for range rng.IntN(4) {
				want[k] += []string{"a", " ", "ñ", "上"}[rng.IntN(4)]
			}
		}
		end := []string{"\n", "\r\n", "\r"}[rng.IntN(3)]
		file := strings.Join(want, end) + end
		if rng.IntN(2) == 0 {
			file = encoded(utf16LE.decoder, utf8Mark+file)
		}
		var chunks []io.Reader
		for rest := file; rest != ""; {
			n := 1 + rng.IntN(min(6, len(rest)))
			chunks, rest = append(chunks, strings.NewReader(rest[:n])), rest[n:]
		}
		if got, _, err := readAll(t.Context(), io.MultiReader(chunks...), Options{}); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%q: got %q (%v), want %q", file, got, err, want)
		}
	}
}

// In a bubble, a Scan that waited for input that is not coming would be reported as a deadlock.
func TestEachLineIsHandedOverOnArrival(t *testing.T) {
	for name, send := range map[string]func(line string) string{
		"LF":           func(line string) string { return line + "\n" },
		"CR":           func(line string) string { return line + "\r" },
		"CRLF":         func(line string) string { return line + "\r\n" },
		"Latin-1":      func(line string) string { return encoded(charmap.ISO8859_1, line+"\n") },
		"UTF-16":       func(line string) string { return encoded(utf16LE.decoder, line+"\n") },
		"gzip members": func(line string) string { return zipped(line + "\n") },
		"flushed gzip": flushedGzip(),
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { converse(t, send) })
		})
	}
}

func flushedGzip() func(string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	return func(line string) string {
		out.Reset()
		if _, err := fmt.Fprintln(w, line); err != nil || w.Flush() != nil {
			panic("writing to memory failed")
		}
		return out.String()
	}
}

func converse(t *testing.T, send func(string) string) {
	in, out := io.Pipe()
	defer out.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := NewReader(ctx, in, "f", Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	for k, line := range []string{"", "a", "ñ b", "", "c"} {
		if synctest.Wait(); r.Ready() {
			t.Fatalf("ready before line %d was sent", k+1)
		}
		if _, err := io.WriteString(out, send(line)); err != nil {
			t.Fatal(err)
		}
		if synctest.Wait(); !r.Ready() || !r.Scan() || r.Text() != line {
			t.Fatalf("line %d is %q (%v), want %q", k+1, r.Text(), r.Err(), line)
		}
	}
	go func() {
		synctest.Wait()
		cancel()
	}()
	if r.Scan() || !errors.Is(r.Err(), context.Canceled) {
		t.Errorf("after cancelling, the error is %v", r.Err())
	}
}

func TestQuote(t *testing.T) {
	if got, want := Quote(strings.Repeat("ñ", 500)), `"`+strings.Repeat("ñ", maxQuoted)+`"...`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzReader(f *testing.F) {
	for _, c := range goodFiles {
		f.Add(c.file, c.encoding)
	}
	for _, c := range badFiles {
		f.Add(c.file, c.encoding)
	}
	for _, file := range compressedForms() {
		f.Add(file, "")
	}
	f.Fuzz(func(t *testing.T, file, encoding string) {
		lines, _, err := readAll(t.Context(), strings.NewReader(file), Options{Encoding: encoding})
		if _, placed := errors.AsType[*Error](err); err != nil && !placed && CheckEncoding(encoding) == nil {
			t.Errorf("the error does not name the file: %v", err)
		}
		for _, line := range lines {
			if !utf8.ValidString(line) || strings.ContainsAny(line, "\n\x00") {
				t.Errorf("bad line %q", line)
			}
		}
	})
}
