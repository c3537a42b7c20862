package corpus

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
)

func format(p TextPair) string {
	return strings.Join(p.Source, "_") + "/" + strings.Join(p.Target, "_")
}

// viaRead and viaScanner return each line's pair as "a_b/x".
func viaRead(ctx context.Context, paths []string, o ReadOptions) ([]string, error) {
	c, err := Read(ctx, paths, o)
	if err != nil {
		return nil, err
	}
	var pairs []string
	for k := range c.Len() {
		pairs = append(pairs, format(c.Text(k)))
	}
	return pairs, nil
}

func viaScanner(ctx context.Context, paths []string, o ReadOptions) ([]string, error) {
	s, err := NewScanner(ctx, paths, o)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	var pairs []string
	for s.Scan() {
		pairs = append(pairs, format(s.Pair()))
	}
	return pairs, s.Err()
}

var readers = map[string]func(context.Context, []string, ReadOptions) ([]string, error){"Read": viaRead, "Scanner": viaScanner}

type list = []string

var goodCorpora = []formCase{
	{"bars", list{"a b ||| x\nc ||| y z\n"}, ReadOptions{}, "a_b/x c/y_z", nil},
	{"extra blanks", list{"  a \t b\t|||  x \r\nc ||| y z"}, ReadOptions{}, "a_b/x c/y_z", nil},
	{"tabs", list{"a b\tx\t0-0\t0.5\nc\ty z\t0-1\t1\nd\tw\n"}, ReadOptions{}, "a_b/x c/y_z d/w", nil},
	{"bars and links", list{"a b ||| x ||| 0-0\nc ||| y z |||\n"}, ReadOptions{}, "a_b/x c/y_z", nil},
	{"two files", list{"a\tb\nc\n", "x\ry z\r"}, ReadOptions{}, "a_b/x c/y_z", nil},
	{"bars within words", list{"a|||b |||| ||| x\n"}, ReadOptions{}, "a|||b_||||/x", nil},
	{"bars in a table", list{"a\tx\nb ||| c\ty\n"}, ReadOptions{}, "a/x b_|||_c/y", nil},
	{"wrappers", list{"<s snum=0001> a b  </s>\n<s snum=2>c</s>\n", "<s> x </s>\ny\n"}, ReadOptions{}, "a_b/<s>_x_</s> c/y", nil},
	{"wrappers from elsewhere", list{"<s snum=7> a </s> ||| <s snum=7> x </s>\n"}, ReadOptions{}, "a/x", nil},
	{"case", list{"Él ||| ΟΔΟΣ A\n"}, ReadOptions{}, "Él/ΟΔΟΣ_A", nil},
	{"lower case", list{"Él ||| ΟΔΟΣ A\n"}, ReadOptions{Lowercase: true}, "él/οδος_a", nil},
	{"two encodings", list{"ñ\n", "\xd1\n"}, ReadOptions{Encoding: "utf-8,koi8-r"}, "ñ/я", nil},
	{"one file guessed", list{"ñ\n", "\xf1\n"}, ReadOptions{}, "ñ/ñ", list{"b:1: this is not UTF-8"}},
	{"empty sides", list{"\na ||| x\n ||| y\nb |||\n \t\n"}, ReadOptions{}, "/ a/x / / /", list{"a: no links for 4 pairs with an empty side (lines 1, 3, 4, 5)"}},
	{"long sides", list{"a b\na b c\na\n", "x y\nx\nx y z\n"}, ReadOptions{MaxLength: 2}, "a_b/x_y / /", list{"a and b: no links for 2 pairs with a side longer than 2 tokens (lines 2, 3)"}},
	{"no-break space", list{"a \u00a0 b ||| x\u3000y\n"}, ReadOptions{}, "a_\u00a0_b/x\u3000y", list{"a:1: the token \"\\u00a0\" has the unusual space U+00A0"}},
	{"stray CR", list{"a\nb\rc\n", "x\ny\n"}, ReadOptions{}, "a/x b\rc/y", list{"a:2: the token \"b\\rc\" has the control character U+000D"}},
	{"spreadsheet quoting", list{`"a , b"` + "\t" + `""" x """` + "\n" + `" a "` + "\t" + `"x" "y"`}, ReadOptions{}, `a_,_b/"_x_" "_a_"/"x"_"y"`, list{"a:1: quotation marks"}},
	{"a tab in a sentence", list{"a\tx\t\nb\ty\t\t\nc\td\tz\t0-0\n"}, ReadOptions{}, "a/x b/y c/d", list{"a:3: the line has 4 columns, but the table has 2"}},
	{"blank lines after one file", list{"a\n", "x\n \n\n"}, ReadOptions{}, "a/x", list{"b: left out 2 blank lines at the end, which a does not have"}},
	{"two corpora", list{"a ||| x\n", "y\n"}, ReadOptions{}, "a_|||_x/y", list{"a:1: ||| is read as a word"}},
}

func TestCorpusForms(t *testing.T) {
	for _, c := range formCases {
		for reader, read := range readers {
			t.Run(c.name+"/"+reader, func(t *testing.T) {
				var warnings []string
				c.options.Warn = func(m string) { warnings = append(warnings, m) }
				pairs, err := read(t.Context(), files(t, c.texts...), c.options)
				if got := strings.Join(pairs, " "); err != nil || got != c.want {
					t.Errorf("got %q (%v), want %q", got, err, c.want)
				}
				wantMessages(t, warnings, c.warnings...)
			})
		}
	}
}

var badCorpora = []struct {
	texts list
	want  string
}{
	{list{"exalign model\n\x00\x1a"}, "it is a model file"},
	{list{"a b||| x y\n"}, "a:1: the separator ||| touches a word"},
	{list{"\na b\n"}, `a:2: there is no separator (||| or a tab) between source and target in "a b"`},
	{list{"a ||| x\nb\ty\n"}, "a:2: there is no separator ||| between source and target, as there is on line 1"},
	{list{"a\tx\nb y\n"}, "a:2: there is no tab"},
	{list{"1 ||| a ||| x\n"}, "a:1: the line has more than one separator"},
	{list{"a ||| x\nb ||| y\rc ||| z\n"}, "a:2: the line has a carriage return"},
	{list{"a\nb\n", "x\n"}, "a:2: the files differ in length"},
	{list{"a\n", "x\n\ny\n"}, "b:2: the files differ in length: a ends after 1 line"},
	{list{"a\n\n", "x\ny\n\n"}, "b:3: the files differ in length"},
	{list{"a\nb\n", "ñ\n\xf1\n"}, "b:2: byte 1 (0xF1) is not valid UTF-8"},
	{list{"a", "b", "c"}, "one file, or two"},
}

func TestCorpusFaults(t *testing.T) {
	for _, c := range badCorpora {
		for _, read := range readers {
			_, err := read(t.Context(), files(t, c.texts...), ReadOptions{})
			wantError(t, err, c.want)
		}
	}
	for text, want := range map[string]string{"": "a: the corpus is empty", "a |||\n\n": "a: no usable pair"} {
		_, err := Read(t.Context(), files(t, text), ReadOptions{})
		wantError(t, err, want)
	}
	_, err := Read(t.Context(), list{"."}, ReadOptions{})
	wantError(t, err, ".: is a folder")
}

func TestDefaultLengthLimit(t *testing.T) {
	line := func(n int) string { return strings.Repeat("a ", n) + "||| x\n" }
	c, err := Read(t.Context(), files(t, line(1024)+line(1025)), ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if len(c.Pair(0).Source) != 1024 || !c.Pair(1).Empty() || c.Skipped() != (Skipped{Long: 1}) {
		t.Errorf("the lengths are %d and %d; skipped %+v", len(c.Pair(0).Source), len(c.Pair(1).Source), c.Skipped())
	}
}

// Words must get the numbers that New gives them: in order of appearance, and none for skipped pairs.
func TestReadNumbersWordsLikeNew(t *testing.T) {
	const limit = 6
	rng := rand.New(rand.NewPCG(2, 2))
	sentence := func() (tokens list) {
		for range rng.IntN(limit + 2) {
			tokens = append(tokens, fmt.Sprintf("%c%0*d", "wW"[rng.IntN(2)], 5+rng.IntN(6), rng.IntN(300)))
		}
		return tokens
	}
	var source, target strings.Builder
	pairs := make([]TextPair, 3000)
	for k := range pairs {
		s, t := strings.Join(sentence(), " "), strings.Join(sentence(), " ")
		fmt.Fprintln(&source, s)
		fmt.Fprintln(&target, t)
		if p := (TextPair{strings.Fields(strings.ToLower(s)), strings.Fields(strings.ToLower(t))}); max(len(p.Source), len(p.Target)) <= limit {
			pairs[k] = p
		}
	}
	got, err := Read(t.Context(), files(t, source.String(), target.String()), ReadOptions{Lowercase: true, MaxLength: limit})
	if err != nil {
		t.Fatal(err)
	}
	want := New(pairs)
	for _, sides := range [][2]side{{got.source, want.source}, {got.target, want.target}} {
		g, w := sides[0], sides[1]
		if !slices.Equal(g.words, w.words) || !slices.Equal(g.starts, w.starts) || !slices.Equal(g.vocabulary.texts, w.vocabulary.texts) {
			t.Error("a side differs")
		}
	}
	if !got.Reversed().Lowercased() || want.Lowercased() {
		t.Error("Lowercased is wrong")
	}
}

func TestReadDoesNotAllocatePerToken(t *testing.T) {
	const lines = 5000
	paths := files(t, strings.Repeat("one two three ||| uno dos tres\n", lines))
	allocations := testing.AllocsPerRun(1, func() {
		if _, err := Read(t.Context(), paths, ReadOptions{Lowercase: true}); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > lines/10 {
		t.Errorf("%v allocations for %d lines", allocations, lines)
	}
}

// Each step is what is sent, and the pairs that must then come without waiting. In a bubble, waiting
// for input that is not coming is reported as a deadlock.
func TestScannerOverAPipe(t *testing.T) {
	for _, steps := range [][][2]string{
		{{"a ||| x\r", "a/x"}, {"b ||| y\r\rc ||", "b/y /"}, {"|", ""}, {" z\r", "c/z"}},
		{{"\n", "/"}, {"a\tx\n", "a/x"}, {"b\ty\n", "b/y"}},
		{{"a\tx\t0-0\n", "a/x"}, {"b\ty\t0-0\n", "b/y"}},
		{{"1\ta\tx\n", "a/x"}, {"2\tb\ty\n", "b/y"}},
		{{"1\ta ||| x\n", "a/x"}, {"2\tb ||| y\n", "b/y"}},
		{{`{"source": ["a"], "target": "x"}` + "\n\n", "a/x"}, {`{"source": "b", "target": "y"}` + "\n", "b/y"}},
		{{"en,es\na,x\n\n", "a/x"}, {"b,y\n", "b/y"}},
		{{"<tmx version=\"1.4\"><body>\n" + unit("en", "a", "es", "x"), "a/x"}, {unit("en", "b", "es", "y"), "b/y"}},
	} {
		converse(t, steps)
	}
}

func converse(t *testing.T, steps [][2]string) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		in, out := io.Pipe()
		defer out.Close()
		s, err := NewScanner(t.Context(), list{"-"}, ReadOptions{Stdin: in})
		if err != nil {
			t.Fatal(err)
		}
		defer s.Close()
		if synctest.Wait(); s.Ready() {
			t.Fatal("ready before anything was sent")
		}
		for _, step := range steps {
			if _, err := io.WriteString(out, step[0]); err != nil {
				t.Fatal(err)
			}
			var batch []string
			for synctest.Wait(); s.Ready() && s.Scan(); {
				batch = append(batch, format(s.Pair()))
			}
			if got := strings.Join(batch, " "); got != step[1] {
				t.Errorf("after %q: got %q (%v), want %q", step[0], got, s.Err(), step[1])
			}
		}
	})
}

// FuzzCorpus holds the two readers against each other.
func FuzzCorpus(f *testing.F) {
	for _, c := range formCases {
		f.Add(c.texts[0], c.options.Lowercase, uint8(c.options.MaxLength))
	}
	for _, c := range badCorpora {
		f.Add(c.texts[0], false, uint8(3))
	}
	for _, c := range badContainers {
		f.Add(c.text[:min(len(c.text), 500)], false, uint8(3))
	}
	f.Fuzz(func(t *testing.T, text string, lowercase bool, limit uint8) {
		options := func() ReadOptions {
			return ReadOptions{Lowercase: lowercase, MaxLength: int(limit), Whole: true, Stdin: strings.NewReader(text)}
		}
		var read, scanned []string
		var readErr, scanErr error
		wantProportion(t, unzippedSize(text), func() { read, readErr = viaRead(t.Context(), list{"-"}, options()) })
		wantProportion(t, unzippedSize(text), func() { scanned, scanErr = viaScanner(t.Context(), list{"-"}, options()) })
		if (readErr == nil) != (scanErr == nil) || readErr == nil && !slices.Equal(read, scanned) {
			t.Errorf("Read gives %q (%v), the Scanner %q (%v)", read, readErr, scanned, scanErr)
		}
	})
}
