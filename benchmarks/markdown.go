package main

import (
	"fmt"
	"math"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// notMeasured fills a cell that has no figure.
const notMeasured = "n/a"

// printTable prints a Markdown table. Columns of figures are set to the right.
func (b *bench) printTable(header []string, rows [][]string) {
	rule := "|"
	for column := range header {
		if holdsFigures(rows, column) {
			rule += "--:|"
		} else {
			rule += "---|"
		}
	}
	fmt.Fprintf(b.out, "%s\n%s\n", markdownRow(header), rule)
	for _, row := range rows {
		fmt.Fprintln(b.out, markdownRow(row))
	}
	fmt.Fprintln(b.out)
}

func markdownRow(cells []string) string {
	row := "|"
	for _, cell := range cells {
		row += " " + strings.ReplaceAll(cell, "|", `\|`) + " |"
	}
	return row
}

func holdsFigures(rows [][]string, column int) bool {
	for _, row := range rows {
		if column >= len(row) {
			continue
		}
		cell := strings.TrimLeft(row[column], "+-−*")
		if cell != "" && cell != notMeasured && !unicode.IsDigit(rune(cell[0])) {
			return false
		}
	}
	return true
}

// threeDigits formats x with at least three significant digits, and no exponent.
func threeDigits(x float64) string {
	decimals := 0
	if x != 0 {
		decimals = min(6, max(0, 2-int(math.Floor(math.Log10(math.Abs(x))))))
	}
	return message.NewPrinter(language.English).Sprintf(fmt.Sprintf("%%.%df", decimals), x)
}

func formatCount(n int) string { return message.NewPrinter(language.English).Sprint(n) }

func formatSeconds(d time.Duration) string { return threeDigits(d.Seconds()) + " s" }

func formatRatio(x float64) string { return threeDigits(x) + "×" }

// formatPercent formats a fraction of 1 as a percentage, without the sign.
func formatPercent(fraction float64) string { return fmt.Sprintf("%.1f", 100*fraction) }

// formatMemory formats bytes in megabytes of 10⁶ bytes.
func formatMemory(bytes int64) string {
	if bytes == 0 {
		return notMeasured
	}
	return formatCount(int(math.Round(float64(bytes)/1e6))) + " MB"
}
