package giza

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// The settings of a .gizacfg file fall into four kinds, for a command that repeats the run.
var (
	// leadingSettings are always given, first and in this order.
	leadingSettings = strings.Fields("s t c coocurrencefile o m1 m2 mh m3 m4")
	// droppedSettings are other names of a setting, say what to write, or are part of another: o includes outputpath.
	droppedSettings = strings.Fields(`corpusfile countcutoff countcutoffal dictionary dopeggingyn hmmdumpfrequency hmmiterations
		logfile maxsentencelength model1dumpfrequency model1iterations model2dumpfrequency model2iterations model345dumpfrequency
		model3dumpfrequency model3iterations model4iterations model5iterations model6iterations nofiledumpsyn noiterationsmodel1
		noiterationsmodel2 noiterationsmodel3 noiterationsmodel4 noiterationsmodel5 noiterationsmodel6
		numberofiterationsforhmmalignmentmodel outputfileprefix p sourcevocabularyfile targetvocabularyfile testcorpusfile
		transferdumpfrequency v t3 outputpath l log t345 nodumps onlyaldumps compactalignmentformat t1 t2 t2to3 th`)
	// defaultSettings are left out where they have the value that both programs start with. Any other setting is given.
	defaultSettings = map[string]string{
		"adbackoff": "0", "compactadtable": "1", "countincreasecutoff": "1e-06", "countincreasecutoffal": "1e-05",
		"deficientdistortionforemptyword": "0", "depm4": "76", "depm5": "68", "dumpcount": "0", "dumpcountusingwordstring": "0",
		"emalignmentdependencies": "2", "emalsmooth": "0.2", "emprobforempty": "0.4", "emsmoothhmm": "2",
		"m5": "0", "m5p0": "-1", "m6": "0", "manlexfactor1": "0", "manlexfactor2": "0", "manlexmaxmultiplicity": "20",
		"maxfertility": "10", "mincountincrease": "1e-07", "ml": "101", "model23smoothfactor": "0", "model4smoothfactor": "0.2",
		"model5smoothfactor": "0.1", "nbestalignments": "0", "nsmooth": "64", "nsmoothgeneral": "0", "p0": "-1",
		"peggedcutoff": "0.03", "pegging": "0", "probcutoff": "1e-07", "probsmooth": "1e-07", "restart": "0",
		"verbose": "0", "verbosesentence": "-10",
	}
)

// dumpFlags make a run keep the alignments and the tables of every iteration.
const dumpFlags = "-t345 1 -nodumps 0 -onlyaldumps 0"

// withRerun adds, to the reason why a run cannot be used, the command that repeats it with all that is needed.
// It returns nil for nil.
func (r *Run) withRerun(reason error) error {
	if reason == nil {
		return nil
	}
	c := &r.config
	values, changes := maps.Clone(c.values), dumpFlags
	ibm := r.finalModel()
	if first, last := c.span(ibm); first > last {
		iterations := fmt.Sprintf("m%d", ibm)
		values[iterations] = setting{text: "5"}
		changes = "-" + iterations + " 5 " + changes
	}
	if c.compactAlignments {
		changes += " -compactalignmentformat 0"
	}
	name, program, use := "GIZA++", "GIZA++", "be audited"
	if c.mgiza {
		name, program = "MGIZA", "mgiza"
	}
	if r.options.NewText {
		use = "align new text"
	}
	return fmt.Errorf("%s cannot %s: %w. Run %s again with %s, in the folder where it ran:\n%s %s %s",
		r.prefix, use, reason, name, changes, program, arguments(values), dumpFlags)
}

// arguments returns the flags that give a run its settings, quoted for a POSIX shell.
func arguments(values map[string]setting) string {
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(values)), func(key string) bool {
		return slices.Contains(leadingSettings, key) || slices.Contains(droppedSettings, key)
	})
	var words []string
	for _, key := range slices.Concat(leadingSettings, others) {
		if value := values[key].text; value != "" && value != defaultSettings[key] {
			words = append(words, shellQuote("-"+key), shellQuote(value))
		}
	}
	return strings.Join(words, " ")
}

// plainWord matches the words to which no shell gives a meaning.
var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./+-]+$`)

func shellQuote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
