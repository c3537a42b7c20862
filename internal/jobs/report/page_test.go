package report

import (
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/exalign/exalign/corpus"
)

func checkPage(t *testing.T, page string, wanted, unwanted []string) {
	t.Helper()
	for _, text := range wanted {
		if !strings.Contains(page, text) {
			t.Errorf("the page lacks %q", text)
		}
	}
	for _, text := range append(unwanted, "NaN", "Inf", "ZgotmplZ", "<script", "<?xml", " src=", " href=", "url(") {
		if strings.Contains(page, text) {
			t.Errorf("the page has %q", text)
		}
	}
}

func TestAuditPage(t *testing.T) {
	checkPage(t, auditHTML(t, sampleAudit()), []string{
		"<dd>7,000</dd>", "1,225 <small>17.50%</small>", "<dt>Mean loss</dt><dd>2.00</dd>", "<dt>Largest loss</dt><dd>70.00</dd>",
		"<td>6–10</td><td>500</td><td>19</td><td>3.80%</td><td>2.00</td><td>10.00</td><td>13.2µs</td>",
		"<td>61–70</td>", "<td>24.00%</td>",
		"Pair 7: a loss of 4.25", "Pair 8: a loss of at least 2.00", "best found only", "Pair 9: a loss of ∞",
		"<bdi>white</bdi> – <bdi>blanca</bdi> <small dir=\"ltr\">5-4, sure gold</small>", "the <b>white</b> <b>house</b>",
		"&lt;i&gt;corpus", "&amp;lt;", `a\u202e\x1b[2J\xff`,
	}, []string{"<u>", "<img", "\u202e", "\x1b", "Not every pair", "found the optimum of every pair"})
}

func TestAuditPageClaimsNoMoreThanIsProven(t *testing.T) {
	const allOptimal, notProven = "found the optimum of every pair", "Not every pair has a proven optimum"
	run := AuditRun{Lengths: []Length{{Words: 3, Pairs: 5}}, Proven: 5}
	checkPage(t, auditHTML(t, Audit{Runs: []AuditRun{run}}), []string{allOptimal}, []string{notProven})
	run.Proven = 4
	checkPage(t, auditHTML(t, Audit{Runs: []AuditRun{run}}), []string{notProven}, []string{allOptimal})
	checkPage(t, auditHTML(t, Audit{Runs: []AuditRun{{}}}), nil, []string{allOptimal, notProven, "<svg"})
}

func TestAuditPageAddsTheWorstGoldPairsOnce(t *testing.T) {
	a := sampleAudit()
	run := &a.Runs[0]
	run.Worst, run.WorstGold = run.Worst[1:], run.Worst[:2]
	before, after, _ := strings.Cut(auditHTML(t, a), "pairs with gold links")
	checkPage(t, before, []string{"Pair 8:"}, []string{"Pair 7:"})
	checkPage(t, after, []string{"Pair 7:", "sure gold link"}, []string{"Pair 8:"})
}

func TestAuditPageRefusesLinksOutsideThePair(t *testing.T) {
	a := sampleAudit()
	a.Runs[0].Worst[0].Sure = links(7, 0)
	if err := WriteAudit(io.Discard, a); err == nil || !strings.Contains(err.Error(), "pair 7: the link 7-0") {
		t.Errorf("the error is %v", err)
	}
}

func TestPagesStaySmall(t *testing.T) {
	const words = 100
	var run AuditRun
	for n := 1; n <= 1024; n++ {
		run.Lengths = append(run.Lengths, Length{Words: n, Pairs: 100, SearchErrors: 20, TotalLoss: 40, MaxLoss: 9, SearchTime: time.Second})
	}
	long := Pair{}
	for k := range int32(words) {
		long.Text.Source = append(long.Text.Source, fmt.Sprint("source", k))
		long.Text.Target = append(long.Text.Target, fmt.Sprint("target", k))
		long.Climb = append(long.Climb, corpus.Link{Source: k, Target: k})
		long.Optimal = append(long.Optimal, corpus.Link{Source: k, Target: words - 1 - k})
	}
	long.Text.Source[0] = strings.Repeat("x", 1<<20)
	for range 1000 {
		long.Number++
		run.Worst = append(run.Worst, long)
	}
	if size := len(auditHTML(t, Audit{Runs: []AuditRun{run}})); size > 400_000 {
		t.Errorf("the audit page has %d bytes", size)
	}
	if size := len(certifyHTML(t, sampleCertify(100_000))); size > 100_000 {
		t.Errorf("the certify page has %d bytes", size)
	}
}

func TestCertifyPage(t *testing.T) {
	const optimal, bounded, unbounded = "these links are optimal", "not proven optimal", "no lower bound"
	c := sampleCertify(50)
	c.Final = Point{time.Minute, 120_000, 100_000, 7000}
	checkPage(t, certifyHTML(t, c), []string{"<dd>120,000.00</dd>", "<dd>20.00%</dd>", "plain AM 9,000", bounded, "Size of the lexicon"}, []string{optimal})

	c.Trace, c.Final.LowerBound, c.Optimal = nil, c.Final.Energy, true
	checkPage(t, certifyHTML(t, c), []string{optimal, "<dd>0.00%</dd>"}, []string{bounded})

	c.Final.LowerBound, c.Optimal = math.Inf(-1), false
	checkPage(t, certifyHTML(t, c), []string{unbounded}, []string{optimal, bounded, "Gap: energy"})

	checkPage(t, certifyHTML(t, Certify{}), []string{"<dd>0.00</dd>"}, nil)
}

func TestCertifyPageDrawsAnyTrace(t *testing.T) {
	value := rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1), -3, 0, 1e-9, 7, 7 + 1e-13, 3e9})
	rapid.Check(t, func(r *rapid.T) {
		var c Certify
		for range rapid.IntRange(1, 3).Draw(r, "points") {
			c.Trace = append(c.Trace, c.Final)
			c.Final = Point{c.Final.Elapsed + time.Duration(rapid.IntRange(0, 2).Draw(r, "ns")), value.Draw(r, "energy"), value.Draw(r, "bound"), 1}
		}
		c.Trace, c.AMEnergy = c.Trace[1:], value.Draw(r, "am")
		var page strings.Builder
		if err := WriteCertify(&page, c); err != nil || strings.Contains(page.String(), "NaN") || strings.Contains(page.String(), "Inf") {
			r.Fatalf("the error is %v, or a coordinate is not finite", err)
		}
	})
}

func TestBandsHoldEachLengthOnce(t *testing.T) {
	previousLast := 0
	for words := 1; words <= 2000; words++ {
		first, last := bandOf(words)
		if words < first || words > last || (last != previousLast && first != previousLast+1) {
			t.Fatalf("%d is in band %d–%d, after one that ends at %d", words, first, last, previousLast)
		}
		previousLast = last
	}
}
