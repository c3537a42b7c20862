package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/model"
)

// verifyAuditFlags are the less common flags for the certificate of an audit.
func verifyAuditFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("ibm", "accept only an audit of this `MODEL`", "", "3", "4"),
		choiceFlag("direction", "accept only an audit of this `DIRECTION`", "", string(model.Forward), string(model.Reverse), string(model.Both)),
		&cli.BoolFlag{Name: "cap-null", Usage: "accept only an audit with the cap on NULL links, or with =false one without", DisableDefaultText: true},
		&cli.IntFlag{Name: "first", Usage: "accept only an audit of the first `N` pairs, or with 0 of all", DefaultText: "any", Action: atLeast("first", 0)},
		choiceFlag("tables", "accept only an audit under these `TABLES` of a run", "", "auto", "matching", "final"),
		&cli.IntFlag{Name: "iteration", Usage: "accept only an audit of the alignments A3.`N`", DefaultText: "any", Action: atLeast("iteration", 1)},
		&cli.Float64Flag{Name: "p1", Usage: "accept only an audit that was given the NULL probability `P`, or with 0 none", DefaultText: "any"},
		choiceFlag("rules", "accept only an audit of a climb by these `RULES`", "", "giza", "align"),
		&cli.BoolFlag{Name: "pegging", Usage: "accept only an audit with pegging, or with =false one without", DisableDefaultText: true},
		fileFlag("source-vocabulary", "the run's source vocabulary is `FILE`"),
		fileFlag("target-vocabulary", "the run's target vocabulary is `FILE`"),
		fileFlag("source-classes", "the run's source word classes are in `FILE`"),
		fileFlag("target-classes", "the run's target word classes are in `FILE`"),
		&cli.DurationFlag{Name: "time-limit", Usage: "the audit's `TIME` for a pair, which bounds a climb that has to be done again", Value: searchTimeLimit},
		&cli.IntFlag{Name: "work-limit", Usage: "give up an audit's proofs after `N` billion steps, beyond a share for each pair", DefaultText: "30", Action: atLeast("work-limit", 1)},
	}
}

func printAuditProofs(w io.Writer, r exalign.VerifyResult) {
	s := r.Settings
	problem := fmt.Sprintf("IBM Model %d, direction %s, all pairs", s.IBM, s.Direction)
	if s.First > 0 {
		problem = fmt.Sprintf("IBM Model %d, direction %s, the first %d pairs only", s.IBM, s.Direction, s.First)
	}
	fmt.Fprintf(w, "problem           %s\n", problem)
	fmt.Fprintf(w, "settings          cap-null %v, max-length %d, %s\n", s.CapNull, s.MaxLength, strings.Join(sourceSettings(s), ", "))
	fmt.Fprintf(w, "pairs             %d\nproven optimal    %d\n", r.Pairs, r.Proven)
	if r.Stopped > 0 {
		fmt.Fprintf(w, "stopped           %d\n", r.Stopped)
	}
	if r.Stopped > 0 && r.MaxGap != nil {
		fmt.Fprintf(w, "  largest gap     %.3f nats\n", *r.MaxGap)
	}
	if r.Infeasible > 0 {
		fmt.Fprintf(w, "infeasible        %d\n", r.Infeasible)
	}
	if r.Skipped > 0 {
		fmt.Fprintf(w, "skipped           %d\n", r.Skipped)
	}
	fmt.Fprintf(w, "search errors     %d\n", r.SearchErrors)
}

// sourceSettings words the settings that belong to a run, or those that belong to a model and its text.
func sourceSettings(s exalign.AuditSettings) []string {
	if s.Source == "giza" {
		list := []string{"tables " + s.Tables}
		if s.Iteration > 0 {
			list = append(list, fmt.Sprint("iteration ", s.Iteration))
		}
		if s.P1 > 0 {
			list = append(list, fmt.Sprint("p1 ", s.P1))
		}
		return list
	}
	list := []string{
		"rules " + s.Rules, fmt.Sprint("pegging ", s.Pegging), fmt.Sprint("lowercase ", s.Lowercase),
		fmt.Sprint("tokenize ", s.Tokenize), fmt.Sprint("header ", s.Header),
	}
	if s.Subwords != "" {
		list = append(list, "subwords "+s.Subwords)
	}
	if s.Columns != "" {
		list = append(list, fmt.Sprintf("columns %q", s.Columns))
	}
	return list
}
