package train

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/exalign/exalign/internal/algorithms/ibm"
)

// Kind names a model, as a schedule spells it.
type Kind string

// The models, in the order in which a schedule must have them.
const (
	Model1 Kind = "1"
	Model2 Kind = "2"
	HMM    Kind = "hmm"
	Model3 Kind = "3"
	Model4 Kind = "4"
)

// maxIterations is far beyond any use, and catches slips of the finger.
const maxIterations = 1000

// kinds lists the models in the order of ibm.Kind.
func kinds() []Kind { return []Kind{Model1, Model2, HMM, Model3, Model4} }

func kindOf(k ibm.Kind) Kind { return kinds()[k-ibm.Model1] }

// internal returns ibm.None for a name that is not a model's.
func (k Kind) internal() ibm.Kind {
	return ibm.Kind(1 + slices.Index(kinds(), k))
}

func (k Kind) hasFertilities() bool { return k.internal() >= ibm.Model3 }

// A Stage is some iterations of one model.
type Stage struct {
	Model      Kind
	Iterations int
}

// A Schedule lists the stages of training. Each starts from the parameters of the one before.
type Schedule []Stage

// ParseSchedule reads a schedule such as "1:5,hmm:5,3:3,4:3".
func ParseSchedule(text string) (Schedule, error) {
	var s Schedule
	for part := range strings.SplitSeq(text, ",") {
		name, count, _ := strings.Cut(part, ":")
		n, err := strconv.Atoi(strings.TrimSpace(count))
		if err != nil {
			return nil, fmt.Errorf("the stage %q is not MODEL:ITERATIONS, as in 1:5,hmm:5,3:3,4:3", part)
		}
		s = append(s, Stage{Kind(strings.ToLower(strings.TrimSpace(name))), n})
	}
	if err := s.check(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s Schedule) check() error {
	for n, stage := range s {
		switch {
		case stage.Model.internal() == ibm.None:
			return fmt.Errorf("there is no model %q: the models are 1, 2, hmm, 3 and 4", stage.Model)
		case stage.Iterations < 1 || stage.Iterations > maxIterations:
			return fmt.Errorf("model %s has %d iterations, but a stage needs from 1 to %d", stage.Model, stage.Iterations, maxIterations)
		case n == 0 && stage.Model.hasFertilities():
			return errors.New("models 3 and 4 start their search from a simpler model, so a schedule must begin with 1, 2 or hmm")
		case n > 0 && stage.Model.internal() <= s[n-1].Model.internal():
			return fmt.Errorf("model %s cannot follow model %s: each model comes once, in the order 1, 2, hmm, 3, 4", stage.Model, s[n-1].Model)
		}
	}
	return nil
}

// Has reports whether the schedule has a stage of the model.
func (s Schedule) Has(model Kind) bool {
	return slices.ContainsFunc(s, func(stage Stage) bool { return stage.Model == model })
}

// String returns the form that ParseSchedule reads.
func (s Schedule) String() string {
	parts := make([]string, len(s))
	for n, stage := range s {
		parts[n] = fmt.Sprintf("%s:%d", stage.Model, stage.Iterations)
	}
	return strings.Join(parts, ",")
}

func (s Schedule) iterations() int {
	n := 0
	for _, stage := range s {
		n += stage.Iterations
	}
	return n
}
