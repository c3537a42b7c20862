// Package output checks a job's files before it starts, and writes its files of links.
package output

import (
	"errors"
	"slices"

	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/ground/textio"
)

// Check refuses, before any long work, outputs that cannot be written or that name an input or
// each other, and more than one input from standard input. Empty paths are ignored.
func Check(inputs []string, outputs ...string) error {
	if first := slices.Index(inputs, textio.Stdin); first >= 0 && slices.Contains(inputs[first+1:], textio.Stdin) {
		return option.Errorf("only one input can be - (standard input)")
	}
	err := outfile.Check(inputs, outputs)
	if err == nil {
		err = outfile.Check(inputs, []string{outfile.Stdout})
	}
	if errors.Is(err, outfile.ErrClash) {
		return option.Wrap(err)
	}
	return err
}
