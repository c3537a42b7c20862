package corpus

import (
	"bytes"
	"context"
	"maps"
	"slices"

	"github.com/exalign/exalign/internal/ground/a3"
	"github.com/exalign/exalign/internal/ground/textio"
)

// storedLines are the lines of a file end to end, so that a short line costs no more than its bytes.
type storedLines struct {
	text   []byte
	count  int
	before int // the lines of the file before these
}

func (s *storedLines) add(line []byte) {
	s.text = append(append(s.text, line...), '\n')
	s.count++
}

// all yields each line with its number in the file.
func (s storedLines) all(yield func(int, []byte) bool) {
	k := s.before + 1
	for line := range bytes.Lines(s.text) {
		if !yield(k, line[:len(line)-1]) {
			return
		}
		k++
	}
}

func readGoldFile(ctx context.Context, path string, o GoldOptions) (*goldFile, error) {
	o.Header = o.Header || o.Corpus != nil && o.Corpus.header
	in, err := openLinks(ctx, path, o.LinkOptions, false)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	f := &goldFile{name: in.Name(), options: o}
	if first, _ := in.in.Peek(0, true); in.a3 != nil || a3.IsHeader(first) || isJSONLinks(first) {
		return f, f.takeLinks(in)
	}
	in.start()
	lines := storedLines{before: in.in.Line()}
	for in.in.Scan() {
		lines.add(in.in.Bytes())
	}
	if err := in.in.Err(); err != nil {
		return nil, err
	}
	if f.naacl = o.Column == 0 && isNAACL(lines); f.naacl {
		return f, f.parseNAACL(lines)
	}
	return f, f.parseLines(lines)
}

// takeLinks reads a format that has only sure links, and leaves no doubt about how they count.
func (f *goldFile) takeLinks(in *linkFile) error {
	f.options.Base = FromZero
	for in.Scan() {
		f.pairs = append(f.pairs, GoldLinks{Sure: slices.Clone(in.links)})
		f.entries = append(f.entries, goldEntry{line: in.line})
	}
	return in.Err()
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
// Until the text says otherwise, the number of a sentence is its line in the corpus.
func (f *goldFile) parseNAACL(lines storedLines) error {
	f.lines = lines
	index := map[int]int{} // of each sentence in f.pairs
	for n, line := range lines.all {
		if isBlankLine(line) {
			continue
		}
		numbers, possible, ok := parseNAACLLine(line, maxSentenceNumber)
		sentence, l := numbers[0], Link{int32(numbers[1]), int32(numbers[2])}
		switch {
		case !ok:
			return f.errorf(n, "%s is not of the NAACL form \"sentence source target S|P\", as the first line is", textio.Quote(line))
		case max(l.Source, l.Target) > maxPosition:
			return f.errorf(n, "%s has a position over the limit of %d", textio.Quote(line), maxPosition)
		case f.outOfRange == nil && (sentence == 0 || sentence > slackForGaps(lines.count)):
			f.outOfRange = f.errorf(n, "the sentence number in %s is out of range: it must be the pair's line in the corpus, from 1, or its number there", textio.Quote(line))
		}
		if sentence > maxSentenceNumber {
			return f.outOfRange
		}
		k, seen := index[sentence]
		if !seen {
			k, index[sentence] = len(f.pairs), len(f.pairs)
			f.pairs, f.entries = append(f.pairs, GoldLinks{}), append(f.entries, goldEntry{n, numberFrom(sentence)})
		}
		if g := &f.pairs[k]; possible {
			g.Possible = append(g.Possible, l)
		} else {
			g.Sure = append(g.Sure, l)
		}
	}
	places, outOfRange := make([]int, len(f.pairs)), f.outOfRange
	for rank, sentence := range slices.Sorted(maps.Keys(index)) {
		if places[index[sentence]] = sentence - 1; outOfRange != nil {
			places[index[sentence]] = rank
		}
	}
	f.moveTo(places)
	f.placed, f.outOfRange = false, outOfRange
	return nil
}

// lineOf returns the number of the line that has a link of pair k.
func (f *goldFile) lineOf(k int, l Link) int {
	for n, line := range f.lines.all { // none, unless the format is NAACL
		if numbers, _, _ := parseNAACLLine(line, maxSentenceNumber); numbers == [3]int{f.entries[k].number.written(), int(l.Source), int(l.Target)} {
			return n
		}
	}
	return f.entries[k].line
}

// parseLines reads one pair's links from each line, or from one column of it.
func (f *goldFile) parseLines(lines storedLines) error {
	column, err := f.linkColumn(lines)
	if err != nil {
		return err
	}
	f.pairs, f.entries = make(Gold, lines.count), make([]goldEntry, lines.count)
	unnumbered := false
	for n, text := range lines.all {
		k := n - lines.before - 1
		f.entries[k].line = n
		if column == numberedColumn && f.options.Column == 0 && !isBlankLine(text) {
			if f.entries[k].number, err = numberOfLine(text); err != nil {
				return f.errorf(n, "%w", err)
			}
		}
		if column > 0 {
			if text, err = f.cell(n, text, column); err != nil {
				return err
			}
		}
		switch err := f.pairs[k].appendLinks(text); {
		case err == nil:
		case n == 1 && column > 0:
			return f.errorf(1, "%w; %s", err, headerAdvice)
		default:
			return f.errorf(n, "%w", explainFormat(err, text))
		}
		unnumbered = unnumbered || f.entries[k].number == 0 && f.pairs[k].any()
	}
	for k := 0; k < len(f.entries) && unnumbered; k++ { // any numbers were then text
		f.entries[k].number = 0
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
			if n++; n > maxColumns {
				break
			} else if n > len(votes) {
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
