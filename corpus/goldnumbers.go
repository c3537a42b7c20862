package corpus

import "slices"

// Numbered sentences may leave gaps of up to gapSlack plus gapsPerEntry for each line or pair that a file
// has. A gap takes memory or time too, so one line must not be able to ask for millions.
const (
	gapSlack     = 10_000
	gapsPerEntry = 10
)

func slackForGaps(entries int) int { return gapSlack + gapsPerEntry*entries }

// A goldEntry says where a gold file has the links of a pair. It is zero if the file does not list the pair.
type goldEntry struct {
	line   int
	number sentenceNumber
}

// countsLines reports whether numbers say no more than the places of their lines, from 0 or from 1.
func countsLines(numbers []sentenceNumber) bool {
	for k, n := range numbers {
		if n != 0 && (numbers[0].written() > 1 || n != numbers[0]+sentenceNumber(k)) {
			return false
		}
	}
	return true
}

func (f *goldFile) numbers() []sentenceNumber {
	numbers := make([]sentenceNumber, len(f.pairs))
	for k := range numbers {
		numbers[k] = f.entries[k].number
	}
	return numbers
}

// goesByNumber reports whether the numbers of a corpus or of links could place the gold links
// otherwise than their lines do. Those of the NAACL format are the lines already.
func (f *goldFile) goesByNumber(others []sentenceNumber) bool {
	numbered := func(n sentenceNumber) bool { return n != 0 }
	own := f.numbers()
	return slices.ContainsFunc(own, numbered) && slices.ContainsFunc(others, numbered) &&
		(!countsLines(others) || !f.naacl && !countsLines(own))
}

// matchNumbers moves each pair's gold links to the line that has the same number in a corpus or in
// a file of links. If the two evidently number their sentences in different ways, nothing moves.
func (f *goldFile) matchNumbers(others []sentenceNumber, otherName string) {
	if !f.goesByNumber(others) {
		return
	}
	lineWith := map[sentenceNumber]int{}
	for k, n := range slices.Backward(others) {
		lineWith[n] = k
	}
	delete(lineWith, 0)
	places := make([]int, len(f.pairs))
	listed, found := 0, 0
	for k, n := range f.numbers() {
		places[k] = -1
		if n != 0 {
			listed++
		}
		if place, ok := lineWith[n]; ok {
			places[k] = place
			found++
			delete(lineWith, n)
		}
	}
	if countsLines(others) && found < listed || 2*found < min(listed, found+len(lineWith)) {
		f.warnf("%s numbers its sentences in another way, so the gold links are matched with it line by line", otherName)
		return
	}
	if found < listed {
		f.warnf("left out %s with a number that is repeated, or that %s does not have", plural(listed-found, "sentence"), otherName)
	}
	f.moveTo(places)
}

// closeGapsFor takes a file of links with one line for each sentence that a NAACL file lists, and
// no more, to have those sentences in order.
func (f *goldFile) closeGapsFor(lines int, otherName string) {
	places := make([]int, len(f.pairs))
	listed := 0
	for k := range places {
		if places[k] = -1; f.entries[k].number != 0 {
			places[k] = listed
			listed++
		}
	}
	if f.naacl && !f.placed && listed == lines && listed < len(f.pairs) {
		f.warnf("the numbers of the sentences have gaps, and %s has one line for each sentence, so they are matched in order", otherName)
		f.moveTo(places)
	}
}

// moveTo gives pair k the place places[k], or drops it if that is negative.
func (f *goldFile) moveTo(places []int) {
	n := 0
	if len(places) > 0 {
		n = slices.Max(places) + 1
	}
	f.pairs, f.entries = moved(f.pairs, places, n), moved(f.entries, places, n)
	if f.sizes != nil {
		f.sizes = moved(f.sizes, places, n)
	}
	f.placed, f.outOfRange = true, nil
}

func moved[Element any](elements []Element, places []int, n int) []Element {
	result := make([]Element, n)
	for k, place := range places {
		if place >= 0 {
			result[place] = elements[k]
		}
	}
	return result
}

// warnOfGaps names the pairs before the last for which the file lists nothing.
func (f *goldFile) warnOfGaps() {
	var missing tally
	for k := range f.pairs {
		if f.entries[k].line == 0 {
			missing.add(k + 1)
		}
	}
	if missing.count == 0 {
		return
	}
	advice := ""
	if f.naacl && f.options.Corpus == nil {
		advice = "; if the sentences have numbers of their own, give the text with option Corpus"
	}
	f.warnf("nothing is listed for %s (corpus %v); any links there count as wrong%s", plural(missing.count, "sentence"), &missing, advice)
}
