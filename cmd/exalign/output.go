package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/internal/ground/textio"
)

// printJSON prints a struct as one JSON object. It fails on NaN and infinities.
func printJSON[Summary any](c *cli.Context, summary Summary) error {
	encoder := json.NewEncoder(c.App.Writer)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(summary)
}

// printResult prints a job's result as JSON, or else as a summary for people. That goes to standard
// error if one of the job's files has taken standard output.
func printResult[Result any](c *cli.Context, result Result, stdoutTaken bool, summarize func(io.Writer, Result)) error {
	switch {
	case c.Bool("json"):
		return printJSON(c, result)
	case stdoutTaken:
		summarize(c.App.ErrWriter, result)
	default:
		summarize(c.App.Writer, result)
	}
	return nil
}

// warnf prints a warning.
func warnf(c *cli.Context, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if wantsEvents() {
		printEvent(c.App.ErrWriter, event{Type: "warning", Message: text})
		return
	}
	printForPeople(c.App.ErrWriter, "warning: "+text)
}

// warner returns a callback that prints warnings.
func warner(c *cli.Context) func(string) {
	return func(message string) { warnf(c, "%s", withFlags(message)) }
}

// printMessage prints the error that ends the program.
func printMessage(stderr io.Writer, message string) {
	if wantsEvents() {
		printEvent(stderr, event{Type: "error", Message: message})
		return
	}
	printForPeople(stderr, message)
}

// printForPeople prints a warning or an error. What it quotes from users' files cannot control the
// terminal, and later lines are indented so that they cannot pass for messages of their own.
func printForPeople(stderr io.Writer, message string) {
	lines := strings.Split(message, "\n")
	for k, line := range lines {
		lines[k] = textio.Printable(line)
	}
	fmt.Fprintf(stderr, "%sexalign: %s\n", eraseProgress(stderr), strings.Join(lines, "\n  "))
}

// An event is a warning, an error or a step of progress, as a program that runs exalign reads it.
type event struct {
	Type    string `json:"type"`
	Message string `json:"message"`
	Done    int    `json:"done,omitempty"`
	Total   int    `json:"total,omitempty"`
}

// wantsEvents reports whether standard error is read by a program, which has asked for JSON Lines.
func wantsEvents() bool { return os.Getenv("EXALIGN_MESSAGES") == "json" }

// printEvent prints one line in one write, so that concurrent events do not mix.
func printEvent(stderr io.Writer, e event) {
	_ = json.NewEncoder(stderr).Encode(e) // there is nowhere to report that standard error has failed
}
