package giza

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/exalign/exalign/internal/ground/a3"
	"github.com/exalign/exalign/internal/ground/textio"
)

const (
	// maxIterations bounds the iterations of each model, whose files are looked for one by one.
	maxIterations = 1000
	// maxFertilities bounds the setting maxfertility, which is 10 by default.
	maxFertilities = 1024
	// maxParts bounds MGIZA's threads, each of which writes a file. It numbers them with three digits.
	maxParts = 1000
	// usualFloor is the default of probsmooth. A table leaves out the values up to the floor, but at this one no whole row.
	usualFloor = 1e-7
)

// A config holds the settings of a .gizacfg file.
type config struct {
	values map[string]setting // all of them, to repeat the run

	// The paths are as typed on GIZA++'s command line. Only MGIZA names the classes.
	sourceVocabulary, targetVocabulary string
	sourceClasses, targetClasses       string

	model3, model4 int // iterations of each
	iterations     int // of Models 3 to 6, which share one counter
	mgiza          bool
	restarted      bool // MGIZA began from the tables of another run
	threads        int  // of MGIZA, or 0 if they are not known

	floor             float64 // probsmooth
	jumpSmoothing     float64 // model4smoothfactor
	fertilityExcess   float64 // nsmoothgeneral, by which a fertility's "probability" may exceed 1
	lengthSmoothing   float64 // nsmooth
	dependencies      int     // depm4
	maxLength         int     // ml: one more than the words to which GIZA++ cuts a sentence
	maxFertility      int     // one more than the largest fertility
	deficientNull     int
	compactDistortion bool // d ignores the source length
	pegging           bool
	compactAlignments bool // the A3 files have no scores
}

// trainedModel returns the IBM model whose tables iteration k wrote. It is 5 for Model 6 too, and 0 before the first iteration.
// The next iteration searches with those tables.
func (c *config) trainedModel(k int) int {
	switch {
	case k < 1:
		return 0
	case k <= c.model3:
		return 3
	case k <= c.model3+c.model4:
		return 4
	}
	return 5
}

// settings are the lines of a .gizacfg file. The first fault in reading them is kept in err.
type settings struct {
	path   string
	values map[string]setting
	err    error
}

type setting struct {
	text string
	line int
}

func readConfig(ctx context.Context, path string) (config, error) {
	s := settings{path: path, values: map[string]setting{}}
	_, err := eachLine(ctx, path, "", func(in *textio.Reader) error {
		key, value := a3.NextField(in.Bytes())
		s.values[strings.ToLower(string(key))] = setting{strings.TrimSpace(string(value)), in.Line()}
		return nil
	})
	if err != nil {
		return config{}, err
	}
	c := config{
		values:            s.values,
		sourceClasses:     s.values["sourcevocabularyclasses"].text,
		targetClasses:     s.values["targetvocabularyclasses"].text,
		sourceVocabulary:  s.required("s", "sourcevocabularyfile"),
		targetVocabulary:  s.required("t", "targetvocabularyfile"),
		model3:            s.integer(5, 0, maxIterations, "m3", "model3iterations", "noiterationsmodel3"),
		model4:            s.integer(5, 0, maxIterations, "m4", "model4iterations", "noiterationsmodel4"),
		restarted:         s.integer(0, 0, math.MaxInt32, "restart") > 0,
		mgiza:             s.values["ncpus"].text != "",
		threads:           s.integer(0, 0, maxParts, "ncpus"),
		floor:             s.number(usualFloor, 1, "probsmooth"),
		jumpSmoothing:     s.number(0.2, 1, "model4smoothfactor"),
		fertilityExcess:   s.number(0, math.MaxFloat32, "nsmoothgeneral"),
		lengthSmoothing:   s.number(64, math.MaxFloat32, "nsmooth"),
		dependencies:      s.integer(usualDependencies, 0, math.MaxUint8, "depm4"),
		maxLength:         s.integer(101, 1, math.MaxInt32, "ml", "maxsentencelength"),
		maxFertility:      s.integer(10, 1, maxFertilities, "maxfertility"),
		deficientNull:     s.integer(0, 0, 2, "deficientdistortionforemptyword"),
		compactDistortion: s.integer(1, 0, 1, "compactadtable") == 1,
		pegging:           s.integer(0, 0, 1, "pegging", "p", "dopeggingyn") == 1,
		compactAlignments: s.integer(0, 0, 1, "compactalignmentformat") == 1,
	}
	c.iterations = c.model3 + c.model4 +
		s.integer(0, 0, maxIterations, "m5", "model5iterations", "noiterationsmodel5") +
		s.integer(0, 0, maxIterations, "m6", "model6iterations", "noiterationsmodel6")
	return c, s.err
}

// find returns the value of a setting, which GIZA++ writes under each of its names.
func (s *settings) find(names []string) (setting, bool) {
	for _, name := range names {
		if v := s.values[name]; v.text != "" {
			return v, true
		}
	}
	return setting{}, false
}

func (s *settings) fail(line int, format string, args ...any) {
	if s.err == nil {
		s.err = &textio.Error{File: s.path, Line: line, Err: fmt.Errorf(format, args...)}
	}
}

func (s *settings) required(names ...string) string {
	v, ok := s.find(names)
	if !ok {
		s.fail(0, "the setting %q is missing: the file is cut off, or is not GIZA++'s", names[len(names)-1])
	}
	return v.text
}

// integer returns a setting within low..high, or GIZA++'s default if there is none.
func (s *settings) integer(fallback, low, high int, names ...string) int {
	v, ok := s.find(names)
	if !ok {
		return fallback
	}
	n, err := strconv.Atoi(v.text)
	if err != nil || n < low || n > high {
		s.fail(v.line, "%s is %s, but must be a whole number from %d to %d", names[0], textio.Quote(v.text), low, high)
	}
	return n
}

// number returns a setting within 0..high, or GIZA++'s default if there is none.
func (s *settings) number(fallback, high float64, names ...string) float64 {
	v, ok := s.find(names)
	if !ok {
		return fallback
	}
	x, ok := parseNumber([]byte(v.text), high)
	if !ok {
		s.fail(v.line, "%s is %s, but must be a number from 0 to %g", names[0], textio.Quote(v.text), high)
	}
	return x
}
