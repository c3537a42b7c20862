package report

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A chart is a line plot. Its texts are ours, never a corpus's.
type chart struct {
	title, x, y string
	series      []series // at most len(lineStyles)
	steps       bool     // a value holds until the next one
	fromZero    bool
	logY        bool // the values must be positive
}

type series struct {
	name   string // for the legend, if the chart has several
	points plotter.XYs
}

// add appends a point, unless its value is unknown.
func (s *series) add(x, y float64) {
	if finite(y) {
		s.points = append(s.points, plotter.XY{X: x, Y: y})
	}
}

// A figure is a drawn chart.
type figure struct {
	Title string
	SVG   template.HTML
}

// lineStyles differ in dash and marker as well as in colour.
var lineStyles = []struct {
	colour color.RGBA
	dashes []vg.Length
	marker draw.GlyphDrawer
}{
	{color.RGBA{0x00, 0x5a, 0x9c, 0xff}, nil, draw.CircleGlyph{}},
	{color.RGBA{0xb8, 0x4a, 0x00, 0xff}, []vg.Length{5, 3}, draw.PyramidGlyph{}},
	{color.RGBA{0x55, 0x55, 0x55, 0xff}, []vg.Length{1, 3}, draw.BoxGlyph{}},
}

const (
	chartWidth, chartHeight = 290, 215 // in points
	maxMarkers              = 30       // a longer series has a marker on its last point only
)

// drawFigures draws the charts that have any points.
func drawFigures(charts []chart) ([]figure, error) {
	var figures []figure
	for _, c := range charts {
		if !slices.ContainsFunc(c.series, func(s series) bool { return len(s.points) > 0 }) {
			continue
		}
		svg, err := c.svg()
		if err != nil {
			return nil, fmt.Errorf("drawing %q: %w", c.title, err)
		}
		figures = append(figures, figure{c.title, svg})
	}
	return figures, nil
}

func (c chart) svg() (template.HTML, error) {
	p := plot.New()
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{0xdd}
	p.Add(grid)
	for k := range c.series {
		if err := c.addSeries(p, k); err != nil {
			return "", err
		}
	}
	c.setAxes(p)

	canvas := vgsvg.New(chartWidth, chartHeight)
	area := draw.Crop(draw.New(canvas), 0, -6, 0, -6)
	if len(c.series) > 1 {
		area = c.drawLegend(area)
	}
	p.Draw(area)
	var text strings.Builder
	if _, err := canvas.WriteTo(&text); err != nil {
		return "", err
	}
	_, element, _ := strings.Cut(text.String(), "<svg") // HTML takes no XML declaration
	return template.HTML("<svg" + element), nil
}

func (c chart) addSeries(p *plot.Plot, k int) error {
	points := c.series[k].points
	if len(points) == 0 {
		return nil
	}
	line, markers, err := plotter.NewLinePoints(points)
	if err != nil {
		return err
	}
	line.LineStyle, markers.GlyphStyle = seriesStyle(k)
	if c.steps {
		line.StepStyle = plotter.PostStep
	}
	if c.steps || len(points) > maxMarkers {
		markers.XYs = points[len(points)-1:]
	}
	p.Add(line, markers)
	return nil
}

func seriesStyle(k int) (draw.LineStyle, draw.GlyphStyle) {
	s := lineStyles[k]
	return draw.LineStyle{Color: s.colour, Width: 1.4, Dashes: s.dashes}, draw.GlyphStyle{Color: s.colour, Radius: 2.6, Shape: s.marker}
}

// drawLegend draws the legend in one row at the top, where it hides no line, and returns the area left.
func (c chart) drawLegend(area draw.Canvas) draw.Canvas {
	const height, entryWidth = 16, chartWidth / 3
	row := draw.Crop(area, 12, 0, area.Size().Y-height, 0)
	for k, s := range c.series {
		if len(s.points) == 0 {
			continue
		}
		line, marker := seriesStyle(k)
		legend := plot.NewLegend()
		legend.Top, legend.Left, legend.ThumbnailWidth = true, true, 24
		useSans(&legend.TextStyle)
		legend.Add(s.name, &plotter.Line{LineStyle: line}, &plotter.Scatter{GlyphStyle: marker})
		legend.Draw(row)
		row = draw.Crop(row, entryWidth, 0, 0, 0)
	}
	return draw.Crop(area, 0, 0, 0, -height)
}

func useSans(style *draw.TextStyle) { style.Font.Variant, style.Font.Size = "Sans", 9.5 }

func (c chart) setAxes(p *plot.Plot) {
	p.X.Label.Text, p.Y.Label.Text = c.x, c.y
	p.X.Min = 0
	if p.X.Max <= 0 {
		p.X.Max = 1
	}
	switch {
	case c.logY:
		p.Y.Scale = plot.LogScale{}
		p.Y.Min = math.Pow(10, math.Floor(math.Log10(p.Y.Min)))
		p.Y.Max = max(10*p.Y.Min, math.Pow(10, math.Ceil(math.Log10(p.Y.Max))))
		p.Y.Min, p.Y.Max = 0.99*p.Y.Min, 1.01*p.Y.Max // or rounding may drop the ticks at the ends
		p.Y.Tick.Marker = plot.LogTicks{}
	case c.fromZero:
		p.Y.Min = 0
		if p.Y.Max <= 0 {
			p.Y.Max = 1
		}
	default:
		// The margin also gives a constant series a range that has room for ticks.
		margin := max(0.05*(p.Y.Max-p.Y.Min), 1e-4*math.Abs(p.Y.Max), 1e-3)
		p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		useSans(&axis.Label.TextStyle)
		useSans(&axis.Tick.Label)
		axis.Label.Padding = 3
		axis.Tick.Marker = plainTicks{axis.Tick.Marker}
	}
}

// plainTicks labels the ticks of another Ticker without exponents.
type plainTicks struct{ plot.Ticker }

func (t plainTicks) Ticks(low, high float64) []plot.Tick {
	const digits = 9 // drops the rounding error in a tick's position
	ticks := t.Ticker.Ticks(low, high)
	for k, tick := range ticks {
		if tick.IsMinor() {
			continue
		}
		if rounded, err := strconv.ParseFloat(strconv.FormatFloat(tick.Value, 'g', digits, 64), 64); err == nil {
			ticks[k].Label = strconv.FormatFloat(rounded, 'f', -1, 64)
		}
	}
	return ticks
}
