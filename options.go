package exalign

import (
	"slices"
	"strings"

	"github.com/exalign/exalign/internal/ground/option"
)

// This file has the checks of options that several jobs share.

// A namedOption says whether an option is set.
type namedOption struct {
	name string
	set  bool
}

// refuseAny returns an error for the first of the options that is set, if the condition holds.
func refuseAny(condition bool, why string, options ...namedOption) error {
	if k := slices.IndexFunc(options, func(o namedOption) bool { return o.set }); condition && k >= 0 {
		return option.Errorf("option %s %s", options[k].name, why)
	}
	return nil
}

// checkOneOf returns an error unless an option is empty or has one of the values.
func checkOneOf(name, value string, values ...string) error {
	if value != "" && !slices.Contains(values, value) {
		return option.Errorf("option %s cannot be %q; choose from %s", name, value, strings.Join(values, ", "))
	}
	return nil
}

// checkRunOptions checks the values of the options that choose GIZA++'s runs and their model.
func checkRunOptions(prefixes []string, ibm int, p1 float64) error {
	switch {
	case len(prefixes) > 2:
		return option.Errorf("option GIZA can be given twice at most: once for each direction")
	case ibm != 0 && ibm != 3 && ibm != 4:
		return option.Errorf("option IBM must be 3 or 4, not %d", ibm)
	case !(p1 >= 0 && p1 <= 1):
		return option.Errorf("option P1 must be above 0 and at most 1, not %v", p1)
	}
	return nil
}
