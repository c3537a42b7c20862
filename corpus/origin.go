package corpus

import "unicode/utf8"

// A Span is the items from Start up to End, which it does not include. They count from 0.
type Span struct {
	Start, End int32
}

// An Origin says where the tokens of a sentence come from.
type Origin struct {
	// Text is the sentence without its file's quoting, markup and numbering, and with a space for each
	// line break. It is empty if the tokens were given as a list.
	Text string
	// Tokens are as they are written, before any lower-casing, and with their pieces joined.
	Tokens []string
	// Offsets has the characters (code points) of each token in Text. It is nil if the tokens were given as a list.
	Offsets []Span
	// Pieces has the subwords of each token. It is nil without ReadOptions.Subwords.
	Pieces []Span
}

// A PairOrigin has the origins of a pair's two sentences. A skipped pair has them too, unless
// a sentence is longer than any limit could allow.
type PairOrigin struct {
	Source, Target Origin
}

// PieceLinks turns links between words, which must lie within the pair, into links between all of
// their pieces. That is the form that guided alignment needs.
func (p PairOrigin) PieceLinks(links Links) Links {
	pieces := make(Links, 0, len(links))
	for _, l := range links {
		source, target := p.Source.piecesOf(l.Source), p.Target.piecesOf(l.Target)
		for i := source.Start; i < source.End; i++ {
			for j := target.Start; j < target.End; j++ {
				pieces = append(pieces, Link{i, j})
			}
		}
	}
	return pieces.normalized()
}

func (o Origin) piecesOf(token int32) Span {
	if o.Pieces == nil {
		return Span{token, token + 1}
	}
	return o.Pieces[token]
}

// origin splits a sentence again, and this time notes where the tokens are.
func (s *splitter) origin(whole sentence[string]) Origin {
	var o Origin
	if !whole.listed {
		o.Text = whole.text
	}
	if !s.split(whole, maxMaxLength) {
		return o
	}
	o.Tokens = make([]string, len(s.tokens))
	for k, t := range s.tokens {
		o.Tokens[k] = s.text[t.start:t.end]
	}
	if s.subwords != "" {
		o.Pieces = s.locateInPieces()
	}
	if !whole.listed {
		o.Offsets = characterOffsets(whole.text, s.tokens)
	}
	return o
}

// locateInPieces returns the pieces that each token overlaps, and moves the tokens from their places
// in the joined text to those in the sentence. A piece that is only a mark goes with the next token,
// or else with the last.
func (s *splitter) locateInPieces() []Span {
	spans := make([]Span, len(s.tokens))
	first := 0
	for k, t := range s.tokens {
		for s.pieces[first].joined.end <= t.start && s.pieces[first].joined.start < t.start {
			first++
		}
		last := first
		for s.pieces[last].joined.end < t.end {
			last++
		}
		spans[k] = Span{int32(first), int32(last + 1)}
		start, end := s.pieces[first].written.start, s.pieces[last].written.end
		if p := s.pieces[first]; t.start > p.joined.start {
			start += p.lead + t.start - p.joined.start
		}
		if p := s.pieces[last]; t.end < p.joined.end {
			end = p.written.start + p.lead + t.end - p.joined.start
		}
		s.tokens[k] = byteSpan{start, end}
	}
	if len(spans) > 0 {
		spans[len(spans)-1].End = int32(len(s.pieces))
	}
	return spans
}

// characterOffsets converts places in bytes, which must be in order.
func characterOffsets(text string, tokens []byteSpan) []Span {
	offsets := make([]Span, len(tokens))
	bytes, characters := 0, 0
	advance := func(to int) int32 {
		characters += utf8.RuneCountInString(text[bytes:to])
		bytes = to
		return int32(characters)
	}
	for k, t := range tokens {
		offsets[k].Start = advance(t.start)
		offsets[k].End = advance(t.end)
	}
	return offsets
}
