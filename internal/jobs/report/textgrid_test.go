package report

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rivo/uniseg"
)

func gridText(t *testing.T, g Grid, width int) string {
	t.Helper()
	var out strings.Builder
	if err := WriteGrid(&out, g, width); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestGridMarks(t *testing.T) {
	got := gridText(t, Grid{
		Text:  textPair("the 白い \x1b[0mhouse", "la casa blanca"),
		Links: links(0, 0, 1, 1, 2, 1), Sure: links(1, 2, 2, 1), Possible: links(0, 0, 0, 1, 2, 1),
	}, 80)
	want := ` +- 0 la
 |  +- 1 casa
 |  |  +- 2 blanca
(#)( ) .  0 the
 .  # [ ] 1 白い
 . [#] .  2 \x1b[0mhouse

# link   [ ] sure gold link   ( ) possible gold link
`
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestGridFitsTheWidthAndKeepsEveryLink(t *testing.T) {
	const words, width = 37, 50
	g := Grid{Text: textPair(strings.Repeat("a ", words-1)+"国際連合安全保障", strings.Repeat("b ", words-1)+"c")}
	for k := range int32(words) {
		g.Links = append(g.Links, links(k, k)...)
	}
	for _, limit := range []int{0, 1, width} {
		if marks := strings.Count(gridText(t, g, limit), " # "); marks != words {
			t.Errorf("width %d: %d links are drawn, of %d", limit, marks, words)
		}
	}
	for line := range strings.Lines(gridText(t, g, width)) {
		if uniseg.StringWidth(line) > width {
			t.Errorf("too wide: %q", line)
		}
	}
}

func TestLabel(t *testing.T) {
	for word, want := range map[string]string{
		"می\u200cخواهم":                      "می\u200cخواهم", // a joiner is part of the spelling
		"a\u2067b\u0085\u2028":               `a\u2067b\u0085\u2028`,
		"\xc3\ufffd":                         `\xc3` + "\ufffd",
		strings.Repeat("x", 40):              strings.Repeat("x", 40),
		strings.Repeat("x", 39) + "e\u0301z": strings.Repeat("x", 39) + "…",
	} {
		if got := label(word); got != want {
			t.Errorf("label(%q) = %q, want %q", word, got, want)
		}
	}
}
