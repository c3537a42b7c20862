package main

import (
	"runtime"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// A choice is a string flag with a fixed set of values, which the help and the shell completion list.
type choice struct {
	*cli.StringFlag
	values []string
}

// choiceFlag makes a flag that takes one of values. The default may be empty.
func choiceFlag(name, usage, byDefault string, values ...string) cli.Flag {
	list := strings.Join(values, ", ")
	return choice{values: values, StringFlag: &cli.StringFlag{
		Name: name, Usage: usage + ": " + list, Value: byDefault,
		Action: func(_ *cli.Context, value string) error {
			if !slices.Contains(values, value) {
				return usagef("--%s cannot be %q; choose from %s", name, value, list)
			}
			return nil
		},
	}}
}

// fileFlag makes a flag that names a file. An empty name, as from an unset shell variable, is
// refused, so the value is empty only if the flag is absent.
func fileFlag(name, usage string, aliases ...string) cli.Flag {
	return &cli.StringFlag{
		Name: name, Usage: usage, Aliases: aliases, TakesFile: true,
		Action: func(_ *cli.Context, path string) error {
			if path == "" {
				return usagef("%s needs the name of a file", dashed(name))
			}
			return nil
		},
	}
}

// atLeast is the action of an integer flag with a least value.
func atLeast(name string, least int) func(*cli.Context, int) error {
	return func(_ *cli.Context, n int) error {
		if n < least {
			return usagef("--%s must be at least %d, not %d", name, least, n)
		}
		return nil
	}
}

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print one JSON object in place of the summary", DisableDefaultText: true}
}

// maxThreads keeps a mistyped --threads from asking for the memory of millions of workers.
const maxThreads = 1024

func threadsFlag() cli.Flag {
	return &cli.IntFlag{
		Name: "threads", Usage: "use at most `N` threads", DefaultText: "all cores",
		Action: func(c *cli.Context, n int) error {
			if n > 0 && n < runtime.GOMAXPROCS(0) {
				runtime.GOMAXPROCS(n) // so that reading and garbage collection keep to the limit too
			}
			return atLeast("threads", 0)(c, n)
		},
	}
}

// threads returns the number of workers, at least 1.
func threads(c *cli.Context) int {
	if n := c.Int("threads"); n > 0 {
		return min(n, maxThreads)
	}
	return runtime.GOMAXPROCS(0)
}

// givenString returns the value of a flag, or "" in place of its default.
func givenString(c *cli.Context, name string) string {
	if !c.IsSet(name) {
		return ""
	}
	return c.String(name)
}

func alignmentFormatFlag() cli.Flag {
	return choiceFlag("links-format", "the `FORMAT` of links, where pieces is for --subwords and a3 is GIZA++'s", "i-j", "i-j", "words", "jsonl", "pieces", "a3")
}
