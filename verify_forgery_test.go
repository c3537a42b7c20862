package exalign_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign"
)

// A forgery is an audit's certificate, taken apart as docs/proofs.md describes it and with none of the reader's code.
type forgery struct {
	head    string
	records []forgedRecord
}

// A forgedRecord has numbers below 128 only, which take one byte each.
type forgedRecord struct {
	key, l, m   byte
	cost, bound float64
	links, tree []byte
}

func takeApart(t *testing.T, path string) *forgery {
	t.Helper()
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	head, rest, _ := bytes.Cut(file, []byte("}\n"))
	f := &forgery{head: string(head) + "}\n"}
	for rest[0] != 0 {
		size, width := binary.Uvarint(rest)
		b := rest[width:][:size]
		rest = rest[width+int(size):]
		float := func(at int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b[at:])) }
		f.records = append(f.records, forgedRecord{b[0], b[1], b[2], float(3), float(11), b[19:][:b[2]], b[19+b[2]:]})
	}
	if !bytes.Equal(f.bytes(), file) {
		t.Fatal("the file does not have the documented format")
	}
	return f
}

// bytes puts the certificate together, with a checksum that fits.
func (f *forgery) bytes() []byte {
	file := []byte(f.head)
	for _, r := range f.records {
		b := binary.LittleEndian.AppendUint64([]byte{r.key, r.l, r.m}, math.Float64bits(r.cost))
		b = slices.Concat(binary.LittleEndian.AppendUint64(b, math.Float64bits(r.bound)), r.links, r.tree)
		file = append(binary.AppendUvarint(file, uint64(len(b))), b...)
	}
	file = append(file, 0)
	return binary.LittleEndian.AppendUint32(file, crc32.ChecksumIEEE(file))
}

func (f *forgery) verify(t *testing.T, o exalign.VerifyOptions) (exalign.VerifyResult, error) {
	o.Certificate = filepath.Join(t.TempDir(), "forged")
	if err := os.WriteFile(o.Certificate, f.bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return exalign.Verify(t.Context(), o)
}

// leafOf returns a leaf whose multipliers are all that many units.
func leafOf(m byte, units int64) []byte {
	return append([]byte{0}, bytes.Repeat(binary.AppendVarint(nil, units), int(m))...)
}

// forgeries returns ways to forge the certificate of a tiny run, by the refusal that each must meet.
// The climber missed the optimum of the third pair, with links of the given cost, and NULL's cap hides that of the fifth.
func forgeries(worse []byte, cost float64) map[string][]func(*forgery, *forgedRecord) {
	inf := math.Inf(1)
	callOptimal := func(r *forgedRecord) { r.links, r.cost, r.bound = worse, cost, cost }
	return map[string][]func(f *forgery, third *forgedRecord){
		"pair 3: a leaf proves the bound": {
			func(_ *forgery, r *forgedRecord) { callOptimal(r) },
			func(_ *forgery, r *forgedRecord) { callOptimal(r); r.tree = leafOf(r.m, math.MaxInt64) },
			func(_ *forgery, r *forgedRecord) { callOptimal(r); r.tree = leafOf(r.m, math.MinInt64) },
			func(_ *forgery, r *forgedRecord) { callOptimal(r); r.bound -= 0.1 },
			func(_ *forgery, r *forgedRecord) { r.tree = binary.AppendVarint(leafOf(r.m-1, 0), 50<<26) },
		},
		"pair 3: its links cost": {
			func(_ *forgery, r *forgedRecord) { r.links = worse },
			func(_ *forgery, r *forgedRecord) { r.cost, r.bound = r.cost-1, r.cost-1 },
			func(_ *forgery, r *forgedRecord) { r.cost, r.bound = math.NaN(), math.NaN() },
			func(_ *forgery, r *forgedRecord) { r.cost, r.bound = -inf, -inf },
		},
		"pair 3: its bound": {
			func(_ *forgery, r *forgedRecord) { r.bound = math.NaN() },
			func(_ *forgery, r *forgedRecord) { r.bound = inf },
		},
		"pair 3: a leaf does not show": {func(_ *forgery, r *forgedRecord) { r.links, r.cost, r.bound = nil, inf, inf }},
		"pair 3: its tree lacks a branch": {
			func(_ *forgery, r *forgedRecord) { r.tree = nil },
			func(_ *forgery, r *forgedRecord) { r.tree = append([]byte{1, 1, 0}, r.tree...) },
		},
		"pair 3: a branch is on the link": {func(_ *forgery, r *forgedRecord) {
			r.tree = slices.Concat([]byte{1, 1, 0, 1, 2, 0}, r.tree, r.tree, r.tree)
		}},
		"pair 3: its tree is more than":   {func(_ *forgery, r *forgedRecord) { r.tree = bytes.Repeat([]byte{2, 1, 0}, 100_000) }},
		"pair 3: its record goes on":      {func(_ *forgery, r *forgedRecord) { r.tree = slices.Concat(r.tree, r.tree) }},
		"pair 3: its record has a number": {func(_ *forgery, r *forgedRecord) { r.tree = append([]byte{0}, bytes.Repeat([]byte{0xff}, 99)...) }},
		"pair 3: it has":                  {func(_ *forgery, r *forgedRecord) { r.l++ }},
		"the proof of pair 3 is missing": {
			func(f *forgery, _ *forgedRecord) { f.records = slices.Delete(f.records, 2, 3) },
			func(f *forgery, _ *forgedRecord) { f.records = f.records[:2] },
			func(f *forgery, _ *forgedRecord) { f.records[2], f.records[3] = f.records[3], f.records[2] },
			func(_ *forgery, r *forgedRecord) { r.key++ },
		},
		"pair 3 is repeated": {func(f *forgery, r *forgedRecord) { f.records = slices.Insert(f.records, 2, *r) }},
		"goes on after the last pair": {
			func(f *forgery, r *forgedRecord) { f.records = append(f.records, *r) },
			func(f *forgery, _ *forgedRecord) { f.head = strings.Replace(f.head, `"first":0`, `"first":2`, 1) },
		},
		"pair 5: its links cost +Inf": {func(f *forgery, _ *forgedRecord) { f.head = strings.Replace(f.head, "false", "true", 1) }},
		"the audit skips":             {func(f *forgery, _ *forgedRecord) { f.head = strings.Replace(f.head, "1024", "1", 1) }},
		"its settings": {
			func(f *forgery, _ *forgedRecord) { f.head = strings.Replace(f.head, "}", `,"rules":"giza"}`, 1) },
			func(f *forgery, _ *forgedRecord) { f.head = strings.Replace(f.head, "matching", "other", 1) },
		},
	}
}

func TestNoForgeryPasses(t *testing.T) {
	for _, run := range []string{tinyRun3, tinyRun4} {
		var third exalign.PairAudit
		path := filepath.Join(t.TempDir(), "proof")
		_, err := exalign.AuditGIZA(t.Context(), run, exalign.AuditOptions{Certificate: path, Each: func(p exalign.PairAudit) error {
			if p.Number == 3 {
				third = p
			}
			return nil
		}})
		if err != nil {
			t.Fatal(err)
		}
		worse := make([]byte, takeApart(t, path).records[2].m)
		for _, link := range third.Climb {
			worse[link.Target] = byte(link.Source + 1)
		}
		for want, changes := range forgeries(worse, -third.ClimbLogProb) {
			for n, change := range changes {
				f := takeApart(t, path)
				change(f, &f.records[2])
				_, err := f.verify(t, exalign.VerifyOptions{GIZA: []string{run}})
				if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, exalign.ErrOptions) {
					t.Errorf("%s, forgery %d of %q: got the error %v", run, n, want, err)
				}
			}
		}
	}
}

// A certificate may give up on a pair, but then the pair does not count as proven.
func TestAWeakerClaimIsCountedAsStopped(t *testing.T) {
	f := takeApart(t, "testdata/proofs/v1-model4.proof")
	r := &f.records[2]
	r.links, r.cost, r.bound, r.tree = nil, math.Inf(1), math.Inf(-1), leafOf(r.m, 0)
	got, err := f.verify(t, exalign.VerifyOptions{GIZA: []string{tinyRun4}})
	if err != nil || got.Proven != 5 || got.Stopped != 1 || got.SearchErrors != 1 || got.MaxGap != nil {
		t.Errorf("got %+v, %v", got.AuditProofs, err)
	}
}
