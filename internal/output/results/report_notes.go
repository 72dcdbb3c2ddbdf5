package results

import (
	"slices"
	"strconv"
	"time"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/post"
	"example.com/fem/internal/analysis/restart"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/output/report"
	"example.com/fem/tensor"
)

const (
	keptMechanisms = 2 // of a model
	keptResiduals  = 120
)

// reportNotes is what the report needs of a model beyond its summary.
type reportNotes struct {
	steps      []float64 // stepWidth numbers each: the stage, the history's row, iterations and cutbacks
	residuals  []float64
	mechanisms []mechanism
	last       *report.Surface
	materials  []post.MaterialUse

	finite, stability bool
}

const stepWidth = 4

type mechanism struct {
	stage   int
	surface *report.Surface
}

func (n *reportNotes) iterated(i stage.Iteration) {
	n.residuals = append(n.residuals[max(len(n.residuals)+1-keptResiduals, 0):], i.Residual)
}

func (n *reportNotes) stepped(s *analysis.State, step stage.Step) {
	n.steps = append(n.steps, float64(len(s.Stages())-1), float64(rows(s.History())-1), float64(step.Iterations), float64(step.Cutbacks))
}

func (m *Model) noteMechanism(s *analysis.State) {
	defer timing.Output.Since(time.Now())
	m.addMechanism(mechanism{len(s.Stages()) - 1, (*report.Surface)(s.Surface())})
}

// addMechanism also drops those that the report will not show.
func (m *Model) addMechanism(next mechanism) {
	if other := m.run.mechanisms; other != nil && other != m {
		other.notes.mechanisms = nil
	}
	if m.index >= detailedModels {
		m.run.mechanisms = m
	}
	n := &m.notes
	n.mechanisms = append(n.mechanisms, next)
	n.mechanisms = slices.Delete(n.mechanisms, 0, max(len(n.mechanisms)-keptMechanisms, 0))
}

// storeNotes puts the notes of a checkpoint's stages into it.
func (m *Model) storeNotes(a *checkpoint.Archive, span restart.Span) {
	n := &m.notes
	first := len(n.steps)
	for first > 0 && int(n.steps[first-stepWidth]) >= span.From {
		first -= stepWidth
	}
	a.Fixed("report.steps", n.steps[first:])
	a.Fixed("report.residuals", n.residuals)
	for _, kept := range n.mechanisms {
		if kept.stage >= span.From {
			a.Fixed(mechanismKey(kept.stage), flatten(kept.surface))
		}
	}
}

// loadNotes is the reverse. A checkpoint without notes only leaves a gap in the report.
func (m *Model) loadNotes(a *checkpoint.Archive, span restart.Span) {
	var steps []float64
	a.Array("report.steps", &steps)
	m.notes.steps = append(m.notes.steps, steps...)
	a.Array("report.residuals", &m.notes.residuals)
	for stage := span.From; stage < span.To; stage++ {
		var flat []float64
		a.Array(mechanismKey(stage), &flat)
		if flat != nil && a.Err() == nil {
			m.addMechanism(mechanism{stage, unflatten(flat)})
		}
	}
}

func mechanismKey(stage int) string { return "report.mechanism." + strconv.Itoa(stage) }

var surfaceFields = []string{"eqps", "q"}

// flatten lists a surface's gravity, field and number of points; then the points; then each face after its length.
func flatten(s *report.Surface) []float64 {
	flat := []float64{s.Gravity[0], s.Gravity[1], s.Gravity[2], float64(slices.Index(surfaceFields, s.Field)), float64(len(s.Points))}
	for p, x := range s.Points {
		u := s.Displacement[p]
		flat = append(flat, x[0], x[1], x[2], u[0], u[1], u[2], float64(s.Material[p]), s.Values[p])
	}
	for _, face := range s.Faces {
		flat = append(flat, float64(len(face)))
		for _, p := range face {
			flat = append(flat, float64(p))
		}
	}
	return flat
}

func unflatten(flat []float64) *report.Surface {
	s, points := &report.Surface{Gravity: tensor.Vec(flat), Field: surfaceFields[int(flat[3])]}, int(flat[4])
	for flat = flat[5:]; len(s.Points) < points; flat = flat[8:] {
		s.Points, s.Displacement = append(s.Points, tensor.Vec(flat)), append(s.Displacement, tensor.Vec(flat[3:]))
		s.Material, s.Values = append(s.Material, int32(flat[6])), append(s.Values, flat[7])
	}
	for len(flat) > 0 {
		face := make([]int32, int(flat[0]))
		for k := range face {
			face[k] = int32(flat[1+k])
		}
		s.Faces, flat = append(s.Faces, face), flat[1+len(face):]
	}
	return s
}
