package main

import (
	"os"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/exalign/exalign/internal/ground/highs"
)

// Scripts have no home folder in which to find HiGHS, so they are told where it is.
// The condition [highs] says that they can use it. In CI its absence is a failure.
func init() {
	scriptConditions["highs"] = func() (bool, error) {
		_, err := highs.Load()
		if os.Getenv("CI") != "" {
			return err == nil, err
		}
		return err == nil, nil
	}
	scriptSetups = append(scriptSetups, func(env *testscript.Env) error {
		if path, err := highs.Load(); err == nil {
			env.Setenv("EXALIGN_HIGHS", path)
		}
		return nil
	})
}
