// Package plot draws line charts as PNG or SVG.
package plot

import (
	"bytes"
	"errors"
	"fmt"
	"image/color"
	"io"
	"path"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Series is one curve. X and Y are finite, and of one length.
type Series struct {
	X, Y   []float64
	Label  string // "" leaves it out of the legend
	Points bool   // markers in place of a line
}

// Chart is some series on one pair of axes.
type Chart struct {
	Title, XLabel, YLabel string
	Series                []Series
}

// Lengths are in points.
const (
	width, height = 450, 320
	margin        = 12
	dotsPerInch   = 144
	mostLabels    = 100
	longestLabel  = 80
)

var (
	// Okabe and Ito's colours, which readers with colour blindness can tell apart.
	colours = []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {40, 40, 40, 255},
	}
	dashes = [][]vg.Length{nil, {6, 3}, {1.5, 2.5}}
	ink    = color.Gray{Y: 50}
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// Render returns the chart in the format of the file's extension.
func (c Chart) Render(file string) ([]byte, error) {
	format := strings.ToLower(path.Ext(file))
	if format != ".png" && format != ".svg" {
		return nil, fmt.Errorf("the file %q must end in .png or .svg", file)
	}
	p, err := c.axes()
	if err != nil {
		return nil, err
	}
	legend, err := c.addSeries(p)
	if err != nil {
		return nil, err
	}
	// The legend stands beside the axes, where it can hide nothing.
	extent := legend.Rectangle(draw.Canvas{}).Size()
	if extent.X > 0 {
		extent.X += margin
	}
	w, h := width+extent.X, max(height, extent.Y+5*margin)
	var canvas vg.CanvasWriterTo = vgsvg.New(w, h)
	if format == ".png" {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(dotsPerInch))}
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	area := draw.Crop(page, margin, -margin-extent.X, margin, -margin)
	p.Draw(area)
	legend.Draw(draw.Crop(page, width, 0, 0, p.DataCanvas(area).Max.Y-h))
	return encode(canvas)
}

func encode(canvas io.WriterTo) ([]byte, error) {
	var file bytes.Buffer
	_, err := canvas.WriteTo(&file)
	return file.Bytes(), err
}

func (c Chart) axes() (*plot.Plot, error) {
	var xs, ys []float64
	for _, s := range c.Series {
		xs, ys = append(xs, s.X...), append(ys, s.Y...)
	}
	if len(xs) == 0 {
		return nil, errors.New("there is nothing to plot: give x and y, or entries { x = , y = , label = }")
	}
	p := plot.New()
	p.Title.Text, p.Title.Padding = printable(c.Title), 10
	p.Title.TextStyle.Font, p.Title.TextStyle.Color = sans(13), ink
	if err := errors.Join(setAxis(&p.X, c.XLabel, xs), setAxis(&p.Y, c.YLabel, ys)); err != nil {
		return nil, err
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	grid.Vertical.Width, grid.Horizontal.Width = 0.5, 0.5
	p.Add(grid)
	return p, nil
}

func (c Chart) addSeries(p *plot.Plot) (plot.Legend, error) {
	legend, labels := plot.NewLegend(), 0
	legend.Top, legend.Left, legend.Padding, legend.ThumbnailWidth = true, true, 5, 18
	legend.TextStyle.Font, legend.TextStyle.Color = sans(10), ink
	for i, s := range c.Series {
		points := make(plotter.XYs, len(s.X))
		for k := range points {
			points[k] = plotter.XY{X: s.X[k], Y: s.Y[k]}
		}
		var drawn interface {
			plot.Plotter
			plot.Thumbnailer
		}
		colour := colours[i%len(colours)]
		if s.Points || len(points) == 1 {
			drawn = &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: colour, Radius: 2, Shape: draw.CircleGlyph{}}}
		} else {
			drawn = &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: colour, Width: 1.5, Dashes: dashes[i/len(colours)%len(dashes)]}}
		}
		p.Add(drawn)
		if s.Label == "" {
			continue
		}
		labels++
		if labels > mostLabels || len([]rune(s.Label)) > longestLabel {
			return legend, fmt.Errorf("a legend holds up to %d labels of up to %d characters", mostLabels, longestLabel)
		}
		legend.Add(strings.ReplaceAll(printable(s.Label), "\n", " "), drawn)
	}
	return legend, nil
}

// printable replaces what XML cannot hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text)
}
