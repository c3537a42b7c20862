package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/exalign/exalign/corpus"
)

// A Grid is one pair's links, to be drawn as text.
type Grid struct {
	Text           corpus.TextPair
	Links          corpus.Links
	Sure, Possible corpus.Links // gold, if there is any; Possible may repeat Sure
}

const (
	cellWidth  = 3
	minColumns = 5 // of a block, however narrow the terminal
)

// WriteGrid draws a row for each source word and a column for each target word. If that takes
// more than width characters, the columns are split into blocks; a width of 0 has no limit.
//
// The marks are ASCII and each word ends its line. So neither a terminal's idea of how wide a
// character is, nor its reordering of right-to-left text, can move a mark.
func WriteGrid(w io.Writer, g Grid, width int) error {
	if err := CheckLinks(g.Text, g.Links, g.Sure, g.Possible); err != nil {
		return err
	}
	d := gridDrawing{
		out:    bufio.NewWriter(w),
		source: numbered(g.Text.Source),
		target: numbered(g.Text.Target),
		links:  linkSet(g.Links),
		gold:   goldKinds(g.Sure, g.Possible),
	}
	step := d.columnsPerBlock(width)
	for first := 0; first < len(d.target); first += step {
		d.block(first, min(first+step, len(d.target)))
	}
	if len(d.gold) > 0 {
		fmt.Fprintln(d.out, "# link   [ ] sure gold link   ( ) possible gold link")
	} else {
		fmt.Fprintln(d.out, "# link")
	}
	return d.out.Flush()
}

type gridDrawing struct {
	out            *bufio.Writer
	source, target []string // labels
	links          map[corpus.Link]bool
	gold           map[corpus.Link]goldKind
}

// numbered returns each word's label after its position.
func numbered(words []string) []string {
	out := labels(words)
	digits := len(fmt.Sprint(len(words) - 1))
	for k := range out {
		out[k] = fmt.Sprintf("%*d %s", digits, k, out[k])
	}
	return out
}

func (d gridDrawing) columnsPerBlock(width int) int {
	if width <= 0 {
		return len(d.target)
	}
	widest := 0
	for _, side := range [][]string{d.source, d.target} {
		for _, text := range side {
			widest = max(widest, uniseg.StringWidth(text))
		}
	}
	return max(minColumns, (width-widest-1)/cellWidth)
}

// block draws the columns from first up to end.
func (d gridDrawing) block(first, end int) {
	for j := first; j < end; j++ {
		fmt.Fprintf(d.out, "%s +- %s\n", strings.Repeat(" | ", j-first), d.target[j])
	}
	for i, text := range d.source {
		for j := first; j < end; j++ {
			fmt.Fprint(d.out, d.cell(corpus.Link{Source: int32(i), Target: int32(j)}))
		}
		fmt.Fprintf(d.out, " %s\n", text)
	}
	fmt.Fprintln(d.out)
}

func (d gridDrawing) cell(l corpus.Link) string {
	mark := " "
	if d.links[l] {
		mark = "#"
	}
	switch {
	case d.gold[l] == sureLink:
		return "[" + mark + "]"
	case d.gold[l] == possibleLink:
		return "(" + mark + ")"
	case d.links[l]:
		return " # "
	}
	return " . "
}
