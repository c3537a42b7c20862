package corpus

import (
	"context"
	"errors"
	"fmt"
	"io"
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
	}
	for _, name := range encodings {
		if err := textio.CheckEncoding(name); err != nil {
			return err
		}
	}
	return nil
}

func (o ReadOptions) maxLength() int {
	if o.MaxLength == 0 {
		return DefaultMaxLength
	}
	return o.MaxLength
}

// open opens the files of a corpus. The warnings about file k go to warn(k, ...).
func (o ReadOptions) open(ctx context.Context, paths []string, streamed bool, warn func(file int, message string)) (textFiles, error) {
	if err := o.Check(paths); err != nil {
		return nil, err
	}
	encodings := strings.Split(o.Encoding, ",")
	var files textFiles
	for k, path := range paths {
		r, err := textio.Open(ctx, path, textio.Options{
			Encoding: encodings[min(k, len(encodings)-1)],
			Streamed: streamed,
			Warn:     func(message string) { warn(k, message) },
			Stdin:    o.Stdin,
		})
		if err != nil {
			files.close()
			return nil, err
		}
		files = append(files, &textFile{lineFile: lineFile{Reader: r}})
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
