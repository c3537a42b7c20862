package corpus

import (
	"io"
	"os"
	"runtime/metrics"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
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

// wantProportion checks that work allocates no more than an input of the given size can justify.
func wantProportion(t *testing.T, size int, work func()) {
	t.Helper()
	// The fixed part has the buffers and the sentences that a NAACL file may skip. Both parts count
	// every outgrown slice.
	const fixed, perByte = 4 << 20, 512
	allocated := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	before := allocated()
	work()
	if used := allocated() - before; used > uint64(fixed+perByte*size) {
		t.Errorf("%d bytes were allocated for an input of %d", used, size)
	}
}

// unzippedSize returns the size of a file's text. The limit on gzip's expansion has its own test.
func unzippedSize(file string) int {
	r, err := gzip.NewReader(strings.NewReader(file))
	if err != nil {
		return len(file)
	}
	n, _ := io.Copy(io.Discard, r)
	return len(file) + int(n)
}
