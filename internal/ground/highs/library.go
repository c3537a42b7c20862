// Package highs is a thin binding to the C API of the HiGHS solver, which it loads at run time without cgo.
package highs

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/ebitengine/purego"
)

// PinnedVersion is the release that the fetch program installs.
const PinnedVersion = "1.15.1"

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
	return nil, fmt.Errorf("%w. To get it, run `pip install highsbox` beside the Python package or `make highs` in a clone, "+
		"or install HiGHS 1.8 or later (`brew install highs`, `conda install highs`) and set %s to its library file. Tried:%s",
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
