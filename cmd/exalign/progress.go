package main

import (
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/exalign/exalign"
)

const (
	// progressDelay keeps short work from flashing a bar.
	progressDelay = 300 * time.Millisecond
	// progressInterval is the least time between two drawings.
	progressInterval = 100 * time.Millisecond
)

// A progress shows one line about long work on standard error, if that is a terminal, or prints events there.
// It is safe for concurrent use, and cheap enough to update for each pair.
type progress struct {
	stderr io.Writer // or nil, to show nothing
	events bool

	mu    sync.Mutex
	due   time.Time // of the next drawing
	bar   *progressbar.ProgressBar
	done  int
	total int
}

// newProgress returns a display that the caller must clear before it prints its result.
func newProgress(c *cli.Context) *progress {
	p := &progress{due: time.Now().Add(progressDelay), events: wantsEvents()}
	if p.events || terminalWidth(c.App.ErrWriter) > 0 {
		p.stderr = c.App.ErrWriter
	}
	return p
}

// report is the callback for a job's options. With a total of 0 it shows the stage alone.
func (p *progress) report(step exalign.Progress) {
	if p.stderr == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if now.Before(p.due) {
		return
	}
	p.due = now.Add(progressInterval)
	done, total := step.Done, step.Total
	if p.events {
		printEvent(p.stderr, event{Type: "progress", Message: step.Stage, Done: done, Total: total})
		return
	}
	if p.bar == nil || total != p.total || done < p.done {
		p.bar = newBar(total)
	}
	p.done, p.total = done, total
	line := step.Stage
	if total > 0 {
		_ = p.bar.Set(min(done, total)) // it draws into nothing, which cannot fail
		line += " " + strings.TrimSpace(p.bar.String())
	}
	characters := []rune(line)
	fits := max(0, min(len(characters), terminalWidth(p.stderr)-1)) // a wrapped line could not be erased
	_, _ = io.WriteString(p.stderr, eraseProgress(p.stderr)+string(characters[:fits]))
}

func newBar(total int) *progressbar.ProgressBar {
	return progressbar.NewOptions(max(1, total),
		progressbar.OptionSetWriter(io.Discard),
		progressbar.OptionSetWidth(24),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetElapsedTime(false),
		progressbar.OptionShowCount())
}

// clear erases the line. A later report shows it again.
func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		p.bar = nil
		_, _ = io.WriteString(p.stderr, eraseProgress(p.stderr))
	}
}

// terminalWidth returns the number of columns of w, or 0 if it is not a terminal that can redraw a line.
func terminalWidth(w io.Writer) int {
	const usualWidth = 80
	if checked, ok := w.(*checkedWriter); ok {
		w = checked.w
	}
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return 0
	}
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
		return width
	}
	return usualWidth
}

// eraseProgress returns what erases the current line of w, if that is a terminal.
func eraseProgress(w io.Writer) string {
	switch width := terminalWidth(w); {
	case width == 0:
		return ""
	case runtime.GOOS == "windows": // whose older console prints escape sequences
		return "\r" + strings.Repeat(" ", width-1) + "\r"
	}
	return "\r\x1b[K"
}
