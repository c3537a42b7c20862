// Package highs is a thin binding to the C API of the HiGHS solver, which it loads at run time without cgo.
package highs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/ebitengine/purego"
)

// PinnedVersion is the release that the fetch program installs.
const PinnedVersion = "1.15.1"

// pathVariable names the environment variable that overrides the search for the library.
const pathVariable = "EXALIGN_HIGHS"

// ErrMissing is wrapped by the error for a HiGHS library that cannot be found or used.
var ErrMissing = errors.New("the HiGHS library is not available")

// api holds the C functions. HighsInt is int32, which open checks.
type api struct {
	path string // of the library

	create         func() uintptr
	destroy        func(h uintptr)
	versionMajor   func() int32
	versionMinor   func() int32
	sizeofInt      func(h uintptr) int32
	setBool        func(h uintptr, name string, value int32) int32
	setInt         func(h uintptr, name string, value int32) int32
	setDouble      func(h uintptr, name string, value float64) int32
	setString      func(h uintptr, name, value string) int32
	intInfo        func(h uintptr, name string, value *int32) int32
	doubleInfo     func(h uintptr, name string, value *float64) int32
	readModel      func(h uintptr, path string) int32
	addCols        func(h uintptr, n int32, cost, lower, upper []float64, terms int32, starts, index []int32, value []float64) int32
	addRows        func(h uintptr, n int32, lower, upper []float64, terms int32, starts, index []int32, value []float64) int32
	setIntegrality func(h uintptr, from, to int32, integrality []int32) int32
	setOffset      func(h uintptr, offset float64) int32
	setSolution    func(h uintptr, colValue, rowValue, colDual, rowDual []float64) int32
	getSolution    func(h uintptr, colValue, colDual, rowValue, rowDual []float64) int32
	numCol         func(h uintptr) int32
	numRow         func(h uintptr) int32
	zeroClocks     func(h uintptr) int32
	run            func(h uintptr) int32
	modelStatus    func(h uintptr) int32
	objective      func(h uintptr) float64
	setCallback    func(h, callback, data uintptr) int32
	startCallback  func(h uintptr, kind int32) int32
}

// bind looks up every function in an open library.
func (c *api) bind(library uintptr) error {
	for name, function := range map[string]any{
		"create": &c.create, "destroy": &c.destroy, "getSizeofHighsInt": &c.sizeofInt,
		"versionMajor": &c.versionMajor, "versionMinor": &c.versionMinor,
		"setBoolOptionValue": &c.setBool, "setIntOptionValue": &c.setInt,
		"setDoubleOptionValue": &c.setDouble, "setStringOptionValue": &c.setString,
		"getIntInfoValue": &c.intInfo, "getDoubleInfoValue": &c.doubleInfo,
		"readModel": &c.readModel, "addCols": &c.addCols, "addRows": &c.addRows,
		"changeColsIntegralityByRange": &c.setIntegrality, "changeObjectiveOffset": &c.setOffset,
		"setSolution": &c.setSolution, "getSolution": &c.getSolution,
		"getNumCol": &c.numCol, "getNumRow": &c.numRow,
		"zeroAllClocks": &c.zeroClocks, "run": &c.run,
		"getModelStatus": &c.modelStatus, "getObjectiveValue": &c.objective,
		"setCallback": &c.setCallback, "startCallback": &c.startCallback,
	} {
		address, err := findSymbol(library, "Highs_"+name)
		if err != nil {
			return fmt.Errorf("it lacks Highs_%s, so it is not HiGHS 1.8 or later", name)
		}
		purego.RegisterFunc(function, address)
	}
	return nil
}

// load opens the first usable library, once.
var load = sync.OnceValues(func() (*api, error) { return search(candidates()) })

// Load opens the library if that has not been done, and returns its path.
// The error wraps ErrMissing, and says what was tried and how to get HiGHS.
func Load() (path string, err error) {
	c, err := load()
	if err != nil {
		return "", err
	}
	return c.path, nil
}

func search(paths []string) (*api, error) {
	var tried strings.Builder
	for _, path := range paths {
		c, err := open(path)
		if err == nil {
			return c, nil
		}
		fmt.Fprintf(&tried, "\n  %s: %s", path, strings.TrimPrefix(err.Error(), path+": "))
	}
	return nil, fmt.Errorf("%w. To get it, run `make highs` in a clone of exalign, or install HiGHS 1.8 or later "+
		"(`pip install highsbox`, `brew install highs`, `conda install highs`) and set %s to its library file. Tried:%s",
		ErrMissing, pathVariable, tried.String())
}

func open(path string) (*api, error) {
	library, err := openLibrary(path)
	if err != nil {
		return nil, err
	}
	c := &api{path: path}
	if err := c.bind(library); err != nil {
		return nil, err
	}
	if major, minor := c.versionMajor(), c.versionMinor(); major == 1 && minor < 8 {
		return nil, fmt.Errorf("it is version %d.%d, and 1.8 or later is needed", major, minor)
	}
	if size := c.sizeofInt(0); size != 4 {
		return nil, fmt.Errorf("it was built with %d-byte integers, and 4-byte ones are needed", size)
	}
	return c, nil
}

// InstallDir returns the per-user folder in which the pinned release is found without any setting.
func InstallDir() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	return filepath.Join(cache, "exalign", "highs-"+PinnedVersion), nil
}

// LibraryName returns the library's file name on this system.
func LibraryName() string {
	switch runtime.GOOS {
	case "darwin":
		return "libhighs.dylib"
	case "windows":
		return "highs.dll"
	default:
		return "libhighs.so"
	}
}

// candidates lists the files to try, in order. A path that the user names is the only one.
func candidates() []string {
	if path := os.Getenv(pathVariable); path != "" {
		return []string{path}
	}
	var folders []string
	if dir, err := InstallDir(); err == nil {
		folders = append(folders, dir)
	}
	for _, variable := range []string{"HiGHS_HOME", "CONDA_PREFIX"} {
		if prefix := os.Getenv(variable); prefix != "" {
			folders = append(folders, filepath.Join(prefix, "lib"), filepath.Join(prefix, "bin"), filepath.Join(prefix, "Library", "bin"))
		}
	}
	if runtime.GOOS == "darwin" {
		folders = append(folders, "/opt/homebrew/lib", "/usr/local/lib")
	}
	var paths []string
	for _, folder := range append(folders, pipFolders()...) {
		paths = append(paths, filepath.Join(folder, LibraryName()))
	}
	if runtime.GOOS == "linux" {
		paths = append(paths, "libhighs.so.1")
	}
	return append(paths, LibraryName())
}

// pipFolders finds highsbox in the active virtual environment and among the user's packages.
func pipFolders() []string {
	prefixes := []string{os.Getenv("VIRTUAL_ENV")}
	if home, err := os.UserHomeDir(); err == nil {
		prefixes = append(prefixes, filepath.Join(home, ".local"))
	}
	var folders []string
	for _, prefix := range prefixes {
		if prefix == "" {
			continue
		}
		// Glob fails only on a malformed pattern, and such a prefix is simply passed over.
		found, _ := filepath.Glob(filepath.Join(prefix, "lib", "python3*", "site-packages", "highsbox", "highs_dist", "lib"))
		folders = append(folders, found...)
	}
	return folders
}
