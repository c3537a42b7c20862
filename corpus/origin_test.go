package corpus

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
)

func TestOrigins(t *testing.T) {
	for _, c := range []struct {
		line    string
		options ReadOptions
		want    Origin
	}{
		{"a |||  Él  b", ReadOptions{Lowercase: true}, Origin{"Él  b", list{"Él", "b"}, []Span{{0, 2}, {4, 5}}, nil}},
		{`{"source": "a", "target": " 猫,\n😀x"}`, raw, Origin{" 猫, 😀x", list{"猫", ",", "😀", "x"}, []Span{{1, 2}, {2, 3}, {4, 5}, {5, 6}}, nil}},
		{`{"source": "a", "target": ["b c", ""]}`, raw, Origin{"", list{"b c", ""}, nil, nil}},
		{"a\tho@@ use b", ReadOptions{Subwords: BPE}, Origin{"ho@@ use b", list{"house", "b"}, []Span{{0, 8}, {9, 10}}, []Span{{0, 2}, {2, 3}}}},
		{"a\t▁b ▁ ( c ▁", ReadOptions{Subwords: SentencePiece}, Origin{"▁b ▁ ( c ▁", list{"b", "(c"}, []Span{{0, 2}, {3, 8}}, []Span{{0, 1}, {1, 5}}}},
		{"a\t▁ho use.", ReadOptions{Subwords: SentencePiece, Tokenize: true}, Origin{"▁ho use.", list{"house", "."}, []Span{{0, 7}, {7, 8}}, []Span{{0, 2}, {1, 2}}}},
	} {
		paths := files(t, c.line)
		s, err := NewScanner(t.Context(), paths, c.options)
		if err != nil || !s.Scan() {
			t.Fatal(c.line, err)
		}
		s.Close()
		c.options.Origins = true
		text, err := Read(t.Context(), paths, c.options)
		if err != nil {
			t.Fatal(err)
		}
		got := []Origin{s.Origin().Target, text.Origin(0).Target, text.Reversed().Origin(0).Source}
		if diff := cmp.Diff(slices.Repeat([]Origin{c.want}, 3), got); diff != "" {
			t.Errorf("%s: %s", c.line, diff)
		}
	}
}

func TestPieceLinks(t *testing.T) {
	p := PairOrigin{Source: Origin{Pieces: []Span{{0, 2}, {2, 3}}}, Target: Origin{Pieces: []Span{{0, 1}, {1, 3}}}}
	if got, want := p.PieceLinks(Links{{0, 1}, {1, 0}}).String(), "0-1 0-2 1-1 1-2 2-0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestBuilderMakesWhatReadDoes(t *testing.T) {
	paths := files(t, "\n<s snum=4> A a </s> ||| X@@ y\n ||| z\n\n<s snum=9> b A </s> ||| Xy\nc ||| z\n\n")
	o := ReadOptions{Lowercase: true, Subwords: BPE}
	want, err := Read(t.Context(), paths, o)
	if err != nil {
		t.Fatal(err)
	}
	s, err := NewScanner(t.Context(), paths, ReadOptions{Subwords: BPE})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	b := NewBuilder(o)
	for s.Scan() {
		b.AddFrom(s)
	}
	if diff := cmp.Diff(want, b.Corpus(), cmp.AllowUnexported(Corpus{}, side{}, Vocabulary{}, form{})); diff != "" {
		t.Error(diff)
	}
}

// FuzzSplit checks that offsets are in order and point at their tokens, and that pieces are in range.
func FuzzSplit(f *testing.F) {
	f.Add("▁ho use.@@ ▁ 猫\u00a0x\u0301 @@ ▁\u200e", uint8(3))
	f.Fuzz(func(t *testing.T, text string, mode uint8) {
		if !utf8.ValidString(text) {
			return
		}
		s := splitter{tokenize: mode%2 == 1, subwords: []Subwords{"", SentencePiece, BPE}[mode/2%3]}
		o := s.origin(sentence[string]{text: text})
		unmarked := strings.NewReplacer(" ", "", "\t", "", "@", "", sentencePieceMark, "").Replace
		characters, end := []rune(text), int32(0)
		for k, span := range o.Offsets {
			written := string(characters[span.Start:span.End])
			if span.Start < end || o.Tokens[k] == "" || written != o.Tokens[k] && (s.subwords == "" || unmarked(written) != unmarked(o.Tokens[k])) {
				t.Fatalf("token %d of %s", k, fmt.Sprint(o))
			}
			end = span.End
		}
		for _, span := range o.Pieces {
			if span.Start >= span.End || int(span.End) > countTokens(text) {
				t.Fatalf("the pieces are %v", o.Pieces)
			}
		}
	})
}
