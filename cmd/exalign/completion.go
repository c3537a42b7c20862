package main

import (
	"embed"
	"slices"
	"strings"
	"text/template"

	"github.com/urfave/cli/v2"
)

//go:embed completion/*.tmpl
var completionTemplates embed.FS

var shells = []string{"bash", "zsh", "fish", "powershell"}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a script that completes commands and options in a shell",
		ArgsUsage: "SHELL",
		Description: `SHELL is bash, zsh, fish or powershell. Put the line for your shell in its start-up file.

Example:
   eval "$(exalign completion bash)"
   source <(exalign completion zsh)
   exalign completion fish | source
   exalign completion powershell | Out-String | Invoke-Expression`,
		Action: runCompletion,
	}
}

// A completedCommand is what a completion script knows about a command.
type completedCommand struct {
	Name, Usage string
	Flags       []completedFlag
	Operands    []string // if there are none, its arguments are files
}

type completedFlag struct {
	Name, Usage string // the name has its dashes
	TakesValue  bool
	Values      []string // if there are none, a value is completed as a file
}

func runCompletion(c *cli.Context) error {
	args, err := arguments(c, "SHELL")
	if err != nil {
		return err
	}
	if !slices.Contains(shells, args[0]) {
		return usagef("unknown shell %q; choose from %s", args[0], strings.Join(shells, ", "))
	}
	name := args[0] + ".tmpl"
	script, err := template.New(name).Funcs(template.FuncMap{
		"join":   strings.Join,
		"undash": func(flag string) string { return strings.TrimLeft(flag, "-") },
		"fish":   strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace,
	}).ParseFS(completionTemplates, "completion/"+name)
	if err != nil {
		return err
	}
	return script.Execute(c.App.Writer, completedCommands(c.App))
}

func completedCommands(app *cli.App) []completedCommand {
	operands := map[string][]string{"completion": shells, "help": commandNames(app)}
	var completed []completedCommand
	for _, command := range app.VisibleCommands() {
		entry := completedCommand{Name: command.Name, Usage: command.Usage, Operands: operands[command.Name]}
		for _, flag := range command.VisibleFlags() {
			if flag != cli.HelpFlag {
				entry.Flags = append(entry.Flags, completedFlags(flag)...)
			}
		}
		entry.Flags = append(entry.Flags, completedFlag{Name: "--help", Usage: "show help"})
		completed = append(completed, entry)
	}
	return completed
}

// completedFlags returns an entry for each name of a flag.
func completedFlags(flag cli.Flag) []completedFlag {
	entry := completedFlag{TakesValue: takesValue(flag)}
	if documented, ok := flag.(cli.DocGenerationFlag); ok {
		entry.Usage = strings.ReplaceAll(documented.GetUsage(), "`", "")
	}
	if fixed, ok := flag.(choice); ok {
		entry.Values = fixed.values
	}
	var entries []completedFlag
	for _, name := range flag.Names() {
		entry.Name = dashed(name)
		entries = append(entries, entry)
	}
	return entries
}
