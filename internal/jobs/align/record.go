package align

import (
	"encoding/binary"
	"math"

	"github.com/exalign/exalign/corpus"
)

// A record is a Pair packed into about as many bytes as its line, without the sentences of its Origin.
// Each list is its length and then its items, and every number is a varint. A pair without a token takes no bytes.
// Records never leave the process that made them.
type record []byte

func (r record) appendPair(p *Pair) record {
	if p.Text.Empty() && len(p.Origin.Source.Tokens)+len(p.Origin.Target.Tokens) == 0 {
		return r
	}
	r = appendList(r, p.Text.Source, record.appendToken)
	r = appendList(r, p.Text.Target, record.appendToken)
	for _, side := range [...]*corpus.Origin{&p.Origin.Source, &p.Origin.Target} {
		r = appendList(r, side.Tokens, record.appendToken)
		r = appendList(r, side.Offsets, record.appendSpan)
		r = appendList(r, side.Pieces, record.appendSpan)
	}
	r = appendList(r, p.Prior.Known.Sure, record.appendLink)
	r = appendList(r, p.Prior.Known.Possible, record.appendLink)
	r = appendList(r, p.Prior.Weights, record.appendWeightedLink)
	return r.appendNumber(math.Float32bits(p.Prior.Default))
}

func appendList[Item any](r record, items []Item, appendItem func(record, Item) record) record {
	r = r.appendNumber(uint32(len(items)))
	for _, item := range items {
		r = appendItem(r, item)
	}
	return r
}

func (r record) appendNumber(n uint32) record { return binary.AppendUvarint(r, uint64(n)) }

func (r record) appendToken(token string) record {
	return append(r.appendNumber(uint32(len(token))), token...)
}

func (r record) appendSpan(s corpus.Span) record {
	return r.appendNumber(uint32(s.Start)).appendNumber(uint32(s.End))
}

func (r record) appendLink(l corpus.Link) record {
	return r.appendNumber(uint32(l.Source)).appendNumber(uint32(l.Target))
}

func (r record) appendWeightedLink(l corpus.WeightedLink) record {
	return r.appendLink(l.Link).appendNumber(math.Float32bits(l.Weight))
}

// pair unpacks r. The result shares no memory with it.
func (r record) pair() Pair {
	if len(r) == 0 {
		return Pair{}
	}
	u := &unpacker{record: r, text: string(r)}
	var p Pair
	p.Text.Source = unpackList(u, u.token)
	p.Text.Target = unpackList(u, u.token)
	for _, side := range [...]*corpus.Origin{&p.Origin.Source, &p.Origin.Target} {
		side.Tokens = unpackList(u, u.token)
		side.Offsets = unpackList(u, u.span)
		side.Pieces = unpackList(u, u.span)
	}
	p.Prior.Known.Sure = unpackList(u, u.link)
	p.Prior.Known.Possible = unpackList(u, u.link)
	p.Prior.Weights = unpackList(u, u.weightedLink)
	p.Prior.Default = math.Float32frombits(u.number())
	return p
}

type unpacker struct {
	record record
	text   string // a copy of record, which the tokens are cut from
	at     int
}

func unpackList[Item any](u *unpacker, item func() Item) []Item {
	length := u.number()
	if length == 0 {
		return nil
	}
	items := make([]Item, length)
	for n := range items {
		items[n] = item()
	}
	return items
}

func (u *unpacker) number() uint32 {
	n, size := binary.Uvarint(u.record[u.at:])
	u.at += size
	return uint32(n)
}

func (u *unpacker) token() string {
	length := int(u.number())
	u.at += length
	return u.text[u.at-length : u.at]
}

func (u *unpacker) span() corpus.Span {
	start := u.number()
	return corpus.Span{Start: int32(start), End: int32(u.number())}
}

func (u *unpacker) link() corpus.Link {
	source := u.number()
	return corpus.Link{Source: int32(source), Target: int32(u.number())}
}

func (u *unpacker) weightedLink() corpus.WeightedLink {
	link := u.link()
	return corpus.WeightedLink{Link: link, Weight: math.Float32frombits(u.number())}
}
