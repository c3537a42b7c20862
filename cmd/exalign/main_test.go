package main

import (
	"io"
	"regexp"
	"strings"
	"testing"
)

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, name := range commandNames(newApp(io.Discard, io.Discard)) {
		if name == "help" {
			continue
		}
		var help strings.Builder
		status := run(t.Context(), []string{name, "--help"}, &help, io.Discard)
		_, examples, _ := strings.Cut(help.String(), "Example")
		if status != exitDone || !strings.Contains(examples, "exalign "+name) {
			t.Errorf("%s --help: status %d, no example in:\n%s", name, status, &help)
		}
		for _, example := range regexp.MustCompile(`exalign (`+name+` [^|>\n]*)`).FindAllStringSubmatch(examples, -1) {
			if _, _, err := arrange(newApp(io.Discard, io.Discard), strings.Fields(example[1])); err != nil {
				t.Errorf("the example %q: %v", example[0], err)
			}
		}
	}
}

func TestMessagesCannotControlTheTerminal(t *testing.T) {
	var stderr strings.Builder
	printMessage(&stderr, "año\x1b[2J\r\xff\u202e\nexalign: done")
	if got, want := stderr.String(), `exalign: año\x1b[2J\r\xff\u202e`+"\n  exalign: done\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
