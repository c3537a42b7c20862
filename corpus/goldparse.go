package corpus

import (
	"bytes"
	"context"
	"iter"
	"slices"
	"strconv"

	"github.com/exalign/exalign/internal/textio"
)

// A NAACL file may name sentences up to naaclSlack plus naaclPerLine for each of its lines. Sentences
// that it skips take memory too, so one line must not be able to ask for millions.
const (
	naaclSlack   = 10_000
	naaclPerLine = 10
)

func readGoldFile(ctx context.Context, path string, o GoldOptions) (*goldFile, error) {
	r, err := openLinks(ctx, path, o.LinkOptions)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var lines [][]byte
	for r.Scan() {
		lines = append(lines, bytes.Clone(r.Bytes()))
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
func isNAACL(lines [][]byte) bool {
	k := slices.IndexFunc(lines, func(line []byte) bool { return countTokens(line) > 0 })
	if k < 0 {
		return false
	}
	_, _, ok := parseNAACLLine(lines[k], 0)
	return ok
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
	if len(token) > 0 {
		if _, err := strconv.ParseFloat(string(token), 64); err != nil {
			return numbers, false, false
		}
	}
	return numbers, possible, countTokens(rest) == 0
}

// parseNAACL reads the format of Mihalcea and Pedersen (2003), which has one link on each line.
func (f *goldFile) parseNAACL(lines [][]byte) error {
	f.lines = lines
	maxSentence := naaclSlack + naaclPerLine*len(lines)
	for k, line := range lines {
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
	if !f.naacl {
		return k + 1
	}
	return 1 + slices.IndexFunc(f.lines, func(line []byte) bool {
		numbers, _, _ := parseNAACLLine(line, len(f.pairs))
		return numbers == [3]int{k + 1, int(l.Source), int(l.Target)}
	})
}

// parseLines reads one pair's links from each line, or from one column of it.
func (f *goldFile) parseLines(lines [][]byte) error {
	column, err := f.linkColumn(lines)
	if err != nil {
		return err
	}
	f.pairs = make(Gold, len(lines))
	for k, text := range lines {
		if column > 0 {
			if text, err = f.cell(k+1, text, column); err != nil {
				return err
			}
		}
		if err := f.pairs[k].appendLinks(text); err != nil && k == 0 && column > 0 {
			return f.errorf(1, "%w; if this line is a header, remove it", err)
		} else if err != nil {
			return f.errorf(k+1, "%w", err)
		}
	}
	return nil
}

// textColumns is the column of the links in the usual table: source, target, links.
const textColumns = 3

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
	if column == textColumns {
		f.sizes = append(f.sizes, size{lengths[0], lengths[1]})
	}
	// An editor that trims lines drops an empty last cell, but no more than that.
	if n < column-1 && countTokens(line) > 0 {
		return nil, f.errorf(number, "the links should be in column %d, but the line has %s", column, plural(n, "column"))
	}
	return text, nil
}

// cells yields the columns of a line, which are separated by tabs, or else by bars.
func cells(line []byte) iter.Seq[[]byte] {
	if bytes.IndexByte(line, '\t') >= 0 {
		return func(yield func([]byte) bool) {
			for cell := range bytes.SplitSeq(line, []byte("\t")) {
				if text, _ := unquoteCell(cell); !yield(text) {
					return
				}
			}
		}
	}
	return func(yield func([]byte) bool) {
		for rest, more := line, true; more; {
			var cell []byte
			if cell, rest, more = cutBars(rest); !yield(cell) {
				return
			}
		}
	}
}

// linkColumn returns the column that most often has links and nothing else, from 1.
// It returns 0 if the lines are not a table.
func (f *goldFile) linkColumn(lines [][]byte) (int, error) {
	if f.options.Column > 0 {
		return f.options.Column, nil
	}
	var votes []int // for each column
	plain, tabular := 0, 0
	for _, line := range lines {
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
			return 0, f.errorf(0, "columns %d and %d both have links; choose one with --gold-column", min(k, best)+1, max(k, best)+1)
		}
	}
	return best + 1, nil
}
