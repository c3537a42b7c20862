package certificate

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign/internal/algorithms/checker"
	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/viterbi3"
)

var inf = math.Inf(1)

var settings = Settings{Source: Model, IBM: 3, Direction: "forward", MaxLength: 100}

// certify returns a certificate for the problems, which are numbered from 1.
func certify(t testing.TB, problems []*viterbi3.Problem) []byte {
	t.Helper()
	var file bytes.Buffer
	w, err := NewWriter(&file, settings)
	if err != nil {
		t.Fatal(err)
	}
	for k, p := range problems {
		r, tree, err := new(viterbi3.Solver).Prove(t.Context(), p, nil, viterbi3.Limits{})
		if err != nil || r.Status == viterbi3.Stopped {
			t.Fatal(r, err)
		}
		l, m := p.Size()
		record, err := Encode(Key{Number: k + 1}, l, m, r, tree)
		if err := errors.Join(err, w.Write(record)); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// verify returns the bound that the file proves for each problem.
func verify(t testing.TB, file []byte, problems []*viterbi3.Problem) (bounds []float64, err error) {
	r, err := NewReader(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	v := Verifier{Checker: checker.Checker{WorkLimit: 1e8}}
	for _, p := range problems {
		record, err := r.Next()
		if err != nil {
			return bounds, err
		}
		claim, err := v.Verify(t.Context(), record, Costs3(p))
		if err != nil {
			return bounds, err
		}
		bounds = append(bounds, claim.Bound)
	}
	if _, err := r.Next(); !errors.Is(err, io.EOF) {
		return bounds, errors.Join(err, errors.New("no end"))
	}
	return bounds, nil
}

// The multipliers are rounded in the file, and ties leave them no slack.
func TestProofsSurviveTheFile(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var problems []*viterbi3.Problem
	for _, kind := range testtables.Kinds() {
		for n := range 24 {
			problems = append(problems, kind.Problem(rng, 1+rng.IntN(n+1), n+1))
		}
	}
	bounds, err := verify(t, certify(t, problems), problems)
	if err != nil || !slices.Contains(bounds, inf) {
		t.Errorf("after the bounds %v: %v", bounds, err)
	}
}

// smallProblems have trees that branch, and optima that enumeration can find.
func smallProblems() (problems []*viterbi3.Problem) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, kind := range testtables.Kinds()[:2] {
		problems = append(problems, kind.Branching(rng, 4, 6))
	}
	return problems
}

func TestEveryCutAndEveryChangedByteIsRefused(t *testing.T) {
	problems := smallProblems()
	file := certify(t, problems)
	for n := range file {
		if _, err := verify(t, file[:n], problems); !errors.Is(err, errCutOff) {
			t.Errorf("cut after %d of %d bytes: got the error %v", n, len(file), err)
		}
		changed := slices.Clone(file)
		changed[n] ^= 1
		if _, err := verify(t, changed, problems); err == nil {
			t.Errorf("a change in byte %d passed", n)
		}
	}
}

func TestReaderNamesWhatIsWrongWithTheFile(t *testing.T) {
	file := string(certify(t, nil))
	head, _, _ := strings.Cut(file, "}")
	for want, changed := range map[string]string{
		"format version 2":          strings.Replace(file, " 1\n", " 2\n", 1),
		"line ends were converted":  strings.ReplaceAll(file, "\n", "\r\n"),
		"not that of an audit":      "{}\n",
		"over 4096 bytes":           Name + strings.Repeat("1", 5000),
		`unknown field "weight"`:    strings.Replace(file, `{`, `{"weight":1,`, 1),
		"not in their standard":     strings.Replace(file, `{`, `{"cap_null":true,`, 1),
		"standard form, which is":   strings.Replace(file, `"cap_null":false,`, ``, 1),
		"no audit of Model 5":       strings.Replace(file, `"ibm":3`, `"ibm":5`, 1),
		"out of range":              strings.Replace(file, `"first":0`, `"first":-1`, 1),
		"longer than the limit":     head + "}\n\xff\xff\xff\xff\x7f",
		"goes on after its end":     file + "\n",
		"checksum does not match":   strings.Replace(file, `"first":0`, `"first":1`, 1),
		`there is no source "moses`: strings.Replace(file, Model, "moses", 1),
	} {
		if _, err := verify(t, []byte(changed), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}

// The checksum comes last, so it does not keep the fuzzer from the records.
func FuzzVerify(f *testing.F) {
	problems := smallProblems()
	optima := []float64{testtables.Optimum(problems[0]), testtables.Optimum(problems[1])}
	f.Add(certify(f, problems))
	f.Add(certify(f, problems[:1]))
	f.Fuzz(func(t *testing.T, file []byte) {
		bounds, _ := verify(t, file, problems)
		for k, bound := range bounds {
			if !(bound <= optima[k]+2*checker.Tolerance) {
				t.Errorf("pair %d: the bound %v passed, but the optimum is %v", k+1, bound, optima[k])
			}
		}
	})
}
