package main

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

const noticesHeading = `exalign is built with the software below. Each part is under its own terms, which follow.
Where a part offers a choice between the GPL and other terms, exalign takes the other terms.
`

// freeTypeCredit is the line that the FreeType License asks of a program's documentation.
const (
	freeTypeModule = "github.com/golang/freetype"
	freeTypeCredit = "This software is based in part on the work of the FreeType Team (www.freetype.org).\n"
)

// licenceName matches the files and folders in which a module keeps its terms.
var licenceName = regexp.MustCompile(`(?i)^(licen[cs]es?|copying|notice|patents|third_party_licenses)([-.].*)?$`)

// A module is a part of the binary that others wrote.
type module struct {
	dir      string
	packages []string // the linked ones, relative to dir
}

// notices returns the licences of Go and of every module that is linked into a program.
func (p platform) notices(program string) ([]byte, error) {
	modules, err := p.linkedModules(program)
	if err != nil {
		return nil, err
	}
	text := []byte(noticesHeading)
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		files, err := licenceFiles(os.DirFS(modules[name].dir), modules[name].packages)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if strings.HasPrefix(name, freeTypeModule+" ") {
			text = append(text, "\n"+freeTypeCredit...)
		}
		for _, file := range files {
			text = fmt.Appendf(text, "\n======== %s: %s\n\n%s", name, file.name, file.data)
		}
	}
	return text, nil
}

// linkedModules returns the modules that a program needs, by name and version.
func (p platform) linkedModules(program string) (map[string]module, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Version}}\t{{.Dir}}\t{{$.ImportPath}}{{end}}{{end}}"
	list, err := p.goTool("list", "-deps", "-f", format, program)
	if err != nil {
		return nil, err
	}
	goRoot, err := p.goTool("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	modules := map[string]module{"Go": {dir: goRoot}}
	for line := range strings.Lines(list) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		if len(fields) != 4 {
			return nil, fmt.Errorf("go list printed %q", line)
		}
		name := fields[0] + " " + fields[1]
		inside := path.Clean("." + strings.TrimPrefix(fields[3], fields[0]))
		modules[name] = module{dir: fields[2], packages: append(modules[name].packages, inside)}
	}
	return modules, nil
}

// licenceFiles reads the terms at a module's root and on the way from there to each package.
func licenceFiles(root fs.FS, packages []string) ([]entry, error) {
	dirs := map[string]bool{".": true}
	for _, dir := range packages {
		for ; dir != "."; dir = path.Dir(dir) {
			dirs[dir] = true
		}
	}
	var paths []string
	for _, dir := range slices.Sorted(maps.Keys(dirs)) {
		files, err := fs.ReadDir(root, dir)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			if licenceName.MatchString(file.Name()) && path.Ext(file.Name()) != ".go" {
				paths = append(paths, path.Join(dir, file.Name()))
			}
		}
	}
	if len(paths) == 0 {
		return nil, errors.New("it has no licence file")
	}
	return readTrees(root, paths)
}
