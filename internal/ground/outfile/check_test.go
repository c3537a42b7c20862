package outfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"
)

// statOn looks a file up as a disk would that maps each name to a canonical one.
func statOn(canonical func(string) string) func(string) (fs.FileInfo, error) {
	return func(path string) (fs.FileInfo, error) {
		entries, _ := os.ReadDir(filepath.Dir(path))
		for _, entry := range entries {
			if canonical(entry.Name()) == canonical(filepath.Base(path)) {
				return entry.Info()
			}
		}
		return nil, fs.ErrNotExist
	}
}

func TestTheDiskDecidesWhetherNamesAreTheSame(t *testing.T) {
	folder := t.TempDir()
	exact, caseless, composing := statOn(strings.Clone), statOn(strings.ToLower), statOn(norm.NFC.String)
	for _, c := range []struct {
		a, b string
		stat func(string) (fs.FileInfo, error)
		want bool
	}{
		{"out", "out", exact, true},
		{"Out", "out", exact, false},
		{"Out", "out", caseless, true},
		{"out", "outs", caseless, false},
		{"\u00f1", "n\u0303", caseless, false},
		{"\u00f1", "n\u0303", composing, true},
	} {
		if got := sameName(folder, c.a, c.b, c.stat); got != c.want {
			t.Errorf("%q and %q: got %v", c.a, c.b, got)
		}
	}
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("the folder has %v (%v)", left, err)
	}
}
