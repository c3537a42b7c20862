package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
)

var sampleEntries = []entry{{"exalign", 0o755, []byte("program")}, {"docs/a.md", 0o644, []byte("text")}}

func TestTarKeepsNamesModesAndBytes(t *testing.T) {
	data, err := packTar("top", sampleEntries)
	if err != nil {
		t.Fatal(err)
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	r := tar.NewReader(unzipped)
	for _, want := range sampleEntries {
		header, err := r.Next()
		if err != nil {
			t.Fatal(err)
		}
		got, err := io.ReadAll(r)
		if err != nil || header.Name != "top/"+want.name || header.FileInfo().Mode() != want.mode || !bytes.Equal(got, want.data) {
			t.Errorf("%s has mode %o and holds %q, %v", header.Name, header.Mode, got, err)
		}
	}
}

func TestZipKeepsNamesAndBytes(t *testing.T) {
	data, err := packZip("top", sampleEntries)
	if err != nil {
		t.Fatal(err)
	}
	r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range sampleEntries {
		if got, err := fs.ReadFile(r, "top/"+want.name); err != nil || !bytes.Equal(got, want.data) {
			t.Errorf("%s holds %q, %v", want.name, got, err)
		}
	}
}

func TestLicenceFilesFollowTheLinkedPackages(t *testing.T) {
	root := fstest.MapFS{
		"LICENSE.md": {}, "licenses/ftl.txt": {}, "license.go": {}, "README": {},
		"a/COPYING": {}, "a/b/code.go": {}, "unlinked/LICENSE": {},
	}
	files, err := licenceFiles(root, []string{"a/b"})
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, file := range files {
		names = append(names, file.name)
	}
	if diff := cmp.Diff([]string{"LICENSE.md", "licenses/ftl.txt", "a/COPYING"}, names); diff != "" {
		t.Error(diff)
	}
	if _, err := licenceFiles(fstest.MapFS{"README": {}}, nil); err == nil {
		t.Error("a module without a licence was accepted")
	}
}

func TestNoticesCoverWhatIsLinked(t *testing.T) {
	text, err := platform{"linux", "amd64"}.notices("../../jobs/report")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"======== Go: LICENSE", "======== gonum.org/v1/plot v", "SIL OPEN FONT LICENSE", freeTypeCredit} {
		if !strings.Contains(string(text), want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	if strings.Contains(string(text), "pgregory.net/rapid") {
		t.Error("the notices name a module that only tests use")
	}
}
