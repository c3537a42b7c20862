package train

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/model"
)

// weighingMethods has the default aligner, and each estimator that can use weights.
func weighingMethods() map[string]Options {
	short := Schedule{{Model1, 2}, {HMM, 2}}
	return map[string]Options{
		"default": {}, "em": {Schedule: append(short, Stage{Model3, 1}, Stage{Model4, 1}), Classes: 3},
		"l0": {Schedule: short, Estimator: L0{}}, "loo": {Schedule: short, Estimator: LeaveOneOut{}}, "kn": {Schedule: short, Estimator: KneserNey{}},
	}
}

func pairOf(line string) corpus.TextPair {
	source, target, _ := strings.Cut(line, "|||")
	return corpus.TextPair{Source: strings.Fields(source), Target: strings.Fields(target)}
}

// The text cannot tell which word means which, so a crossed alignment of an unaided pair has been learnt.
func TestEachKindOfKnowledgeReachesTraining(t *testing.T) {
	text, _ := toyLanguage(20, 60)
	c := corpus.New(append(slices.Repeat([]corpus.TextPair{pairOf("red wine ||| vino tinto")}, 30), text...))
	crossed := corpus.Links{{Source: 0, Target: 1}, {Source: 1, Target: 0}}
	weighted := corpus.Prior{Default: -5, Weights: []corpus.WeightedLink{{Link: crossed[0], Weight: 5}, {Link: crossed[1], Weight: 5}}}
	for name, o := range weighingMethods() {
		for kind, help := range map[string]Options{
			"nothing":    {},
			"weights":    {Priors: slices.Repeat([]corpus.Prior{weighted}, 29)},
			"known":      {Priors: slices.Repeat([]corpus.Prior{{Known: corpus.GoldLinks{Sure: crossed}}}, 29)},
			"dictionary": {Dictionary: []am.Entry{{Source: "red", Target: "tinto"}, {Source: "wine", Target: "vino"}}},
		} {
			o.Priors, o.Dictionary = help.Priors, help.Dictionary
			result, err := Train(t.Context(), c, o)
			check(t, err)
			if got := alignAll(t, result.Model, c, model.AlignOptions{})[29].Links; slices.Equal(got, crossed) == (kind == "nothing") {
				t.Errorf("%s with %s: the links are %v", name, kind, got)
			}
		}
	}
}

func TestExtremeWeightsAreObeyedAndKnownLinksKept(t *testing.T) {
	r := rand.New(rand.NewPCG(21, 1))
	c, priors := toyCorpus(21, 80), make([]corpus.Prior, 80)
	extremes := []float32{math.MaxFloat32, -math.MaxFloat32, 1e4, -1e4, 100, -100, 0}
	for k := range priors {
		randomLink := func() corpus.Link {
			return corpus.Link{Source: r.Int32N(int32(len(c.Pair(k).Source))), Target: r.Int32N(int32(len(c.Pair(k).Target)))}
		}
		priors[k].Default = extremes[r.IntN(len(extremes))]
		priors[k].Weights = []corpus.WeightedLink{{Link: randomLink(), Weight: extremes[r.IntN(len(extremes))]}}
		if k%2 == 0 {
			priors[k].Known.Sure = corpus.Links{randomLink(), randomLink(), randomLink()}
		}
	}
	union := corpus.Union
	for name, o := range weighingMethods() {
		o.Priors = priors
		o.Progress = func(it Iteration) {
			if math.IsNaN(it.LogLikelihood) || math.IsInf(it.LogLikelihood, 0) {
				t.Errorf("%s: iteration %+v", name, it)
			}
		}
		result, err := Train(t.Context(), c, o)
		check(t, err)
		for _, choice := range []model.AlignOptions{{}, {Threshold: 1}, {Direction: model.Reverse}, {Symmetrize: &union}} {
			choice.Scores = true
			for k, a := range alignAll(t, result.Model, c, choice, priors...) {
				if math.IsNaN(a.Score) || slices.ContainsFunc(a.Posteriors, func(p float32) bool { return !(p >= 0 && p <= 1) }) {
					t.Fatalf("%s, pair %d: %+v", name, k, a)
				}
				if slices.ContainsFunc(priors[k].Known.Sure, func(l corpus.Link) bool { return !a.Links.Contains(l) }) {
					t.Fatalf("%s, pair %d: the links %v lack one of %v", name, k, a.Links, priors[k].Known.Sure)
				}
				// Models 3 and 4 cannot give NULL more than half of the words, so only the others can obey every weight.
				if k%2 == 1 && name != "em" {
					checkObeyed(t, priors[k], a.Links, choice.Threshold == 0)
				}
			}
		}
	}
}

func checkObeyed(t *testing.T, prior corpus.Prior, links corpus.Links, usualThreshold bool) {
	t.Helper()
	listed := prior.Weights[0]
	for _, link := range links {
		if link == listed.Link && listed.Weight < 0 || link != listed.Link && prior.Default < 0 {
			t.Fatalf("the link %v goes against %+v", link, prior)
		}
	}
	if usualThreshold && listed.Weight > max(prior.Default, 0) && !links.Contains(listed.Link) {
		t.Fatalf("the links %v lack that of %+v", links, prior)
	}
}

// attachParticles links each particle of the toy language as the word before it is linked.
func attachParticles(text []corpus.TextPair, gold corpus.Gold) {
	for k, pair := range text {
		a := make([]int, len(pair.Target))
		for _, link := range gold[k].Sure {
			a[link.Target] = int(link.Source) + 1
		}
		for j := range a {
			if a[j] == 0 {
				a[j] = a[j-1]
			}
		}
		gold[k].Sure = corpus.LinksOf(a)
	}
}

func TestTheDefaultLearnsEitherConventionRepeatably(t *testing.T) {
	const known = 150
	for _, attached := range []bool{false, true} {
		text, gold := toyLanguage(22, 400)
		if attached {
			attachParticles(text, gold)
		}
		c, priors := corpus.New(text), make([]corpus.Prior, known)
		for k := range priors {
			priors[k].Known = gold[k]
		}
		var files [2]bytes.Buffer
		for n, threads := range []int{1, 3} {
			result, err := Train(t.Context(), c, Options{Priors: priors, Threads: threads, Warn: func(w string) { t.Error(w) }})
			check(t, err)
			check(t, result.Model.Write(&files[n]))
		}
		if !bytes.Equal(files[0].Bytes(), files[1].Bytes()) {
			t.Error("the model depends on the number of threads")
		}
		m, err := model.Read(&files[0])
		check(t, err)
		particles, right := 0, 0
		for k, links := range linksOf(alignAll(t, m, c, model.AlignOptions{}))[known:] {
			if j := slices.Index(text[known+k].Target, "ω"); j >= 0 {
				particles++
				if slices.ContainsFunc(links, func(l corpus.Link) bool { return int(l.Target) == j }) == attached {
					right++
				}
			}
		}
		if particles < 50 || right < particles*9/10 {
			t.Errorf("attached %v: %d of %d particles follow the known links", attached, right, particles)
		}
	}
}

func TestAFewKnownLinksOfEachPairDoNotSuppressTheRest(t *testing.T) {
	text, gold := toyLanguage(23, 200)
	c, priors := corpus.New(text), make([]corpus.Prior, 100)
	for k := range priors {
		priors[k].Known.Sure = gold[k].Sure[:1]
	}
	var warnings []string
	result, err := Train(t.Context(), c, Options{Priors: priors, Warn: func(w string) { warnings = append(warnings, w) }})
	check(t, err)
	recall := corpus.Evaluate(gold, linksOf(alignAll(t, result.Model, c, model.AlignOptions{}, priors...))).Recall()
	if recall < 0.95 || len(warnings) != 1 {
		t.Errorf("the recall is %.3f, and the warnings are %q", recall, warnings)
	}
}

func TestTheModelKeepsItsDictionaryForNewText(t *testing.T) {
	entries := []am.Entry{{Source: "aa", Target: "αα"}, {Source: "red", Target: "tinto"}, {Source: "wine", Target: "vino"}, {Source: "aa", Target: "absent"}}
	c, fresh := toyCorpus(24, 100), corpus.New([]corpus.TextPair{pairOf("aa red ba wine ||| αα vino αβ tinto")})
	result, err := Train(t.Context(), c, Options{Dictionary: entries})
	check(t, err)
	if result.Unmatched != 3 {
		t.Errorf("%d entries are unmatched, want 3", result.Unmatched)
	}
	var file bytes.Buffer
	check(t, result.Model.Write(&file))
	loaded, err := model.Read(&file)
	check(t, err)
	got := alignAll(t, loaded, fresh, model.AlignOptions{Scores: true})
	if diff := cmp.Diff(alignAll(t, result.Model, fresh, model.AlignOptions{Scores: true}), got); diff != "" {
		t.Errorf("the loaded model aligns differently:\n%s", diff)
	}
	result, err = Train(t.Context(), c, Options{})
	check(t, err)
	extended, unmatched := result.Model.WithDictionary(entries)
	favoured := corpus.Link{Source: 1, Target: 3}
	for name, m := range map[string]*model.Model{"loaded": loaded, "extended": extended, "unaided": result.Model} {
		if links := alignAll(t, m, fresh, model.AlignOptions{Threshold: 0.1})[0].Links; links.Contains(favoured) == (name == "unaided") || unmatched != 3 {
			t.Errorf("the %s model gives %v, with %d entries unmatched", name, links, unmatched)
		}
	}
}

func TestKnowledgeThatCannotBeUsedIsRefused(t *testing.T) {
	c, outside := corpus.New([]corpus.TextPair{pairOf("a b ||| c")}), corpus.Link{Source: 0, Target: 1}
	for reason, priors := range map[string][]corpus.Prior{
		"pair 1: the link 0-1 lies outside":      {{Known: corpus.GoldLinks{Sure: corpus.Links{outside}}}},
		"0-1 lies outside its pair of 2 and 1":   {{Weights: []corpus.WeightedLink{{Link: outside}}}},
		"the weight NaN, which is not a finite":  {{Weights: []corpus.WeightedLink{{Weight: float32(math.NaN())}}}},
		"the default weight is -Inf":             {{Default: float32(math.Inf(-1))}},
		"for 2 pairs, but the corpus has only 1": {{}, {}},
	} {
		if _, err := Train(t.Context(), c, Options{Priors: priors}); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("want %q, got %v", reason, err)
		}
	}
	for _, o := range []Options{{Priors: []corpus.Prior{{Default: 1}}}, {Dictionary: []am.Entry{{Source: "a", Target: "c"}}}} {
		o.Estimator = AM{}
		if err := o.Check(); !errors.Is(err, option.ErrInvalid) || !strings.Contains(err.Error(), "am cannot use") {
			t.Errorf("the error is %v", err)
		}
	}
}
