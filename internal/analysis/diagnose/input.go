package diagnose

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// CheckSupported returns an error that names a free motion, if the supports leave one to a layout of the whole mesh.
func CheckSupported(m *mesh.Mesh, l *model.Layout, schedule *bc.Schedule) error {
	free := constraint.FindFreeMotion(m, l.Active(), schedule)
	if free == nil {
		return nil
	}
	what := "the body is not held"
	if free.Loose {
		what = fmt.Sprintf("a loose part is not held (%d elements in region %q, among them %s, which share no face with the rest)",
			free.Elements, l.Regions[l.Of[free.First]], model.DescribeElement(m, free.First))
	}
	return fmt.Errorf("%s: it is free to %s; add a bc.fix or bc.roller that stops this", what, strings.Join(free.Motions, ", and to "))
}

// WarnOfGravity tells of a model that has gravity and no weight.
func WarnOfGravity(m *model.Model) {
	if m.Definition.Gravity != (tensor.Vec{}) && !m.Layout.Any(func(material *model.Material) bool { return material.Density > 0 }) {
		m.Log.WarnOnce(m.Definition.Origin, "the model has gravity but no material has a density, so it weighs nothing")
	}
}

// CheckWater returns what is wrong with a water table, which may be nil.
func CheckWater(m *model.Model, w *model.Water) error {
	if w == nil {
		return nil
	}
	if m.Up() == (tensor.Vec{}) {
		return errors.New("water needs gravity in fem.model, to know which way is up")
	}
	for _, region := range w.Dry {
		if _, err := m.Whole.Region(region); err != nil {
			return fmt.Errorf("water.dry: %w", err)
		}
	}
	return nil
}

// WarnOfWater catches a unit weight and densities in different units, and buoyant densities.
func WarnOfWater(m *model.Model, l *model.Layout, w *model.Water, origin string) {
	g := m.Definition.Gravity.Norm()
	if w != nil && !l.Any(func(material *model.Material) bool {
		return material.Density*g >= material.BiotCoefficient()*w.UnitWeight
	}) {
		m.Log.WarnOnce(origin, fmt.Sprintf("every material is lighter than the water, of unit weight %g; "+
			"density is that of the whole mixture, and unit_weight is a density times gravity", w.UnitWeight))
	}
}

// WarnOfDrains names the drains that touch no ground with a permeability.
func WarnOfDrains(m *model.Model, l *model.Layout, conditions []bc.Condition) {
	porous := func(e int32) bool { return l.Of[e] != model.Absent && l.Materials[l.Of[e]].Porous() }
	for _, c := range conditions {
		if c.Kind != bc.Drained {
			continue
		}
		nodes, err := m.Whole.NodeSet(c.Set)
		if err == nil && !slices.ContainsFunc(nodes, func(n int32) bool { return slices.ContainsFunc(m.Whole.ElementsAt(n), porous) }) {
			m.Log.WarnOnce(c.Origin, fmt.Sprintf("bc.drained(%q) touches no material with a permeability in this stage, so it drains nothing", c.Set))
		}
	}
}

// WarnOfDilation tells of undrained soil that would gain strength without end from the suction of its own dilation.
func WarnOfDilation(m *model.Model, l *model.Layout) {
	for i, material := range l.Materials {
		if l.Used[i] && material.Porous() && material.DefaultDilation {
			m.Log.WarnOnce(material.Origin, "this soil is loaded undrained, and its dilation was left at the default, which is its friction; "+
				"dilation draws suction, so that its strength grows without end; give dilation = 0, or the angle that you mean")
		}
	}
}
