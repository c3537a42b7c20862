package giza_test

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/giza"
)

// The files of the run en-es.
const (
	settings   = "en-es.gizacfg"
	alignments = "en-es.A3.final"
	tTable     = "en-es.t3.2"
	dTable     = "en-es.d3.2"
	nTable     = "en-es.n3.2"
	p0Table    = "en-es.p0_3.2"
)

var runFiles = []string{settings, alignments, tTable, dTable, nTable, p0Table, "en.vcb", "es.vcb"}

func TestWritingARunGivesItsOwnBytes(t *testing.T) {
	f := newFolder(t)
	var written []byte
	for _, p := range f.pairs("en-es", giza.Options{}) {
		written = giza.AppendA3(written, p.Number, p.Text, corpus.LinksOf(p.Alignment), p.LogProb)
	}
	if diff := cmp.Diff(f.read(alignments), string(written)); diff != "" {
		t.Error(diff)
	}
}

func TestRunsAsPeopleKeepThem(t *testing.T) {
	want := newFolder(t).pairs("en-es", giza.Options{})
	eachFile := func(change func(f folder, name string)) func(folder) {
		return func(f folder) {
			for _, name := range runFiles {
				change(f, name)
			}
		}
	}
	for name, c := range map[string]struct {
		change          func(folder)
		prefix, warning string
	}{
		"named by its settings":   {func(folder) {}, settings, ""},
		"named by its alignments": {func(folder) {}, alignments, ""},
		"named by its folder":     {func(f folder) { f.remove("es-en.gizacfg"); f.remove(settings4) }, ".", ""},
		"gzipped":                 {eachFile(folder.gzip), "en-es", ""},
		"in MGIZA's parts":        {folder.splitIntoParts, "en-es", ""},
		"from Windows": {eachFile(func(f folder, name string) {
			f.write(name, "\ufeff"+strings.ReplaceAll(f.read(name), "\n", "\r\n"))
		}), "en-es", ""},
		"without final newlines": {eachFile(func(f folder, name string) { f.write(name, strings.TrimSpace(f.read(name))) }), "en-es", ""},
		"moved": {func(f folder) {
			f.replace(settings, "s en.vcb", "s /no/longer/there/en.vcb")
			f.replace(settings, "t es.vcb", `t D:\work\es.vcb`)
		}, "en-es", ""},
		"laid out by Moses": {func(f folder) {
			f.replace(settings, " en.vcb", " /old/train/corpus/en.vcb")
			f.replace(settings, " es.vcb", " train/corpus/es.vcb")
			for _, name := range runFiles {
				folder := map[bool]string{true: "corpus", false: "giza.en-es"}[strings.HasSuffix(name, ".vcb")]
				f.rename(name, filepath.Join(folder, name))
			}
		}, "giza.en-es/en-es", ""},
		"beside the final tables": {func(f folder) {
			for _, table := range []string{"t3", "d3", "n3", "p0_3"} {
				f.write("en-es."+table+".final", f.read("es-en."+table+".2"))
			}
		}, "en-es", ""},
		"followed by Model 4": {func(f folder) {
			f.replace(settings, "m3 3\nm4 0", "m3 2\nm4 3")
			f.rename(alignments, "en-es.A3.3")
			f.write(alignments, "links of Model 4")
		}, "en-es", "A3.final was made by a later model"},
		"with a part left by a run of more threads": {func(f folder) {
			f.splitIntoParts()
			f.write(alignments+".part003", f.read(alignments+".part000"))
		}, "en-es", "an earlier run left them"},
		"in parts, on a disk that ignores case": {func(f folder) { f.splitIntoParts(); f.write(alignments, "1 1 2 100 0.5\n") }, "en-es", ""},
		"with a word that Moses lists twice":    {func(f folder) { f.write("en.vcb", "1 house 0\n"+f.read("en.vcb")) }, "en-es", ""},
		"with a fertility above 1": {func(f folder) {
			f.replace(settings, "ml 101", "nsmoothgeneral 0.5")
			f.replace(nTable, "6 0.3", "6 1.3")
		}, "en-es", ""},
		"ended early": {func(f folder) {
			f.replace(settings, "m3 3", "m3 5")
			f.rename(alignments, "en-es.A3.3")
		}, "en-es", "a later iteration is incomplete"},
	} {
		t.Run(name, func(t *testing.T) {
			f, warnings := newFolder(t), ""
			c.change(f)
			got := f.pairs(c.prefix, giza.Options{Warn: func(text string) { warnings += text }})
			if diff := cmp.Diff(want, got); diff != "" {
				t.Error(diff)
			}
			if !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("got the warnings %q, want %q", warnings, c.warning)
			}
		})
	}
}

func TestWordsAreNeverTakenForSyntax(t *testing.T) {
	for _, word := range []string{"NULL", "({", "})", "#", "3", "\u00a0", "a\u00a0b", "caf\xe9", "\x01"} {
		f := newFolder(t)
		for name, old := range map[string]string{"en.vcb": "green", "es.vcb": "verde"} {
			f.replace(name, old, word)
			f.replace(alignments, old, word)
		}
		if text := f.pairs("en-es", giza.Options{})[1].Text; text.Source[1] != word || text.Target[2] != word {
			t.Errorf("with the word %q the pair is %q", word, text)
		}
	}
}

// GIZA++ prints 1e-299 for a product that has reached zero. Each word here adds the floor twice.
func TestUnderflowIsNoMismatch(t *testing.T) {
	const n = 60
	f := newFolder(t)
	text := corpus.TextPair{Source: strings.Fields(strings.Repeat("green ", n)), Target: strings.Fields(strings.Repeat("casa ", n))}
	var links corpus.Links
	for k := range int32(n) {
		links = append(links, corpus.Link{Source: k, Target: k})
	}
	want := n * math.Log(1e-7*1e-7*0.8*0.8)
	f.write(alignments, string(giza.AppendA3(nil, 1, text, links, want)))
	if got := f.pairs("en-es", giza.Options{})[0].LogProb; math.Abs(got-want) > 1e-9 || !strings.Contains(f.read(alignments), ": 1e-299\n") {
		t.Errorf("got %v, want %v, from %.80s", got, want, f.read(alignments))
	}
}

func TestOptionsChangeTheScore(t *testing.T) {
	const usual = 1.67962e-07 // pair 5 has six words and two NULL links
	for setting, factor := range map[string]float64{
		"deficientdistortionforemptyword 1": 2.0 / (6 * 6),
		"deficientdistortionforemptyword 2": 2.0 / (3 * 3),
		"probsmooth 0.02":                   0.02 / 0.01, // n(2|of)
	} {
		f := newFolder(t)
		f.replace(settings, "probsmooth 1e-07", setting)
		lines := strings.SplitAfter(f.read(alignments), "\n")
		f.write(alignments, strings.Join(lines[12:15], ""))
		f.replace(alignments, "1.67962e-07", fmt.Sprint(usual*factor))
		if _, err := readRun(t.Context(), f.path("en-es"), giza.Options{}); err != nil {
			t.Errorf("%s: %v", setting, err)
		}
	}
}

// A run writes no fertilities for a word that occurs only in pairs of weight 0, and spreads its translations evenly.
func TestUntrainedWordsHaveTheFertilitiesOfTheirLength(t *testing.T) {
	f := newFolder(t)
	f.replace(nTable, "3 0.1 0.8 0.1 \n4 0.1 0.8 0.1 \n", "3 0.2 0.5 0.3 \n") // "house" is as long as "green"
	f.replace(tTable, "4 4 0.9", "4 4 1")
	for score, want := range map[float64]error{0.8 * 0.5: nil, 0.8 * 0.8: giza.ErrUntrained} {
		f.write(alignments, fmt.Sprintf("# Sentence pair (1) source length 1 target length 1 alignment score : %v\nverde\nNULL ({ }) green ({ 1 })\n", score))
		if _, err := readRun(t.Context(), f.path("en-es"), giza.Options{}); !errors.Is(err, want) {
			t.Errorf("with the score %v the error is %v", score, err)
		}
	}
}

// Pegging can take a word past the cap. GIZA++ scores that fertility with the floor.
func TestFertilityPastTheCapHasTheFloor(t *testing.T) {
	f := newFolder(t)
	f.write(dTable, "1 1 100 3 0.5\n2 1 100 3 0.25\n3 1 100 3 0.25\n")
	score := 0.8 * 0.8 * 0.8 * 6 * 1e-7 * 0.6 * 0.6 * 0.6 * 0.5 * 0.25 * 0.25
	f.write(alignments, fmt.Sprintf("# Sentence pair (1) source length 1 target length 3 alignment score : %v\nde de de\nNULL ({ }) of ({ 1 2 3 })\n", score))
	if pairs := f.pairs("en-es", giza.Options{}); len(pairs) != 1 {
		t.Errorf("got %v", pairs)
	}
}

func TestFullDistortionDependsOnTheSourceLength(t *testing.T) {
	f := newFolder(t)
	f.replace(settings, "compactadtable 1", "compactadtable 0")
	f.write(dTable, "1 1 1 2 0.1\n2 2 3 2 0.1\n1 1 2 2 0.75\n2 2 2 2 0.75\n")
	f.cut(alignments, "# Sentence pair (2)")
	if got, want := f.pairs("en-es", giza.Options{})[0].LogProb, math.Log(0.09216); math.Abs(got-want) > 1e-9 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func replace(name, from, to string) func(folder) { return func(f folder) { f.replace(name, from, to) } }
func cut(name, at string) func(folder)           { return func(f folder) { f.cut(name, at) } }
func remove(name string) func(folder)            { return func(f folder) { f.remove(name) } }

// checkFaults spoils a run in each of some ways, and expects the key in the error.
func checkFaults(t *testing.T, prefix string, faults map[string]func(folder)) {
	for want, spoil := range faults {
		t.Run(want, func(t *testing.T) {
			f := newFolder(t)
			spoil(f)
			_, err := readRun(t.Context(), f.path(prefix), giza.Options{})
			if err == nil || !strings.Contains(filepath.ToSlash(strings.ReplaceAll(err.Error(), f.dir, "")), want) {
				t.Errorf("got the error %v", strings.ReplaceAll(fmt.Sprint(err), f.dir, ""))
			}
		})
	}
}

func TestFaultsAreNamedWithFileAndLine(t *testing.T) {
	checkFaults(t, "en-es", map[string]func(folder){
		"en-es.gizacfg: no such file; give the prefix":                remove(settings),
		"en-es.A3.final is missing":                                   remove(alignments),
		"en-es.d3.2 is missing":                                       remove(dTable),
		"the source vocabulary en.vcb is missing":                     remove("en.vcb"),
		"en-es.A3.final.part001 is missing":                           func(f folder) { f.splitIntoParts(); f.remove(alignments + ".part001") },
		"part001:4: pair 3 comes after pair 3":                        func(f folder) { f.splitIntoParts(); f.replace(alignments+".part001", "(4)", "(3)") },
		"not with those written after it; nor are the final tables":   func(f folder) { f.rename(tTable, "en-es.t3.final") },
		"A3.final was made by Model 4 with the tables of iteration 5": replace(settings, "m4 0", "m4 3"),
		"Run GIZA++ again with -m3 5":                                 replace(settings, "m3 3", "m3 1"),
		"-compactalignmentformat 0":                                   replace(settings, "ml 101", "compactalignmentformat 1"),
		`gizacfg:2: m3 is "many"`:                                     replace(settings, "m3 3", "m3 many"),
		`gizacfg:6: probsmooth is "nan"`:                              replace(settings, "1e-07", "nan"),
		`"targetvocabularyfile" is missing`:                           cut(settings, "t es.vcb"),

		"en.vcb:2: the id 2 is taken":                        replace("en.vcb", "3 house", "2 house"),
		"en.vcb:2: expected an id, a word and a count":       replace("en.vcb", "house", ""),
		"t3.2:6: the id 7 is not in the vocabulary":          cut("es.vcb", "7 de"),
		`A3.final:3: the word "the" has two ids`:             replace("en.vcb", "green", "the"),
		"t3.2: the file is empty":                            cut(tTable, "0 2"),
		"t3.2:11: the file is cut off":                       cut(tTable, " 0.9\n5 5"),
		`t3.2:11: the table is cut off: it stops before the`: cut(tTable, "5 5 0.2"),
		"t3.2:14: the table is cut off: its last line":       cut(tTable, ".6\n"),
		`t3.2:7: "1.5" is not a probability`:                 replace(tTable, "2 2 0.5", "2 2 1.5"),
		"t3.2:8: the table has an earlier value":             replace(tTable, "2 5 0.4", "2 2 0.4"),
		"d3.2:14: the table is cut off: it stops before the": cut(dTable, "1 1 100 6"),
		"d3.2:3: the table has an earlier value":             replace(dTable, "2 1 100 2", "1 1 7 2"),
		"n3.2:1: expected an id and 4 probabilities":         replace(settings, "maxfertility 3", "maxfertility 4"),
		`A3.final:15: the word "of" has no line`:             cut(nTable, "6 0.3"),
		"p0_3.2:1: expected one probability":                 replace(p0Table, "0.8", "-0.8"),
		"A3.final:1: pair 1 has the log probability -2.3842": replace(p0Table, "0.8", "0.7"),
		"give the value that GIZA++ printed with option P1":  replace(p0Table, "0.8", "1"),
		"A3.final.gz": func(f folder) {
			f.gzip(alignments)
			f.write(alignments+".gz", f.read(alignments + ".gz")[:150])
		},

		"A3.final: there are no sentence pairs":               cut(alignments, "#"),
		`A3.final:4: expected "# Sentence pair (N)`:           cut(alignments, "source length 3"),
		"A3.final:4: the file is cut off within pair 2":       cut(alignments, "la casa verde"),
		"A3.final:6: the file is cut off within pair 2":       cut(alignments, "house ({ 2 }) \n# Sentence pair (3)"),
		`A3.final:5: the word "roja" is not in the vocab`:     replace(alignments, "casa verde", "casa roja"),
		"A3.final:5: pair 2 has 2 target words, but its":      replace(alignments, "casa verde", "casa"),
		"A3.final:6: target word 3 of pair 2 has no link":     replace(alignments, "green ({ 3 })", "green ({ })"),
		"A3.final:6: target word 1 of pair 2 has two links":   replace(alignments, "green ({ 3 })", "green ({ 1 })"),
		`A3.final:6: expected "})" or a target position`:      replace(alignments, "green ({ 3 })", "green ({ 4 })"),
		"A3.final:7: pair 1 comes after pair 2":               replace(alignments, "(3)", "(1)"),
		"A3.final:16: more than 10000000 pairs are missing":   replace(alignments, "(6)", "(200000000)"),
		"A3.final:3: pair 1 has 2 source words, but its hea":  replace(alignments, "source length 2 ", "source length 2000 "),
		"A3.final:1: pair 1 has 70000 words on a side, but":   replace(alignments, "source length 2 ", "source length 70000 "),
		"A3.final:3: pair 1 has more source words than the 1": replace(alignments, "source length 2 ", "source length 1 "),
		"A3.final:2: pair 1 has more target words than the 1": replace(alignments, "target length 2 ", "target length 1 "),
	})
}
