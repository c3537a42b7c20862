package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/jobs/output"
)

// usagef returns an error that ends the program with status 2.
func usagef(format string, args ...any) error { return option.Errorf(format, args...) }

// onUsageError passes on the flag parser's errors, with flags spelt as the help spells them.
func onUsageError(_ *cli.Context, err error, _ bool) error {
	return usagef("%s", strings.NewReplacer("for flag -", "for --", ": parse error", "").Replace(err.Error()))
}

// arrange checks the names of the command and its flags, and moves the flags ahead of the
// arguments, where the parser wants them. It also returns the command whose help applies.
func arrange(app *cli.App, args []string) (helpFor string, arranged []string, err error) {
	if len(args) == 0 {
		return app.Name, nil, usagef("name a command: %s", strings.Join(commandNames(app), ", "))
	}
	name := args[0]
	if isFlag(name) {
		if findFlag(app.Flags, name) == nil {
			return app.Name, nil, usagef("unknown option %s; a command's options follow its name", name)
		}
		if len(args) == 1 || findFlag(app.Flags, name) != cli.HelpFlag {
			return app.Name, args[:1], nil
		}
		name = "help"
	}
	if name == "help" || name == "h" {
		if len(args) == 1 || isFlag(args[1]) || args[1] == "help" {
			return app.Name, []string{"--help"}, nil
		}
		name, args = args[1], []string{args[1], "--help"}
	}
	command := app.Command(name)
	if command == nil {
		return app.Name, nil, usagef("unknown command %q%s", name, suggest(name, commandNames(app)))
	}
	arranged, err = flagsFirst(command, args[1:])
	return app.Name + " " + name, append([]string{name}, arranged...), err
}

func flagsFirst(command *cli.Command, args []string) ([]string, error) {
	var flags, operands []string
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		if arg == "--" {
			break
		}
		if !isFlag(arg) {
			operands = append(operands, arg)
			continue
		}
		name, _, hasValue := strings.Cut(arg, "=")
		flag := findFlag(append(slices.Clip(command.Flags), cli.HelpFlag), name)
		switch {
		case flag == nil:
			return nil, usagef("unknown option %s%s", name, suggest(name, flagNames(command)))
		case flag == cli.HelpFlag:
			return []string{"--help"}, nil
		case hasValue || !takesValue(flag):
			flags = append(flags, canonical(flag)+arg[len(name):])
		case len(args) == 0 || strings.HasPrefix(args[0], "--"):
			return nil, usagef("%s needs a value", name)
		default:
			flags, args = append(flags, canonical(flag), args[0]), args[1:]
		}
	}
	return slices.Concat(flags, []string{"--"}, operands, args), nil
}

func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' }

func findFlag(flags []cli.Flag, arg string) cli.Flag {
	name := strings.TrimPrefix(arg[1:], "-")
	for _, flag := range flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

func takesValue(flag cli.Flag) bool {
	documented, ok := flag.(cli.DocGenerationFlag)
	return ok && documented.TakesValue()
}

func canonical(flag cli.Flag) string { return dashed(flag.Names()[0]) }

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

func commandNames(app *cli.App) []string {
	var names []string
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	return names
}

func flagNames(command *cli.Command) []string {
	var names []string
	for _, flag := range command.VisibleFlags() {
		for _, name := range flag.Names() {
			names = append(names, dashed(name))
		}
	}
	return names
}

// suggest returns a hint at the name that a mistyped word shares most of its start and end with,
// if that is over half of the word.
func suggest(word string, names []string) string {
	word = strings.TrimLeft(word, "-")
	hint, most := "", max(1, len(word)/2)
	for _, name := range names {
		bare := strings.TrimLeft(name, "-")
		limit, start, end := min(len(word), len(bare)), 0, 0
		for start < limit && word[start] == bare[start] {
			start++
		}
		for start+end < limit && word[len(word)-1-end] == bare[len(bare)-1-end] {
			end++
		}
		if start+end > most {
			hint, most = "; did you mean "+name+"?", start+end
		}
	}
	return hint
}

// arguments returns the command's arguments, which must be as many as their names.
func arguments(c *cli.Context, names ...string) ([]string, error) {
	args := c.Args().Slice()
	switch {
	case len(args) < len(names):
		return nil, usagef("missing %s", strings.Join(names[len(args):], " and "))
	case len(args) > len(names):
		return nil, usagef("unexpected argument %q", args[len(names)])
	}
	return args, output.Check(args)
}
