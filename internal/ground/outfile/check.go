package outfile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// ErrClash is the cause of Check's error for an output that names an input or another output.
var ErrClash = errors.New("it is the same file")

// Check returns an error if an output cannot be written, or is the same file as an input or as
// another output, under whatever name. It changes no file. Empty paths are ignored.
// Among the inputs, "-" is standard input.
func Check(inputs, outputs []string) error {
	var earlier []target
	for _, path := range outputs {
		if path == "" {
			continue
		}
		t, err := locate(path)
		if err == nil {
			err = t.clash(inputs, earlier)
		}
		if err != nil {
			return t.wrap(err)
		}
		if err := t.probe(); err != nil {
			return err
		}
		earlier = append(earlier, t)
	}
	return nil
}

func (t target) clash(inputs []string, outputs []target) error {
	if t.info != nil && t.info.Mode()&(fs.ModeCharDevice|fs.ModeSocket) != 0 {
		return nil // a terminal or /dev/null can serve any number of purposes
	}
	for _, path := range inputs {
		if info, err := statInput(path); err == nil && t.info != nil && os.SameFile(t.info, info) {
			return fmt.Errorf("%w as the input %s", ErrClash, path)
		}
	}
	for _, other := range outputs {
		if t.same(other) {
			return fmt.Errorf("%w as the output %s", ErrClash, other.path)
		}
	}
	return nil
}

func statInput(path string) (fs.FileInfo, error) {
	if path == "-" {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

func (t target) same(other target) bool {
	if t.info != nil || other.info != nil {
		return t.info != nil && other.info != nil && os.SameFile(t.info, other.info)
	}
	folder, err := os.Stat(filepath.Dir(t.resolved))
	otherFolder, otherErr := os.Stat(filepath.Dir(other.resolved))
	return err == nil && otherErr == nil && os.SameFile(folder, otherFolder) &&
		filepath.Base(t.resolved) == filepath.Base(other.resolved)
}

// probe tries to start the output. A named pipe is spared: its reader would see the end of the data.
func (t target) probe() error {
	if t.info != nil && t.info.Mode()&fs.ModeNamedPipe != 0 {
		return nil
	}
	f, err := Create(context.Background(), t.path)
	if err == nil {
		f.Discard()
	}
	return err
}
