package corpus

import (
	"slices"
	"strings"
	"testing"
)

func readKnown(t *testing.T, content string, text *Corpus) (*KnownLinks, error) {
	t.Helper()
	var head func(int) (*Corpus, error)
	if text != nil {
		head = func(int) (*Corpus, error) { return text, nil }
	}
	return ReadKnownLinks(t.Context(), "-", GoldOptions{LinkOptions: LinkOptions{Stdin: strings.NewReader(content)}}, head)
}

func squarePairs(pairs, words int) []TextPair {
	sentence := slices.Repeat([]string{"a"}, words)
	return slices.Repeat([]TextPair{{sentence, sentence}}, pairs)
}

// Gold links like these would count from 1, but a few known links need not touch a first word.
func TestKnownLinksCountFromZeroIfTheyFit(t *testing.T) {
	pairs := squarePairs(10, 4)
	for _, text := range []*Corpus{New(pairs), nil} {
		known, err := readKnown(t, strings.Repeat("2-3\n", len(pairs)), text)
		if err != nil {
			t.Fatal(err)
		}
		if links, err := known.Of(9, pairs[9]); err != nil || links.Sure.String() != "2-3" {
			t.Errorf("got %v, %v", links, err)
		}
	}
}

func TestKnownLinksWarnOfNumbersThatCannotBeMatched(t *testing.T) {
	const warning = "these links go with its lines"
	for content, want := range map[string]list{
		"1 1 1\n3 1 1\n":   {warning},
		"2\t0-0\n5\t0-0\n": {warning},
		"1 1 1\n2 1 1\n":   nil,
		"0\t0-0\n1\t0-0\n": nil,
		"\n0-0\n":          nil,
	} {
		var messages list
		o := LinkOptions{Stdin: strings.NewReader(content), Warn: func(m string) { messages = append(messages, m) }}
		if _, err := ReadKnownLinks(t.Context(), "-", GoldOptions{LinkOptions: o}, nil); err != nil {
			t.Fatal(err)
		}
		wantMessages(t, messages, want...)
	}
}

// FuzzKnownLinks checks that no link that is handed out lies outside its pair, whether or not the text was at hand.
func FuzzKnownLinks(f *testing.F) {
	f.Add("0-0 1?2\n\n2-2\n", true)
	f.Add("1 1 3 S\n3 0 2 P\n", false)
	f.Add("a b c\tx y z\t1-3 3-1\n", true)
	pairs := squarePairs(3, 3)
	f.Fuzz(func(t *testing.T, content string, hasText bool) {
		var text *Corpus
		if hasText {
			text = New(pairs)
		}
		known, err := readKnown(t, content, text)
		if err != nil || known.End(len(pairs)) != nil {
			return
		}
		for k, pair := range pairs {
			links, _ := known.Of(k, pair)
			if err := (Prior{Known: links}).Check(len(pair.Source), len(pair.Target)); err != nil {
				t.Fatal(err)
			}
		}
	})
}
