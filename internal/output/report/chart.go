package report

import (
	"math"
	"slices"
	"strconv"

	"example.com/fem/internal/output/plot"
)

// The frame of a chart's data, in the units of the template's viewBox.
const (
	chartLeft, chartRight = 66.0, 448.0
	chartTop, chartBottom = 10.0, 216.0

	mostPoints  = 1200 // of a line
	mostMarkers = 60
)

// chart is a line chart, ready for the page.
type chart struct {
	Title, XLabel, Caption string
	XTicks, YTicks         []mark
	Lines                  []line
	Dividers               []float64 // between stages
	Level                  *mark     // a value that the curve finds
}

// mark is a label at a place along an axis.
type mark struct {
	At   float64
	Text string
}

type line struct {
	Points  string
	Markers [][2]float64
}

// axis maps values to places.
type axis struct{ low, high, from, to float64 }

func (a axis) place(v float64) float64 {
	return tenths(a.from + (a.to-a.from)*((min(max(v, a.low), a.high)-a.low)/(a.high-a.low)))
}

func tenths(v float64) float64 { return math.Round(10*v) / 10 }

// style is how an axis is marked.
type style uint8

const (
	plain   style = iota
	counts        // whole numbers
	decades       // the values are logarithms
)

func newAxis(low, high, from, to float64, s style) (axis, []mark) {
	a := axis{from: from, to: to}
	if s != plain {
		low, high = math.Floor(low), max(math.Ceil(high), math.Floor(low)+1)
	}
	a.low, a.high = plot.Range(max(low, -1e300), min(high, 1e300))
	var marks []mark
	for _, tick := range plot.Ticks(a.low, a.high) {
		if s != plain && math.Abs(tick.Value-math.Round(tick.Value)) > 1e-6 {
			continue
		}
		switch s {
		case counts:
			tick.Label = count(int(math.Round(tick.Value)))
		case decades:
			tick.Label = rounded(math.Pow10(int(math.Round(tick.Value))), 1)
		}
		marks = append(marks, mark{a.place(tick.Value), tick.Label})
	}
	return a, marks
}

// graph is the data of a chart: one or more series over the same x, which is not empty.
type graph struct {
	title, xLabel, caption string
	x                      []float64
	ys                     [][]float64
	xStyle, yStyle         style
	dividers               []float64
	level                  float64 // 0: none
}

func (g graph) chart() chart {
	c := chart{Title: g.title, XLabel: g.xLabel, Caption: g.caption}
	low, high := math.Inf(1), math.Inf(-1)
	for _, y := range g.ys {
		low, high = min(low, slices.Min(y)), max(high, slices.Max(y))
	}
	if g.yStyle == counts {
		low = 0
	}
	var across, up axis
	across, c.XTicks = newAxis(slices.Min(g.x), slices.Max(g.x), chartLeft, chartRight, g.xStyle)
	up, c.YTicks = newAxis(low, high, chartBottom, chartTop, g.yStyle)
	for _, y := range g.ys {
		var l line
		var points []byte
		for _, i := range thin(y) {
			at := [2]float64{across.place(g.x[i]), up.place(y[i])}
			points = append(strconv.AppendFloat(points, at[0], 'f', -1, 64), ',')
			points = append(strconv.AppendFloat(points, at[1], 'f', -1, 64), ' ')
			if len(y) <= mostMarkers {
				l.Markers = append(l.Markers, at)
			}
		}
		l.Points = string(points)
		c.Lines = append(c.Lines, l)
	}
	for _, x := range g.dividers {
		c.Dividers = append(c.Dividers, across.place(x))
	}
	if g.level != 0 && g.level <= up.high {
		c.Level = &mark{At: up.place(g.level)}
	}
	return c
}

// thin chooses at most mostPoints of the values: both ends, and the least and
// greatest of each run of neighbours, so that no peak is lost.
func thin(y []float64) (kept []int) {
	run := 1
	if len(y) > mostPoints {
		run = len(y)/(mostPoints/2-1) + 1
	}
	kept = append(kept, 0)
	for start := 0; start < len(y); start += run {
		least, greatest := start, start
		for i := start; i < min(start+run, len(y)); i++ {
			if y[i] < y[least] {
				least = i
			} else if y[i] > y[greatest] {
				greatest = i
			}
		}
		kept = append(kept, min(least, greatest), max(least, greatest))
	}
	return slices.Compact(append(kept, len(y)-1))
}
