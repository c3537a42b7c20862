package corpus

import "strings"

const (
	// overLong stands for the length of a sentence that was too long to store.
	overLong = -1
	// maxBlock is the number of words in a full-size block of a draft.
	maxBlock = 1 << 18
)

// A draft is one side of a corpus while it is being read. Its words have provisional numbers,
// because only the other side can tell which sentences stay.
type draft struct {
	file     *textFile
	options  ReadOptions
	splitter splitter

	spellings *Vocabulary // before lower-casing
	lengths   []int16     // of each line's sentence
	// blocks hold the sentences end to end, none split between two. One slice would be copied as it grew.
	blocks  [][]Word
	scratch []Word

	numbers []sentenceNumber
	written []sentence[string] // with ReadOptions.Origins
	sawList bool
}

func newDraft(file *textFile, o ReadOptions) *draft {
	return &draft{file: file, options: o, splitter: o.splitter(), spellings: emptyVocabulary(), blocks: [][]Word{nil}}
}

// readAll reads a file that has one side.
func (d *draft) readAll() error {
	for d.file.prepareSide(); d.file.Scan(); d.file.prepareSide() {
		s, number, err := d.file.sentence()
		if err != nil {
			return err
		}
		d.add(s, number)
	}
	return d.file.Err()
}

func (d *draft) add(s sentence[[]byte], number sentenceNumber) {
	d.numbers = setNumber(d.numbers, len(d.lengths), number)
	d.sawList = d.sawList || s.listed
	if d.options.Origins {
		d.written = append(d.written, copyOf(s))
	}
	d.scratch = d.scratch[:0]
	var fits bool
	if s.listed || d.options.Tokenize || d.options.Subwords != "" {
		fits = d.split(copyOf(s))
	} else {
		fits = d.splitAtBlanks(s.text)
	}
	if fits {
		d.store(d.scratch)
	} else {
		d.lengths = append(d.lengths, overLong)
	}
}

// split leaves the sentence's words in d.scratch, unless there are too many.
func (d *draft) split(s sentence[string]) bool {
	if !d.splitter.split(s, d.options.maxLength()) {
		return false
	}
	d.file.checkMarks(&d.splitter)
	for k := range d.splitter.tokens {
		token := d.splitter.word(k)
		w, known := d.spellings.ids[token]
		if !known {
			w = d.spellings.add(strings.Clone(token))
			if !s.listed {
				d.file.checkToken(token)
			}
		}
		d.scratch = append(d.scratch, w)
	}
	return true
}

// splitAtBlanks is split for tokenised text, which it need not copy.
func (d *draft) splitAtBlanks(text []byte) bool {
	if tooLong(text, d.options.maxLength()) {
		return false
	}
	words := d.scratch
	for token, rest := nextToken(text); len(token) > 0; token, rest = nextToken(rest) {
		w, known := d.spellings.ids[string(token)]
		if !known {
			w = d.spellings.add(string(token))
			d.file.checkToken(d.spellings.Text(w))
		}
		words = append(words, w)
	}
	d.scratch = words
	return true
}

func (d *draft) store(words []Word) {
	last := len(d.blocks) - 1
	if size := cap(d.blocks[last]); len(d.blocks[last])+len(words) > size {
		d.blocks = append(d.blocks, make([]Word, 0, max(len(words), min(2*size, maxBlock))))
		last++
	}
	d.blocks[last] = append(d.blocks[last], words...)
	d.lengths = append(d.lengths, int16(len(words)))
}

// finish returns the side with only the sentences to keep, and its words numbered as they appear there.
func (d *draft) finish(keep []bool) side {
	total := 0
	for _, block := range d.blocks {
		total += len(block)
	}
	s := side{vocabulary: emptyVocabulary(), words: make([]Word, 0, total), starts: make([]int, 1, len(keep)+1), written: d.written}
	final := make([]Word, d.spellings.Len())
	lowercaser := newLowercaser()
	for k, length := range d.lengths[:len(keep)] {
		if sentence := d.pop(max(0, int(length))); keep[k] {
			for _, w := range sentence {
				if final[w] == Null {
					text := d.spellings.Text(w)
					if d.options.Lowercase {
						text = lowercaser.lower(text)
					}
					final[w] = s.vocabulary.add(text)
				}
				s.words = append(s.words, final[w])
			}
		}
		s.starts = append(s.starts, len(s.words))
	}
	return s
}

// pop removes the first sentence, which has n words.
func (d *draft) pop(n int) []Word {
	for len(d.blocks[0]) < n {
		d.blocks[0] = nil
		d.blocks = d.blocks[1:]
	}
	sentence := d.blocks[0][:n]
	d.blocks[0] = d.blocks[0][n:]
	return sentence
}
