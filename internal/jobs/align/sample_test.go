package align

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
)

// TestReservoirEqualsSorting compares the sample with its definition: the longest run of least keys that fits.
func TestReservoirEqualsSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		r := reservoir{limit: Limit{Pairs: rng.IntN(60), Tokens: rng.IntN(3) * rng.IntN(1000)}}
		all := make([]entry, 1+rng.IntN(200))
		for k := range all {
			p := Pair{Text: corpus.TextPair{Source: make([]string, 1+rng.IntN(1+rng.IntN(100)))}}
			if rng.IntN(30) == 0 {
				p.Prior.Known.Sure = corpus.Links{{}}
			}
			if all[k] = entryOf(k, &p); r.wants(all[k]) {
				r.add(all[k])
			}
		}
		slices.SortFunc(all, func(a, b entry) int { return cmp.Compare(a.key, b.key) })
		var want, got []int
		tokens := 0
		for n, e := range all {
			tokens += e.tokens
			over := r.limit.Pairs > 0 && n >= r.limit.Pairs || r.limit.Tokens > 0 && tokens > r.limit.Tokens
			if over && n > 0 && e.key != alwaysKept {
				break
			}
			want = append(want, e.index)
		}
		slices.Sort(want)
		for _, e := range r.take() {
			got = append(got, e.index)
		}
		if !slices.Equal(got, want) || r.full != (len(want) < len(all)) {
			t.Fatalf("limit %+v: got %v (full: %t), want %v", r.limit, got, r.full, want)
		}
	}
}

func TestSampleIsEven(t *testing.T) {
	const pairs, size, parts = 60_000, 6_000, 12
	r := reservoir{limit: Limit{Pairs: size}}
	for k := range pairs {
		if e := entryOf(k, &Pair{}); r.wants(e) {
			r.add(e)
		}
	}
	var inStretch, inTurn [parts]int
	for _, e := range r.take() {
		inStretch[e.index*parts/pairs]++
		inTurn[e.index%parts]++
	}
	for _, n := range slices.Concat(inStretch[:], inTurn[:]) {
		if want := size / parts; n < want*98/100 || n > want*102/100 {
			t.Fatalf("by stretch of the corpus %v, and by source if they alternate %v", inStretch, inTurn)
		}
	}
}

// TestPriorsFollowTheirPairs gives each pair its own number as a word and as a weight, and looks at
// both in the sample and in the stream, by every route that a pair can take.
func TestPriorsFollowTheirPairs(t *testing.T) {
	const pairs, knownPair = 500, 401
	var text, priors, known strings.Builder
	for k := range pairs {
		target := "x y"
		if k%7 == 0 {
			target = ""
		}
		fmt.Fprintf(&text, "%d ||| %s\n", k, target)
		fmt.Fprintf(&priors, "0-1:%d *:-%d\n", k, k)
	}
	known.WriteString(strings.Repeat("\n", knownPair) + "0-0 0?1\n")
	write := func(name string, content *strings.Builder) string {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(content.String()), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	check := func(t *testing.T, c *corpus.Corpus, priors []corpus.Prior) (numbers []int) {
		for k := range c.Len() {
			if c.Pair(k).Empty() {
				continue
			}
			n, _ := strconv.Atoi(c.Text(k).Source[0])
			want := corpus.Prior{Weights: []corpus.WeightedLink{weighted(0, 1, float32(n))}, Default: float32(-n)}
			if n == knownPair {
				want.Known = corpus.GoldLinks{Sure: corpus.Links{{}}, Possible: corpus.Links{{Target: 1}}}
			}
			if diff := gocmp.Diff(want, priors[k]); diff != "" {
				t.Fatalf("pair %d:\n%s", n, diff)
			}
			numbers = append(numbers, n)
		}
		return numbers
	}
	for _, route := range []struct {
		size           int
		piped, origins bool
	}{{0, false, false}, {0, true, false}, {0, false, true}, {0, true, true}, {20, false, false}, {20, true, false}, {20, true, true}} {
		t.Run(fmt.Sprint(route), func(t *testing.T) {
			inputs := Inputs{Paths: []string{write("text", &text)}, PriorsPath: write("priors", &priors), KnownPath: write("known", &known), Warn: func(string) {}}
			if inputs.Reading.Origins = route.origins; route.piped {
				inputs.Paths, inputs.Reading.Stdin = []string{"-"}, strings.NewReader(text.String())
			}
			sample, err := Draw(t.Context(), inputs, DrawOptions{Limit: Limit{Pairs: route.size}, Replay: true, Progress: func(int) {}})
			if err != nil {
				t.Fatal(err)
			}
			defer sample.Close()
			drawn := check(t, sample.Corpus, sample.Priors)
			if !slices.Contains(drawn, knownPair) || len(drawn) != sample.Used || route.size > 0 && sample.Used != route.size {
				t.Errorf("the sample is %v", drawn)
			}
			stream := &Stream{
				Aligner: func(_ context.Context, c *corpus.Corpus, priors []corpus.Prior, yield func(int, model.Alignment) error) (err error) {
					check(t, c, priors)
					for k := 0; k < c.Len() && err == nil; k++ {
						err = yield(k, model.Alignment{})
					}
					return err
				},
				Each: func(r Result) error {
					number := strconv.Itoa(r.Index)
					if r.Text.Empty() != (r.Index%7 == 0) || !r.Text.Empty() && r.Text.Source[0] != number ||
						route.origins && !slices.Equal(r.Origin.Source.Offsets, []corpus.Span{{End: int32(len(number))}}) {
						return fmt.Errorf("pair %d is %+v", r.Index, r)
					}
					return nil
				},
			}
			if err := sample.Stream(t.Context(), stream); err != nil || stream.Pairs != pairs {
				t.Errorf("streamed %d pairs, with the error %v", stream.Pairs, err)
			}
		})
	}
}
