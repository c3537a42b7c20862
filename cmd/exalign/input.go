package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
)

// corpusHelp is a paragraph for the description of each command that reads a corpus.
const corpusHelp = "CORPUS is two files (source, then target) or one, where - is standard input. One file has\n" +
	"\"source ||| target\" or tab-separated columns on each line, or is CSV, JSON Lines or TMX.\n" +
	"Files may be compressed with gzip, zstd, xz or bzip2."

// linksHelp is the same for a file of links.
const linksHelp = "LINKS has a line such as \"0-0 1-2\" for each pair, or is an A3 file of GIZA++ or MGIZA."

// corpusFlags are the flags that readOptions reads.
func corpusFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "lowercase", Usage: "lower-case the text", DisableDefaultText: true},
		&cli.BoolFlag{Name: "tokenize", Usage: "split raw text into words and punctuation, and Chinese or Japanese into characters", DisableDefaultText: true},
		choiceFlag("subwords", "join subwords of this `KIND` into words", "", string(corpus.BPE), string(corpus.SentencePiece)),
		&cli.StringFlag{Name: "columns", Usage: "the sentences are in the columns, keys or TMX languages `A,B`, by number or name", DefaultText: "detected"},
		&cli.BoolFlag{Name: "header", Usage: "the first line has the names of columns, and is no pair", DisableDefaultText: true},
		&cli.IntFlag{
			Name: "max-length", Usage: "give no links to a pair with over `N` tokens on a side",
			Value: corpus.DefaultMaxLength, Action: atLeast("max-length", 1),
		},
		&cli.StringFlag{Name: "encoding", Usage: "read the text as `NAME`, or two files as NAME,NAME", DefaultText: "detected"},
	}
}

func readOptions(c *cli.Context) corpus.ReadOptions {
	return corpus.ReadOptions{
		Lowercase: c.Bool("lowercase"),
		MaxLength: c.Int("max-length"),
		Encoding:  c.String("encoding"),
		Columns:   c.String("columns"),
		Header:    c.Bool("header"),
		Tokenize:  c.Bool("tokenize"),
		Subwords:  corpus.Subwords(c.String("subwords")),
		Warn:      warner(c),
	}
}

// textOf returns the corpus that paths name, to be read as the flags say.
func textOf(c *cli.Context, paths []string) exalign.Text {
	return exalign.Text{Paths: paths, ReadOptions: readOptions(c)}
}

// corpusPaths checks that args, the command's last arguments, name a corpus, and returns them.
func corpusPaths(c *cli.Context, args []string) ([]string, error) {
	if len(args) == 0 {
		return nil, usagef("missing CORPUS: one file, two files (source, then target), or -")
	}
	if err := readOptions(c).Check(args); err != nil {
		return nil, option.Wrap(err)
	}
	return args, nil
}

// textAndLinks returns the arguments CORPUS and LINKS.
func textAndLinks(c *cli.Context) (text exalign.Text, links string, err error) {
	args := c.Args().Slice()
	if len(args) < 2 {
		return text, "", usagef("missing %s", strings.Join([]string{"CORPUS", "LINKS"}[len(args):], " and "))
	}
	last := len(args) - 1
	return textOf(c, args[:last]), args[last], nil
}

// The values of flags that say which side of a link comes first.
const (
	sourceFirst = "source-first"
	targetFirst = "target-first"
)

var orders = map[string]corpus.Order{sourceFirst: corpus.SourceFirst, targetFirst: corpus.TargetFirst}

// goldFlags are --gold FILE, with the given usage, and the flags that say how to read the file.
func goldFlags(usage string) []cli.Flag {
	return append([]cli.Flag{fileFlag("gold", usage)}, goldFormatFlags()...)
}

func goldFormatFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("gold-base", "gold positions count from `N`", "auto", "auto", "0", "1"),
		choiceFlag("gold-order", "the `ORDER` within a gold link", "auto", "auto", sourceFirst, targetFirst),
		&cli.IntFlag{
			Name: "gold-column", Usage: "gold links are in column `N` of a table, from 1",
			DefaultText: "detected", Action: atLeast("gold-column", 1),
		},
	}
}

// goldOf returns the gold links in a file, to be read as the flags say.
func goldOf(c *cli.Context, path string) exalign.Gold {
	return exalign.Gold{Path: path, GoldOptions: corpus.GoldOptions{
		LinkOptions: corpus.LinkOptions{Warn: warner(c), Header: c.Bool("header")},
		Base:        map[string]corpus.Base{"0": corpus.FromZero, "1": corpus.FromOne}[c.String("gold-base")],
		Order:       orders[c.String("gold-order")],
		Column:      c.Int("gold-column"),
	}}
}

// methodFlag makes a flag that names a way to symmetrise. Its value always passes corpus.ParseMethod.
func methodFlag(name, usage string, byDefault corpus.Method) cli.Flag {
	return choiceFlag(name, usage, byDefault.String(), methodNames()...)
}

func methodNames() []string {
	var names []string
	for m := corpus.Intersect; m <= corpus.SymalGrowDiagFinalAnd; m++ {
		names = append(names, m.String())
	}
	return names
}
