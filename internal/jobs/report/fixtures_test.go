package report

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/exalign/exalign/corpus"
)

func textPair(source, target string) corpus.TextPair {
	return corpus.TextPair{Source: strings.Split(source, " "), Target: strings.Split(target, " ")}
}

// links takes source and target positions in turn.
func links(positions ...int32) corpus.Links {
	var out corpus.Links
	for k := 0; k < len(positions); k += 2 {
		out = append(out, corpus.Link{Source: positions[k], Target: positions[k+1]})
	}
	return out
}

// markupWords would change the page if they were not escaped.
const markupWords = `<script>document.title='ran'</script> </svg><img/src=x> "><h1>x &lt; {{.}} a` + "\u202e\x1b[2J\xff"

func sampleAudit() Audit {
	run := AuditRun{Name: "forward", Skipped: 2, NullCapErrors: 3}
	for words := 1; words <= 70; words++ {
		run.Proven += 100
		run.Lengths = append(run.Lengths, Length{
			Words: words, Pairs: 100, SearchErrors: words / 2, TotalLoss: float64(words / 2 * 2), MaxLoss: float64(words / 2 * 2),
			SearchTime: time.Duration(words*words) * 20 * time.Microsecond,
		})
	}
	run.Worst = []Pair{{
		Number: 7, Text: textPair("i do not see the white house", "no veo la casa blanca"), ClimbLogProb: -31.5, OptimalLogProb: -27.25,
		Climb: links(2, 0, 3, 1, 4, 2, 5, 3, 6, 4), Optimal: links(2, 0, 3, 1, 4, 2, 5, 4, 6, 3),
		Sure: links(2, 0, 3, 1, 4, 2, 5, 4, 6, 3), Possible: links(0, 1, 1, 0, 2, 0),
	}, {
		Number: 8, Text: textPair("私 は 新しい 本 を 読み ます 。", "PDF أقرأ كتابا جديدا ."), ClimbLogProb: -20, OptimalLogProb: -18, Unproven: true,
		Climb: links(0, 0, 2, 2, 5, 1, 7, 4), Optimal: links(2, 3, 3, 2, 5, 1, 7, 4),
	}, {
		Number: 9, Text: textPair("אני קורא ספר חדש .", "我 在 读 一 本 新 书 。"), ClimbLogProb: math.Inf(-1), OptimalLogProb: -18,
		Climb: links(0, 0, 1, 2, 3, 6, 4, 7), Optimal: links(0, 0, 1, 2, 2, 6, 3, 5, 4, 7),
	}, {
		Number: 10, Text: textPair(markupWords, markupWords), ClimbLogProb: -9, OptimalLogProb: -8,
		Climb: links(0, 1, 1, 0), Optimal: links(0, 0, 1, 1),
	}}
	return Audit{
		Input: "<i>corpus</i>.txt", IBM: 3, Solver: "bnb", Runs: []AuditRun{run}, Notes: []string{"A <u>note</u>."},
		Scores: []Score{{"hill-climbing", 0.25, 0.8, 0.7, 0.7467}, {"optimal", 0.24, 0.81, 0.71, 0.7567}},
	}
}

func sampleCertify(points int) Certify {
	c := Certify{Input: "corpus.txt", Objective: "ibm1", Method: "dual", Lambda: 5, Pairs: 1352, AMEnergy: 130_000, AMLexicon: 9000}
	for k := range points {
		decay := math.Exp(-6 * float64(k) / float64(points))
		c.Final = Point{time.Minute * time.Duration(k+1) / time.Duration(points), 120_000 + 9000*decay, 119_800 - 20_000*decay, 7000 + int(2000*decay)}
		c.Trace = append(c.Trace, c.Final)
	}
	return c
}

func auditHTML(t *testing.T, a Audit) string {
	t.Helper()
	var page strings.Builder
	if err := WriteAudit(&page, a); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func certifyHTML(t *testing.T, c Certify) string {
	t.Helper()
	var page strings.Builder
	if err := WriteCertify(&page, c); err != nil {
		t.Fatal(err)
	}
	return page.String()
}
