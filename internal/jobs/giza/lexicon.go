package giza

import (
	"context"
	"errors"
	"math"
	"math/bits"

	"github.com/exalign/exalign/internal/ground/textio"
)

// A lexicon holds −ln t(f|e). Each source word has a small hash table of its own,
// so the look-ups for one row of a pair stay within a few cache lines.
type lexicon struct {
	rows []lexiconRow
	// trained marks the source words that had counts.
	trained []bool
	absent  float64 // the cost of what the table leaves out
	lastID  int     // the highest source id that has an entry
	// sorted says that the source ids ascend. GIZA++ built with a hash table writes them in any order, and may drop a word altogether.
	sorted bool
	end    ending
}

// A lexiconRow is an open-addressed table whose size is a power of two. It is at most half full.
type lexiconRow struct {
	targets []word // null marks a free slot
	costs   []float64
}

// slot returns the place of f, or the free one where it belongs.
func (row *lexiconRow) slot(f word) int {
	mask := len(row.targets) - 1
	k := int(uint64(f)*0x9E3779B97F4A7C15>>33) & mask
	for row.targets[k] != f && row.targets[k] != null {
		k = (k + 1) & mask
	}
	return k
}

// add adds the cost of each target word under the source word e.
func (x *lexicon) add(costs []float64, e word, target []word) {
	row := x.rows[e]
	for j, f := range target {
		costs[j] += row.costs[row.slot(f)]
	}
}

type lexiconEntry struct {
	e, f word
	line int
	cost float64
}

// A lexiconTally sums up the entries of one source word.
type lexiconTally struct {
	entries  int
	cost     float64 // of the last
	differ   bool
	unlisted error // names the first target id that a vocabulary written by the run lacks
}

// trained reports whether the word had counts. GIZA++ spreads the probability of one without any evenly over its entries.
func (t *lexiconTally) trained() bool {
	return t.entries > 0 && (t.differ || math.Abs(t.cost-math.Log(float64(t.entries))) > rowTolerance)
}

func (r *Run) readLexicon(ctx context.Context) (*lexicon, error) {
	words := len(r.source.texts)
	x := &lexicon{absent: -math.Log(r.config.floor), trained: make([]bool, words), sorted: true}
	var entries []lexiconEntry
	tallies := make([]lexiconTally, words)
	var err error
	x.end, err = eachLine(ctx, r.tPath, "", func(in *textio.Reader) error {
		entry, targetID, err := r.parseLexiconEntry(in)
		if err != nil || entry.e == unseen {
			return err
		}
		t := &tallies[entry.e]
		t.differ = t.differ || t.entries > 0 && entry.cost != t.cost
		t.entries, t.cost = t.entries+1, entry.cost
		x.sorted = x.sorted && r.source.ids[entry.e] >= x.lastID
		x.lastID = max(x.lastID, r.source.ids[entry.e])
		if entry.f != unseen {
			entries = append(entries, entry)
		} else if t.unlisted == nil {
			t.unlisted = r.target.unknownID(in, targetID)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for e, t := range tallies {
		if x.trained[e] = t.trained(); x.trained[e] && t.unlisted != nil {
			return nil, t.unlisted
		}
	}
	return x, x.index(entries, words)
}

func (r *Run) parseLexiconEntry(in *textio.Reader) (entry lexiconEntry, targetID int, err error) {
	var fields [3][]byte
	complete := split(in.Bytes(), fields[:])
	sourceID, sourceOK := parseCount(fields[0])
	targetID, targetOK := parseCount(fields[1])
	if !complete || !sourceOK || !targetOK {
		return entry, 0, malformed(in, "a source id, a target id and a probability")
	}
	e, ok := r.source.word(sourceID)
	if !ok {
		return entry, 0, r.source.unknownID(in, sourceID)
	}
	f, ok := r.target.word(targetID)
	if !ok || f == null {
		return entry, 0, r.target.unknownID(in, targetID)
	}
	p, err := r.probability(in, fields[2])
	return lexiconEntry{e, f, in.Line(), -math.Log(p)}, targetID, err
}

func (x *lexicon) index(entries []lexiconEntry, words int) error {
	sizes, total := make([]int, words), 0
	for _, entry := range entries {
		sizes[entry.e]++
	}
	for e, n := range sizes {
		sizes[e] = 1 << bits.Len(uint(2*n))
		total += sizes[e]
	}
	targets, costs := make([]word, total), make([]float64, total)
	for k := range costs {
		costs[k] = x.absent // so that a miss needs no branch
	}
	x.rows = make([]lexiconRow, words)
	for e, n := range sizes {
		x.rows[e], targets, costs = lexiconRow{targets[:n], costs[:n]}, targets[n:], costs[n:]
	}
	for _, entry := range entries {
		row := &x.rows[entry.e]
		k := row.slot(entry.f)
		if row.targets[k] != null {
			return repeated(x.end.file, entry.line)
		}
		row.targets[k], row.costs[k] = entry.f, entry.cost
	}
	return nil
}

func repeated(file string, line int) error {
	return &textio.Error{File: file, Line: line, Err: errors.New("the table has an earlier value for the same entry")}
}
