package giza

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/exalign/exalign/internal/ground/a3"
	"github.com/exalign/exalign/internal/ground/textio"
)

// openText opens a file. Unless an encoding is named, its bytes are passed on as they are.
func openText(ctx context.Context, path, encoding string) (*textio.Reader, error) {
	return textio.Open(ctx, path, textio.Options{Encoding: encoding, Raw: encoding == ""})
}

// An ending says where and how a file ended.
type ending struct {
	file       string
	line       int
	terminated bool
}

var errEmpty = errors.New("the file is empty")

// eachLine calls do for each line of a file that is not blank. There must be one.
func eachLine(ctx context.Context, path, encoding string, do func(*textio.Reader) error) (ending, error) {
	in, err := openText(ctx, path, encoding)
	if err != nil {
		return ending{}, err
	}
	defer in.Close()
	var end ending
	for in.Scan() {
		if isBlank(in.Bytes()) {
			continue
		}
		if err := do(in); err != nil {
			return end, err
		}
		end = ending{in.Name(), in.Line(), in.Terminated()}
	}
	if in.Err() == nil && end.line == 0 {
		return ending{in.Name(), 0, true}, in.Errorf("%w", errEmpty)
	}
	return end, in.Err()
}

func isBlank(line []byte) bool {
	field, _ := a3.NextField(line)
	return len(field) == 0
}

// split fills fields from a line, and reports whether it has exactly that many.
func split(line []byte, fields [][]byte) bool {
	for k := range fields {
		if fields[k], line = a3.NextField(line); len(fields[k]) == 0 {
			return false
		}
	}
	return isBlank(line)
}

func countFields(line []byte) int {
	n := 0
	for field, rest := a3.NextField(line); len(field) > 0; field, rest = a3.NextField(rest) {
		n++
	}
	return n
}

// parseCount parses a whole number from 0 to 2^31−1.
func parseCount(field []byte) (int, bool) {
	var n int64
	for _, c := range field {
		if n = 10*n + int64(c-'0'); c < '0' || c > '9' || n > math.MaxInt32 {
			return 0, false
		}
	}
	return int(n), len(field) > 0
}

// maxProbability leaves room above 1 for the rounding of GIZA++'s 32-bit sums.
const maxProbability = 1.001

// parseNumber parses a number from 0 to high.
func parseNumber(field []byte, high float64) (float64, bool) {
	x, err := strconv.ParseFloat(string(field), 64)
	return x, err == nil && x >= 0 && x <= high
}

func parseProbability(field []byte) (float64, bool) { return parseNumber(field, maxProbability) }

// probability parses a value of a table and raises it to the run's floor.
func (r *Run) probability(in *textio.Reader, field []byte) (float64, error) {
	p, ok := parseProbability(field)
	if !ok {
		return 0, in.Errorf("%s is not a probability", textio.Quote(field))
	}
	return max(p, r.config.floor), nil
}

// errorf returns an error about the last line of a file.
func (e ending) errorf(format string, args ...any) error {
	return &textio.Error{File: e.file, Line: e.line, Err: fmt.Errorf(format, args...)}
}

// malformed returns the error for a line that does not have the expected form.
func malformed(in *textio.Reader, expected string) error {
	if !in.Terminated() {
		return in.Errorf("the file is cut off: expected %s, but it ends in %s", expected, textio.Quote(in.Bytes()))
	}
	return in.Errorf("expected %s, but found %s", expected, textio.Quote(in.Bytes()))
}
