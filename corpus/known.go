package corpus

import (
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
// format or the options say otherwise, or they fit the text only in another way, which gives a warning.
//
// If head is not nil, it is called once, and must return the given number of pairs from the start of
// the text, or all if there are fewer. It takes the place of o.Corpus.
func ReadKnownLinks(ctx context.Context, path string, o GoldOptions, head func(pairs int) (*Corpus, error)) (*KnownLinks, error) {
	quiet := o
	quiet.Warn = nil // the warnings of parsing are about scoring
	f, err := readGoldFile(ctx, path, quiet)
	if err != nil {
		return nil, err
	}
	f.options.Warn = o.Warn
	for len(f.pairs) > 0 && !f.pairs[len(f.pairs)-1].any() {
		f.pairs = f.pairs[:len(f.pairs)-1]
	}
	if head != nil {
		if f.options.Corpus, err = head(len(f.pairs)); err != nil {
			return nil, err
		}
	}
	if err := f.measure(); err != nil {
		return nil, err
	}
	r, err := f.firstThatFits(knownReadings(o, f.naacl))
	if err != nil {
		return nil, err
	}
	if r != (reading{}) || countsFromOne(f.pairs.all) {
		f.announce(r)
	}
	return &KnownLinks{f, r}, nil
}

// measure records the lengths of the sentences, if the text is at hand.
func (f *goldFile) measure() error {
	c := f.options.Corpus
	if c == nil {
		return nil
	}
	if err := f.limitTo(c.Len(), "the corpus"); err != nil {
		return err
	}
	f.sizes = make([]size, len(f.pairs))
	for k := range f.sizes {
		f.sizes[k] = size{int32(len(c.Pair(k).Source)), int32(len(c.Pair(k).Target))}
	}
	return nil
}

// knownReadings returns the readings that the options allow, the plainest first. That no link has
// position 0 is no evidence here, as it is for gold links, since most links may be missing.
func knownReadings(o GoldOptions, naacl bool) []reading {
	all := []reading{{}, {fromOne: true}, {targetFirst: true}, {fromOne: true, targetFirst: true}}
	if o.Base == DetectBase && naacl {
		o.Base = FromOne
	}
	return slices.DeleteFunc(all, func(r reading) bool {
		return o.Base != DetectBase && r.fromOne != (o.Base == FromOne) ||
			o.Order != DetectOrder && r.targetFirst != (o.Order == TargetFirst)
	})
}

// Len returns the number of pairs up to the last one with a link.
func (k *KnownLinks) Len() int { return len(k.file.pairs) }

// Of returns the links of a pair, counted from 0, whose tokens are given. It is an error if one lies
// outside them, unless the pair is empty.
func (k *KnownLinks) Of(pair int, text TextPair) (GoldLinks, error) {
	if pair >= k.Len() {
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
	knownReadings(o, false)[0].apply(links)
	return links[0], nil
}
