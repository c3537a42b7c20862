// Dist builds the release archives, the Python wheels and their checksums. Run it from the root of the
// repository, through make dist.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const mainPackage = "./cmd/exalign"

// shipped lists the files and folders of the repository that go into every archive.
var shipped = []string{"LICENSE", "README.md", "docs", "examples"}

func main() {
	version := flag.String("version", "devel", "the version in the archives' names and in exalign --version")
	dir := flag.String("o", "dist", "the `folder` for the archives")
	python := flag.String("python", "python3", "the `interpreter` that builds the wheels, which needs hatchling")
	flag.Parse()
	if err := release(*dir, *version, *python, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

// A platform is a target of the Go compiler.
type platform struct{ os, arch string }

// release writes an archive and a wheel for each OS/ARCH in targets, and SHA256SUMS.
func release(dir, version, python string, targets []string) error {
	if len(targets) == 0 {
		return errors.New("name at least one platform, such as linux/amd64")
	}
	common, err := readTrees(os.DirFS("."), shipped)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, target := range targets {
		system, arch, ok := strings.Cut(target, "/")
		if !ok {
			return fmt.Errorf("%q is not OS/ARCH", target)
		}
		files, err := platform{system, arch}.packages(version, python, common)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		for _, file := range files {
			if err := os.WriteFile(filepath.Join(dir, file.name), file.data, file.mode); err != nil {
				return err
			}
			fmt.Println(filepath.Join(dir, file.name))
			sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(file.data), file.name)
		}
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums, 0o644)
}

// packages builds exalign once, and returns its archive and its wheel.
func (p platform) packages(version, python string, common []entry) ([]entry, error) {
	binary, err := p.build(version)
	if err != nil {
		return nil, err
	}
	notices, err := p.notices(mainPackage)
	if err != nil {
		return nil, err
	}
	program, extension, pack := "exalign", ".tar.gz", packTar
	if p.os == "windows" {
		program, extension, pack = "exalign.exe", ".zip", packZip
	}
	built := []entry{{program, 0o755, binary}, {"THIRD-PARTY-NOTICES.txt", 0o644, notices}}
	folder := fmt.Sprintf("exalign-%s-%s-%s", version, p.os, p.arch)
	archive, err := pack(folder, slices.Concat(built, common))
	if err != nil {
		return nil, err
	}
	wheel, err := p.wheel(version, python, built)
	return []entry{{folder + extension, 0o644, archive}, wheel}, err
}

func (p platform) build(version string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "exalign-dist-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "exalign")
	if _, err := p.goTool("build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", path, mainPackage); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// goTool runs the go command for this platform, without cgo, and returns its output.
func (p platform) goTool(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(output)), nil
}

// readTrees reads every file at or under the given paths, in a fixed order.
func readTrees(root fs.FS, paths []string) ([]entry, error) {
	var entries []entry
	for _, top := range paths {
		err := fs.WalkDir(root, top, func(path string, d fs.DirEntry, err error) error {
			if err == nil && d.Name() == "__pycache__" {
				return fs.SkipDir
			}
			if err != nil || d.IsDir() {
				return err
			}
			data, err := fs.ReadFile(root, path)
			entries = append(entries, entry{path, 0o644, data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return entries, nil
}
