// Package phrases counts the phrase pairs that agree with word links, in bounded memory.
//
// Each conditional probability needs the total count of one side's phrase, so the pairs are sorted
// twice: by target, and then by source. A key is "phrase ||| phrase ||| links". No phrase holds the
// separator, so the keys of one phrase are adjacent, and their order is that of the table's lines.
package phrases

import (
	"bytes"
	"context"
	"sort"
	"strconv"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
)

const separator = " ||| "

// Options control a Counter.
type Options struct {
	// MaxLength is the number of words that either phrase may have.
	MaxLength int
	// Tight leaves out the phrases that begin or end with a word that has no link.
	Tight bool
	// Memory is the size in bytes of the buffers for sorting, at most 4 GiB.
	Memory int
}

// An Entry is a phrase pair. Its bytes are valid during the call that it is passed to.
type Entry struct {
	Source, Target []byte
	// Links are the most frequent links within the pair, and in a tie the first as text.
	Links []byte
	// Count is how often the pair was extracted, and the others how often each phrase was, with any partner.
	Count, SourceCount, TargetCount int64
}

// AppendTo appends the entry as a line of a Moses phrase table with two scores:
//
//	source ||| target ||| p(source|target) p(target|source) ||| links ||| count(target) count(source) count(pair)
func (e Entry) AppendTo(line []byte) []byte {
	const digits = 6
	line = append(append(append(append(line, e.Source...), separator...), e.Target...), separator...)
	line = strconv.AppendFloat(line, float64(e.Count)/float64(e.TargetCount), 'g', digits, 64)
	line = strconv.AppendFloat(append(line, ' '), float64(e.Count)/float64(e.SourceCount), 'g', digits, 64)
	line = append(append(append(line, separator...), e.Links...), separator...)
	line = append(strconv.AppendInt(line, e.TargetCount, 10), ' ')
	line = append(strconv.AppendInt(line, e.SourceCount, 10), ' ')
	return append(strconv.AppendInt(line, e.Count, 10), '\n')
}

// A Counter gathers the phrase pairs of a corpus. It must be closed.
type Counter struct {
	extractor          extractor
	byTarget, bySource sorter

	source, target sentence
	key            []byte
	inner          corpus.Links
	// Extracted counts the occurrences of phrase pairs so far.
	Extracted int64
}

// NewCounter returns an empty Counter. Once ctx is done, its work fails.
func NewCounter(ctx context.Context, o Options) *Counter {
	half := sorter{ctx: ctx, memory: o.Memory / 2}
	return &Counter{extractor: extractor{maxLength: o.MaxLength, tight: o.Tight}, byTarget: half, bySource: half}
}

// Close removes the temporary files.
func (c *Counter) Close() {
	c.byTarget.close()
	c.bySource.close()
}

// A sentence has its words as the table prints them, each followed by a space.
type sentence struct {
	text   []byte
	starts []int // of each word, and of the end
}

func (s *sentence) set(tokens []string) {
	s.text, s.starts = s.text[:0], append(s.starts[:0], 0)
	for _, token := range tokens {
		if token = textio.Field(token); strings.Contains(token, "|||") {
			token = strings.ReplaceAll(token, "|", "&#124;") // as Moses' tokeniser writes a bar
		}
		s.text = append(append(s.text, token...), ' ')
		s.starts = append(s.starts, len(s.text))
	}
}

func (s *sentence) phrase(words span) []byte {
	return s.text[s.starts[words.first] : s.starts[words.last+1]-1]
}

// Add counts the phrase pairs of a sentence pair. The links must lie within it.
func (c *Counter) Add(text corpus.TextPair, links corpus.Links) error {
	c.source.set(text.Source)
	c.target.set(text.Target)
	for source, target := range c.extractor.extract(len(text.Source), len(text.Target), links) {
		c.inner = c.inner[:0]
		first := sort.Search(len(links), func(k int) bool { return int(links[k].Source) >= source.first })
		for _, l := range links[first:] {
			if int(l.Source) > source.last {
				break
			}
			c.inner = append(c.inner, corpus.Link{Source: l.Source - int32(source.first), Target: l.Target - int32(target.first)})
		}
		c.key = c.inner.AppendTo(appendPhrases(c.key[:0], c.target.phrase(target), c.source.phrase(source)))
		if err := c.byTarget.add(record{key: c.key, count: 1}); err != nil {
			return err
		}
		c.Extracted++
	}
	return nil
}

func appendPhrases(key, first, second []byte) []byte {
	return append(append(append(append(key, first...), separator...), second...), separator...)
}

// splitKey undoes appendPhrases.
func splitKey(key []byte) (first, second, links []byte) {
	first, rest, _ := bytes.Cut(key, []byte(separator))
	second, links, _ = bytes.Cut(rest, []byte(separator))
	return first, second, links
}

// Each passes each distinct phrase pair to yield, in the byte order of the table's lines. It may be called once.
func (c *Counter) Each(yield func(Entry) error) error {
	err := eachPair(&c.byTarget, func(p pairCount) error {
		c.key = append(appendPhrases(c.key[:0], p.second, p.first), p.links...)
		return c.bySource.add(record{key: c.key, count: p.count, total: p.firstCount})
	})
	if err != nil {
		return err
	}
	c.byTarget.close()
	return eachPair(&c.bySource, func(p pairCount) error {
		return yield(Entry{Source: p.first, Target: p.second, Links: p.links, Count: p.count, SourceCount: p.firstCount, TargetCount: p.total})
	})
}

// A pairCount sums up the records of one phrase pair.
type pairCount struct {
	first, second, links     []byte
	count, firstCount, total int64
}

// eachPair yields each phrase pair of a sorter. One phrase may have more partners than memory could
// hold, so a second reading runs ahead to sum its count.
func eachPair(s *sorter, yield func(pairCount) error) error {
	s.finish()
	ahead, behind := s.read(), s.read()
	var phrase, best []byte
	moreAhead, more := ahead.next(), behind.next()
	for more {
		var p pairCount
		first, _, _ := splitKey(behind.key)
		phrase = append(phrase[:0], behind.key[:len(first)+len(separator)]...)
		for ; moreAhead && bytes.HasPrefix(ahead.key, phrase); moreAhead = ahead.next() {
			p.firstCount += ahead.count
		}
		if ahead.err != nil {
			return ahead.err
		}
		for more && bytes.HasPrefix(behind.key, phrase) {
			best, more = sumPair(behind, &p, best)
			if behind.err != nil {
				return behind.err
			}
			if err := yield(p); err != nil {
				return err
			}
		}
	}
	return behind.err
}

// sumPair passes the records of the current phrase pair, which differ in their links. It leaves the
// commonest one's key in best, and reports whether another pair follows.
func sumPair(records *merger, p *pairCount, best []byte) (_ []byte, more bool) {
	_, _, links := splitKey(records.key)
	pairLength := len(records.key) - len(links)
	best = append(best[:0], records.key...)
	p.count, p.total = records.count, records.total
	most := records.count
	for more = records.next(); more && bytes.HasPrefix(records.key, best[:pairLength]); more = records.next() {
		p.count += records.count
		if records.count > most {
			best, most = append(best[:0], records.key...), records.count
		}
	}
	p.first, p.second, p.links = splitKey(best)
	return best, more
}
