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
