package corpus

import (
	"bytes"
	"context"
	"slices"

	"github.com/exalign/exalign/internal/ground/textio"
)

// A NAACL file may name sentences up to naaclSlack plus naaclPerLine for each of its lines. Sentences
// that it skips take memory too, so one line must not be able to ask for millions.
const (
	naaclSlack   = 10_000
	naaclPerLine = 10
)

// storedLines are the lines of a file end to end, so that a short line costs no more than its bytes.
type storedLines struct {
	text  []byte
	count int
}

func (s *storedLines) add(line []byte) {
	s.text = append(append(s.text, line...), '\n')
	s.count++
}

// all yields each line with its index from 0.
func (s storedLines) all(yield func(int, []byte) bool) {
	k := 0
	for line := range bytes.Lines(s.text) {
		if !yield(k, line[:len(line)-1]) {
			return
		}
		k++
	}
}

func readGoldFile(ctx context.Context, path string, o GoldOptions) (*goldFile, error) {
	r, err := o.open(ctx, path, false)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var lines storedLines
	for r.Scan() {
		lines.add(r.Bytes())
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	f := &goldFile{name: r.Name(), options: o, naacl: o.Column == 0 && isNAACL(lines)}
	if f.naacl {
		return f, f.parseNAACL(lines)
	}
	return f, f.parseLines(lines)
}

// isNAACL reports whether the first line with any text begins with three numbers and has no link.
func isNAACL(lines storedLines) bool {
	for _, line := range lines.all {
		if countTokens(line) > 0 {
			_, _, ok := parseNAACLLine(line, 0)
			return ok
		}
	}
	return false
}

// parseNAACLLine reads "sentence source target [S|P] [confidence]". A number over its limit is
// returned as that limit plus one.
func parseNAACLLine(line []byte, maxSentence int) (numbers [3]int, possible, ok bool) {
	token, rest := nextToken(line)
	for k, limit := range [3]int{maxSentence, maxPosition, maxPosition} {
		var tail []byte
		if numbers[k], tail, ok = cutNumber(token, limit); !ok || len(tail) > 0 {
			return numbers, false, false
		}
		token, rest = nextToken(rest)
	}
	possible = bytes.EqualFold(token, []byte("P"))
	if possible || bytes.EqualFold(token, []byte("S")) {
		token, rest = nextToken(rest)
	}
	return numbers, possible, onlyNumbers(token) && countTokens(rest) == 0
}

// parseNAACL reads the format of Mihalcea and Pedersen (2003), which has one link on each line.
func (f *goldFile) parseNAACL(lines storedLines) error {
	f.lines = lines
	maxSentence := naaclSlack + naaclPerLine*lines.count
	for k, line := range lines.all {
		if countTokens(line) == 0 {
			continue
		}
		numbers, possible, ok := parseNAACLLine(line, maxSentence)
		sentence, l := numbers[0], Link{int32(numbers[1]), int32(numbers[2])}
		switch {
		case !ok:
			return f.errorf(k+1, "%s is not of the NAACL form \"sentence source target S|P\", as the first line is", textio.Quote(line))
		case sentence == 0 || sentence > maxSentence:
			return f.errorf(k+1, "the sentence number in %s is out of range: it must be the pair's line in the corpus, from 1", textio.Quote(line))
		case max(l.Source, l.Target) > maxPosition:
			return f.errorf(k+1, "%s has a position over the limit of %d", textio.Quote(line), maxPosition)
		}
		f.pairs = append(f.pairs, make(Gold, max(0, sentence-len(f.pairs)))...)
		if g := &f.pairs[sentence-1]; possible {
			g.Possible = append(g.Possible, l)
		} else {
			g.Sure = append(g.Sure, l)
		}
	}
	var missing tally
	for k, g := range f.pairs {
		if !g.any() {
			missing.add(k + 1)
		}
	}
	if missing.count > 0 {
		f.warnf("nothing is listed for %s (corpus %v); any links there count as wrong", plural(missing.count, "sentence"), &missing)
	}
	return nil
}

// lineOf returns the number of the line that has a link of pair k.
func (f *goldFile) lineOf(k int, l Link) int {
	for n, line := range f.lines.all { // none, unless the format is NAACL
		if numbers, _, _ := parseNAACLLine(line, len(f.pairs)); numbers == [3]int{k + 1, int(l.Source), int(l.Target)} {
			return n + 1
		}
	}
	return k + 1
}

// parseLines reads one pair's links from each line, or from one column of it.
func (f *goldFile) parseLines(lines storedLines) error {
	column, err := f.linkColumn(lines)
	if err != nil {
		return err
	}
	f.pairs = make(Gold, lines.count)
	for k, text := range lines.all {
		if column > 0 {
			if text, err = f.cell(k+1, text, column); err != nil {
				return err
			}
		}
		switch err := f.pairs[k].appendLinks(text); {
		case err == nil:
		case k == 0 && column > 0:
			return f.errorf(1, "%w; if this line is a header, remove it", err)
		default:
			return f.errorf(k+1, "%w", explainFormat(err, text))
		}
	}
	return nil
}

// cell returns a line's links. In the usual table it also records the lengths of the sentences.
func (f *goldFile) cell(number int, line []byte, column int) ([]byte, error) {
	var text []byte
	var lengths [2]int32
	n := 0
	for cell := range cells(line) {
		if n++; n == column {
			text = cell
			break
		} else if n <= len(lengths) {
			lengths[n-1] = int32(countTokens(cell))
		}
	}
	if column == usualLinkColumn {
		f.sizes = append(f.sizes, size{lengths[0], lengths[1]})
	}
	// An editor that trims lines drops an empty last cell, but no more than that.
	if n < column-1 && countTokens(line) > 0 {
		return nil, f.errorf(number, "the links should be in column %d, but the line has %s", column, plural(n, "column"))
	}
	return text, nil
}

// linkColumn returns the column that most often has links and nothing else, from 1.
// It returns 0 if the lines are not a table.
func (f *goldFile) linkColumn(lines storedLines) (int, error) {
	if f.options.Column > 0 {
		return f.options.Column, nil
	}
	var votes []int // for each column
	plain, tabular := 0, 0
	for _, line := range lines.all {
		n, most := 0, 0
		for cell := range cells(line) {
			if n++; n > len(votes) {
				votes = append(votes, 0)
			}
			if count := countLinks(cell); count > 0 {
				votes[n-1]++
				most = max(most, count)
			}
		}
		// Links with tabs for spaces are not a table.
		if all := countLinks(line); all > 0 && (most == all || most == 1) {
			plain++
		} else if n > 1 && most > 0 {
			tabular++
		}
	}
	if tabular == 0 || plain > tabular {
		return 0, nil
	}
	best := slices.Index(votes, slices.Max(votes))
	for k, v := range votes {
		if k != best && 2*v > votes[best] {
			return 0, f.errorf(0, "columns %d and %d both have links; choose one with option Column", min(k, best)+1, max(k, best)+1)
		}
	}
	return best + 1, nil
}
