package outfile

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"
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
	if err != nil || otherErr != nil || !os.SameFile(folder, otherFolder) {
		return false
	}
	return sameName(filepath.Dir(t.resolved), filepath.Base(t.resolved), filepath.Base(other.resolved), os.Lstat)
}

// sameName reports whether two names in a folder would be one file. If they differ only in case or
// in the composition of accents, that depends on the disk, so it tries them with a prefix.
func sameName(folder, a, b string, stat func(path string) (fs.FileInfo, error)) bool {
	if a == b || !strings.EqualFold(norm.NFC.String(a), norm.NFC.String(b)) {
		return a == b
	}
	prefix := filepath.Join(folder, ".exalign-"+rand.Text()[:10]+"-")
	trial, err := os.OpenFile(prefix+a, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return !errors.Is(err, fs.ErrPermission) // if it cannot be told, one output must not replace the other
	}
	_ = trial.Close() // nothing was written
	_, err = stat(prefix + b)
	_ = os.Remove(prefix + a)
	return err == nil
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
