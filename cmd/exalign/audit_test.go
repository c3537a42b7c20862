package main

import (
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/testscript"
)

// The audit's scripts get a copy of the tiny GIZA++ runs in run/.
func init() {
	scriptSetups = append(scriptSetups, func(env *testscript.Env) error {
		if wanted, _ := filepath.Match("script-audit*", filepath.Base(env.WorkDir)); !wanted {
			return nil
		}
		return os.CopyFS(filepath.Join(env.WorkDir, "run"), os.DirFS("../../testdata/giza"))
	})
}
