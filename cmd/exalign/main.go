// Exalign aligns the words of parallel text, and proves how good the alignments are.
// Run "exalign help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
)

// The exit statuses.
const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
)

// version is set by the linker: -ldflags "-X main.version=...".
var version string

// commands returns the commands in the order of the help, each afresh for each run.
func commands() []*cli.Command {
	return []*cli.Command{
		auditCommand(), certifyCommand(), verifyCommand(),
		alignCommand(), trainCommand(), tuneCommand(), lexiconCommand(),
		symmetrizeCommand(), evalCommand(), showCommand(), checkCommand(), phrasesCommand(), completionCommand(),
	}
}

func main() {
	os.Exit(run(interruptible(), os.Args[1:], os.Stdout, os.Stderr))
}

// run runs a command line and returns its exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	out := &checkedWriter{w: stdout}
	app := newApp(out, stderr)
	command, args, err := arrange(app, args)
	if err == nil {
		err = app.RunContext(ctx, append([]string{app.Name}, args...))
	}
	if err == nil {
		err = out.err
	}
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, exalign.ErrOptions):
		printMessage(stderr, withFlags(err.Error()))
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", command)
		return exitUsage
	case ctx.Err() != nil:
		printMessage(stderr, interrupted)
	case !isClosedPipe(err): // the reader has what it wanted, as head does
		printMessage(stderr, withFlags(err.Error()))
	}
	return exitFailed
}

func newApp(stdout, stderr io.Writer) *cli.App {
	app := &cli.App{
		Name:      "exalign",
		Usage:     "word alignment with proofs",
		UsageText: "exalign COMMAND [options] [arguments]",
		Description: "Results go to standard output, and progress and warnings to standard error.\n" +
			"The exit status is 0 when done, 1 on failure and 2 for wrong usage.\n" +
			"Run 'exalign COMMAND --help' for a command's options and an example.",
		Version:                   versionString(),
		Writer:                    stdout,
		ErrWriter:                 stderr,
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {}, // run decides on the status
		DisableSliceFlagSeparator: true,                         // file names may have commas
	}
	for _, command := range commands() {
		command.OnUsageError = onUsageError
		command.HideHelpCommand = true // or a file could not be called "help" or "h"
		command.CustomHelpTemplate = cli.CommandHelpTemplate
		app.Commands = append(app.Commands, command)
	}
	app.Setup()
	return app
}

func versionString() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// A checkedWriter keeps the first error of standard output, so that a summary that could not be
// printed fails the command without a check after each line.
type checkedWriter struct {
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(data []byte) (int, error) {
	if c.err != nil {
		return 0, c.err
	}
	n, err := c.w.Write(data)
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		c.err = fmt.Errorf("cannot write standard output: %w", err)
	}
	return n, c.err
}
