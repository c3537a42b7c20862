package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

const ballastBytes = 96 << 20

// TestMain lets the test binary stand in for the launcher and for a measured program.
func TestMain(m *testing.M) {
	serveAsLauncher()
	switch os.Args[len(os.Args)-1] {
	case "child-echo":
		if _, err := io.Copy(os.Stdout, os.Stdin); err != nil {
			os.Exit(1)
		}
	case "child-allocate":
		runtime.KeepAlive(bytes.Repeat([]byte{1}, ballastBytes))
	case "child-fail":
		println("the reason")
		os.Exit(3)
	default:
		m.Run()
	}
}

func testBench(t *testing.T) *bench {
	return &bench{ctx: t.Context(), out: io.Discard, log: io.Discard, scratch: t.TempDir(), shared: t.TempDir(), binary: os.Args[0]}
}

func TestPeakMemoryIsTheChildsAlone(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not keep the peak memory of a finished process")
	}
	b := testBench(t)
	ours := bytes.Repeat([]byte{1}, ballastBytes)
	small, err := b.exalign("child-echo")
	if err != nil {
		t.Fatal(err)
	}
	large, err := b.exalign("child-allocate")
	if err != nil {
		t.Fatal(err)
	}
	runtime.KeepAlive(ours)
	if small.peak <= 0 || small.peak >= ballastBytes || large.peak < ballastBytes {
		t.Errorf("peaks %d and %d should lie on either side of %d", small.peak, large.peak, ballastBytes)
	}
	if both := small.then(large); both.peak != large.peak || both.wall <= large.wall {
		t.Errorf("%+v then %+v gives %+v", small, large, both)
	}
}

func TestMeasureRedirectsAndReportsFailure(t *testing.T) {
	b := testBench(t)
	if err := os.WriteFile(b.temp("in"), []byte("text"), 0o600); err != nil {
		t.Fatal(err)
	}
	m, err := b.measure(command{path: b.binary, args: []string{"child-echo"}, stdin: b.temp("in")})
	if err != nil || string(m.stdout) != "text" {
		t.Errorf("got %q, %v", m.stdout, err)
	}
	if _, err := b.exalign("child-fail"); err == nil || !strings.Contains(err.Error(), "the reason") {
		t.Errorf("the error is %v", err)
	}
}

func TestDataSetIsCutAndJoined(t *testing.T) {
	b := testBench(t)
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := io.WriteString(w, "uno\ndos\ntres\n"); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	dir := filepath.Join(b.shared, "data", "tiny")
	if err := os.MkdirAll(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{"corpus.en": "one\ntwo\nthree\n", "corpus.es.gz": zipped.String(), "gold": "0-0\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	d, err := b.dataSet("tiny")
	if err != nil {
		t.Fatal(err)
	}
	part, err := b.head(d, 2)
	if err != nil {
		t.Fatal(err)
	}
	whole, err := b.joined(d, allPairs)
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{part.target: "uno\ndos\n", part.gold: "0-0\n", whole: "one ||| uno\ntwo ||| dos\nthree ||| tres\n"} {
		if got, err := os.ReadFile(path); err != nil || string(got) != want {
			t.Errorf("%s holds %q, %v; want %q", path, got, err, want)
		}
	}
	if _, err := b.joined(dataSet{name: "uneven", source: d.source, target: d.gold}, allPairs); err == nil {
		t.Error("files of different lengths were joined")
	}
}

func TestPrintTable(t *testing.T) {
	var out strings.Builder
	(&bench{out: &out}).printTable([]string{"Input", "Time", "Memory", "Gain"}, [][]string{
		{"a|b", formatSeconds(1234 * time.Millisecond), formatMemory(1_500_400_000), formatRatio(1234.4)},
		{"c", formatSeconds(12 * time.Millisecond), formatMemory(0), formatPercent(0.123)},
	})
	want := "| Input | Time | Memory | Gain |\n|---|--:|--:|--:|\n| a\\|b | 1.23 s | 1,500 MB | 1,234× |\n| c | 0.0120 s | n/a | 12.3 |\n\n"
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", out.String(), want)
	}
}
