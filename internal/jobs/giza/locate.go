package giza

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/exalign/exalign/internal/ground/textio"
)

// files are the paths of some alignments and of the tables that go with them.
type files struct {
	prefix                           string
	configPath                       string
	sourcePath, targetPath           string
	sourceClassPath, targetClassPath string // "" if they were not found
	tPath, nPath, p0Path             string
	dPath                            string   // for Model 3
	jumpPaths                        []string // for Model 4: D4, d4 or both
	alignmentName                    string
	alignmentPaths                   []string // MGIZA has one for each thread
}

// Paths returns the paths of the files. Some may be empty.
func (f *files) Paths() []string {
	return slices.Concat([]string{
		f.configPath, f.sourcePath, f.targetPath, f.sourceClassPath, f.targetClassPath, f.tPath, f.dPath, f.nPath, f.p0Path,
	}, f.jumpPaths, f.alignmentPaths)
}

// runFile matches the end of the name of a file that users give in place of the prefix.
var runFile = regexp.MustCompile(`\.(gizacfg|A3\.(final|\d+)(\.part\d+)?)?(\.gz)?$`)

// positionFile matches the end of the name of a table that is easily taken for the alignments.
var positionFile = regexp.MustCompile(`\.a3\.(final|\d+)(\.gz)?$`)

// Locate finds the files of the run that has the given output prefix. The path of its .gizacfg or A3 file will do
// as well, and so will a folder that holds one run. If tables are missing, the error has the command that writes them.
func Locate(ctx context.Context, given string, o Options) (*Run, error) {
	r := &Run{options: o}
	if err := r.findConfig(given); err != nil {
		return nil, err
	}
	var err error
	if r.config, err = readConfig(ctx, r.configPath); err != nil {
		return nil, err
	}
	if err := r.choose(ctx); err != nil {
		return nil, err
	}
	if r.sourcePath, err = r.findVocabulary(o.SourceVocabulary, r.config.sourceVocabulary, sourceSide); err != nil {
		return nil, err
	}
	if r.targetPath, err = r.findVocabulary(o.TargetVocabulary, r.config.targetVocabulary, targetSide); err != nil {
		return nil, err
	}
	if r.ibm == 4 {
		r.sourceClassPath = r.findClasses(o.SourceClasses, r.config.sourceClasses, r.sourcePath, r.config.sourceVocabulary)
		r.targetClassPath = r.findClasses(o.TargetClasses, r.config.targetClasses, r.targetPath, r.config.targetVocabulary)
	}
	return r, nil
}

// find returns the path, or else its gzipped form, if that is a file. Otherwise it returns "".
func find(path string) string {
	for _, candidate := range []string{path, path + ".gz"} {
		if info, err := os.Stat(candidate); err == nil && !info.IsDir() {
			return candidate
		}
	}
	return ""
}

func (r *Run) findConfig(given string) error {
	if r.prefix, r.configPath = given, find(given+".gizacfg"); r.configPath != "" {
		return nil
	}
	if match := runFile.FindStringSubmatch(given); match != nil {
		r.prefix = strings.TrimSuffix(given, match[0])
		if r.configPath = find(r.prefix + ".gizacfg"); r.configPath != "" {
			if k, err := strconv.Atoi(match[2]); err == nil && r.options.Iteration == 0 {
				r.options.Iteration = k
			}
			return nil
		}
	}
	if match := positionFile.FindString(given); match != "" {
		return fmt.Errorf("%s is GIZA++'s table a3, not its alignments A3; give the run's prefix, %s", given, strings.TrimSuffix(given, match))
	}
	prefixes := runsIn(given)
	if len(prefixes) == 1 {
		r.prefix, r.configPath = prefixes[0], find(prefixes[0]+".gizacfg")
		return nil
	}
	if len(prefixes) > 1 {
		return fmt.Errorf("%s holds several runs; name one of them: %s", given, strings.Join(prefixes, ", "))
	}
	hint := "give the prefix that GIZA++ had as -o"
	if near := runsIn(filepath.Dir(given)); len(near) > 0 {
		hint += ", such as " + near[0]
	}
	return fmt.Errorf("%s.gizacfg: no such file; %s", r.prefix, hint)
}

// runsIn returns the prefixes of the runs in a folder. What is not a readable folder has none.
func runsIn(dir string) []string {
	entries, _ := os.ReadDir(dir)
	var prefixes []string
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(strings.TrimSuffix(entry.Name(), ".gz"), ".gizacfg"); ok && !entry.IsDir() {
			prefixes = append(prefixes, filepath.Join(dir, name))
		}
	}
	return slices.Compact(prefixes)
}

// suffix returns the end of the names of iteration k's files.
func (r *Run) suffix(k int) string {
	if k == r.config.iterations {
		return "final"
	}
	return strconv.Itoa(k)
}

// findTables sets the paths of the tables of a model that iteration k wrote.
func (r *Run) findTables(ibm, k int) error {
	var missing error
	need := func(table string) string {
		want := r.prefix + "." + table + "." + r.suffix(k)
		path := find(want)
		if path == "" && missing == nil {
			missing = fmt.Errorf("%s is missing", want)
		}
		return path
	}
	r.tPath, r.dPath, r.jumpPaths = need("t3"), "", nil
	if ibm == 3 {
		r.dPath = need("d3")
	} else if r.jumpPaths = r.findJumps(k); len(r.jumpPaths) == 0 {
		need("D4")
	}
	r.nPath = need("n3")
	r.p0Path = need("p0_3")
	return missing
}

// findJumps returns the paths of D4 and d4, as far as they exist. On a disk that ignores case they are one file.
func (r *Run) findJumps(k int) []string {
	upper, lower := find(r.prefix+".D4."+r.suffix(k)), find(r.prefix+".d4."+r.suffix(k))
	upperInfo, upperErr := os.Stat(upper)
	lowerInfo, lowerErr := os.Stat(lower)
	if upperErr == nil && lowerErr == nil && os.SameFile(upperInfo, lowerInfo) {
		return []string{upper}
	}
	return slices.DeleteFunc([]string{upper, lower}, func(path string) bool { return path == "" })
}

// findAlignments finds the A3 file of iteration k, or else all of MGIZA's parts of it.
func (r *Run) findAlignments(ctx context.Context, k int) error {
	r.alignmentName, r.alignmentPaths = r.prefix+".A3."+r.suffix(k), nil
	// On a disk that ignores case, the name of the whole finds the table a3 that lies beside MGIZA's parts.
	if whole := find(r.alignmentName); whole != "" && (r.findPart(0) == "" || !startsAsPositionTable(ctx, whole)) {
		r.alignmentPaths = []string{whole}
		return nil
	}
	for n := range cmp.Or(r.config.threads, maxParts) {
		part := r.findPart(n)
		if part == "" && n < r.config.threads {
			return fmt.Errorf("%s.part%03d is missing, though MGIZA ran with %d threads", r.alignmentName, n, r.config.threads)
		}
		if part == "" {
			break
		}
		r.alignmentPaths = append(r.alignmentPaths, part)
	}
	if len(r.alignmentPaths) > 0 {
		return nil
	}
	if table := find(r.prefix + ".a3." + r.suffix(k)); table != "" && !startsAsPositionTable(ctx, table) {
		r.alignmentPaths = []string{table} // a copy from a disk that ignores case may have either name
		return nil
	} else if table != "" {
		return fmt.Errorf("%s is missing (%s is a table, and holds no alignments)", r.alignmentName, filepath.Base(table))
	}
	return fmt.Errorf("%s is missing", r.alignmentName)
}

// findPart returns the path of MGIZA's part n of the alignments, or "". Old releases do not pad the number.
func (r *Run) findPart(n int) string {
	return cmp.Or(find(fmt.Sprintf("%s.part%03d", r.alignmentName, n)), find(fmt.Sprintf("%s.part%d", r.alignmentName, n)))
}

// startsAsPositionTable reports whether a file is the table a3. One that cannot be read is left for its reader to refuse.
func startsAsPositionTable(ctx context.Context, path string) bool {
	in, err := openText(ctx, path, "")
	if err != nil {
		return false
	}
	defer in.Close()
	return in.Scan() && isPositionTable(in.Bytes())
}

// findVocabulary finds the vocabulary that the run was given, or else the one that it wrote after training.
func (r *Run) findVocabulary(override, typed string, s side) (string, error) {
	if path := cmp.Or(override, r.findInput(typed), find(r.prefix+s.trainingSuffix)); path != "" {
		return path, nil
	}
	return "", fmt.Errorf("%s: the %s vocabulary %s is missing; put it beside that file, or name it with option %sVocabulary",
		r.configPath, s.name, textio.Printable(typed), s.option)
}

// findClasses returns the path of a side's word classes, or "". MGIZA names the file, and GIZA++ looks beside the vocabulary.
func (r *Run) findClasses(override, typed, vocabulary, typedVocabulary string) string {
	if typed != "" && typed != typedVocabulary+classSuffix {
		return cmp.Or(override, r.findInput(typed))
	}
	return cmp.Or(override, find(strings.TrimSuffix(vocabulary, ".gz")+classSuffix), r.findInput(typedVocabulary+classSuffix))
}

// findInput finds a file that was named relative to a working folder, or before the run was moved. It tries
// each tail of the name, the longest first, in the run's folder and in the two above it. It returns "" if it fails.
func (r *Run) findInput(typed string) string {
	elements := strings.FieldsFunc(typed, func(c rune) bool { return c == '/' || c == '\\' })
	elements = elements[max(0, len(elements)-maxFolderDepth):]
	dir := filepath.Dir(r.configPath)
	var candidates []string
	for _, base := range []string{dir, filepath.Join(dir, ".."), filepath.Join(dir, "..", "..")} {
		for k := range elements {
			candidates = append(candidates, filepath.Join(base, filepath.Join(elements[k:]...)))
		}
		if base == dir && filepath.IsAbs(typed) {
			candidates = append(candidates, typed)
		}
	}
	for _, candidate := range append(candidates, typed) {
		if path := find(candidate); path != "" {
			return path
		}
	}
	return ""
}

// maxFolderDepth bounds the tails of a path that findInput tries.
const maxFolderDepth = 16
