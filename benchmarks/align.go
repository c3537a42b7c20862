package main

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/joint"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/model"
)

var alignTables = []table{
	{name: "align", about: "The default aligner against fast_align and eflomal", run: alignTable},
	{name: "align-speed", about: "The time and memory of the default aligner and of fast_align", run: alignSpeedTable},
	{name: "align-parts", about: "The error rate without each part of the default aligner", run: alignPartsTable},
}

func xlwaSets() []string { return []string{"xlwa-es", "xlwa-ru", "xlwa-hu"} }

func goldSets() []string { return append(xlwaSets(), "czech", "europarl-de", "hansards-100k") }

func alignTable(b *bench) error {
	if b.fastAlign == "" || b.eflomal == "" {
		return errors.New("this table needs --fast-align and --eflomal")
	}
	var rows [][]string
	for _, name := range goldSets() {
		d, err := b.dataSet(name)
		if err != nil {
			return err
		}
		ours, oursErr := b.align(d)
		fastAlign, fastAlignErr := b.runFastAlign(d)
		eflomal, eflomalErr := b.runEflomal(d)
		if err := errors.Join(oursErr, fastAlignErr, eflomalErr); err != nil {
			return err
		}
		rows = append(rows, slices.Concat([]string{"`" + name + "`"}, ours.cells(), fastAlign.cells(), eflomal.cells()))
	}
	b.printTable([]string{"Set", "exalign: AER", "Time", "Memory", "fast_align: AER", "Time", "Memory", "eflomal: AER", "Time", "Memory"}, rows)
	return nil
}

func alignSpeedTable(b *bench) error {
	if b.fastAlign == "" {
		return errors.New("this table needs --fast-align")
	}
	d, err := b.dataSet("hansards-100k")
	if err != nil {
		return err
	}
	ours, oursErr := b.align(d)
	theirs, theirsErr := b.runFastAlign(d)
	if err := errors.Join(oursErr, theirsErr); err != nil {
		return err
	}
	row := func(name string, r alignerRun) []string {
		return []string{name, formatSeconds(r.wall), formatSeconds(r.cpu), formatMemory(r.peak)}
	}
	b.printTable([]string{"`hansards-100k`", "Time", "CPU time", "Memory"}, [][]string{
		row("exalign", ours), row("fast_align", theirs),
		{"Ratio", formatRatio(theirs.wall.Seconds() / ours.wall.Seconds()), formatRatio(theirs.cpu.Seconds() / ours.cpu.Seconds()), ""},
	})
	return nil
}

var recipeChanges = []struct {
	name   string
	change func(*joint.Recipe)
}{
	{"All parts", func(*joint.Recipe) {}},
	{"No suffixes", func(r *joint.Recipe) { r.Lexicon.Levels = r.Lexicon.Levels[1:] }},
	{"No prefixes or suffixes", func(r *joint.Recipe) { r.Lexicon.Levels = []lexicon.Level{*r.Lexicon.Words()} }},
	{"No leave-one-out", func(r *joint.Recipe) { r.LeaveOut = false }},
	{"No agreement", func(r *joint.Recipe) { r.Agreement = false }},
	{"No spelling", func(r *joint.Recipe) { r.Lexicon.Spelling.Count = 0 }},
	{"No romanisation", func(r *joint.Recipe) { r.Lexicon.Spelling.Romanised = false }},
	{"No jumps by word", func(r *joint.Recipe) { r.Contexts = 0 }},
	{"No link rates", func(r *joint.Recipe) { r.Lexicon.RatePrior = 0 }},
	{"No classifier", func(r *joint.Recipe) { r.Classify = false }},
}

func alignPartsTable(b *bench) error {
	header, rows := []string{"AER"}, make([][]string, len(recipeChanges))
	for n, c := range recipeChanges {
		rows[n] = []string{c.name}
	}
	means := make([][]float64, len(rows))
	for _, name := range append(xlwaSets(), "czech", kftt) {
		text, gold, err := b.loadAny(name)
		if err != nil {
			return err
		}
		header = append(header, "`"+name+"`")
		for n, c := range recipeChanges {
			r := joint.DefaultRecipe()
			c.change(&r)
			m, err := b.trainByRecipe(text, r)
			if err != nil {
				return err
			}
			score, err := b.score(m, text, gold, model.AlignOptions{})
			if err != nil {
				return err
			}
			rows[n], means[n] = append(rows[n], formatPercent(score.AER())), append(means[n], score.AER())
		}
	}
	for n := range rows {
		rows[n] = append(rows[n], formatPercent(stat.Mean(means[n], nil)))
	}
	b.printTable(append(header, "Mean"), rows)
	return nil
}

func (b *bench) trainByRecipe(text *corpus.Corpus, r joint.Recipe) (*model.Model, error) {
	m := trained.New(text)
	if err := joint.Train(b.ctx, text, m, joint.Options{Recipe: r}); err != nil {
		return nil, err
	}
	return model.Read(m.Reader())
}

// load reads a data set into this process.
func (b *bench) load(name string) (*corpus.Corpus, corpus.Gold, error) {
	d, err := b.dataSet(name)
	if err != nil {
		return nil, nil, err
	}
	text, err := corpus.Read(b.ctx, []string{d.source, d.target}, corpus.ReadOptions{})
	if err != nil {
		return nil, nil, err
	}
	gold, err := corpus.ReadGold(b.ctx, d.gold, corpus.GoldOptions{Corpus: text})
	return text, gold, err
}

// pairsOf returns the pairs from first up to end.
func pairsOf(text *corpus.Corpus, first, end int) (pairs []corpus.TextPair) {
	for k := first; k < end; k++ {
		pairs = append(pairs, text.Text(k))
	}
	return pairs
}

func (b *bench) alignments(m *model.Model, text *corpus.Corpus, o model.AlignOptions) (all []model.Alignment, err error) {
	aligner, err := m.NewAligner(o)
	if err != nil {
		return nil, err
	}
	err = aligner.Align(b.ctx, text, func(_ int, a model.Alignment) error {
		all = append(all, a)
		return nil
	})
	return all, err
}

// score aligns the pairs that have gold links.
func (b *bench) score(m *model.Model, text *corpus.Corpus, gold corpus.Gold, o model.AlignOptions) (corpus.Score, error) {
	all, err := b.alignments(m, corpus.New(pairsOf(text, 0, len(gold))), o)
	var links []corpus.Links
	for _, a := range all {
		links = append(links, a.Links)
	}
	return corpus.Evaluate(gold, links), err
}
