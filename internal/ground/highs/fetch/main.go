// Fetch installs the pinned HiGHS library in the per-user folder where exalign looks for it.
// It takes the library from the highsbox wheel, which pip downloads from whatever index it is set up to use.
package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"

	"github.com/exalign/exalign/internal/ground/highs"
)

// checksums holds the SHA-256 of each wheel of the pinned release.
var checksums = []string{
	"17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28", // Linux, x86-64
	"d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3", // Linux, ARM64
	"bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500", // macOS, x86-64
	"69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318", // macOS, ARM64
	"03f230716dca09dc1cb36454887f6f24df3d4459f9a5668ca71bcb1d603106e7", // Windows, x86-64
}

func main() {
	if err := fetch(); err != nil {
		fmt.Fprintln(os.Stderr, "cannot install HiGHS:", err)
		os.Exit(1)
	}
}

func fetch() error {
	dir, err := highs.InstallDir()
	if err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Join(dir, highs.LibraryName())); err != nil {
		wheel, err := download()
		if err != nil {
			return err
		}
		if sum := fmt.Sprintf("%x", sha256.Sum256(wheel)); !slices.Contains(checksums, sum) {
			return fmt.Errorf("the wheel's SHA-256 is %s, which is not that of highsbox %s", sum, highs.PinnedVersion)
		}
		if err := install(wheel, dir); err != nil {
			return err
		}
	}
	if _, err := highs.Load(); err != nil {
		return err
	}
	fmt.Printf("HiGHS %s is in %s\n", highs.PinnedVersion, dir)
	return nil
}

func download() ([]byte, error) {
	pip, err := findPip()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "highsbox")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	pip = append(pip, "download", "--quiet", "--no-deps", "--only-binary", ":all:", "--dest", dir, "highsbox=="+highs.PinnedVersion)
	command := exec.Command(pip[0], pip[1:]...)
	command.Stdout, command.Stderr = os.Stderr, os.Stderr
	if err := command.Run(); err != nil {
		return nil, fmt.Errorf("pip download: %w", err)
	}
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	if len(files) != 1 {
		return nil, fmt.Errorf("pip downloaded %d files in place of one wheel", len(files))
	}
	return os.ReadFile(filepath.Join(dir, files[0].Name()))
}

func findPip() ([]string, error) {
	for _, pip := range [][]string{{"python3", "-m", "pip"}, {"python", "-m", "pip"}, {"pip3"}, {"pip"}} {
		if exec.Command(pip[0], append(pip[1:], "--version")...).Run() == nil {
			return pip, nil
		}
	}
	return nil, errors.New("pip is needed for the download: install it (Debian and Ubuntu call it python3-pip)")
}

// install unpacks the wheel's shared libraries and licence, and puts them in place all at once.
func install(wheel []byte, dir string) error {
	archive, err := zip.NewReader(bytes.NewReader(wheel), int64(len(wheel)))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o755); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(filepath.Dir(dir), "unpacking")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staging)
	for _, file := range archive.File {
		name := path.Base(file.Name)
		if name != "LICENSE.txt" && path.Ext(name) != path.Ext(highs.LibraryName()) {
			continue
		}
		data, err := fs.ReadFile(archive, file.Name)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(staging, name), data, 0o755); err != nil {
			return err
		}
	}
	if err := os.RemoveAll(dir); err != nil { // what is there lacks the library
		return err
	}
	return os.Rename(staging, dir)
}
