package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// maxLinks is the longest chain of symbolic links that is followed, as in Linux.
const maxLinks = 40

// A target is what an output path leads to.
type target struct {
	path     string
	info     fs.FileInfo // nil if nothing is there yet
	stream   *os.File    // standard output or standard error, if the path leads to one
	direct   bool        // it cannot be replaced by renaming
	resolved string      // otherwise, the path without symbolic links
}

func locate(path string) (target, error) {
	t := target{path: path}
	if path == Stdout {
		t.stream, t.direct = os.Stdout, true
		t.info, _ = os.Stdout.Stat() // without it, fewer clashes are noticed
		return t, nil
	}
	info, err := os.Stat(path)
	switch {
	case path == "":
		return t, errors.New("the name is empty")
	case err == nil && info.IsDir() || os.IsPathSeparator(path[len(path)-1]):
		return t, errors.New("it names a folder")
	case err == nil:
		t.info, t.stream = info, standardStream(info)
		if t.direct = t.stream != nil || !info.Mode().IsRegular(); t.direct {
			return t, nil
		}
	case !errors.Is(err, fs.ErrNotExist):
		return t, err
	}
	return t, t.resolve()
}

// standardStream returns the stream that is open on a file, if any. Writing through it keeps the
// order of the output, and the meaning of the shell's > and >>.
func standardStream(file fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && file.Mode()&fs.ModeDevice == 0 && os.SameFile(file, info) {
			return stream
		}
	}
	return nil
}

// resolve follows symbolic links, also to a file that does not exist yet.
func (t *target) resolve() error {
	path := t.path
	for range maxLinks {
		// Not filepath.Dir, which would cancel ".." against a link to a folder.
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if errors.Is(err, fs.ErrNotExist) {
			return errors.New("its folder does not exist")
		} else if err != nil {
			return err
		}
		if t.direct = isDescriptorFolder(folder); t.direct && t.info == nil {
			return errors.New("no such file descriptor is open")
		} else if t.direct {
			return nil
		}
		t.resolved = filepath.Join(folder, name)
		if info, _ := os.Lstat(t.resolved); info == nil || info.Mode()&fs.ModeSymlink == 0 {
			return nil
		}
		if path, err = os.Readlink(t.resolved); err != nil {
			return err
		}
		if !filepath.IsAbs(path) {
			path = folder + string(filepath.Separator) + path
		}
	}
	return errors.New("too many symbolic links")
}

// isDescriptorFolder reports whether the entries of a folder are open files, as in /dev/fd/3.
func isDescriptorFolder(folder string) bool {
	return folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd"
}

func (t target) name() string {
	if t.path == Stdout {
		return "standard output"
	}
	return t.path
}

func (t target) wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", t.name(), cause(err))
}

// cause drops the operation and the paths, which would name the temporary file.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}
