package solids

import (
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/accuracy"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/tensor"
)

// strainHistory holds each point's strain in the last increment. Where flow localizes, as in a neck,
// points load and then unload within one increment, which only the trend from the last can show.
// Its methods do nothing on nil.
type strainHistory struct {
	model   *model.Model
	strains []float64 // six for each point
	first   []int     // by element: where its strains begin
	length  float64   // of that increment, as a part of the stage; 0 if the next does not go on from it
}

func newStrainHistory(m *model.Model) *strainHistory {
	h := &strainHistory{model: m, first: make([]int, len(m.Layout.Of)+1)}
	for e := range m.Layout.Of {
		h.first[e+1] = h.first[e] + 6*m.Body.Points(int32(e))
	}
	h.strains = memory.Make[float64](h.first[len(m.Layout.Of)])
	return h
}

func (h *strainHistory) at(e int32, q int) *tensor.Sym {
	return (*tensor.Sym)(h.strains[h.first[e]+6*q:])
}

// recall gives a point's step, of a length, the one before it.
func (h *strainHistory) recall(step *accuracy.Step, e int32, q int, length float64) {
	if h != nil && h.length > 0 {
		step.Before, step.Ratio = *h.at(e, q), length/h.length
	}
}

// remember takes the increment from the committed states to the trial ones.
func (h *strainHistory) remember(length float64) {
	if h == nil {
		return
	}
	h.length = length
	h.model.Body.Each(func(_ int, e int32) {
		for q := range h.model.Body.Points(e) {
			*h.at(e, q) = accuracy.Strain(h.model.Layout.Law(e), h.model.Body.State(e, q), h.model.Body.Trial(e, q))
		}
	})
}
