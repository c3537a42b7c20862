package giza

import (
	"cmp"
	"maps"
	"slices"

	"github.com/exalign/exalign/viterbi4"
)

// The bits of the setting depm4 say what the jump to a head depends on. The next four say the same of later words.
const (
	onSourceLength = 1 << iota
	onTargetLength
	onTargetClass
	onSourceClass
	laterShift = iota

	usualDependencies = onTargetClass | onSourceClass | onTargetClass<<laterShift
)

// A jumpKey names a row of Model 4's distortion table. What the row does not depend on is 0.
type jumpKey struct {
	later bool // the row is for the later words of a cept, and not for its head
	l, m  int32
	f     class // of the target word
	e     class // of the source word of the cept before; GIZA++ passes 0 for later words
}

// compare orders the keys as both programs write them.
func (k jumpKey) compare(other jumpKey) int {
	if k.later != other.later {
		if k.later {
			return 1
		}
		return -1
	}
	return cmp.Or(cmp.Compare(k.l, other.l), cmp.Compare(k.m, other.m), cmp.Compare(k.f, other.f), cmp.Compare(k.e, other.e))
}

// jumps is Model 4's distortion table, before smoothing.
type jumps struct {
	dependencies int
	rows         map[jumpKey]viterbi4.Jumps

	sourceClasses, targetClasses bool // a key has a class other than 0
	headsAfterNoClass            bool // a head's key has the source class 0

	// The files of the heads and of the later words are one, except in MGIZA.
	heads, laters section
}

// A section is the part of a file that has the rows of the heads, or those of the later words.
type section struct {
	end  ending
	last jumpKey
	open bool // nothing marks its end, so it may be cut off between two rows
}

// dependsOn returns the four bits of depm4 that apply to a kind of row.
func (t *jumps) dependsOn(later bool) int {
	if later {
		return t.dependencies >> laterShift
	}
	return t.dependencies & (1<<laterShift - 1)
}

// reduce clears the parts of a key that its row does not depend on.
func (t *jumps) reduce(k jumpKey) jumpKey {
	bits := t.dependsOn(k.later)
	if bits&onSourceLength == 0 {
		k.l = 0
	}
	if bits&onTargetLength == 0 {
		k.m = 0
	}
	if bits&onTargetClass == 0 {
		k.f = noClass
	}
	if bits&onSourceClass == 0 {
		k.e = noClass
	}
	return k
}

func (t *jumps) section(later bool) *section {
	if later {
		return &t.laters
	}
	return &t.heads
}

// add stores a row, and reports whether its key is new.
func (t *jumps) add(k jumpKey, row viterbi4.Jumps) bool {
	if _, taken := t.rows[k]; taken {
		return false
	}
	t.rows[k], t.section(k.later).last = row, k
	t.sourceClasses = t.sourceClasses || k.e != noClass
	t.targetClasses = t.targetClasses || k.f != noClass
	t.headsAfterNoClass = t.headsAfterNoClass || !k.later && k.e == noClass
	return true
}

// addMeans gives anyClass its rows: the means of the rows that differ only in that class.
func (t *jumps) addMeans() {
	members := map[jumpKey][]viterbi4.Jumps{}
	for _, k := range slices.SortedFunc(maps.Keys(t.rows), jumpKey.compare) { // a fixed order makes the sums repeatable
		anyTarget, anySource, anyBoth := k, k, k
		anyTarget.f, anySource.e = anyClass, anyClass
		anyBoth.f, anyBoth.e = anyClass, anyClass
		for _, mean := range []jumpKey{anyTarget, anySource, anyBoth} {
			if mean == t.reduce(mean) {
				members[mean] = append(members[mean], t.rows[k])
			}
		}
	}
	for k, rows := range members {
		t.rows[k] = meanOf(rows)
	}
}

func meanOf(rows []viterbi4.Jumps) viterbi4.Jumps {
	first, end := rows[0].First, rows[0].First
	for _, row := range rows {
		first, end = min(first, row.First), max(end, row.First+len(row.P))
	}
	mean := viterbi4.Jumps{First: first, P: make([]float32, end-first)}
	for _, row := range rows {
		for k, p := range row.P {
			mean.P[row.First-first+k] += p / float32(len(rows))
		}
	}
	return mean
}

// distortionOf returns Model 4's distortion for a pair.
func (r *Run) distortionOf(pair *Pair) viterbi4.Distortion {
	t, l, m := r.jumps, int32(len(pair.source)), int32(len(pair.target))
	return viterbi4.Distortion{
		SourceClass: r.sourceClasses.fill(append(make([]int, 0, l+1), int(r.sourceClasses.ofWord[null])), pair.source),
		TargetClass: r.targetClasses.fill(make([]int, 0, m), pair.target),
		Head: func(e, f int) viterbi4.Jumps {
			return t.rows[t.reduce(jumpKey{l: l, m: m, f: class(f), e: class(e)})]
		},
		Later: func(f int) viterbi4.Jumps {
			return t.rows[t.reduce(jumpKey{later: true, l: l, m: m, f: class(f)})]
		},
		Uniform: r.config.jumpSmoothing,
		Floor:   r.config.floor,
	}
}

// jumpKeys returns the keys of the rows that a pair's alignment uses.
func (r *Run) jumpKeys(pair *Pair) []jumpKey {
	l, m := pair.Size()
	heads := make([]int, l+1) // one more than the position of each cept's head
	var keys []jumpKey
	key := func(j int) jumpKey {
		return jumpKey{l: int32(l), m: int32(m), f: r.targetClasses.ofWord[pair.target[j]]}
	}
	for j, i := range pair.Alignment {
		if heads[i] == 0 {
			heads[i] = j + 1
		} else if i > 0 {
			k := key(j)
			k.later = true
			keys = append(keys, r.jumps.reduce(k))
		}
	}
	before := null
	for i, e := range pair.source {
		if head := heads[i+1]; head > 0 {
			k := key(head - 1)
			k.e, before = r.sourceClasses.ofWord[before], e
			keys = append(keys, r.jumps.reduce(k))
		}
	}
	return keys
}
