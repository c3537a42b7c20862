// Benchmarks measures exalign and prints the Markdown tables of the docs.
//
// Usage, from the root of the repository:
//
//	go run ./benchmarks --shared DIR TABLE...
//
// With no table it lists them. DIR holds data/NAME/ (corpus.en, one other language and gold,
// plain or gzipped) and giza-runs/NAME/. Other aligners are measured only when a flag says
// where they are installed.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
)

func main() {
	serveAsLauncher()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := runTables(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "benchmarks:", err)
		os.Exit(1)
	}
}

func runTables(ctx context.Context, args []string, out, log io.Writer) error {
	b := &bench{ctx: ctx, out: out, log: log}
	chosen, err := b.parseArguments(args)
	if err != nil {
		return err
	}
	if b.scratch, err = os.MkdirTemp("", "exalign-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	for _, t := range chosen {
		fmt.Fprintf(out, "## %s\n\n", t.about)
		if err := t.run(b); err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
	}
	return nil
}

// parseArguments stores the flags in b and returns the tables that args name.
func (b *bench) parseArguments(args []string) ([]table, error) {
	flags := flag.NewFlagSet("benchmarks", flag.ContinueOnError)
	flags.SetOutput(b.log)
	flags.StringVar(&b.shared, "shared", os.Getenv("EXALIGN_SHARED"), "the `folder` with data/ and giza-runs/ (default $EXALIGN_SHARED)")
	flags.StringVar(&b.binary, "exalign", "", "measure this `binary` instead of building one")
	flags.StringVar(&b.earlier, "earlier", "", "measure this earlier `binary` of exalign too, in the tables of certify")
	flags.StringVar(&b.fastAlign, "fast-align", "", "the `folder` with fast_align and atools")
	flags.StringVar(&b.mgiza, "mgiza", "", "the `folder` with mgiza, mkcls, plain2snt and snt2cooc")
	flags.StringVar(&b.eflomal, "eflomal", "", "the `path` of eflomal-align")
	flags.Usage = func() {
		fmt.Fprintln(b.log, "Usage: go run ./benchmarks --shared DIR TABLE...\n\nTables:")
		for _, t := range tables {
			fmt.Fprintf(b.log, "  %-18s %s\n", t.name, t.about)
		}
		fmt.Fprintln(b.log, "\nFlags:")
		flags.PrintDefaults()
	}

	var chosen []table
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if flags.NArg() == 0 {
			break
		}
		k := slices.IndexFunc(tables, func(t table) bool { return strings.EqualFold(t.name, flags.Arg(0)) })
		if k < 0 {
			flags.Usage()
			return nil, fmt.Errorf("there is no table %q", flags.Arg(0))
		}
		chosen, args = append(chosen, tables[k]), flags.Args()[1:]
	}
	if len(chosen) == 0 {
		flags.Usage()
		return nil, errors.New("name at least one table")
	}
	return chosen, nil
}
