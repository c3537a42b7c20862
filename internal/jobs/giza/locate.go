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

// files are the paths of one iteration's alignments and of all that produced them.
type files struct {
	prefix                 string
	configPath             string
	sourcePath, targetPath string
	tPath, dPath, nPath    string
	p0Path                 string
	alignmentName          string
	alignmentPaths         []string // MGIZA has one for each thread
}

func (f *files) all() []string {
	return append([]string{f.configPath, f.sourcePath, f.targetPath, f.tPath, f.dPath, f.nPath, f.p0Path}, f.alignmentPaths...)
}

// runFile matches the end of the name of a file that users give in place of the prefix.
var runFile = regexp.MustCompile(`\.(gizacfg|A3\.(final|\d+)(\.part\d+)?)?(\.gz)?$`)

// locate returns a run with its settings and paths, but without its tables.
func locate(ctx context.Context, given string, o Options) (*Run, error) {
	r := &Run{options: o}
	if err := r.findConfig(given); err != nil {
		return nil, err
	}
	var err error
	if r.config, err = readConfig(ctx, r.configPath); err != nil {
		return nil, err
	}
	if err := r.chooseIteration(); err != nil {
		return nil, err
	}
	if r.sourcePath, err = r.findVocabulary(o.SourceVocabulary, r.config.sourceVocabulary, "source"); err != nil {
		return nil, err
	}
	if r.targetPath, err = r.findVocabulary(o.TargetVocabulary, r.config.targetVocabulary, "target"); err != nil {
		return nil, err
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

// chooseIteration finds the last alignments that Model 3 made and whose tables were kept.
//
// An iteration aligns first and writes its tables afterwards, so A3.k goes with the tables k−1. The first
// iteration has no Model 3 tables yet, and the one after Model 3's last still searches with Model 3.
func (r *Run) chooseIteration() error {
	c := r.config
	last := min(c.model3+1, c.iterations)
	switch k := r.options.Iteration; {
	case last < 2:
		return r.unauditable("no iteration searched with Model 3's tables (m3 is %d)", c.model3)
	case c.compactAlignments:
		return r.unauditable("its alignments were written without words or scores (-compactalignmentformat 1)")
	case k != 0 && (k < 2 || k > last):
		return fmt.Errorf("%s: iteration %d cannot be audited: only iterations 2 to %d searched with Model 3's tables", r.prefix, k, last)
	case k != 0:
		return r.findIteration(k)
	}
	lastErr := r.findIteration(last)
	k := last
	for err := lastErr; err != nil; err = r.findIteration(k) {
		if k--; k < 2 && last < c.iterations {
			return r.unauditable("A3.final was made by Model 4 or later, and Model 3's files were not kept (%w)", lastErr)
		}
		if k < 2 {
			return r.unauditable("%w", lastErr)
		}
	}
	switch {
	case k < last:
		r.warnf("auditing %s, because a later iteration is incomplete: %v", r.alignmentName, lastErr)
	case k < c.iterations:
		r.warnf("auditing %s, the last alignments of Model 3; A3.final was made by a later model", r.alignmentName)
	}
	return nil
}

func (r *Run) unauditable(format string, args ...any) error {
	flags := "-t345 1 -nodumps 0 -onlyaldumps 0"
	if r.config.model3 < 2 {
		flags = "-m3 5 " + flags
	}
	if r.config.compactAlignments {
		flags += " -compactalignmentformat 0"
	}
	return fmt.Errorf("%s cannot be audited: %w. Run GIZA++ again with %s, and with -m4 0 if Model 3 is to make the final links",
		r.prefix, fmt.Errorf(format, args...), flags)
}

// findIteration sets the paths of the alignments of iteration k, and of the tables that made them.
func (r *Run) findIteration(k int) error {
	r.alignmentName = r.prefix + ".A3." + strconv.Itoa(k)
	if k == r.config.iterations {
		r.alignmentName = r.prefix + ".A3.final"
	}
	if err := r.findAlignments(); err != nil {
		return err
	}
	for _, table := range []struct {
		name string
		path *string
	}{{"t3", &r.tPath}, {"d3", &r.dPath}, {"n3", &r.nPath}, {"p0_3", &r.p0Path}} {
		want := fmt.Sprintf("%s.%s.%d", r.prefix, table.name, k-1)
		if *table.path = find(want); *table.path == "" {
			return fmt.Errorf("%s is missing; %s was made with the tables of iteration %d, not with those written after it",
				want, filepath.Base(r.alignmentName), k-1)
		}
	}
	return nil
}

// findAlignments finds the A3 file, or else all of MGIZA's parts of it.
func (r *Run) findAlignments() error {
	if whole := find(r.alignmentName); whole != "" {
		r.alignmentPaths = []string{whole}
		return nil
	}
	r.alignmentPaths = nil
	for n := range maxParts {
		want := fmt.Sprintf("%s.part%03d", r.alignmentName, n)
		part := cmp.Or(find(want), find(fmt.Sprintf("%s.part%d", r.alignmentName, n))) // as in old releases
		switch {
		case part != "":
			r.alignmentPaths = append(r.alignmentPaths, part)
		case n < r.config.threads:
			return fmt.Errorf("%s is missing, though MGIZA ran with %d threads", want, r.config.threads)
		case n == 0:
			return fmt.Errorf("%s is missing", r.alignmentName)
		default:
			return nil
		}
	}
	return nil
}

// findVocabulary finds a file that was named relative to a working folder, or before the run was moved.
// It tries each tail of the name, the longest first, in the run's folder and in the two above it.
func (r *Run) findVocabulary(override, typed, side string) (string, error) {
	if override != "" {
		return override, nil
	}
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
			return path, nil
		}
	}
	return "", fmt.Errorf("%s: the %s vocabulary %s is missing; put it beside that file, or name it with --%s-vocabulary",
		r.configPath, side, textio.Printable(typed), side)
}

// maxFolderDepth bounds the tails of a path that findVocabulary tries.
const maxFolderDepth = 16
