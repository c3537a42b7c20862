package giza_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign/internal/jobs/giza"
)

// Locate reads no table, so empty files serve.
func TestChoiceOfModelAndTables(t *testing.T) {
	const (
		moses  = "m3 3\nm4 3"
		model3 = "A3.4 t3.3 d3.3 n3.3 p0_3.3 "
		model4 = "A3.final t3.5 D4.5 n3.5 p0_3.5 "
		final  = "A3.final t3.final d3.final D4.final n3.final p0_3.final "
	)
	for _, c := range []struct {
		settings, files string
		options         giza.Options
		want, warning   string // want is the choice, or a part of the error
	}{
		{moses, model3 + model4 + final, giza.Options{}, "3 A3.4 false", "a later model; option IBM 4 audits Model 4"},
		{moses, model3 + final, giza.Options{}, "3 A3.4 false", "option IBM 4"},
		{moses, model3 + model4 + final, giza.Options{IBM: 4}, "4 A3.final false", ""},
		{moses, model3 + model4, giza.Options{Iteration: 6}, "4 A3.final false", ""},
		{moses, model3 + model4, giza.Options{Iteration: 4}, "3 A3.4 false", ""},
		{moses, model4 + final, giza.Options{}, "4 A3.final false", ""},
		{moses, model3 + model4 + final, giza.Options{Tables: giza.Final}, "4 A3.final true", ""},
		{moses, model3 + model4 + final, giza.Options{IBM: 3, Tables: giza.Final}, "3 A3.final true", ""},
		{moses, final, giza.Options{}, "4 A3.final true", "not the run's own search"},
		{moses, final, giza.Options{IBM: 3}, "3 A3.final true", "final tables of Model 3"},
		{moses, model3 + final, giza.Options{IBM: 4}, "4 A3.final true", "t3.5 is missing"},
		{"m3 5\nm4 0", final, giza.Options{}, "3 A3.final true", "t3.4 is missing"},
		{"m3 3\nm4 1", final, giza.Options{}, "4 A3.final true", "final tables of Model 4"},
		{"m3 3\nm4 1", final + "t3.3 d3.3 n3.3 p0_3.3", giza.Options{}, "3 A3.final false", "option IBM 4"},
		{"m3 0\nm4 6", model4, giza.Options{}, "4 A3.final false", ""},
		{"m3 2\nm4 3\nm5 2", "A3.6 " + model4, giza.Options{}, "4 A3.6 false", "the last alignments of Model 4"},
		{moses, "t3.final D4.final n3.final p0_3.final", giza.Options{NewText: true}, "4 A3.final true", ""},

		{moses, final, giza.Options{Tables: giza.Matching}, "t3.5 is missing", ""},
		{moses, model4, giza.Options{Tables: giza.Final}, "t3.final is missing", ""},
		{moses, model4, giza.Options{NewText: true}, "cannot align new text", ""},
		{moses, model4, giza.Options{IBM: 3}, "Model 3's files were not kept", ""},
		{moses, final, giza.Options{Tables: giza.Final, Iteration: 4}, "go with the last alignments", ""},
		{moses, model3, giza.Options{IBM: 4, Iteration: 4}, "only iterations 5 to 6 searched with Model 4's", ""},
		{"m3 5\nm4 0", final, giza.Options{IBM: 4}, "again with -m4 5 -t345 1", ""},
	} {
		f, warnings := newFolder(t), ""
		f.write("run.gizacfg", "s en.vcb\nt es.vcb\n"+c.settings)
		for name := range strings.FieldsSeq(c.files) {
			f.write("run."+name, "")
		}
		c.options.Warn = func(text string) { warnings += text }
		run, err := giza.Locate(t.Context(), f.path("run"), c.options)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(run.IBM(), " ", strings.TrimPrefix(filepath.Base(run.Name()), "run."), " ", run.Final())
		}
		if !strings.Contains(got, c.want) || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q with %s and %+v: got %q and the warnings %q", c.settings, c.files, c.options, got, warnings)
		}
	}
}

// A shell must hand GIZA++ the run's settings as they are, whatever is in them.
func TestRerunCommandKeepsTextAsText(t *testing.T) {
	const odd = `my corpus; echo "$HOME" 'x' $(id) *.snt`
	f := newFolder(t)
	f.write("run.gizacfg", "c "+odd+"\ncorpusfile "+odd+"\nd \nm3 3\nm4 3\nmodel4smoothfactor 0.4\nnodumps 1\nnsmooth 64\n"+
		"o out/run\nonlyaldumps 1\noutputpath out/\ns en.vcb\nt es.vcb\nt345 0\nx$y 1\n")
	_, err := giza.Locate(t.Context(), f.path("run"), giza.Options{})
	_, arguments, found := strings.Cut(fmt.Sprint(err), "\nGIZA++ ")
	if !found {
		t.Fatalf("got the error %v", err)
	}
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("there is no POSIX shell")
	}
	printed, err := exec.CommandContext(t.Context(), shell, "-c", `printf '%s\n' `+arguments).Output()
	want := slices.Concat([]string{"-s", "en.vcb", "-t", "es.vcb", "-c", odd},
		strings.Fields("-o out/run -m3 3 -m4 3 -model4smoothfactor 0.4 -x$y 1 -t345 1 -nodumps 0 -onlyaldumps 0"))
	if got := strings.Split(strings.TrimSpace(string(printed)), "\n"); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}
