package report

import (
	"fmt"
	"math"
	"slices"

	"example.com/fem/tensor"
)

// section is a model's part of the page.
type section struct {
	Model
	Size         *tensor.Vec // of the box round the body
	StageList    excerpt[Stage]
	MaterialList excerpt[Material]
	Mesh         *picture
	Pictures     []picture
	Limits       []limit
	History      []chart
	MoreRecords  int
	Convergence  []chart
}

// limit is what a collapse or safety stage found.
type limit struct {
	Stage
	Curve    chart
	Pictures []picture
}

func newSection(m Model, s *renderer) section {
	d := m.Detail
	out := section{Model: m, StageList: excerptOf(m.Stages, mostStages), Limits: limits(m, s)}
	out.MaterialList = excerpt[Material]{Items: d.Materials[:min(len(d.Materials), mostStages)], Omitted: max(len(d.Materials)-mostStages, 0)}
	out.Pictures, out.Mesh = s.state(d.Last, d.Finite)
	if out.Pictures != nil {
		low, high := bounds(d.Last.Points)
		out.Size = new(high.Sub(low))
	}
	ends := stageEnds(m.Stages)
	if len(d.History) > 1 && len(d.History[0].Values) > 1 {
		out.History, out.MoreRecords = historyCharts(d.History, ends), max(len(d.History)-1-mostRecords, 0)
	}
	out.Convergence = convergenceCharts(d, ends)
	return out
}

func limits(m Model, s *renderer) (all []limit) {
	traced := slices.DeleteFunc(slices.Clone(m.Stages), func(stage Stage) bool { return len(stage.Factors) == 0 })
	for _, stage := range traced[max(len(traced)-mostCurves, 0):] {
		g := graph{title: "Load factor", xLabel: "largest movement", x: stage.Movements, ys: [][]float64{stage.Factors}, level: stage.LoadFactor}
		if stage.Kind == "safety" {
			g.title, g.level = "Strength reduction factor", stage.SafetyFactor
		}
		l := limit{Stage: stage, Curve: g.chart()}
		for _, mechanism := range m.Detail.Mechanisms {
			if mechanism.Stage == stage.Name {
				l.Pictures = s.mechanism(mechanism.Surface)
			}
		}
		all = append(all, l)
	}
	return all
}

// stageEnds returns the history's rows at which one stage gives way to the next.
// A stage that stopped may have added a row for part of a step, so they end there.
func stageEnds(stages []Stage) (rows []int) {
	row := 0
	for i := 0; i+1 < len(stages) && len(stages) <= mostDividers && stages[i].Done; i++ {
		row += stages[i].Steps
		rows = append(rows, row)
	}
	return rows
}

func counting(from, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(from + i)
	}
	return x
}

func historyCharts(history []Column, ends []int) (charts []chart) {
	g := graph{xLabel: "time", x: history[0].Values}
	for _, row := range ends {
		if row < len(g.x) {
			g.dividers = append(g.dividers, g.x[row])
		}
	}
	for _, column := range history[1:min(len(history), 1+mostRecords)] {
		y := column.Values
		g.title, g.ys = column.Name, [][]float64{y}
		low, high, last := slices.Min(y), slices.Max(y), len(y)-1
		figure := func(v float64) string {
			if math.Abs(v) < 1e-12*max(-low, high) { // rounding
				v = 0
			}
			return number(v)
		}
		g.caption = fmt.Sprintf("%s at time %s; least %s, greatest %s.", figure(y[last]), number(g.x[last]), figure(low), figure(high))
		charts = append(charts, g.chart())
	}
	return charts
}

func convergenceCharts(d *Detail, ends []int) (charts []chart) {
	if len(d.Steps) > 2 {
		g := graph{title: "Newton iterations in each step", xLabel: "step", xStyle: counts, yStyle: counts, caption: "No step was cut back."}
		var iterations, cutbacks []float64
		for _, s := range d.Steps {
			g.x, iterations, cutbacks = append(g.x, float64(s.Row)), append(iterations, float64(s.Iterations)), append(cutbacks, float64(s.Cutbacks))
		}
		g.ys = [][]float64{iterations}
		if slices.Max(cutbacks) > 0 {
			g.ys, g.caption = append(g.ys, cutbacks), "Iterations in blue, and cutbacks in orange."
		}
		for _, row := range ends {
			if row >= d.Steps[0].Row && row < d.Steps[len(d.Steps)-1].Row {
				g.dividers = append(g.dividers, float64(row)+0.5)
			}
		}
		charts = append(charts, g.chart())
	}
	var logs []float64
	for _, r := range d.Residuals {
		if r < math.Inf(1) {
			logs = append(logs, math.Log10(max(r, 1e-16)))
		}
	}
	if len(logs) > 1 {
		charts = append(charts, graph{
			title: "Out-of-balance force", xLabel: "evaluation", x: counting(1, len(logs)), ys: [][]float64{logs}, xStyle: counts, yStyle: decades,
			caption: fmt.Sprintf("The last %d evaluations, relative to the largest forces so far.", len(logs)),
		}.chart())
	}
	return charts
}
