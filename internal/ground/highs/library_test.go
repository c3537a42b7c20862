package highs

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestMissingLibrarySaysHowToGetIt(t *testing.T) {
	absent, text := filepath.Join(t.TempDir(), "absent"), filepath.Join(t.TempDir(), "text")
	if err := os.WriteFile(text, []byte("not a library"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := search([]string{absent, text})
	if !errors.Is(err, ErrMissing) {
		t.Fatalf("got the error %v", err)
	}
	for _, want := range []string{"make highs", pathVariable, absent, text} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("the error lacks %q: %v", want, err)
		}
	}
}

func TestANamedLibraryIsTheOnlyOneTried(t *testing.T) {
	t.Setenv(pathVariable, "mine.so")
	if got := candidates(); !slices.Equal(got, []string{"mine.so"}) {
		t.Errorf("got %v", got)
	}
	t.Setenv(pathVariable, "")
	if dir, err := InstallDir(); err == nil && candidates()[0] != filepath.Join(dir, LibraryName()) {
		t.Errorf("the pinned release does not come first in %v", candidates())
	}
}

// touch makes an empty file, with its folders, and returns its path.
func touch(t *testing.T, elements ...string) string {
	t.Helper()
	path := filepath.Join(elements...)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWheelsAreFoundInEachSystemsLayout(t *testing.T) {
	for _, library := range []string{
		"lib/python3.12/site-packages/highsbox/highs_dist/lib/libhighs.so",
		"3.12/lib/python/site-packages/highsbox/highs_dist/lib/libhighs.dylib",
		"Lib/site-packages/highsbox/highs_dist/bin/highs.dll",
		"Python312/site-packages/highsbox/highs_dist/bin/highs.dll",
	} {
		prefix := filepath.Join(t.TempDir(), "env [1]")
		want := touch(t, prefix, library)
		if got := wheelLibraries([]string{t.TempDir(), prefix}, filepath.Base(library)); !slices.Equal(got, []string{want}) {
			t.Errorf("for %s, got %v", library, got)
		}
	}
}

func TestWindowsSearchesPathButNotTheWorkingFolder(t *testing.T) {
	t.Chdir(filepath.Dir(touch(t, t.TempDir(), windowsLibrary)))
	want := touch(t, t.TempDir(), windowsLibrary)
	searchPath := strings.Join([]string{".", "", t.TempDir(), filepath.Dir(want)}, string(filepath.ListSeparator))
	if got := systemLibraries("windows", searchPath); !slices.Equal(got, []string{want, windowsLibrary}) {
		t.Errorf("got %v", got)
	}
}
