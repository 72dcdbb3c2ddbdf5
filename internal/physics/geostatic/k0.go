// Package geostatic finds the initial stress of ground from the weight above each point.
package geostatic

import (
	"fmt"

	"example.com/fem/internal/discrete/model"
	"example.com/fem/tensor"
)

// Ratio is a region's horizontal effective stress over the vertical.
type Ratio struct {
	Region string
	K0     float64
}

// Stress is the K0 stress of a model. It implements model.GroundStress.
type Stress struct {
	model           *model.Model
	origin          string
	ratios          []Ratio
	chosen          []int32 // by element of the whole mesh: an index in ratios
	water           model.Water
	overburden      *overburden
	up              tensor.Vec
	vertical, level tensor.Sym // projectors
}

// NewStress returns that of the model's present layout under a water table. Free water
// over held faces counts too: a support does not take its weight off the ground.
func NewStress(m *model.Model, ratios []Ratio, water model.Water, origin string) (*Stress, error) {
	regions := make([]string, len(ratios))
	for i, ratio := range ratios {
		regions[i] = ratio.Region
	}
	chosen, err := model.ChooseRegions(m.Whole, regions)
	if err != nil {
		return nil, fmt.Errorf("K0: %w", err)
	}
	l := &m.WholeLayout
	for e, i := range chosen {
		if i == model.Absent && l.Of[e] != model.Absent {
			return nil, fmt.Errorf("K0: none is given for %s, in region %q; give it one, or give one to all",
				model.DescribeElement(m.Whole, int32(e)), l.Regions[l.Of[e]])
		}
	}
	up := m.Up()
	vertical := (&tensor.Mat{up.Scale(up[0]), up.Scale(up[1]), up.Scale(up[2])}).Sym()
	return &Stress{
		model: m, origin: origin, ratios: ratios, chosen: chosen, water: water, overburden: newOverburden(m, water, m.OpenFaces(water)),
		up: up, vertical: vertical, level: tensor.Sym{1, 1, 1}.Sub(vertical),
	}, nil
}

// At returns the effective stress at a point of an element of the whole mesh.
func (s *Stress) At(e int32, x tensor.Vec) tensor.Sym {
	l := &s.model.WholeLayout
	effective := s.overburden.at(x) - l.Materials[l.Of[e]].BiotCoefficient()*s.water.Pressure(s.up.Dot(x))
	return s.vertical.Add(s.level.Scale(s.ratios[s.chosen[e]].K0)).Scale(-effective)
}

// Describe names a stress that a material has refused.
func (s *Stress) Describe(e int32, stress tensor.Sym) (origin, name string) {
	if stress.P() < 0 {
		return s.origin, "K0 gives tension, as the pore pressure exceeds the weight above"
	}
	return s.origin, fmt.Sprintf("K0 = %g", s.ratios[s.chosen[e]].K0)
}
