package giza_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/exalign/exalign/internal/jobs/giza"
)

// The files of the run model4.
const (
	settings4     = "model4.gizacfg"
	upperJumps    = "model4.D4.2"
	lowerJumps    = "model4.d4.2"
	sourceClasses = "en.vcb.classes"
	targetClasses = "es.vcb.classes"
)

// skipIfCaseIsIgnored skips a test that needs D4 and d4 to be two files.
func (f folder) skipIfCaseIsIgnored() {
	if f.exists("EN.VCB") {
		f.tb.Skip("this disk ignores case")
	}
}

// toCounts leaves the run model4 with GIZA++'s d4 alone.
func (f folder) toCounts() {
	f.remove(upperJumps)
	f.rename("forms/counts", lowerJumps)
}

// toMGIZA makes model4 a run of MGIZA.
func (f folder) toMGIZA() {
	f.skipIfCaseIsIgnored()
	f.rename("forms/mgiza-later", upperJumps)
	f.rename("forms/mgiza-heads", lowerJumps)
	f.replace(settings4, "m3 1", "ncpus 1\nm3 1")
}

// toFinal leaves a run with its tables as the final ones, and with no others.
func (f folder) toFinal(prefix string, tables ...string) {
	for _, table := range append(tables, "t3", "n3", "p0_3") {
		f.rename(prefix+"."+table+".2", prefix+"."+table+".final")
	}
}

func TestModel4InEachForm(t *testing.T) {
	want := newFolder(t).pairs("model4", giza.Options{})
	if len(want) != 6 || math.Abs(want[4].LogProb+12.469278) > 1e-6 {
		t.Fatalf("got %+v", want)
	}
	for name, change := range map[string]func(folder){
		"as counts":             folder.toCounts,
		"as D4 under d4's name": func(f folder) { f.rename(upperJumps, lowerJumps) },
		"as d4 under D4's name": func(f folder) { f.rename("forms/counts", upperJumps) },
		"of MGIZA":              folder.toMGIZA,
		"of MGIZA, exchanged": func(f folder) {
			f.toMGIZA()
			f.rename(upperJumps, "later")
			f.rename(lowerJumps, upperJumps)
			f.rename("later", lowerJumps)
		},
		"of MGIZA, with named classes": func(f folder) {
			f.toMGIZA()
			f.rename(sourceClasses, "english.classes")
			f.replace(settings4, "m3 1", "sourcevocabularyclasses /gone/english.classes\nm3 1")
		},
		"of MGIZA, which ignores the class of an unknown word": func(f folder) {
			f.toMGIZA()
			f.write(sourceClasses, f.read(sourceClasses)+"zebra\t4\n")
		},
		"with a class that GIZA++ gives NULL": func(f folder) {
			f.write(sourceClasses, "zebra\t8\nyak\t4\n"+f.read(sourceClasses))
			f.write(upperJumps, strings.ReplaceAll("\n"+f.read(upperJumps), "\n0 ", "\n8 "))
		},
		"with the vocabularies that it wrote": func(f folder) {
			f.rename("en.vcb", "model4.trn.src.vcb")
			f.rename("es.vcb", "model4.trn.trg.vcb")
			f.write(sourceClasses, f.read(sourceClasses)+"zebra\t4\n")
			f.write("model4.t3.2", f.read("model4.t3.2")+"7 2 0.5\n7 8 0.5\n") // a word that was cut off has no counts
		},
		"gzipped":             func(f folder) { f.gzip(upperJumps); f.gzip(sourceClasses); f.gzip("es.vcb") },
		"followed by Model 5": func(f folder) { f.replace(settings4, "m4 2", "m4 1\nm5 1") },
		"with final tables":   func(f folder) { f.toFinal("model4", "D4") },
	} {
		t.Run(name, func(t *testing.T) {
			f := newFolder(t)
			change(f)
			if diff := cmp.Diff(want, f.pairs("model4", giza.Options{}), cmpopts.EquateApprox(0, 1e-6)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

// GIZA++ built with a hash table writes t3 in no order, and drops a word that has no links.
func TestUnsortedFinalLexiconMayLackItsLastWord(t *testing.T) {
	f := newFolder(t)
	f.replace("model4.t3.2", "5 6 0.7\n6 7 0.6\n", "")
	f.write("model4.t3.2", "5 6 0.7\n"+f.read("model4.t3.2"))
	f.cut("model4.A3.final", "# Sentence pair (5)")
	f.toFinal("model4", "D4")
	if pairs := f.pairs("model4", giza.Options{}); len(pairs) != 4 {
		t.Errorf("got %v", pairs)
	}
}

// The first pair has two heads, each with a jump of 1 and the probability 0.2/3 + 0.8·p.
func TestJumpsDependOnWhatDepm4Names(t *testing.T) {
	const others = 0.8 * 0.8 * 0.5 * 0.8 * 0.8 * 0.8 // p0², t and n
	block := func(key string, p float64) string { return fmt.Sprintf("%s\nSUM: 1\n1 %v\n2 %v\n\n", key, p, 1-p) }
	for dependencies, c := range map[int]struct {
		rows          string
		first, second float64
	}{
		0:  {block("", 0.25), 0.25, 0.25},
		3:  {block("l: 2 m: 1", 0.5) + block("l: 2 m: 2", 0.75) + block("l: 3 m: 2", 0.5), 0.75, 0.75},
		8:  {block("E: 0", 0.25) + block("E: 2", 0.5), 0.25, 0.5},
		6:  {block("m: 2 F: 5", 0.25) + block("m: 2 F: 9", 0.5), 0.5, 0.25},
		76: {block("F: 0 E: 0", 0.75), 0.75, 0.75}, // the class files were missing then, though they are there now
	} {
		f := newFolder(t)
		f.replace(settings4, "m3 1", fmt.Sprintf("depm4 %d\nm3 1", dependencies))
		f.write(upperJumps, "# Table for head of cept.\n"+c.rows+"# Table for non-head of cept.\nFULL-SUM: 1\n")
		f.cut("model4.A3.final", "# Sentence pair (2)")
		f.replace("model4.A3.final", "0.0807695", fmt.Sprint(others*(0.2/3+0.8*c.first)*(0.2/3+0.8*c.second)))
		if _, err := readRun(t.Context(), f.path("model4"), giza.Options{}); err != nil {
			t.Errorf("depm4 %d: %v", dependencies, err)
		}
	}
}

func TestModel4FaultsAreNamed(t *testing.T) {
	then := func(changes ...func(folder)) func(folder) {
		return func(f folder) {
			for _, change := range changes {
				change(f)
			}
		}
	}
	final := func(f folder) { f.toFinal("model4", "D4") }
	checkFaults(t, "model4", map[string]func(folder){
		"model4.D4.2 is missing": remove(upperJumps),
		"D4.2:3: this table of Model 4 needs the source word classes, but en.vcb.classes is missing": remove(sourceClasses),
		"needs the target word classes, but es.vcb.classes is missing":                               then(folder.toMGIZA, remove(targetClasses)),
		`D4.2:3: the source class "4" is not in /en.vcb.classes, which is cut off or belongs`:        replace(sourceClasses, "\t4", "\t6"),
		"the source class number 3 is not in /en.vcb.classes":                                        then(folder.toMGIZA, cut(sourceClasses, "of")),
		`en.vcb.classes:4: the table is cut off: it stops before the class of the word "the"`:        cut(sourceClasses, "the"),
		`the word "la" has no class in /es.vcb.classes`:                                              replace(targetClasses, "la\t9\n", ""),
		"the word classes in /en.vcb.classes or /es.vcb.classes may not be those":                    replace(targetClasses, "la\t9", "la\t5"),
		"(or else the word classes in /en.vcb.classes or /es.vcb.classes may not":                    cut(upperJumps, "0 3 1"),
		`the target class "5" is not in /es.vcb.classes`:                                             cut(targetClasses, "casa"),
		"es.vcb.classes:2: expected a word and its class":                                            replace(targetClasses, "de\t9", "de"),

		"D4.2: the file is empty": cut(upperJumps, "0 5 1"),
		"D4.2:9: the probabilities of the row that ends here sum to 0.1, not to 1: the file is cut off": cut(upperJumps, "7 9 1"),
		"D4.2:5: the probabilities of the row that ends here sum to 0.7, not to 1: a line":              replace(upperJumps, "2 5 2 0.3\n", ""),
		"D4.2:10: the file is cut off":                           cut(upperJumps, " 0.5\n7"),
		"D4.2:12: the table is cut off: it stops before a row":   cut(upperJumps, "0 3 1"),
		"D4.2:16: the table is cut off: it stops before a row":   cut(upperJumps, "-1 9 1"),
		"D4.final:15: the table is cut off: it stops before a":   then(cut(upperJumps, "-1 5 1"), final),
		"D4.2:2: the jump 1 comes after the jump 1":              replace(upperJumps, "0 5 2", "0 5 1"),
		"D4.2:13: the table has an earlier value":                replace(upperJumps, "0 3 1", "0 5 1"),
		"D4.2:2: expected two classes, a jump and a probability": replace(upperJumps, "0 5 2", "0 5 2000000"),
		"only if depm4 is 76, but the run has 79":                replace(settings4, "m3 1", "depm4 79\nm3 1"),

		"the file is cut off: it ends without FULL-SUM":                      then(folder.toCounts, cut(lowerJumps, "F: 9 E: 7")),
		"the key of this row does not fit the run's depm4":                   then(folder.toCounts, replace(settings4, "m3 1", "depm4 79\nm3 1")),
		"D4.2 has only the later words of cepts. MGIZA writes the heads to":  then(folder.toMGIZA, remove(lowerJumps)),
		"d4.2 has only the heads of cepts. MGIZA writes the later words to":  then(folder.toMGIZA, remove(upperJumps)),
		"d4.2:2: the file is cut off: expected 13 probabilities":             then(folder.toMGIZA, cut(lowerJumps, " 0.2 0 0 0 0 0")),
		"D4.2:2: the table is cut off: it stops before a row":                then(folder.toMGIZA, cut(upperJumps, "76 3 2 2")),
		"n3.final:4: the table is cut off: it stops before the word \"of\"":  then(cut("model4.n3.2", "6 0.3"), final),
		"t3.final:13: the table is cut off: it stops before the word \"of\"": then(cut("model4.t3.2", "6 7 0.6"), final),

		"A3.final:1: this is GIZA++'s table a3, not its alignments A3": func(f folder) { f.write("model4.A3.final", "1 1 2 100 0.5\n") },
	})
}
