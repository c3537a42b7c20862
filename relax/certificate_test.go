package relax

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
)

// The files of version 1 must never be rewritten: every release has to accept them.
const (
	version1Path   = "testdata/version1.json"
	version1Energy = 42.1149218
	version1Bound  = 40.5036269
)

func version1(t testing.TB) ([]byte, *corpus.Corpus) {
	return must(os.ReadFile(version1Path)), must(corpus.Read(t.Context(), []string{"testdata/version1.txt"}, corpus.ReadOptions{}))
}

func verifyText(t testing.TB, text []byte, c *corpus.Corpus) (Verdict, error) {
	certificate, err := ReadCertificate(bytes.NewReader(text))
	if err != nil {
		return Verdict{}, err
	}
	return certificate.Verify(t.Context(), c, 1)
}

func TestVersion1StillVerifies(t *testing.T) {
	text, c := version1(t)
	var keys map[string]json.RawMessage
	if err := json.Unmarshal(text, &keys); err != nil {
		t.Fatal(err)
	}
	for _, layout := range [][]byte{text, must(json.Marshal(keys))} {
		v, err := verifyText(t, layout, c)
		if err != nil || math.Abs(v.Energy-version1Energy) > 1e-6 || math.Abs(v.LowerBound-version1Bound) > 1e-6 {
			t.Errorf("the verdict is %+v: %v", v, err)
		}
	}
}

func wantReason(t *testing.T, forgery, want string, err error) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("%s: got the error %v, want one with %q", forgery, err, want)
	}
}

func TestNoForgeryPasses(t *testing.T) {
	text, c := version1(t)
	nan := math.NaN()
	for name, forgery := range map[string]struct {
		change func(*Certificate)
		reason string
	}{
		"raised bound":      {func(c *Certificate) { c.LowerBound += 1e-6 }, "prove only"},
		"NaN bound":         {func(c *Certificate) { c.LowerBound = nan }, "prove only"},
		"lowered energy":    {func(c *Certificate) { c.Energy -= 1e-5 }, "claims the energy"},
		"raised energy":     {func(c *Certificate) { c.Energy++ }, "claims the energy"},
		"NaN energy":        {func(c *Certificate) { c.Energy = nan }, "claims the energy"},
		"other lambda":      {func(c *Certificate) { c.Lambda += 0.01 }, "claims the energy"},
		"negative lambda":   {func(c *Certificate) { c.Lambda = -1 }, "its lambda is -1"},
		"other objective":   {func(c *Certificate) { c.Objective = am.IBM1 }, "claims the energy"},
		"HMM":               {func(c *Certificate) { c.Objective = am.HMM }, "must be ibm1 or ibm2"},
		"no dictionary":     {func(c *Certificate) { c.Dictionary = nil }, "claims the energy"},
		"dropped links":     {func(c *Certificate) { c.links[0] = "" }, "claims the energy"},
		"rewritten links":   {func(c *Certificate) { c.links[0] += " " }, "links were changed"},
		"two links":         {func(c *Certificate) { c.links[0] = "0-0 1-0" }, "has two links"},
		"link outside":      {func(c *Certificate) { c.links[0] = "99-0" }, "lies outside"},
		"negative link":     {func(c *Certificate) { c.links[0] = "0--1" }, "is not a link"},
		"a pair less":       {func(c *Certificate) { c.links = c.links[1:] }, "another corpus"},
		"raised price":      {func(c *Certificate) { c.multipliers.Tokens[0][0] += 100 }, "prove only"},
		"huge price":        {func(c *Certificate) { c.multipliers.Tokens[0][0] = 1e308 }, "is not a number from"},
		"NaN price":         {func(c *Certificate) { c.multipliers.Tokens[0][0] = nan }, "NaN is not"},
		"NaN link price":    {func(c *Certificate) { c.multipliers.Links[0][0] = float32(nan) }, "NaN is not"},
		"NaN slope":         {func(c *Certificate) { c.multipliers.Slopes[0] = nan }, "NaN is not"},
		"negative reach":    {func(c *Certificate) { c.multipliers.Reaches[0] = -1 }, "the reaches"},
		"extra price":       {func(c *Certificate) { c.multipliers.Tokens[0] = append(c.multipliers.Tokens[0], 9) }, "the corpus needs"},
		"no link prices":    {func(c *Certificate) { c.multipliers.Links = nil }, "link prices for 0"},
		"claimed reach":     {func(c *Certificate) { c.multipliers.Reaches[0] += 1e9; c.LowerBound = c.Energy + 1e-3 }, "prove only"},
		"drowned in digits": {func(c *Certificate) { c.multipliers.Slopes[0] = 1e12; c.multipliers.Reaches[0] = 1e12 }, "prove only"},
	} {
		certificate := must(ReadCertificate(bytes.NewReader(text)))
		forgery.change(certificate)
		_, err := certificate.Verify(t.Context(), c, 1)
		wantReason(t, name, forgery.reason, err)
	}

	pairs := make([]corpus.TextPair, c.Len())
	for k := range pairs {
		pairs[k] = c.Text(k)
	}
	pairs[len(pairs)-1].Target[0] += "s"
	for _, other := range []*corpus.Corpus{c.Reversed(), corpus.New(pairs), corpus.New(pairs[1:])} {
		_, err := verifyText(t, text, other)
		wantReason(t, "another corpus", "another corpus", err)
	}
}

func TestDamagedFilesAreRefused(t *testing.T) {
	text, c := version1(t)
	for _, damage := range [][3]string{
		{`"lower_bound": [^,]*`, `"lower_bound": NaN`, "not JSON"},
		{`"lower_bound": [^,]*`, `"lower_bound": "NaN"`, "wrong kind"},
		{`"lower_bound": [^,]*`, `"lower_bound": 1e999`, "out of range"},
		{`"lower_bound": [^,]*`, `"lower_bound": null`, "is null"},
		{`"lower_bound": [^,]*,`, ``, `"lower_bound" is missing`},
		{`"lower_bound"`, `"lower_bound": 1e9, "lower_bound"`, "is repeated"},
		{`"lower_bound"`, `"lower_bound": 1e9, "LOWER_BOUND"`, "not one of a certificate"},
		{`"energy"`, `"optimal": true, "energy"`, "not one of a certificate"},
		{`"source"`, `"source": "a", "source"`, "is repeated"},
		{`"source"`, `"Source"`, "not one of an entry"},
		{`"source"`, `"weight": 1, "source"`, "not one of an entry"},
		{`"source":"[^"]*",`, ``, `"source" is missing`},
		{`"source":"[^"]*"`, `"source": null`, "is null"},
		{`"version": 1`, `"version": 2`, "in all files of version 2"},
		{`"version": 1`, `"version": 3`, "format version 3"},
		{`exalign certificate`, `model`, "not a certificate"},
		{`"max_length": \d+`, `"max_length": 0`, "max_length is 0"},
		{`"slopes": \[`, `"slopes": [null,`, "is null"},
		{`"link_prices": \[\n"`, `"link_prices": ["AAAA`, "whole number of prices"},
		{`\}\n$`, `}{}`, "goes on after"},
		{`^\{`, `[`, "is missing"},
	} {
		_, err := verifyText(t, regexp.MustCompile(damage[0]).ReplaceAll(text, []byte(damage[1])), c)
		wantReason(t, damage[1], damage[2], err)
	}
	for end := 0; end < len(text)-1; end += 1 + end/50 {
		_, err := verifyText(t, text[:end], c)
		wantReason(t, fmt.Sprint("cut at ", end), "cut off", err)
	}
}

// Whatever the file, there is no panic and no allocation out of proportion, and a verdict is never false.
func FuzzCertificate(f *testing.F) {
	text, c := version1(f)
	f.Add(text)
	f.Add(must(os.ReadFile("testdata/version2.json")))
	f.Add([]byte(`{"dictionary":[{},{}],"token_prices":[[],[1]],"link_prices":["",[1,2,3,4]]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		certificate, err := ReadCertificate(bytes.NewReader(data))
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20+200*uint64(len(data)) {
			t.Fatalf("%d bytes took %d of memory", len(data), used)
		}
		if err != nil {
			return
		}
		if v, err := certificate.Verify(t.Context(), c, 1); err == nil && !(certificate.LowerBound <= v.Energy && v.LowerBound <= v.Energy) {
			t.Fatalf("the claimed bound %v passes as %+v", certificate.LowerBound, v)
		}
	})
}
