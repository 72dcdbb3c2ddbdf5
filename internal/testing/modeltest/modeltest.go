// Package modeltest makes small models, and their conditions, for the tests of the middle layer.
package modeltest

import (
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/mesh"
)

// Quiet is a listener that drops what it hears. A model's Log still has it.
type Quiet struct{}

// Note does nothing.
func (Quiet) Note(string) {}

// Warn does nothing.
func (Quiet) Warn(string) {}

// Check ends the test at an error.
func Check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Elastic returns a material of unit density.
func Elastic(tb testing.TB, young, poisson float64) *model.Material {
	tb.Helper()
	law, err := constitutive.NewElastic(constitutive.Young(young, poisson))
	Check(tb, err)
	return &model.Material{Law: law, Density: 1}
}

// Uniform defines a model of one material.
func Uniform(m *mesh.Mesh, material *model.Material) model.Definition {
	return model.Definition{Name: "model", Mesh: m, Materials: []model.Assignment{{Region: "all", Material: material}}}
}

// Start returns a model that is free of stress. world is nil for one process.
func Start(tb testing.TB, d model.Definition, world *ranks.World) *model.Model {
	tb.Helper()
	m, err := model.New(d, world, Quiet{})
	Check(tb, err)
	Check(tb, m.Start(nil, model.Water{}))
	return m
}

// Schedule returns the conditions of a stage of unit duration, on the model's part, with their constraints.
func Schedule(tb testing.TB, m *model.Model, conditions ...bc.Condition) (*bc.Schedule, *constraint.Set) {
	tb.Helper()
	schedule, err := bc.NewSchedule(m.Whole, bc.Stage{Conditions: conditions, Lasting: m.Lasting, Active: m.WholeLayout.Active()})
	Check(tb, err)
	schedule = schedule.Within(m.Part)
	return schedule, constraint.New(schedule, m.Part)
}

// Fix holds the named axes of a set, as in Fix("zmin", "xz").
func Fix(set, axes string) bc.Condition {
	c := bc.Condition{Kind: bc.Fix, Set: set}
	for _, axis := range axes {
		c.Axes[axis-'x'] = true
	}
	return c
}

// Pressure pushes on a surface.
func Pressure(set string, p float64) bc.Condition {
	return bc.Condition{Kind: bc.Pressure, Set: set, Value: bc.Number(p)}
}

// Said reports whether a note or a warning of the model has held the words.
func Said(m *model.Model, words string) bool {
	for _, remark := range m.Log.Remarks() {
		if strings.Contains(remark.Text, words) {
			return true
		}
	}
	return false
}
