package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
)

// auditResultFlags name the files that hold the results of an audit.
var auditResultFlags = []string{"pairs", "links", "climb-links", "report"}

func auditOutputFlags() []cli.Flag {
	return []cli.Flag{
		fileFlag("pairs", "write a tab-separated row for each pair to `FILE`"),
		&cli.BoolFlag{Name: "with-text", Usage: "add the sentences to those rows", DisableDefaultText: true},
		fileFlag("links", "write the optimal links to `FILE`"),
		fileFlag("climb-links", "write the climber's links to `FILE`"),
		linksFormatFlag(),
		methodFlag("symmetrize", "the `METHOD` that combines the links of two directions", corpus.Union),
		fileFlag("report", "write an HTML page with plots and the worst pairs to `FILE`"),
		fileFlag("export", "audit nothing, but write one pair's integer programme to `FILE`.lp or .mps"),
		&cli.IntFlag{Name: "export-pair", Usage: "export pair `N`", Value: 1, Action: atLeast("export-pair", 1)},
	}
}

// checkAuditOutputs refuses output flags that do not go together.
func checkAuditOutputs(c *cli.Context) error {
	switch extension := filepath.Ext(c.String("export")); {
	case c.IsSet("with-text") && !c.IsSet("pairs"):
		return usagef("--with-text needs --pairs")
	case c.IsSet("symmetrize") && c.String("direction") != string(model.Both) && len(c.StringSlice("giza")) < 2:
		return usagef("--symmetrize combines two directions, so it needs --direction both or two GIZA++ runs")
	case c.Bool("json") && auditWritesStdout(c):
		return usagef("--json and an output named - cannot share standard output")
	case !c.IsSet("export"):
		return refuseFlags(c, "needs --export", "export-pair")
	case extension != ".lp" && extension != ".mps":
		return usagef("the name given to --export must end in .lp or .mps")
	}
	return refuseFlags(c, "does not go with --export, which audits nothing",
		slices.Concat(auditResultFlags, auditFlagNames(auditSearchFlags()), []string{"gold", "json"})...)
}

func auditWritesStdout(c *cli.Context) bool {
	return slices.ContainsFunc(auditResultFlags, func(name string) bool { return c.String(name) == outfile.Stdout })
}

// checkAuditFiles checks the outputs against the given inputs and the gold links.
func checkAuditFiles(c *cli.Context, inputs ...string) error {
	outputs := []string{c.String("export")}
	for _, name := range auditResultFlags {
		outputs = append(outputs, c.String(name))
	}
	return output.Check(slices.Concat(inputs, []string{c.String("gold")}), outputs...)
}

func exportPair(c *cli.Context, source audit.Source) error {
	p, err := audit.Problem(c.Context, source, c.Int("export-pair"))
	if err != nil {
		return err
	}
	path, programme := c.String("export"), ilp.Model3(p)
	if strings.HasSuffix(path, ".mps") {
		return outfile.Write(c.Context, path, programme.WriteMPS)
	}
	return outfile.Write(c.Context, path, programme.WriteLP)
}

// auditFiles are the outputs that grow with the corpus. They are written as the audit goes.
type auditFiles []*auditFile

type auditFile struct {
	*output.LinksFile
	line   []byte
	format func(buf []byte, line audit.Line) []byte
}

// createAuditFiles starts the files that the flags ask for. The caller must defer discard.
func createAuditFiles(c *cli.Context) (auditFiles, error) {
	method, err := corpus.ParseMethod(c.String("symmetrize"))
	if err != nil {
		return nil, err
	}
	a3 := wantsA3(c)
	var files auditFiles
	for _, kind := range []struct {
		flag   string
		format func([]byte, audit.Line) []byte
	}{
		{"pairs", audit.PairsFormat{Text: c.Bool("with-text")}.Append},
		{"links", audit.LinksFormat{A3: a3, Method: method}.Append},
		{"climb-links", audit.LinksFormat{A3: a3, Method: method, Climb: true}.Append},
	} {
		if !c.IsSet(kind.flag) {
			continue
		}
		file, err := output.CreateLinks(c.Context, c.String(kind.flag))
		if err != nil {
			files.discard()
			return nil, err
		}
		files = append(files, &auditFile{LinksFile: file, format: kind.format})
	}
	return files, nil
}

func (files auditFiles) write(line audit.Line) error {
	for _, f := range files {
		f.line = f.format(f.line[:0], line)
		if _, err := f.Write(f.line); err != nil {
			return err
		}
	}
	return nil
}

func (files auditFiles) discard() {
	for _, f := range files {
		f.Discard()
	}
}

// commit finishes the files, and writes the report.
func (files auditFiles) commit(c *cli.Context, in auditInput, s *audit.Summary) error {
	for _, f := range files {
		if err := f.Commit(); err != nil {
			return err
		}
	}
	if !c.IsSet("report") {
		return nil
	}
	return writeAuditReport(c, in, s)
}
