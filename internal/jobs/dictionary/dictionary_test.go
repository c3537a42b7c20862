package dictionary

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
)

func read(t *testing.T, text string) ([]am.Entry, error) {
	return Read(t.Context(), textio.Stdin, textio.Options{Stdin: strings.NewReader(text)})
}

func TestReadTakesEachSeparator(t *testing.T) {
	entries, err := read(t, "Cat\tGato\n\n bird ||| PÁJARO\r\ndog  perro")
	want := []am.Entry{{Source: "cat", Target: "gato"}, {Source: "bird", Target: "pájaro"}, {Source: "dog", Target: "perro"}}
	if err != nil || !slices.Equal(Lowercase(entries), want) || entries[0].Source != "Cat" {
		t.Errorf("got %v, %v", entries, err)
	}
}

func TestReadNamesABadLine(t *testing.T) {
	for _, line := range []string{"cat", "the cat gato", "cat |||", "the cat ||| el gato"} {
		if _, err := read(t, "dog perro\n"+line+"\n"); !strings.Contains(fmt.Sprint(err), ":2: a line of a dictionary") {
			t.Errorf("%q gives the error %v", line, err)
		}
	}
}

func TestWarning(t *testing.T) {
	text := corpus.New([]corpus.TextPair{{Source: []string{"cat"}, Target: []string{"gato"}}})
	for entry, want := range map[am.Entry]string{
		{Source: "cat", Target: "gato"}:  "",
		{Source: "gato", Target: "cat"}:  "list: the source word must come first; of its 1 entries 0 fit the corpus, and 1 would the other way round",
		{Source: "cat", Target: "perro"}: "list: none of its 1 entries has both words in the corpus",
	} {
		if got := FitTo(text.Source(), text.Target(), []am.Entry{entry}).Warning("list"); got != want {
			t.Errorf("%v gives the warning %q", entry, got)
		}
	}
}
