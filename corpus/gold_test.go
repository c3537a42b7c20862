package corpus

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func formatGold(gold Gold) string {
	var lines []string
	for _, g := range gold {
		lines = append(lines, strings.TrimSpace(g.Sure.String()+" "+strings.ReplaceAll(g.Possible.String(), "-", "?")))
	}
	return strings.Join(lines, ",")
}

// threeByTwo has two pairs of three source and two target words.
var threeByTwo = New(slices.Repeat([]TextPair{{list{"a", "b", "c"}, list{"x", "y"}}}, 2))

var goodGold = []struct {
	name, text string
	options    GoldOptions
	want       string
	warnings   list
}{
	{"plain", "1-1 0-0 2?1\n\n0p1 2P0\n", GoldOptions{}, "0-0 1-1 2?1,,0?1 2?0", nil},
	{"repeats", "0-0 0?0 0-0 1?1 1?1", GoldOptions{}, "0-0 1?1", nil},
	{"tabs for spaces", "0-0\t1-1\t\n\t0-1\n", GoldOptions{}, "0-0 1-1,0-1", nil},
	{"table", "1-2\tx y\t0-0 0-1\na\tx\na\tx\t0-0\nb\tx\t0-0\n", GoldOptions{}, "0-0 0-1,,0-0,0-0", nil},
	{"table in Latin-1", "7\t\xf1\tx\t0-0\tnote\n", GoldOptions{}, "0-0", nil},
	{"quoted table", "\"a\"\t\"x y\"\t\"0-0 0-1\"\n", GoldOptions{}, "0-0 0-1", nil},
	{"bars", "a ||| x y ||| 0-0 0-1\n", GoldOptions{}, "0-0 0-1", nil},
	{"named column", "0-0 1-1\t0-1 1-0\n", GoldOptions{Column: 2}, "0-1 1-0", nil},
	{"table from 1", "a b\tx\t2-1\n", GoldOptions{}, "1-0", list{"counting from 1"}},
	{"NAACL", "0002 2 1 P\n\n0001 1 1 S 0.5\n2 0 2 S\n2\t1\t2\n", GoldOptions{}, "0-0,0-1 1?0", nil},
	{"NAACL with a gap", "3 1 1\n", GoldOptions{}, ",,0-0", list{"nothing is listed for 2 sentences (corpus lines 1, 2)"}},
	{"NAACL reversed", "1 1 3 S\n", GoldOptions{Corpus: threeByTwo}, "2-0", list{"reversed"}},
	{"from 1 by its lines", strings.Repeat("1-2\n", 5), GoldOptions{}, "0-1,0-1,0-1,0-1,0-1", list{"counting from 1"}},
	{"from 1 by the text", "3-2\n", GoldOptions{Corpus: threeByTwo}, "2-1", list{"counting from 1"}},
	{"too short to tell", "1-1\n", GoldOptions{Corpus: threeByTwo}, "1-1", list{"use option Base 1"}},
	{"from 1 with NULL", "0-1 1-2\n", GoldOptions{Base: FromOne}, "0-1", list{"NULL"}},
	{"reversed", "0-2\n1?0\n", GoldOptions{Corpus: threeByTwo}, "2-0,0?1", list{"reversed"}},
	{"from 1 and reversed", "2-3\n", GoldOptions{Corpus: threeByTwo}, "2-1", list{"counting from 1", "reversed"}},
	{"options", "1-2\n", GoldOptions{Base: FromOne, Order: TargetFirst}, "1-0", nil},
	{"blank lines beyond the text", "0-0\n0-1\n\n\n", GoldOptions{Corpus: threeByTwo}, "0-0,0-1", nil},
	{"a blank last line", "0-0\n\n", GoldOptions{}, "0-0,", list{"the last line has no links"}},
	{"none sure", "0?0\n", GoldOptions{}, "0?0", list{"no sure links"}},
	{"Berkeley", "0-0 1-1-P 2-1-S\n", GoldOptions{}, "0-0 2-1 1?1", nil},
	{"A3", a3Pair(1, "a b", "x", "", "", "1"), GoldOptions{}, "1-0", nil},
	{"a header left out", "en\tes\tlinks\na\tx\t0-0\n", GoldOptions{LinkOptions: LinkOptions{Header: true}}, "0-0", nil},
	{"a stray link", strings.Repeat("a\tx\t0-0\n", 4) + "a\tx\t0-0 0-7\n", GoldOptions{}, "0-0,0-0,0-0,0-0,0-0 0-7", list{"a:5: the link 0-7 (read as from 0, source first) is outside pair 5"}},
	{"a stray zero", strings.Repeat("a\tx\t1-1\n", 4) + "a\tx\t0-1 1-1\n", GoldOptions{}, "0-0,0-0,0-0,0-0,0-0", list{"only as counting from 1"}},
	{"a skipped pair", "0-0 9-9\n", GoldOptions{Corpus: New([]TextPair{{}})}, "0-0 9-9", nil},
}

func TestGoldForms(t *testing.T) {
	for _, c := range goodGold {
		t.Run(c.name, func(t *testing.T) {
			var warnings []string
			c.options.Warn = func(m string) { warnings = append(warnings, m) }
			gold, err := ReadGold(t.Context(), files(t, c.text)[0], c.options)
			if got := formatGold(gold); err != nil || got != c.want {
				t.Errorf("got %q (%v), want %q", got, err, c.want)
			}
			wantMessages(t, warnings, c.warnings...)
		})
	}
}

var badGold = []struct {
	text    string
	options GoldOptions
	want    string
}{
	{"\n\n", GoldOptions{}, "a: there are no gold links"},
	{"0-0\n0-0 1--1\n", GoldOptions{}, `a:2: "1--1" is not a link`},
	{"0-0,1-1\n", GoldOptions{}, `a:1: "0-0,1-1" is not a link`},
	{"0-4294967296\n", GoldOptions{}, "a:1: the link \"0-4294967296\" has a position over the limit"},
	{"en\tes\tlinks\na\tx\t0-0\n", GoldOptions{}, "a:1: \"links\" is not a link such as 0-1; if this line is a header"},
	{"a\tx\t0-0\nb\n", GoldOptions{}, "a:2: the links should be in column 3, but the line has 1 column"},
	{"0-0 1-1\t0-1 1-0\n", GoldOptions{}, "columns 1 and 2 both have links"},
	{"1 1 1 S\n1 2 2 X\n", GoldOptions{}, `a:2: "1 2 2 X" is not of the NAACL form`},
	{"# Sentence pair (1) source length 1\n", GoldOptions{}, `a:1: expected "# Sentence pair (N)`},
	{"0\t0-0\n1\t0-0\n0-1\n", GoldOptions{}, "a:3: the line has no number"},
	{strings.Repeat("a\tx\t0-0 1-1\n", 2) + strings.Repeat("a\tx\t0-0\n", 8), GoldOptions{}, "a:1: the link 1-1 (read as from 0, source first) is outside pair 1"},
	{"0 1 1 S\n", GoldOptions{}, "a:1: the sentence number"},
	{"2000000000 1 1 S\n", GoldOptions{}, "a:1: the sentence number"},
	{"0-0\n0-0\n0-0\n", GoldOptions{Corpus: threeByTwo}, "cover 3 pairs, but the corpus has only 2 lines"},
	{"2-0\n0-0 5-1\n", GoldOptions{Corpus: threeByTwo}, "a:2: the link 5-1 (read as from 0, source first) is outside pair 2"},
	{"1 3 1\n\n2 9 1\n", GoldOptions{Corpus: threeByTwo}, "a:3: the link 9-1 (read as from 1, source first) is outside pair 2"},
	{"0-2\n", GoldOptions{Corpus: threeByTwo, Order: SourceFirst}, "is outside pair 1"},
}

func TestGoldFaults(t *testing.T) {
	for _, c := range badGold {
		_, err := ReadGold(t.Context(), files(t, c.text)[0], c.options)
		wantError(t, err, c.want)
	}
}

func TestLinksAsEvidence(t *testing.T) {
	const fromZero, fromOne, reversed = "0-1 1-2 2-3\n", "1-2 2-3 3-4\n", "1-0 2-1 3-2\n"
	for _, c := range []struct {
		name, gold, links string
		lines             int
		order             Order
		aer               float64
		warnings          list
	}{
		{"gold from 1", fromOne, fromZero, 10, DetectOrder, 0, list{"counting from 1"}},
		{"both from 1", fromOne, fromOne, 10, DetectOrder, 0, list{"read as counting from 0"}},
		{"links from 1", fromZero, fromOne, 10, DetectOrder, 1. / 3, list{"b: no link has position 0"}},
		{"reversed", reversed, fromZero, 10, DetectOrder, 0, list{"reversed"}},
		{"too few to be called reversed", reversed, fromZero, 2, DetectOrder, 1, nil},
		{"the files exchanged", fromZero, "0-1 1-2 2?3\n", 2, DetectOrder, 0, list{"b: this file has possible links"}},
		{"links beyond the text", "a b c\tw x y z\t" + fromZero, reversed, 10, DetectOrder, 1, list{"b: the link 3-2 is outside pair 1"}},
		{"the option decides", reversed, fromZero, 10, SourceFirst, 1, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			var warnings []string
			o := GoldOptions{Order: c.order}
			o.Warn = func(m string) { warnings = append(warnings, m) }
			paths := files(t, strings.Repeat(c.gold, c.lines), strings.Repeat(c.links, c.lines)+"never read")
			gold, links, err := ReadGoldAndLinks(t.Context(), paths[0], paths[1], o)
			if got := Evaluate(gold, links).AER(); err != nil || got != c.aer {
				t.Errorf("the AER is %v (%v), want %v", got, err, c.aer)
			}
			wantMessages(t, warnings, c.warnings...)
		})
	}
}

func TestGoldGoesWithItsNumber(t *testing.T) {
	wrapped := func(numbers ...string) (text string) {
		for _, n := range numbers {
			text += "<s snum=" + n + "> a b </s> ||| <s snum=" + n + "> x y </s>\n"
		}
		return text
	}
	const naacl = "5 1 2\n2 1 1\n"
	for _, c := range []struct {
		name, gold, links, text, want string
		warnings                      list
	}{
		{"snum", naacl, "0-0\n0-1\n", wrapped("2", "5"), "0-0,0-1", nil},
		{"more lines follow", naacl, strings.Repeat("0-0\n", 6), wrapped("5", "2", "6", "7", "8", "9"), "0-1,0-0", nil},
		{"part of the gold", naacl, "0-1\n", wrapped("5"), "0-1", list{"left out 1 sentence"}},
		{"a sentence without gold", naacl, "\n\n0-1\n", wrapped("2", "3", "5"), "0-0,,0-1", list{"nothing is listed for 1 sentence (corpus line 2)"}},
		{"high numbers", "7000000 1 1\n0 1 2\n", "0-0\n0-1\n", wrapped("7000000", "0"), "0-0,0-1", nil},
		{"other numbers", "1 1 1\n", "0-0\n", wrapped("101"), "0-0", list{"line by line"}},
		{"no text", naacl, "0-0\n0-1\n", "", "0-0,0-1", list{"matched in order"}},
		{"no text and more lines", naacl, strings.Repeat("0-0\n", 6), "", ",0-0,,,0-1", list{"give the text with option Corpus"}},
		{"numbered links", naacl, "2\t0-0\n5\t0-1\n7\t0-0\n", "", "0-0,0-1", nil},
		{"links numbered from 0", "1 1 1\n2 1 2\n", "0\t0-0\n1\t0-1\n", "", "0-0,0-1", nil},
		{"numbered gold out of order", "1\t0-1\n0\t0-0\n", "0\t0-0\n1\t0-1\n", "", "0-0,0-1", nil},
		{"a sentence that is a number", "a\t0-0\n4\t0-1\n", "0-0\n0-1\n", "4\ta ||| x\n9\ta ||| x y\n", "0-0,0-1", nil},
		{"numbered gold and text", "9\t0-1\n4\t0-0\n", "0-0\n0-1\n", "4\ta ||| x\n9\ta ||| x y\n", "0-0,0-1", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			var warnings []string
			var o GoldOptions
			o.Warn = func(m string) { warnings = append(warnings, m) }
			paths := files(t, c.gold, c.links, c.text)
			o.Corpus, _ = Read(t.Context(), paths[2:], ReadOptions{}) // nil for no text
			gold, links, err := ReadGoldAndLinks(t.Context(), paths[0], paths[1], o)
			if got := formatGold(gold); err != nil || got != c.want || len(links) != len(gold) {
				t.Errorf("got %q and %v (%v), want %q", got, links, err, c.want)
			}
			wantMessages(t, warnings, c.warnings...)
		})
	}
}

func TestScores(t *testing.T) {
	const rounding = 1e-12
	gold := Gold{{Sure: Links{{0, 0}, {1, 1}}, Possible: Links{{2, 1}}}, {Sure: Links{{0, 1}, {0, 2}}}}
	links := []Links{{{0, 0}, {2, 0}, {2, 1}}, {{0, 0}, {0, 1}}, {{7, 7}}}
	for _, c := range []struct {
		links []Links
		want  []float64 // AER, precision, recall, F1, F(0.25), F(0), F(1)
	}{
		{links, []float64{4. / 9, 3. / 5, 1. / 2, 6. / 11, 12. / 23, 1. / 2, 3. / 5}},
		{[]Links{{{2, 1}}}, []float64{4. / 5, 1, 0, 0, 0, 0, 1}},
		{nil, []float64{1, 0, 0, 0, 0, 0, 0}},
	} {
		s := Evaluate(gold, c.links)
		got := []float64{s.AER(), s.Precision(), s.Recall(), s.F1(), s.F(0.25), s.F(0), s.F(1)}
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < rounding }) {
			t.Errorf("%v: got %v, want %v", c.links, got, c.want)
		}
	}
}

func FuzzGold(f *testing.F) {
	for _, c := range goodGold {
		f.Add(c.text, c.options.Corpus != nil, uint8(c.options.Column))
	}
	for _, c := range badGold {
		f.Add(c.text, c.options.Corpus != nil, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, withCorpus bool, column uint8) {
		o := GoldOptions{Column: int(column % 5)}
		o.Stdin = strings.NewReader(text)
		limit := Link{maxPosition + 1, maxPosition + 1}
		if withCorpus {
			o.Corpus, limit = threeByTwo, Link{3, 2}
		}
		var gold Gold
		var err error
		wantProportion(t, unzippedSize(text), func() { gold, err = ReadGold(t.Context(), "-", o) })
		if err != nil {
			wantError(t, err, "standard input")
		}
		for _, g := range gold {
			all := slices.Concat(g.Sure, g.Possible)
			outside := func(l Link) bool {
				return min(l.Source, l.Target) < 0 || l.Source >= limit.Source || l.Target >= limit.Target
			}
			if slices.ContainsFunc(all, outside) || len(all.normalized()) != len(all) ||
				!slices.IsSortedFunc(g.Sure, compareLinks) || !slices.IsSortedFunc(g.Possible, compareLinks) {
				t.Errorf("bad links %v", g)
			}
		}
	})
}
