package align

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
)

// FuzzWordsStayText checks, for any two tokens, that each format gives one printable line that reads back as one link.
func FuzzWordsStayText(f *testing.F) {
	f.Add("a b\n", "\x1b[2J→\"\\")
	f.Add("\xff\u2028", "\u0085\u202e😀")
	f.Fuzz(func(t *testing.T, source, target string) {
		p := Pair{Text: corpus.TextPair{Source: []string{source}, Target: []string{target}}}
		p.Origin.Source.Tokens, p.Origin.Target.Tokens = p.Text.Source, p.Text.Target
		p = record(nil).appendPair(&p).pair()
		r := Result{Text: p.Text, Origin: p.Origin, Alignment: model.Alignment{Links: corpus.Links{{}}}}
		lineIn := func(format string) string {
			line := strings.TrimSuffix(string(Format{Name: format}.Append(nil, r)), "\n")
			if strings.ContainsFunc(line, func(c rune) bool { return unicode.In(c, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) }) {
				t.Fatalf("%s: %q is not one printable line", format, line)
			}
			return line
		}
		if words := lineIn(Words); len(strings.Fields(words)) != 1 || strings.Count(words, string(arrow)) != 1 {
			t.Errorf("%q is not one link", words)
		}
		var read corpus.TextPair
		if err := json.Unmarshal([]byte(lineIn(JSONLines)), &read); err != nil {
			t.Fatal(err)
		}
		if read.Source[0] != string([]rune(source)) || read.Target[0] != string([]rune(target)) {
			t.Errorf("read back as %q", read)
		}
	})
}
