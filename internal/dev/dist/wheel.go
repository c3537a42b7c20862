package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
)

// wheelTags name each platform as pip does. The macOS release is the oldest that Go supports.
var wheelTags = map[platform]string{
	{"linux", "amd64"}:   "manylinux_2_17_x86_64",
	{"linux", "arm64"}:   "manylinux_2_17_aarch64",
	{"darwin", "amd64"}:  "macosx_12_0_x86_64",
	{"darwin", "arm64"}:  "macosx_12_0_arm64",
	{"windows", "amd64"}: "win_amd64",
	{"windows", "arm64"}: "win_arm64",
}

// wheel has hatchling pack the Python package around files that are built already.
// python/hatch_build.py reads the variables that are set here.
func (p platform) wheel(version, python string, built []entry) (entry, error) {
	tag, known := wheelTags[p]
	if !known {
		return entry{}, fmt.Errorf("no wheel tag is known for %s on %s", p.os, p.arch)
	}
	dir, err := os.MkdirTemp("", "exalign-wheel-")
	if err != nil {
		return entry{}, err
	}
	defer os.RemoveAll(dir)
	prebuilt := filepath.Join(dir, "prebuilt")
	if err := os.Mkdir(prebuilt, 0o755); err != nil {
		return entry{}, err
	}
	for _, file := range built {
		if err := os.WriteFile(filepath.Join(prebuilt, file.name), file.data, file.mode); err != nil {
			return entry{}, err
		}
	}
	cmd := exec.Command(python, "-m", "hatchling", "build", "--target", "wheel", "--directory", dir)
	cmd.Env = append(os.Environ(), "EXALIGN_BUILD_VERSION="+version, "EXALIGN_BUILD_PREBUILT="+prebuilt, "EXALIGN_BUILD_PLATFORM="+tag)
	if printed, err := cmd.CombinedOutput(); err != nil {
		return entry{}, fmt.Errorf("hatchling: %w\n%s", err, printed)
	}
	names, err := fs.Glob(os.DirFS(dir), "*.whl")
	if err != nil || len(names) != 1 {
		return entry{}, errors.Join(err, fmt.Errorf("hatchling wrote %d wheels in place of one", len(names)))
	}
	data, err := os.ReadFile(filepath.Join(dir, names[0]))
	return entry{names[0], 0o644, data}, err
}
