package corpus

import (
	"os"
	"strings"
	"testing"
)

// files writes each text to a file in a new working folder, and returns the names: "a", "b", ...
func files(t *testing.T, texts ...string) []string {
	t.Helper()
	t.Chdir(t.TempDir())
	var names []string
	for k, text := range texts {
		names = append(names, string(rune('a'+k)))
		if err := os.WriteFile(names[k], []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return names
}

// wantMessages checks that there is one message for each fragment, in order.
func wantMessages(t *testing.T, messages []string, fragments ...string) {
	t.Helper()
	if len(messages) != len(fragments) {
		t.Fatalf("got the messages %q, want %q", messages, fragments)
	}
	for k, fragment := range fragments {
		if !strings.Contains(messages[k], fragment) {
			t.Errorf("the message %q lacks %q", messages[k], fragment)
		}
	}
}

func wantError(t *testing.T, err error, fragment string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), fragment) {
		t.Errorf("got the error %v, want %q", err, fragment)
	}
}
