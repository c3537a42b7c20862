package highs

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

// pathVariable names the environment variable that overrides the search for the library.
const pathVariable = "EXALIGN_HIGHS"

const windowsLibrary = "highs.dll"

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
		return windowsLibrary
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
	for _, folder := range folders {
		paths = append(paths, filepath.Join(folder, LibraryName()))
	}
	paths = append(paths, wheelLibraries(pythonPrefixes(), LibraryName())...)
	return append(paths, systemLibraries(runtime.GOOS, os.Getenv("PATH"))...)
}

// pythonPrefixes returns the folders under which pip installs: the active environments, then the user's own.
func pythonPrefixes() []string {
	prefixes := []string{os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX")}
	if home, err := os.UserHomeDir(); err == nil {
		prefixes = append(prefixes, filepath.Join(home, ".local"), filepath.Join(home, "Library", "Python"))
	}
	if appData := os.Getenv("APPDATA"); appData != "" {
		prefixes = append(prefixes, filepath.Join(appData, "Python"))
	}
	return slices.DeleteFunc(prefixes, func(prefix string) bool { return prefix == "" })
}

// packageFolders match, under a prefix, the folder that holds site-packages.
var packageFolders = []string{
	"lib/python3*",  // Linux and macOS
	"3*/lib/python", // a user's packages on macOS
	"Lib",           // Windows
	"Python3*",      // a user's packages on Windows
}

// wheelLibraries returns the libraries of the highsbox wheels that are installed under the prefixes.
func wheelLibraries(prefixes []string, name string) []string {
	var paths []string
	for _, prefix := range prefixes {
		for _, folder := range packageFolders {
			// The library is in bin on Windows, and in lib elsewhere. Glob fails only on a malformed pattern.
			found, _ := fs.Glob(os.DirFS(prefix), folder+"/site-packages/highsbox/highs_dist/*/"+name)
			for _, path := range found {
				paths = append(paths, filepath.Join(prefix, path))
			}
		}
	}
	return paths
}

// systemLibraries returns the names under which the system's own search finds HiGHS. On Windows that search
// would include the working folder, so it is restricted, and the absolute folders of PATH are searched here.
func systemLibraries(system, searchPath string) []string {
	switch system {
	case "windows":
		var paths []string
		for _, folder := range filepath.SplitList(searchPath) {
			path := filepath.Join(folder, windowsLibrary)
			if _, err := os.Stat(path); err == nil && filepath.IsAbs(path) {
				paths = append(paths, path)
			}
		}
		return append(paths, windowsLibrary)
	case "linux":
		return []string{"libhighs.so.1", LibraryName()}
	default:
		return []string{LibraryName()}
	}
}
