// Package report draws results: self-contained HTML pages for an audit and for a corpus
// search, and one pair's links as a grid, for those pages and for a terminal.
package report

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/exalign/exalign/internal/ground/textio"
)

//go:embed templates
var templateFiles embed.FS

// A Score is the quality of some links against gold links, as fractions of 1.
type Score struct {
	Name                       string // whose links, such as "hill-climbing" or "optimal, union"
	AER, Precision, Recall, F1 float64
}

// writePage fills the named template. Every word of a corpus passes through html/template,
// which escapes it; only the plots, which hold none, go in as markup.
func writePage[Page any](w io.Writer, name string, page Page) error {
	t, err := template.New("page.html").Funcs(template.FuncMap{
		"count":   formatCount,
		"mark":    func(name string) string { return "M0 0" + markPaths[name] },
		"number":  formatNumber,
		"percent": formatPercent,
		"time":    formatDuration,
		"visible": textio.Printable,
	}).ParseFS(templateFiles, "templates/page.html", "templates/style.css", "templates/"+name)
	if err != nil {
		return err
	}
	return t.Execute(w, page)
}

// noFigure stands where a figure is unknown or undefined.
const noFigure = "–"

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func formatCount(n int) string { return message.NewPrinter(language.English).Sprint(n) }

func formatNumber(x float64) string {
	switch {
	case math.IsNaN(x):
		return noFigure
	case math.IsInf(x, 1):
		return "∞"
	case math.IsInf(x, -1):
		return "−∞"
	case x != 0 && math.Abs(x) < 0.1:
		return fmt.Sprintf("%.2g", x)
	}
	return message.NewPrinter(language.English).Sprintf("%.2f", x)
}

// formatPercent formats a fraction of 1.
func formatPercent(fraction float64) string {
	if !finite(fraction) {
		return noFigure
	}
	return formatNumber(100*fraction) + "%"
}

// formatDuration rounds d to three significant digits.
func formatDuration(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit).String()
}
