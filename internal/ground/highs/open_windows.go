package highs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

func openLibrary(path string) (uintptr, error) {
	flags := uintptr(windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS)
	if filepath.IsAbs(path) {
		flags |= windows.LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR // for the libraries that come with it
	}
	library, err := windows.LoadLibraryEx(path, 0, flags)
	// Windows gives the same error for the library and for one that it needs.
	if _, absent := os.Stat(path); absent == nil && errors.Is(err, windows.ERROR_MOD_NOT_FOUND) {
		return 0, fmt.Errorf("it needs a library that is missing, most likely the Microsoft Visual C++ runtime: %w", err)
	}
	return uintptr(library), err
}

func findSymbol(library uintptr, name string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(library), name)
}
