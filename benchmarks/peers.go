package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exalign/exalign/corpus"
)

// An alignerRun is what an aligner cost on one data set, and its error rate.
type alignerRun struct {
	measurement
	aer float64
}

func (r alignerRun) cells() []string {
	return []string{formatPercent(r.aer), formatSeconds(r.wall), formatMemory(r.peak)}
}

// align measures exalign align, from text to links.
func (b *bench) align(d dataSet, flags ...string) (r alignerRun, err error) {
	links := b.temp("exalign.links")
	if r.measurement, err = b.exalignTo(links, slices.Concat([]string{"align", d.source, d.target}, flags)...); err != nil {
		return r, err
	}
	r.aer, err = b.aer(d.gold, links)
	return r, err
}

// runFastAlign measures the two directions, one after the other, each on all cores.
func (b *bench) runFastAlign(d dataSet) (r alignerRun, err error) {
	text, err := b.joined(d, allPairs)
	if err != nil {
		return r, err
	}
	links := [2]string{b.temp("peer.forward"), b.temp("peer.reverse")}
	for side, flags := range [][]string{{"-d", "-o", "-v"}, {"-d", "-o", "-v", "-r"}} {
		m, err := b.measure(command{path: filepath.Join(b.fastAlign, "fast_align"), args: append(flags, "-i", text), stdout: links[side]})
		if err != nil {
			return r, err
		}
		r.measurement = r.then(m)
	}
	r.aer, err = b.bestAER(d, links)
	return r, err
}

// runEflomal measures eflomal on prefixes of four letters, which lower its error rate on every set.
func (b *bench) runEflomal(d dataSet) (r alignerRun, err error) {
	plain, err := b.head(d, allPairs)
	if err != nil {
		return r, err
	}
	links := [2]string{b.temp("peer.forward"), b.temp("peer.reverse")}
	r.measurement, err = b.measure(command{path: b.eflomal, args: []string{
		"-s", plain.source, "-t", plain.target, "-f", links[0], "-r", links[1], "--source-prefix", "4", "--target-prefix", "4", "--overwrite",
	}})
	if err != nil {
		return r, err
	}
	r.aer, err = b.bestAER(d, links)
	return r, err
}

// bestAER gives a peer the best of its forward links and three symmetrisations, which are not timed.
func (b *bench) bestAER(d dataSet, links [2]string) (float64, error) {
	best, err := b.aer(d.gold, links[0])
	for _, method := range []corpus.Method{corpus.Intersect, corpus.GrowDiag, corpus.GrowDiagFinalAnd} {
		aer, methodErr := b.symmetrizedAER(d, links, method)
		best, err = min(best, aer), errors.Join(err, methodErr)
	}
	return best, err
}

func (b *bench) symmetrizedAER(d dataSet, links [2]string, method corpus.Method) (float64, error) {
	both := b.temp("peer.links")
	if _, err := b.exalignTo(both, "symmetrize", links[0], links[1], "--method", method.String()); err != nil {
		return 0, err
	}
	return b.aer(d.gold, both)
}

// runMGIZA measures mkcls and MGIZA with Moses' settings. Each step runs for both sides at once, so that two cores stay busy.
func (b *bench) runMGIZA(d dataSet) (r alignerRun, err error) {
	plain, err := b.head(d, allPairs)
	if err != nil {
		return r, err
	}
	dir, err := os.MkdirTemp(b.scratch, "mgiza-")
	if err != nil {
		return r, err
	}
	step := func(program, args string) command {
		return command{path: filepath.Join(b.mgiza, program), args: strings.Fields(args), dir: dir}
	}
	if err := errors.Join(os.Link(plain.source, filepath.Join(dir, "0")), os.Link(plain.target, filepath.Join(dir, "1"))); err != nil {
		return r, err
	}
	if r.measurement, err = b.measure(step("plain2snt", "0 1 -vcb1 0.vcb -vcb2 1.vcb -snt1 0.snt -snt2 1.snt")); err != nil {
		return r, err
	}
	for _, s := range [][2]string{
		{"mkcls", "-c50 -n2 -p$E -V$E.vcb.classes opt"},
		{"snt2cooc", "$E.cooc $E.vcb $F.vcb $E.snt"},
		{"mgiza", "-s $E.vcb -t $F.vcb -c $E.snt -coocurrencefile $E.cooc -o run$E -ncpus 1 -nodumps 1 -onlyaldumps 1 " +
			"-m1 5 -m2 0 -mh 5 -m3 3 -m4 3 -model4smoothfactor 0.4 -nsmooth 4 -p0 0.999"},
	} {
		m, err := b.measureTogether(step(s[0], strings.NewReplacer("$E", "0", "$F", "1").Replace(s[1])), step(s[0], strings.NewReplacer("$E", "1", "$F", "0").Replace(s[1])))
		if err != nil {
			return r, err
		}
		r.measurement = r.then(m)
	}
	links := [2]string{b.temp("peer.forward"), b.temp("peer.reverse")}
	for side, path := range links {
		if err := convertA3(filepath.Join(dir, fmt.Sprintf("run%d.A3.final.part000", side)), path, side == 1); err != nil {
			return r, err
		}
	}
	r.aer, err = b.symmetrizedAER(d, links, corpus.GrowDiagFinalAnd)
	return r, err
}

// measureTogether runs two commands at once. Their peak memory is that of the larger.
func (b *bench) measureTogether(first, second command) (measurement, error) {
	var other measurement
	done := make(chan error)
	go func() {
		var err error
		other, err = b.measure(second)
		done <- err
	}()
	m, err := b.measure(first)
	err = errors.Join(err, <-done)
	both := m.then(other)
	both.wall = max(m.wall, other.wall)
	return both, err
}

// convertA3 writes the links of an A3 file that has every pair, in order.
func convertA3(from, to string, reverse bool) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	var out []byte
	lines := strings.Split(string(data), "\n")
	for k := 0; k+2 < len(lines); k += 3 {
		var number, l, m int
		if _, err := fmt.Sscanf(lines[k], "# Sentence pair (%d) source length %d target length %d", &number, &l, &m); err != nil || number != k/3+1 {
			return fmt.Errorf("%s:%d: expected the header of pair %d", from, k+1, k/3+1)
		}
		a := make([]int, m)
		for i, cept := range strings.Split(lines[k+2], " ({ ")[1:] {
			positions, _, _ := strings.Cut(cept, "})")
			for position := range strings.FieldsSeq(positions) {
				var j int
				if _, err := fmt.Sscan(position, &j); err != nil || j < 1 || j > m {
					return fmt.Errorf("%s:%d: %q is not a target position", from, k+3, position)
				}
				a[j-1] = i
			}
		}
		links := corpus.LinksOf(a)
		if reverse {
			links = links.Reversed()
		}
		out = append(links.AppendTo(out), '\n')
	}
	return os.WriteFile(to, out, 0o600)
}
