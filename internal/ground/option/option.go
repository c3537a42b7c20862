// Package option marks the errors that lie in a caller's options, and not in the files that they name.
//
// A message names an option by the word "option" and its field, as in "option MaxLength sets the limit".
// That holds for warnings too. The command line puts its own flag in the place of those two words.
package option

import (
	"errors"
	"fmt"
)

// ErrInvalid matches every error of this package under [errors.Is].
var ErrInvalid = errors.New("invalid options")

type invalid struct{ error }

func (e invalid) Unwrap() error      { return e.error }
func (invalid) Is(target error) bool { return target == ErrInvalid }

// Errorf formats an error in the options.
func Errorf(format string, args ...any) error { return invalid{fmt.Errorf(format, args...)} }

// Wrap marks err as an error in the options, and keeps its text. It returns nil for nil.
func Wrap(err error) error {
	if err == nil {
		return nil
	}
	return invalid{err}
}
