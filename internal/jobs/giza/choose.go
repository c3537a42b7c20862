package giza

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
)

// Tables says which of a run's tables to read.
type Tables string

const (
	// Auto is Matching where the run kept those tables, and otherwise Final.
	Auto Tables = "auto"
	// Matching tables are those that made the alignments: the ones that the iteration before them wrote.
	Matching Tables = "matching"
	// Final tables are those that the last iteration wrote, after it had made its alignments.
	Final Tables = "final"
)

// A choice is a model, the iteration whose alignments are read, and the tables to go with them.
type choice struct {
	ibm, iteration int
	final          bool
}

func (c choice) String() string {
	if c.final {
		return fmt.Sprintf("the final tables of Model %d", c.ibm)
	}
	return fmt.Sprintf("alignments of Model %d with their tables", c.ibm)
}

// IBM returns the model of the tables: 3 or 4.
func (c choice) IBM() int { return c.ibm }

// Iteration returns the iteration of the alignments, counted over Models 3 to 6.
func (c choice) Iteration() int { return c.iteration }

// Final reports whether the tables are the final ones, which did not make the alignments.
func (c choice) Final() bool { return c.final }

// choose decides what to read, and finds those files.
//
// An iteration aligns first and writes its tables afterwards, so A3.k goes with the tables k−1. The first
// iteration has no such tables yet, and the one after a model's last still searches with that model.
func (r *Run) choose(ctx context.Context) error {
	o, c := r.options, &r.config
	var err error
	switch {
	case o.NewText:
		return r.chooseForNewText(ctx)
	case c.compactAlignments:
		return r.withRerun(errors.New("its alignments were written without words or scores (-compactalignmentformat 1)"))
	case o.Tables == Final && o.Iteration != 0 && o.Iteration != c.iterations:
		return fmt.Errorf("%s: the final tables go with the last alignments, not with those of iteration %d", r.prefix, o.Iteration)
	case o.Tables == Final:
		err = r.withRerun(r.useFinal(ctx, r.finalModel()))
	case o.Iteration != 0 && (o.Iteration != c.iterations || o.Tables == Matching):
		err = r.chooseIteration(ctx)
	default:
		err = r.withRerun(r.chooseLatest(ctx))
	}
	if err == nil && c.threads > 0 && len(r.alignmentPaths) == c.threads && r.findPart(c.threads) != "" {
		r.warnf("ignoring %s and any later part: MGIZA ran with %d threads, so an earlier run left them", r.findPart(c.threads), c.threads)
	}
	return err
}

// finalModel returns the model to use with the final tables: the one asked for, or else the last.
func (r *Run) finalModel() int {
	return cmp.Or(r.options.IBM, min(max(r.config.trainedModel(r.config.iterations), 3), 4))
}

// span returns the iterations that searched with a model's tables. There are none if first > last.
func (c *config) span(ibm int) (first, last int) {
	if ibm == 3 {
		return 2, min(c.model3+1, c.iterations)
	}
	return c.model3 + 2, min(c.model3+c.model4+1, c.iterations)
}

// chooseIteration takes the iteration that was asked for, with the tables that made it.
func (r *Run) chooseIteration(ctx context.Context) error {
	k := r.options.Iteration
	first, last := r.config.span(cmp.Or(r.options.IBM, 3))
	models := fmt.Sprintf("Model %d's tables", cmp.Or(r.options.IBM, 3))
	if r.options.IBM == 0 && r.config.model4 > 0 {
		_, last = r.config.span(4)
		models = "the tables of Model 3 or 4"
	}
	switch {
	case first > last:
		return r.withRerun(fmt.Errorf("no iteration searched with %s", models))
	case k < first || k > last:
		return fmt.Errorf("%s: iteration %d cannot be audited: only iterations %d to %d searched with %s", r.prefix, k, first, last, models)
	}
	return r.useMatching(ctx, k)
}

// chooseLatest prefers Model 3's own alignments, then Model 4's, and then the final tables.
func (r *Run) chooseLatest(ctx context.Context) error {
	models := []int{r.options.IBM}
	if r.options.IBM == 0 {
		models = []int{3, r.finalModel()}
	}
	var noMatch error
	for _, ibm := range models {
		if noMatch = r.useLatestMatching(ctx, ibm); noMatch == nil {
			r.explainChoice(ctx)
			return nil
		}
	}
	if r.options.Tables == Matching {
		return noMatch
	}
	if err := r.useFinalTables(r.finalModel()); err != nil {
		if r.tPath == "" {
			return noMatch
		}
		return fmt.Errorf("%w; nor are the final tables complete: %w", noMatch, err)
	}
	if err := r.findAlignments(ctx, r.iteration); err != nil {
		return err
	}
	r.warnf("the tables that made %s were not kept, so this audits a climb from those links under the final tables of Model %d, and not the run's own search (%v)",
		r.alignmentName, r.ibm, noMatch)
	return nil
}

// useLatestMatching takes the last alignments of a model whose tables were kept. Its error is about the very last.
func (r *Run) useLatestMatching(ctx context.Context, ibm int) error {
	first, last := r.config.span(ibm)
	if first > last {
		return fmt.Errorf("no iteration searched with Model %d's tables (m3 is %d, and m4 is %d)", ibm, r.config.model3, r.config.model4)
	}
	if k := r.options.Iteration; k > last {
		return fmt.Errorf("iteration %d did not search with Model %d's tables", k, ibm)
	} else if k > 0 {
		first = k
	}
	lastErr := r.useMatching(ctx, last)
	if lastErr == nil {
		return nil
	}
	for k := last - 1; k >= first; k-- {
		if r.useMatching(ctx, k) == nil {
			r.warnf("auditing %s, because a later iteration is incomplete: %v", r.alignmentName, lastErr)
			return nil
		}
	}
	if last < r.config.iterations {
		return fmt.Errorf("A3.final was made by Model %d or later, and Model %d's files were not kept (%w)", ibm+1, ibm, lastErr)
	}
	return lastErr
}

// explainChoice tells of the later models that the choice leaves aside.
func (r *Run) explainChoice(ctx context.Context) {
	other := *r
	other.options.Warn = nil
	hint := ""
	if r.ibm == 3 && r.options.IBM == 0 && (other.useLatestMatching(ctx, 4) == nil || other.useFinal(ctx, 4) == nil) {
		hint = "; option IBM 4 audits Model 4"
	}
	if _, last := r.config.span(r.ibm); r.iteration == last && last < r.config.iterations {
		r.warnf("auditing %s, the last alignments of Model %d; A3.final was made by a later model%s", r.alignmentName, r.ibm, hint)
	} else if hint != "" {
		r.warnf("auditing %s, which Model 3 made%s", r.alignmentName, hint)
	}
}

// useMatching takes the alignments of iteration k, and the tables that made them.
func (r *Run) useMatching(ctx context.Context, k int) error {
	r.choice = choice{ibm: r.config.trainedModel(k - 1), iteration: k}
	if err := r.findAlignments(ctx, k); err != nil {
		return err
	}
	if err := r.findTables(r.ibm, k-1); err != nil {
		return fmt.Errorf("%w; %s was made by Model %d with the tables of iteration %d, not with those written after it",
			err, filepath.Base(r.alignmentName), r.ibm, k-1)
	}
	return nil
}

// useFinal takes the final tables of a model, and the last alignments.
func (r *Run) useFinal(ctx context.Context, ibm int) error {
	if err := r.useFinalTables(ibm); err != nil {
		return err
	}
	return r.findAlignments(ctx, r.iteration)
}

func (r *Run) useFinalTables(ibm int) error {
	r.choice, r.tPath = choice{ibm: ibm, iteration: r.config.iterations, final: true}, ""
	if r.config.trainedModel(r.iteration) < ibm {
		return fmt.Errorf("it did not train Model %d (m3 is %d, and m4 is %d)", ibm, r.config.model3, r.config.model4)
	}
	return r.findTables(ibm, r.iteration)
}

// chooseForNewText takes the final tables. It needs no alignments, but keeps them to check the tables against.
func (r *Run) chooseForNewText(ctx context.Context) error {
	if err := r.useFinalTables(r.finalModel()); err != nil {
		return r.withRerun(err)
	}
	if r.config.compactAlignments || r.findAlignments(ctx, r.iteration) != nil || startsAsPositionTable(ctx, r.alignmentPaths[0]) {
		r.alignmentPaths = nil
	}
	return nil
}
