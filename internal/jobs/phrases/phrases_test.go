package phrases

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/corpus"
)

type linkedPair struct {
	text  corpus.TextPair
	links corpus.Links
}

func randomPair(rng *rand.Rand) linkedPair {
	// Some words are the start of others, and some sort before the space or after the bar.
	words := []string{"a", "ab", "a\x01", "|", "~", "ñ", "longer-than-eight"}
	sentence := func() (tokens []string) {
		for range 1 + rng.IntN(7) {
			tokens = append(tokens, words[rng.IntN(len(words))])
		}
		return tokens
	}
	p := linkedPair{text: corpus.TextPair{Source: sentence(), Target: sentence()}}
	for i := range p.text.Source {
		for j := range p.text.Target {
			if rng.IntN(2+6*max(i-j, j-i)) == 0 {
				p.links = append(p.links, corpus.Link{Source: int32(i), Target: int32(j)})
			}
		}
	}
	return p
}

func allSpans(n, maxLength int) (spans []span) {
	for first := range n {
		for last := first; last < min(n, first+maxLength); last++ {
			spans = append(spans, span{first, last})
		}
	}
	return spans
}

// linksWithin tests the definition on one pair of spans, and returns nil if they fail it.
func linksWithin(links corpus.Links, source, target span, tight bool) (inner corpus.Links) {
	var edges [4]bool
	for _, l := range links {
		i, j := int(l.Source), int(l.Target)
		inSource, inTarget := source.first <= i && i <= source.last, target.first <= j && j <= target.last
		if inSource != inTarget {
			return nil
		}
		if inSource {
			inner = append(inner, corpus.Link{Source: int32(i - source.first), Target: int32(j - target.first)})
			edges = [4]bool{edges[0] || i == source.first, edges[1] || i == source.last, edges[2] || j == target.first, edges[3] || j == target.last}
		}
	}
	if tight && slices.Contains(edges[:], false) {
		return nil
	}
	return inner
}

func tableByDefinition(pairs []linkedPair, o Options) []string {
	counts, sources, targets := map[[2]string]map[string]int{}, map[string]int{}, map[string]int{}
	for _, p := range pairs {
		for _, s := range allSpans(len(p.text.Source), o.MaxLength) {
			for _, t := range allSpans(len(p.text.Target), o.MaxLength) {
				if inner := linksWithin(p.links, s, t, o.Tight); inner != nil {
					key := [2]string{strings.Join(p.text.Source[s.first:s.last+1], " "), strings.Join(p.text.Target[t.first:t.last+1], " ")}
					if counts[key] == nil {
						counts[key] = map[string]int{}
					}
					counts[key][inner.String()]++
					sources[key[0]]++
					targets[key[1]]++
				}
			}
		}
	}
	var lines []string
	for key, byLinks := range counts {
		n, best := 0, ""
		for _, links := range slices.Sorted(maps.Keys(byLinks)) {
			if n += byLinks[links]; byLinks[links] > byLinks[best] {
				best = links
			}
		}
		s, t := sources[key[0]], targets[key[1]]
		lines = append(lines, fmt.Sprintf("%s ||| %s ||| %.6g %.6g ||| %s ||| %d %d %d\n", key[0], key[1], float64(n)/float64(t), float64(n)/float64(s), best, t, s, n))
	}
	slices.Sort(lines)
	return lines
}

// table also returns the highest level of a run, or -1 if all stayed in memory.
func table(ctx context.Context, pairs []linkedPair, o Options) (lines []string, level int, err error) {
	c := NewCounter(ctx, o)
	defer c.Close()
	for _, p := range pairs {
		if err := c.Add(p.text, p.links); err != nil {
			return nil, 0, err
		}
	}
	if level = -1; len(c.byTarget.runs) > 0 {
		level = c.byTarget.runs[0].level
	}
	err = c.Each(func(e Entry) error {
		lines = append(lines, string(e.AppendTo(nil)))
		return nil
	})
	return lines, level, err
}

func useTemporaryFolder(t *testing.T, folder string) {
	t.Helper()
	t.Setenv("TMPDIR", folder)
	t.Setenv("TMP", folder)
}

func TestTableAgainstTheDefinition(t *testing.T) {
	folder := t.TempDir()
	useTemporaryFolder(t, folder)
	rng := rand.New(rand.NewPCG(5, 5))
	levels := map[int]bool{}
	for round := range 60 {
		pairs := make([]linkedPair, 1+rng.IntN(80))
		for k := range pairs {
			pairs[k] = randomPair(rng)
		}
		o := Options{MaxLength: 1 + rng.IntN(7), Tight: rng.IntN(3) == 0, Memory: []int{1 << 20, 1 << 13, 1 << 10}[round%3]}
		got, level, err := table(t.Context(), pairs, o)
		if diff := cmp.Diff(tableByDefinition(pairs, o), got); err != nil || diff != "" {
			t.Fatalf("%+v: %v\n%s", o, err, diff)
		}
		levels[level] = true
	}
	if !levels[-1] || !levels[0] || !levels[1] {
		t.Errorf("only the levels %v were reached", levels)
	}
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("the temporary folder has %v (%v)", left, err)
	}
}

var oddPair = linkedPair{corpus.TextPair{Source: []string{"a b\n"}, Target: []string{"|||"}}, corpus.Links{{}}}

func TestWordsCannotShiftFields(t *testing.T) {
	got, _, err := table(t.Context(), []linkedPair{oddPair}, Options{MaxLength: 1, Memory: 1 << 10})
	if want := []string{"a␣b␊ ||| &#124;&#124;&#124; ||| 1 1 ||| 0-0 ||| 1 1 1\n"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
}

func TestFailuresAreReported(t *testing.T) {
	pairs, o := slices.Repeat([]linkedPair{oddPair}, 100), Options{MaxLength: 1, Memory: 1 << 10}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := table(ctx, pairs, o); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, the error is %v", err)
	}
	useTemporaryFolder(t, t.TempDir()+"/absent")
	if _, _, err := table(t.Context(), pairs, o); err == nil || !strings.Contains(err.Error(), "TMPDIR") {
		t.Errorf("without a folder, the error is %v", err)
	}
}
