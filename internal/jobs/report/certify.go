package report

import (
	"io"
	"math"
	"time"
)

// A Certify is what the page of a corpus search shows.
type Certify struct {
	Input             string // the corpus files
	Objective, Method string
	Lambda            float64
	Pairs             int
	Optimal           bool
	Final             Point    // the result
	AMEnergy          float64  // what plain alternating minimisation reached
	AMLexicon         int      // its number of word pairs; 0 if unknown
	Trace             []Point  // in order of time, of any length; the page thins it and adds Final
	Scores            []Score  // empty without gold links
	Notes             []string // anything else that the reader must know, one sentence each
}

// A Point is the state of a corpus search at one time.
type Point struct {
	Elapsed    time.Duration
	Energy     float64 // the best so far; NaN or infinite if there is none
	LowerBound float64 // the best so far; NaN or infinite if there is none
	Lexicon    int     // the word pairs that the best links use; 0 if unknown
}

// Gap is energy / bound − 1, and NaN without an energy and a positive bound.
func (p Point) Gap() float64 {
	if !finite(p.Energy) || !p.Bounded() || p.LowerBound <= 0 {
		return math.NaN()
	}
	return max(0, p.Energy/p.LowerBound-1)
}

// Bounded reports whether there is a lower bound.
func (p Point) Bounded() bool { return finite(p.LowerBound) }

// A trace is thinned to these many points for the plots, and these many rows for the table.
const (
	maxPlotPoints = 200
	maxTableRows  = 20
)

type certifyPage struct {
	Certify
	Figures []figure
	Rows    []Point
}

// WriteCertify writes the HTML page of a corpus search.
func WriteCertify(w io.Writer, c Certify) error {
	figures, err := drawFigures(traceCharts(c, append(thin(c.Trace, maxPlotPoints), c.Final)))
	if err != nil {
		return err
	}
	return writePage(w, "certify.html", certifyPage{Certify: c, Figures: figures, Rows: append(thin(c.Trace, maxTableRows), c.Final)})
}

// thin returns a copy of at most n evenly spaced points, the first and the last among them.
func thin(trace []Point, n int) []Point {
	n = min(n, len(trace))
	kept := make([]Point, n)
	for k := range kept {
		kept[k] = trace[k*(len(trace)-1)/max(1, n-1)]
	}
	return kept
}

func traceCharts(c Certify, trace []Point) []chart {
	energy := series{name: "energy"}
	bound := series{name: "lower bound"}
	plain := series{name: "plain AM"}
	var gap, lexicon series
	for _, p := range trace {
		t := p.Elapsed.Seconds()
		energy.add(t, p.Energy)
		bound.add(t, p.LowerBound)
		plain.add(t, c.AMEnergy)
		if p.Gap() > 0 {
			gap.add(t, 100*p.Gap())
		}
		if p.Lexicon > 0 {
			lexicon.add(t, float64(p.Lexicon))
		}
	}
	const x = "seconds"
	return []chart{
		{title: "Energy and lower bound", x: x, y: "energy", steps: true, series: []series{energy, bound, plain}},
		{title: "Gap: energy / bound − 1", x: x, y: "%, log scale", steps: true, logY: true, series: []series{gap}},
		{title: "Size of the lexicon", x: x, y: "word pairs in use", steps: true, series: []series{lexicon}},
	}
}
