package corpus

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/exalign/exalign/internal/dev/testenv"
)

func sharedData(t *testing.T, names ...string) []string {
	t.Helper()
	paths := make([]string, len(names))
	for k, name := range names {
		paths[k] = testenv.Shared(t, "data", name)
	}
	return paths
}

// Each published file must give the same links as the cleaned copy of it, and fit its own text.
func TestPublishedGoldLinks(t *testing.T) {
	for _, c := range []struct {
		gold, clean string
		text        []string
		notices     []string
	}{
		{"as-found/hansards-test.wa", "hansards-100k/gold", []string{"as-found/hansards-test.e", "as-found/hansards-test.f"}, nil},
		{"as-found/rwth-de-en.talp", "europarl-de/gold", []string{"europarl-de/corpus.en.gz", "europarl-de/corpus.de.gz"}, []string{"counting from 1", "reversed"}},
		{"as-found/xlwa-es-test.tsv", "xlwa-es/gold", []string{"as-found/xlwa-es-test.tsv"}, nil},
		{"as-found/kftt.gold", "", []string{"as-found/kftt.src-tgt"}, []string{"counting from 1"}},
	} {
		t.Run(c.gold, func(t *testing.T) {
			text, err := Read(t.Context(), sharedData(t, c.text...), ReadOptions{})
			if err != nil {
				t.Fatal(err)
			}
			var notices []string
			o := GoldOptions{Corpus: text}
			o.Warn = func(m string) { notices = append(notices, m) }
			paths := sharedData(t, c.gold, c.clean)
			gold, err := ReadGold(t.Context(), paths[0], o)
			if err != nil {
				t.Fatal(err)
			}
			wantMessages(t, notices, c.notices...)
			if c.clean == "" {
				return
			}
			clean, err := ReadGold(t.Context(), paths[1], GoldOptions{})
			if err != nil {
				t.Fatal(err)
			}
			withoutText, _, err := ReadGoldAndLinks(t.Context(), paths[0], paths[1], GoldOptions{})
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff([]Gold{clean, clean}, []Gold{gold, withoutText}, cmpopts.EquateEmpty()); diff != "" {
				t.Error(diff)
			}
		})
	}
}
