package main

import (
	"encoding/json"
	"fmt"
	"io"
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

// warnf prints a warning.
func warnf(c *cli.Context, format string, args ...any) {
	printMessage(c.App.ErrWriter, "warning: "+fmt.Sprintf(format, args...))
}

// warner returns a callback that prints warnings.
func warner(c *cli.Context) func(string) {
	return func(message string) { warnf(c, "%s", withFlags(message)) }
}

// printMessage prints a warning or an error. What it quotes from users' files cannot control the
// terminal, and later lines are indented so that they cannot pass for messages of their own.
func printMessage(stderr io.Writer, message string) {
	lines := strings.Split(message, "\n")
	for k, line := range lines {
		lines[k] = textio.Printable(line)
	}
	fmt.Fprintf(stderr, "%sexalign: %s\n", eraseProgress(stderr), strings.Join(lines, "\n  "))
}
