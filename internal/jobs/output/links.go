package output

import (
	"context"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/outfile"
)

// A LinksFile is an output with one line of links for each pair. It is gzipped if its name ends in .gz.
type LinksFile struct {
	file   *outfile.File
	zipper *gzip.Writer // or nil
	w      io.Writer
	line   []byte
}

// CreateLinks starts a file of links; "-" is standard output. The caller must defer Discard.
func CreateLinks(ctx context.Context, path string) (*LinksFile, error) {
	file, err := outfile.Create(ctx, path)
	if err != nil {
		return nil, err
	}
	f := &LinksFile{file: file, w: file}
	if strings.HasSuffix(path, ".gz") {
		f.zipper = gzip.NewWriter(file)
		f.w = f.zipper
	}
	return f, nil
}

// Write writes lines in another form, such as A3.
func (f *LinksFile) Write(lines []byte) (int, error) { return f.w.Write(lines) }

// WriteLinks writes one pair's line.
func (f *LinksFile) WriteLinks(links corpus.Links) error {
	f.line = append(links.AppendTo(f.line[:0]), '\n')
	_, err := f.w.Write(f.line)
	return err
}

// Flush hands the lines so far to a reader at the other end of a pipe. Gzipped lines are held back,
// because the bytes of the file would otherwise depend on timing.
func (f *LinksFile) Flush() error { return f.file.Flush() }

// Commit ends the file and gives it its name.
func (f *LinksFile) Commit() error {
	if f.zipper != nil {
		if err := f.zipper.Close(); err != nil {
			return err
		}
	}
	return f.file.Commit()
}

// Discard leaves an earlier file as it was. A pipe is given the lines so far, so that its data
// does not end within a line.
func (f *LinksFile) Discard() {
	_ = f.Flush() // the error that led here is the one to report
	f.file.Discard()
}

// WriteLinks writes the links of pairs 0 to n-1. It does nothing if path is empty.
func WriteLinks(ctx context.Context, path string, n int, links func(k int) corpus.Links) error {
	if path == "" {
		return nil
	}
	f, err := CreateLinks(ctx, path)
	if err != nil {
		return err
	}
	defer f.Discard()
	for k := range n {
		if err := f.WriteLinks(links(k)); err != nil {
			return err
		}
	}
	return f.Commit()
}
