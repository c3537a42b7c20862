package outfile

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// inFolder moves the test to a new folder that has the file "old".
func inFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("old", []byte("earlier"), 0o600))
}

func writeText(t *testing.T, path, text string) {
	t.Helper()
	must(t, Write(t.Context(), path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}))
}

func wantText(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s has %.20q (%v), want %q", path, got, err, want)
	}
}

func wantFiles(t *testing.T, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	if !slices.EqualFunc(entries, want, func(e os.DirEntry, name string) bool { return e.Name() == name }) {
		t.Errorf("the folder has %v, want %v", entries, want)
	}
}

func needUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links and file modes")
	}
}

func TestOnlyCommitReplaces(t *testing.T) {
	inFolder(t)
	f, err := Create(t.Context(), "old")
	must(t, err)
	defer f.Discard()
	_, err = io.WriteString(f, "later")
	must(t, errors.Join(err, f.Flush()))
	wantText(t, "old", "earlier")
	must(t, f.Commit())
	f.Discard()
	wantText(t, "old", "later")
	wantFiles(t, "old")
}

func TestFailureLeavesNoTrace(t *testing.T) {
	failure := errors.New("failure")
	for _, path := range []string{"old", "new"} {
		for _, want := range []error{failure, context.Canceled} {
			inFolder(t)
			ctx, cancel := context.WithCancel(t.Context())
			err := Write(ctx, path, func(w io.Writer) error {
				_, err := w.Write(make([]byte, 2*bufferSize))
				must(t, err)
				if errors.Is(want, failure) {
					return failure
				}
				cancel()
				return nil
			})
			cancel()
			if !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
			wantText(t, "old", "earlier")
			wantFiles(t, "old")
		}
	}
}

func TestModeIsKept(t *testing.T) {
	needUnix(t)
	inFolder(t)
	for _, mode := range []os.FileMode{0o600, 0o666} {
		must(t, os.Chmod("old", mode))
		writeText(t, "old", "later")
		info, err := os.Stat("old")
		must(t, err)
		if info.Mode() != mode {
			t.Errorf("the mode is %v, want %v", info.Mode(), mode)
		}
	}
}

func TestSymbolicLinksAreFollowed(t *testing.T) {
	needUnix(t)
	inFolder(t)
	must(t, os.MkdirAll("a/b", 0o777))
	for link, to := range map[string]string{"one": "old", "two": "one", "dangling": "new", "deep": "a/b", "a/b/up": "../above"} {
		must(t, os.Symlink(to, link))
	}
	for path, file := range map[string]string{"two": "old", "dangling": "new", "deep/up": "a/above", "deep/../beside": "a/beside"} {
		writeText(t, path, path)
		wantText(t, file, path)
	}
	if to, err := os.Readlink("two"); to != "one" {
		t.Errorf("the link now leads to %q (%v)", to, err)
	}
}

func TestCheck(t *testing.T) {
	needUnix(t)
	inFolder(t)
	must(t, errors.Join(os.Symlink("old", "soft"), os.Link("old", "hard"), os.Symlink("new", "dangling"),
		os.Symlink(".", "here"), os.Symlink("loop", "loop")))
	for _, c := range []struct{ inputs, outputs, want string }{
		{"absent", "old new other", ""},
		{"old", "here/new", ""},
		{"old", "old", "same file as the input old"},
		{"old", "soft", "same file as the input old"},
		{"soft", "hard", "same file as the input soft"},
		{"", "new here/new", "same file as the output new"},
		{"", "new dangling", "same file as the output new"},
		{"", "old hard", "same file as the output old"},
		{"", "absent/new", "folder does not exist"},
		{"", "old/new", "not a directory"},
		{"", "here", "names a folder"},
		{"", "new/", "names a folder"},
		{"", "loop", "symbolic links"},
		{"", strings.Repeat("n", 300), "too long"},
	} {
		err := Check(strings.Fields(c.inputs), append(strings.Fields(c.outputs), ""))
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("inputs %q, outputs %q: got %v, want %q", c.inputs, c.outputs, err, c.want)
		}
		if errors.Is(err, ErrClash) != strings.Contains(c.want, "same file") {
			t.Errorf("outputs %q: %v has the wrong cause", c.outputs, err)
		}
	}
	wantText(t, "old", "earlier")
	wantFiles(t, "dangling", "hard", "here", "loop", "old", "soft")
}
