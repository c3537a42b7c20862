package report

import (
	"cmp"
	"slices"
	"time"
)

// A band sums the pairs whose length is from First to Last.
type band struct {
	First, Last int
	Length
}

func (b *band) add(l Length) {
	b.Pairs += l.Pairs
	b.SearchErrors += l.SearchErrors
	b.TotalLoss += l.TotalLoss
	b.MaxLoss = max(b.MaxLoss, l.MaxLoss)
	b.SearchTime += l.SearchTime
}

// ErrorRate is the share of the band's pairs that have a search error.
func (b band) ErrorRate() float64 { return float64(b.SearchErrors) / float64(b.Pairs) }

// MeanLoss is the loss per search error, and NaN if there is none.
func (b band) MeanLoss() float64 { return b.TotalLoss / float64(b.SearchErrors) }

// MeanTime is the search time per pair.
func (b band) MeanTime() time.Duration { return b.SearchTime / time.Duration(max(b.Pairs, 1)) }

// bandOf returns the first and last length of the band that holds a length.
// Bands widen with the length, since long pairs are rare.
func bandOf(words int) (first, last int) {
	var width int
	switch {
	case words <= 50:
		width = 5
	case words <= 100:
		width = 10
	case words <= 200:
		width = 50
	default:
		width = 200
	}
	first = (words-1)/width*width + 1
	return first, first + width - 1
}

// groupLengths returns the bands that have pairs, shortest first.
func groupLengths(lengths []Length) []band {
	var bands []band
	for _, l := range slices.SortedFunc(slices.Values(lengths), func(a, b Length) int { return cmp.Compare(a.Words, b.Words) }) {
		if l.Pairs == 0 {
			continue
		}
		if len(bands) == 0 || l.Words > bands[len(bands)-1].Last {
			first, last := bandOf(l.Words)
			bands = append(bands, band{First: first, Last: last})
		}
		bands[len(bands)-1].add(l)
	}
	return bands
}

// lengthCharts follows figures 3 to 5 of Ravi and Knight (2010).
func lengthCharts(bands []band) []chart {
	var rate, spent series
	mean, largest := series{name: "mean"}, series{name: "largest"}
	for _, b := range bands {
		middle := float64(b.First+b.Last) / 2
		rate.add(middle, 100*b.ErrorRate())
		if b.SearchErrors > 0 {
			mean.add(middle, b.MeanLoss())
			largest.add(middle, b.MaxLoss)
		}
		if b.MeanTime() > 0 {
			spent.add(middle, 1000*b.MeanTime().Seconds())
		}
	}
	const x = "sentence length, words"
	return []chart{
		{title: "Pairs with a search error", x: x, y: "%", fromZero: true, series: []series{rate}},
		{title: "Loss of a search error", x: x, y: "nats", fromZero: true, series: []series{mean, largest}},
		{title: "Exact search time per pair", x: x, y: "ms, log scale", logY: true, series: []series{spent}},
	}
}
