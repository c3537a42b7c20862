package giza

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/exalign/exalign/internal/ground/a3"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/viterbi4"
)

const (
	// maxJump bounds the jumps of a table, and so the memory of a row. GIZA++ as it is published stops at 101.
	maxJump = 1024
	// rowTolerance is how far from 1 the sum of a row may lie, for its six digits and 32-bit sums.
	rowTolerance = 1e-3
)

// A jumpFormat reads one of the three forms in which Model 4's table is written.
type jumpFormat interface {
	line(in *textio.Reader) error
	// finish ends the file.
	finish(end ending) error
}

// readJumps reads Model 4's table. The names D4 and d4 mean different things to the two programs, and are
// one name on a disk that ignores case, so the first line of a file decides how it is read.
func (r *Run) readJumps(ctx context.Context) (*jumps, error) {
	t := &jumps{dependencies: r.config.dependencies, rows: map[jumpKey]viterbi4.Jumps{}}
	for _, path := range r.jumpPaths {
		var format jumpFormat
		end, err := eachLine(ctx, path, "", func(in *textio.Reader) error {
			if format == nil {
				format = formatOf(in.Bytes(), &rowBuilder{run: r, table: t})
			}
			return format.line(in)
		})
		switch {
		case errors.Is(err, errEmpty) && r.config.mgiza && len(r.jumpPaths) == 2 && path == r.jumpPaths[0]:
			t.laters = section{end: end, open: true} // no cept had a second word
		case err != nil:
			return nil, err
		default:
			if err := format.finish(end); err != nil {
				return nil, err
			}
		}
		if t.heads.end.file != "" && t.laters.end.file != "" {
			return t, nil
		}
	}
	has, lacks, other := "heads of cepts", "later words", "D4"
	if t.heads.end.file == "" {
		has, lacks, other = "later words of cepts", "heads", "d4"
	}
	return nil, fmt.Errorf("%s has only the %s. MGIZA writes the %s to %s, which is missing, or was overwritten on a disk that ignores case",
		r.jumpPaths[0], has, lacks, other)
}

func formatOf(firstLine []byte, b *rowBuilder) jumpFormat {
	switch field, _ := a3.NextField(firstLine); {
	case string(field) == "#":
		return &countFormat{rowBuilder: b}
	case countFields(firstLine) >= mgizaKeyFields:
		return &mgizaFormat{rowBuilder: b}
	}
	return &listFormat{b}
}

// A rowBuilder collects one row at a time.
type rowBuilder struct {
	run   *Run
	table *jumps
	begun bool
	key   jumpKey
	place ending // of the row's last line so far
	first int
	p     []float32
	sum   float64
}

// begin stores the present row, and starts another.
func (b *rowBuilder) begin(in *textio.Reader, key jumpKey) error {
	if err := b.store("a line of it is missing or damaged"); err != nil {
		return err
	}
	b.begun, b.key, b.p, b.sum = true, key, b.p[:0], 0
	b.place = ending{file: in.Name(), line: in.Line()}
	return nil
}

// add adds the probability of a jump, which must be longer than those before it.
func (b *rowBuilder) add(in *textio.Reader, jump int, p float64) error {
	b.place.line = in.Line()
	if len(b.p) == 0 {
		b.first = jump
	}
	gap := jump - b.first - len(b.p)
	if gap < 0 {
		return in.Errorf("the jump %d comes after the jump %d, but those of a row must rise", jump, b.first+len(b.p)-1)
	}
	b.p = append(append(b.p, make([]float32, gap)...), float32(min(p, 1)))
	b.sum += p
	return nil
}

// store ends the present row, if there is one. The cause explains a row that does not sum to 1.
func (b *rowBuilder) store(cause string) error {
	if !b.begun {
		return nil
	}
	b.begun = false
	if math.Abs(b.sum-1) > rowTolerance {
		return b.place.errorf("the probabilities of the row that ends here sum to %.4g, not to 1: %s", b.sum, cause)
	}
	if !b.table.add(b.key, viterbi4.Jumps{First: b.first, P: slices.Clone(b.p)}) {
		return repeated(b.place.file, b.place.line)
	}
	return nil
}

func (b *rowBuilder) storeLast() error { return b.store("the file is cut off") }

func parseJump(field []byte) (int, bool) {
	jump, err := strconv.Atoi(string(field))
	return jump, err == nil && -maxJump <= jump && jump <= maxJump
}

// A listFormat reads GIZA++'s D4: lines of "E F jump p", where E is −1 for later words.
type listFormat struct{ *rowBuilder }

func (f *listFormat) line(in *textio.Reader) error {
	var fields [4][]byte
	complete := split(in.Bytes(), fields[:])
	jump, jumpOK := parseJump(fields[2])
	p, pOK := parseProbability(fields[3])
	if !complete || !jumpOK || !pOK {
		return malformed(in, "two classes, a jump and a probability")
	}
	if f.table.dependencies != usualDependencies {
		return in.Errorf("GIZA++ writes this form only if depm4 is %d, but the run has %d: the file belongs to another run", usualDependencies, f.table.dependencies)
	}
	key := jumpKey{later: string(fields[0]) == "-1"}
	var err error
	if !key.later {
		if key.e, err = f.run.withLabel(in, f.run.sourceClasses, fields[0]); err != nil {
			return err
		}
	}
	if key.f, err = f.run.withLabel(in, f.run.targetClasses, fields[1]); err != nil {
		return err
	}
	if !f.begun || key != f.key {
		if err := f.begin(in, key); err != nil {
			return err
		}
	}
	return f.add(in, jump, p)
}

func (f *listFormat) finish(end ending) error {
	err := f.storeLast()
	f.table.heads.end, f.table.heads.open = end, !f.key.later
	f.table.laters.end, f.table.laters.open = end, true
	return err
}

// A countFormat reads GIZA++'s d4. A row is a line such as "F: 3 E: 5", a line "SUM: n", and lines of "jump count".
// Comments stand before the heads and before the later words, and "FULL-SUM: n" ends the file.
type countFormat struct {
	*rowBuilder
	later, ended bool
	next         jumpKey // the key of the coming row
	named        int     // the bits of depm4 for the parts of next that the file gave
	total        float64
}

func (f *countFormat) line(in *textio.Reader) error {
	first, rest := a3.NextField(in.Bytes())
	switch {
	case f.ended:
		return in.Errorf("expected nothing after FULL-SUM, but found %s", textio.Quote(in.Bytes()))
	case string(first) == "#":
		f.later = f.later || bytes.Contains(rest, []byte("non-head"))
		return nil
	case string(first) == "FULL-SUM:":
		f.ended = true
		return f.store("a line of it is missing or damaged")
	case string(first) == "SUM:":
		return f.beginRow(in, rest)
	case bytes.HasSuffix(first, []byte(":")):
		return f.parseKey(in)
	}
	var fields [2][]byte
	complete := split(in.Bytes(), fields[:])
	jump, jumpOK := parseJump(fields[0])
	count, countOK := parseNumber(fields[1], math.MaxFloat32)
	if !complete || !jumpOK || !countOK || !f.begun {
		return malformed(in, "a jump and its count, after a line with SUM")
	}
	return f.add(in, jump, count/f.total)
}

func (f *countFormat) parseKey(in *textio.Reader) (err error) {
	f.next, f.named = jumpKey{}, 0
	for name, rest := a3.NextField(in.Bytes()); len(name) > 0 && err == nil; name, rest = a3.NextField(rest) {
		var value []byte
		value, rest = a3.NextField(rest)
		length, isCount := parseCount(value)
		switch key := string(name); {
		case key == "l:" && isCount:
			f.next.l, f.named = int32(length), f.named|onSourceLength
		case key == "m:" && isCount:
			f.next.m, f.named = int32(length), f.named|onTargetLength
		case key == "F:" && len(value) > 0:
			f.named |= onTargetClass
			f.next.f, err = f.run.withLabel(in, f.run.targetClasses, value)
		case key == "E:" && len(value) > 0:
			f.named |= onSourceClass
			f.next.e, err = f.run.withLabel(in, f.run.sourceClasses, value)
		default:
			err = malformed(in, `a row's key, such as "F: 3 E: 5"`)
		}
	}
	return err
}

func (f *countFormat) beginRow(in *textio.Reader, rest []byte) error {
	var fields [1][]byte
	complete := split(rest, fields[:])
	total, ok := parseNumber(fields[0], math.MaxFloat32)
	if !complete || !ok || total == 0 {
		return malformed(in, "SUM: and a positive number")
	}
	if f.named != f.table.dependsOn(f.later) {
		return in.Errorf("the key of this row does not fit the run's depm4, which is %d: the file is damaged or belongs to another run", f.table.dependencies)
	}
	key := f.next
	key.later = f.later
	f.next, f.named, f.total = jumpKey{}, 0, total
	return f.begin(in, key)
}

func (f *countFormat) finish(end ending) error {
	if !f.ended {
		return end.errorf("the file is cut off: it ends without FULL-SUM")
	}
	f.table.heads.end, f.table.laters.end = end, end
	return nil
}

// mgizaKeyFields counts the numbers before the probabilities of one of MGIZA's rows.
const mgizaKeyFields = 9

// An mgizaFormat reads MGIZA's d4 or D4. A row is "depm4 l m F E previous -1 -1 N", and N probabilities for the jumps from
// −(N−1)/2 upward. They stand on the same line for heads, and on the next line for later words.
type mgizaFormat struct {
	*rowBuilder
	started, later bool
	waiting        int // the N of a key whose probabilities are still to come
}

func (f *mgizaFormat) line(in *textio.Reader) error {
	if f.waiting > 0 {
		return f.parseProbabilities(in, in.Bytes())
	}
	var numbers [mgizaKeyFields]int
	rest := in.Bytes()
	for k := range numbers {
		var field []byte
		field, rest = a3.NextField(rest)
		var ok bool
		if numbers[k], ok = parseCount(field); !ok && string(field) != "-1" {
			return malformed(in, "nine whole numbers that name a row")
		}
	}
	if !f.started {
		f.started, f.later = true, isBlank(rest) && in.Terminated()
	}
	if numbers[0] != f.table.dependencies {
		return in.Errorf("this row has the depm4 %d, but the run has %d: the file belongs to another run", numbers[0], f.table.dependencies)
	}
	if f.waiting = numbers[8]; f.waiting%2 == 0 || f.waiting > 2*maxJump+1 {
		return in.Errorf("a row must have an odd number of jumps, at most %d, but this has %d", 2*maxJump+1, f.waiting)
	}
	key := f.table.reduce(jumpKey{f.later, int32(numbers[1]), int32(numbers[2]), class(numbers[3]), class(numbers[4])})
	_, targetErr := f.run.withNumber(in, f.run.targetClasses, int(key.f))
	_, sourceErr := f.run.withNumber(in, f.run.sourceClasses, int(key.e))
	if err := cmp.Or(sourceErr, targetErr, f.begin(in, key)); err != nil || f.later && isBlank(rest) {
		return err
	}
	return f.parseProbabilities(in, rest)
}

func (f *mgizaFormat) parseProbabilities(in *textio.Reader, line []byte) error {
	n := f.waiting
	f.waiting = 0
	if countFields(line) != n {
		return malformed(in, fmt.Sprintf("%d probabilities", n))
	}
	for jump := -n / 2; jump <= n/2; jump++ {
		var field []byte
		if field, line = a3.NextField(line); string(field) == "0" {
			continue
		}
		p, ok := parseProbability(field)
		if !ok {
			return in.Errorf("%s is not a probability", textio.Quote(field))
		}
		if err := f.add(in, jump, p); err != nil {
			return err
		}
	}
	return nil
}

func (f *mgizaFormat) finish(end ending) error {
	err := f.storeLast()
	s := f.table.section(f.later)
	s.end, s.open = end, true
	return err
}
