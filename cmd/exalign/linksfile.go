package main

import (
	"context"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/outfile"
)

func linksFormatFlag() cli.Flag {
	return choiceFlag("links-format", "the `FORMAT` of links, where a3 is GIZA++'s", "i-j", "i-j", "a3")
}

func wantsA3(c *cli.Context) bool { return c.String("links-format") == "a3" }

// A linksFile is an output with one line of links for each pair. It is gzipped if its name ends in .gz.
type linksFile struct {
	file   *outfile.File
	zipper *gzip.Writer // or nil
	w      io.Writer
	line   []byte
}

// createLinks starts a file of links; "-" is standard output. The caller must defer discard.
func createLinks(ctx context.Context, path string) (*linksFile, error) {
	file, err := outfile.Create(ctx, path)
	if err != nil {
		return nil, err
	}
	f := &linksFile{file: file, w: file}
	if strings.HasSuffix(path, ".gz") {
		f.zipper = gzip.NewWriter(file)
		f.w = f.zipper
	}
	return f, nil
}

func (f *linksFile) write(links corpus.Links) error {
	f.line = append(links.AppendTo(f.line[:0]), '\n')
	_, err := f.w.Write(f.line)
	return err
}

// flush hands the lines so far to a reader at the other end of a pipe. Gzipped lines are held back,
// because the bytes of the file would otherwise depend on timing.
func (f *linksFile) flush() error { return f.file.Flush() }

func (f *linksFile) commit() error {
	if f.zipper != nil {
		if err := f.zipper.Close(); err != nil {
			return err
		}
	}
	return f.file.Commit()
}

// discard leaves an earlier file as it was. A pipe is given the lines so far, so that its data
// does not end within a line.
func (f *linksFile) discard() {
	_ = f.flush() // the error that led here is the one to report
	f.file.Discard()
}

// writeLinks writes the links of pairs 0 to n-1. It does nothing if path is empty.
func writeLinks(ctx context.Context, path string, n int, links func(k int) corpus.Links) error {
	if path == "" {
		return nil
	}
	f, err := createLinks(ctx, path)
	if err != nil {
		return err
	}
	defer f.discard()
	for k := range n {
		if err := f.write(links(k)); err != nil {
			return err
		}
	}
	return f.commit()
}
