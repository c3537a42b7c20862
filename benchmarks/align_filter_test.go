package main

import (
	"os"
	"strings"
	"testing"
)

func TestTheManualHasTheMeasuredRecipe(t *testing.T) {
	manual, err := os.ReadFile("../docs/align.md")
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(strings.ReplaceAll(string(manual), "\r\n", "\n"), "```sh\n"+filterRecipe+"```\n") {
		t.Errorf("docs/align.md lacks this block:\n%s", filterRecipe)
	}
}
