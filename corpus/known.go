package corpus

import (
	"cmp"
	"context"
	"slices"
)

// KnownLinks are links that a user knows in some of the first pairs of a corpus. Unlike gold links
// they may be partial, and a blank line says nothing about its pair.
type KnownLinks struct {
	file    *goldFile
	reading reading
}

// ReadKnownLinks reads a file in any gold format. The links count from 0, source first, unless the
// format or the options say otherwise, or several pairs' links fit only in another way, which gives a warning.
//
// If head is not nil, it is called once, and must return the given number of pairs from the start of
// the text, or all if there are fewer. It takes the place of o.Corpus.
func ReadKnownLinks(ctx context.Context, path string, o GoldOptions, head func(pairs int) (*Corpus, error)) (*KnownLinks, error) {
	o.Corpus = nil
	f, err := readGoldFile(ctx, path, o)
	if err != nil {
		return nil, err
	}
	if head != nil {
		// One pair more shows whether the text ends with the links.
		if f.options.Corpus, err = head(len(f.pairs) + 1); err != nil {
			return nil, err
		}
	} else if numbers := f.numbers(); !countsLines(numbers) || f.naacl && slices.Contains(numbers, 0) {
		f.warnf("the text is not read ahead, so these links go with its lines, and not with any numbers that its sentences have")
	}
	if !slices.ContainsFunc(f.pairs, GoldLinks.any) {
		f.warnf("the file has no links")
	}
	k := &KnownLinks{file: f}
	if err := f.matchCorpus(); f.outOfRange != nil {
		return nil, f.outOfRange
	} else if err != nil {
		return nil, cmp.Or(k.End(f.options.Corpus.Len()), err)
	}
	if k.reading, err = f.firstThatFits(f.knownCandidates()); err != nil {
		return nil, err
	}
	if k.reading != (reading{}) || countsFromOne(f.pairs.all) {
		f.announce(k.reading)
	}
	return k, nil
}

// minMisfits is the number of pairs whose known links must fail to fit before they are read in another way.
// Fewer are likelier to be mistakes.
const minMisfits = 3

// knownCandidates returns the readings to try, the plainest first. That no link has position 0 is no
// evidence here, as it is for gold links, since most links may be missing.
func (f *goldFile) knownCandidates() []reading {
	readings := allowedReadings(f.evidentOptions())
	if f.misfits(f.pairs.all, readings[0]).count < minMisfits {
		return readings[:1]
	}
	return readings
}

// End returns an error if the file has links beyond a text of that many pairs.
func (k *KnownLinks) End(pairs int) error {
	for n := pairs; n < len(k.file.pairs); n++ {
		if k.file.pairs[n].any() {
			return k.file.errorf(k.file.entries[n].line, "these links are for pair %d, but the corpus ends after pair %d", n+1, pairs)
		}
	}
	return nil
}

// Of returns the links of a pair, counted from 0, whose tokens are given. It is an error if one lies
// outside them, unless the pair is empty.
func (k *KnownLinks) Of(pair int, text TextPair) (GoldLinks, error) {
	if pair >= len(k.file.pairs) {
		return GoldLinks{}, nil
	}
	written := k.file.pairs[pair]
	for _, w := range slices.Concat(written.Sure, written.Possible) {
		if l, ok := k.reading.link(w); ok && !text.Empty() && (int(l.Source) >= len(text.Source) || int(l.Target) >= len(text.Target)) {
			return GoldLinks{}, k.file.errorf(k.file.lineOf(pair, w), "the link %v (read as %v) is outside pair %d, which has %d source and %d target tokens; "+
				"check that the links belong to this text, or set option Base and option Order",
				Links{w}, k.reading, pair+1, len(text.Source), len(text.Target))
		}
	}
	links := Gold{{slices.Clone(written.Sure), slices.Clone(written.Possible)}}
	k.reading.apply(links)
	return links[0], nil
}

// ParseKnownLinks reads one line of "i-j" (sure) and "i?j" (possible), for a caller who cannot wait
// for the whole file. The links count from 0, source first, unless o says otherwise.
func ParseKnownLinks(line []byte, o GoldOptions) (GoldLinks, error) {
	links := make(Gold, 1)
	if err := links[0].appendLinks(line); err != nil {
		return GoldLinks{}, err
	}
	allowedReadings(o)[0].apply(links)
	return links[0], nil
}
