package corpus

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// a3Pair takes the target positions of NULL and then of each source word.
func a3Pair(number int, source, target string, positions ...string) string {
	text := fmt.Sprintf("# Sentence pair (%d) source length %d target length %d alignment score : 1e-05\n%s \n", number, countTokens(source), countTokens(target), target)
	for k, word := range strings.Fields("NULL " + source) {
		text += fmt.Sprintf("%s ({ %s }) ", word, positions[k])
	}
	return text + "\n"
}

var goodLinks = []struct{ name, text, want string }{
	{"plain", "1-1 0-0 1-1\n\n0?2\n", "0-0 1-1,,0-2"},
	{"tabs for spaces", "0-0\t1-1\t2-2\n\t0-1 1-0\n", "0-0 1-1 2-2,0-1 1-0"},
	{"scores", "0-0 1-1\t0.9000 0.5000\t3.2000\n\t\t\n\t\t9.0000\n0-1\t1.0000\t-2e3\n", "0-0 1-1,,,0-1"},
	{"scores without links first", "\t\t9.0000\n0-0\t1.0000\t2.0000\n", ",0-0"},
	{"a score after bars", "0-0 1-1 ||| -12.5\n ||| -3\n", "0-0 1-1,"},
	{"table", "a b\tx\t0-0 1-0\n1-2\t1-2\t0-0\nb\ty\t\nb\ty\n\n", "0-0 1-0,0-0,,,"},
	{"numbered", "0\t\n1\t0-0 1-1\n2\n3\t0-1-.98-.99\n", ",0-0 1-1,,0-1"},
	{"Berkeley", "0-0 1-1-P\n", "0-0 1-1"},
	{"a wide table", "7\ta b\tx\t1-0\t0.5\n8\ta\tx\t\n", "1-0,"},
	{"JSON Lines", `{"source": ["a"], "links": [[1, 0], [0, 1]]}` + "\n" + `{"links": []}`, "0-1 1-0,"},
	{"A3", a3Pair(1, "NULL ({", "x }) z", "2", "3", "1 3") + a3Pair(2, "", "", ""), "0-2 1-0 1-2,"},
	{"A3 parts end to end, with a gap", a3Pair(1, "a", "x", "", "1") + a3Pair(4, "a", "x y", "1", "2") + a3Pair(2, "a b", "x", "", "", "1"), "0-0,1-0,,0-1"},
	{"table with bars and a score", "a ||| x y ||| 0-0 0-1 ||| -7.1\n", "0-0 0-1"},
}

func TestLinkForms(t *testing.T) {
	for _, c := range goodLinks {
		lines, err := ReadLinks(t.Context(), files(t, c.text)[0], -1, LinkOptions{})
		var got []string
		for _, links := range lines {
			got = append(got, links.String())
		}
		if err != nil || strings.Join(got, ",") != c.want {
			t.Errorf("%s: got %q (%v), want %q", c.name, got, err, c.want)
		}
	}
}

var badLinks = []struct{ text, want string }{
	{"0-0 0.5\n", `a:1: "0.5" is not a link`},
	{"0-0\t0.5\tnote\n", `a:1: "0.5" is not a link`},
	{"0-0\n1-\t0.5\n", `a:2: "1-" is not a link`},
	{"a\tx\n", `a:1: "a" is not a link`},
	{"0-0\na\tx\t0-0\n", `a:2: "a" is not a link`},
	{"a\tx\t0-0\nb\n", `a:2: "b" is not a link`},
	{"0-0 1-1\t0-1 1-0\n", "a:1: more than one column has links"},
	{"65536-0\n", "over the limit of 65535"},
	{"1-99999999999999999999", "over the limit of 65535"},
	{"# Sentence pair (1) source length 1 target length 1 alignment score : 1\n", "a:1: the file is cut off within pair 1"},
	{"0-0\n" + a3Pair(1, "a", "x", "", "1"), "a:2: the line is in GIZA++'s A3 format"},
	{strings.Repeat(a3Pair(1, "a", "x", "", "1"), 2), "a:4: the number of this pair has come before"},
	{a3Pair(999999999, "a", "x", "", "1"), "a: the numbers of the pairs are out of range"},
	{a3Pair(1, "a", "x", "", "2"), `a:3: expected "})" or a target position from 1 to 1`},
	{"0\t0-0\n1-1\n", "a:2: the line has no number"},
	{"en\tes\tlinks\n", "option Header leaves it out"},
	{`{"links": [[0, 1, 2]]}`, `a:1: "{\"links\": [[0, 1, 2]]}" is not JSON with "links"`},
	{`{"links": [[0, -1]]}`, `is not JSON with "links"`},
	{"0001 1 1 S\n", "a:1: the line is in the NAACL format"},
}

func TestLinkFaults(t *testing.T) {
	for _, c := range badLinks {
		_, err := ReadLinks(t.Context(), files(t, c.text)[0], -1, LinkOptions{})
		wantError(t, err, c.want)
	}
}

func FuzzLinks(f *testing.F) {
	for _, c := range goodLinks {
		f.Add(c.text)
	}
	for _, c := range badLinks {
		f.Add(c.text)
	}
	f.Add(a3Pair(2, "a b", "x y", "", "2", "1") + a3Pair(1, "a", "x", "1", ""))
	f.Add("3-1\t0p2 3-1 65535?0\r\n4-2 65534-1\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		read := func(text string) (lines []Links, err error) {
			wantProportion(t, unzippedSize(text), func() {
				lines, err = ReadLinks(t.Context(), "-", -1, LinkOptions{Stdin: strings.NewReader(text)})
			})
			return lines, err
		}
		lines, err := read(text)
		if err != nil || len(lines) < 2 || len(lines[0])+len(lines[1]) > 100 {
			return
		}
		again, err := read(lines[0].String() + "\n")
		if err != nil || !slices.Equal(again[0], lines[0]) {
			t.Errorf("%v is read back as %v (%v)", lines[0], again, err)
		}
		for m := Intersect; m <= SymalGrowDiagFinalAnd; m++ {
			got, want := Symmetrize(lines[0], lines[1], m), symmetrizeBySets(lines[0], lines[1], m)
			if !slices.Equal(got, want) {
				t.Errorf("%v: got %v, want %v", m, got, want)
			}
		}
	})
}
