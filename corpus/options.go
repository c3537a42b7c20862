package corpus

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/exalign/exalign/internal/ground/textio"
)

const (
	// DefaultMaxLength is the number of tokens that a side may have, unless ReadOptions say otherwise.
	DefaultMaxLength = 1024
	// maxMaxLength lets a position fit in 16 bits with its sign.
	maxMaxLength = 1<<15 - 1
)

// ReadOptions control Read and NewScanner. The zero value is the default.
type ReadOptions struct {
	// Lowercase maps the text to lower case, by Unicode's rules for no language in particular.
	Lowercase bool
	// MaxLength is the number of tokens that a side may have, at most 32,767. A longer pair is
	// never cut, but is read as an empty one. Zero means DefaultMaxLength.
	MaxLength int
	// Encoding names the encoding of files without a byte-order mark, as "latin-1", or of each of
	// two files, as "utf-8,koi8-r". By default UTF-8, UTF-16 and Windows-1252 are told apart.
	Encoding string
	// Columns names the source and the target, as "3,4" or "en,es": the columns of a table by number
	// from 1 or by name, the keys of JSON Lines, or the languages of TMX. For two files it has the
	// number of a column in each. By default they are found from the first 100 records.
	Columns string
	// Header says that the first line has the names of columns, and is no pair. Names in Columns imply it.
	Header bool
	// Tokenize splits raw text at Unicode's word boundaries. Tokens that JSON gives as an array stay as they are.
	Tokenize bool
	// Subwords joins pieces into words. With Tokenize, those are then split at word boundaries.
	Subwords Subwords
	// Origins makes Read keep the text as it is written, for Corpus.Origin.
	Origins bool
	// Whole tells a Scanner that nobody waits for an answer to each pair. Like Read, it then waits for
	// enough of a pipe to find the columns, limits how far compressed data may expand, and needs a usable pair.
	Whole bool
	// Warn, if set, is told of guesses, of odd text and of skipped pairs. It is called on the
	// caller's goroutine.
	Warn func(string)
	// Stdin is read for the path "-". The default is os.Stdin.
	Stdin io.Reader
}

// Check returns an error if the options, or the number of paths, are wrong. It opens no file.
func (o ReadOptions) Check(paths []string) error {
	encodings := strings.Split(o.Encoding, ",")
	switch {
	case len(paths) != 1 && len(paths) != 2:
		return fmt.Errorf("a corpus is one file, or two (source, then target), not %d", len(paths))
	case len(paths) == 2 && paths[0] == textio.Stdin && paths[1] == textio.Stdin:
		return errors.New("standard input cannot be both the source and the target")
	case o.MaxLength < 0 || o.MaxLength > maxMaxLength:
		return fmt.Errorf("the maximum length must be from 1 to %d, not %d", maxMaxLength, o.MaxLength)
	case len(encodings) > len(paths):
		return fmt.Errorf("%q names more encodings than the corpus has files", o.Encoding)
	case o.Subwords != "" && o.Subwords != BPE && o.Subwords != SentencePiece:
		return fmt.Errorf("option Subwords cannot be %q; choose from %s, %s", o.Subwords, BPE, SentencePiece)
	}
	if err := o.checkColumns(len(paths)); err != nil {
		return err
	}
	for _, name := range encodings {
		if err := textio.CheckEncoding(name); err != nil {
			return err
		}
	}
	return nil
}

func (o ReadOptions) checkColumns(files int) error {
	if o.Columns == "" {
		return nil
	}
	columns := o.columns()
	if len(columns) != 2 || slices.Contains(columns, "") || files == 1 && columns[0] == columns[1] {
		return fmt.Errorf("option Columns needs a source and a different target, as 3,4 or en,es, not %q", o.Columns)
	}
	for _, column := range columns {
		switch number, numbered := columnNumber(column); {
		case numbered && number < 1:
			return fmt.Errorf("option Columns counts from 1, so it cannot have %d", number)
		case !numbered && files == 2:
			return fmt.Errorf("with two files, option Columns needs the number of a column in each, not %q", column)
		}
	}
	return nil
}

// columns returns the parts of o.Columns.
func (o ReadOptions) columns() []string {
	columns := strings.Split(o.Columns, ",")
	for k, column := range columns {
		columns[k] = strings.TrimSpace(column)
	}
	return columns
}

// hasHeader reports whether the options say that a table starts with a header.
func (o ReadOptions) hasHeader() bool {
	return o.Header || o.Columns != "" && slices.ContainsFunc(o.columns(), func(column string) bool {
		_, numbered := columnNumber(column)
		return !numbered
	})
}

func (o ReadOptions) maxLength() int {
	if o.MaxLength == 0 {
		return DefaultMaxLength
	}
	return o.MaxLength
}

// open opens the files of a corpus. The warnings about file k go to warn(k, ...).
func (o ReadOptions) open(ctx context.Context, paths []string, warn func(file int, message string)) (textFiles, error) {
	if err := o.Check(paths); err != nil {
		return nil, err
	}
	encodings := strings.Split(o.Encoding, ",")
	var files textFiles
	for k, path := range paths {
		warnOfFile := func(message string) { warn(k, message) }
		r, err := textio.Open(ctx, path, textio.Options{
			Encoding: encodings[min(k, len(encodings)-1)],
			Streamed: !o.Whole,
			Warn:     warnOfFile,
			Stdin:    o.Stdin,
		})
		if err != nil {
			files.close()
			return nil, err
		}
		f := &textFile{lineFile: lineFile{Reader: r}, options: o, warn: warnOfFile}
		if len(paths) == 2 && o.Columns != "" {
			f.layout.column, _ = columnNumber(o.columns()[k])
		}
		files = append(files, f)
	}
	return files, nil
}

// warnf formats a warning for a callback that may be nil.
func warnf(warn func(string), format string, args ...any) {
	if warn != nil {
		warn(fmt.Sprintf(format, args...))
	}
}

// plural returns "1 line" or "2 lines".
func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
