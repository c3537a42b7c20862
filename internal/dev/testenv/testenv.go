// Package testenv skips the tests that need something which this machine lacks.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// NeedHiGHS takes the result of ilp.Available, and skips the test if it is an error.
// In CI the test fails instead, so that the solver's tests cannot lapse unseen.
func NeedHiGHS(t testing.TB, available error) {
	t.Helper()
	if available != nil && os.Getenv("CI") != "" {
		t.Fatal(available)
	}
	if available != nil {
		t.Skip(available)
	}
}

// Shared returns a path in the folder of real data that $EXALIGN_SHARED names, and skips the test without it.
func Shared(t testing.TB, elements ...string) string {
	t.Helper()
	dir := os.Getenv("EXALIGN_SHARED")
	if dir == "" {
		t.Skip("set EXALIGN_SHARED to the folder of real data")
	}
	return filepath.Join(append([]string{dir}, elements...)...)
}
