package fem

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/post"
	"example.com/fem/internal/base/suggest"
	"example.com/fem/io/vtk"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// State is a view of a model in equilibrium. One that Solve returns is valid until the model
// runs another stage, and one that a function is given until that returns. After that, its
// queries return an error.
//
// A field is named as in a deck: "displacement", "velocity", "stress", "strain", "p", "q",
// "plastic_strain", "eqps", "pore_pressure" and the rest, or one component such as "stress_zz".
// Its value is 1 number, or x, y, z, or the plain tensor components xx, yy, zz, xy, yz, xz.
// A set is a region, a surface or a node set, and "all" is the whole body.
type State struct {
	model   *Model
	view    *analysis.State
	expired bool

	time     float64
	stages   []StageResult
	findings []diagnose.Finding
}

func (m *Model) newState(now *analysis.State) *State {
	m.updateResults(now)
	return &State{model: m, view: now, time: now.Time(), stages: slices.Clip(m.results), findings: now.Findings()}
}

func (s *State) expire() { s.expired = true }

// check refuses a state whose view would answer from a newer one.
func (s *State) check() error {
	switch {
	case s == nil || s.view == nil:
		return errors.New("fem: there is no state; see the error of Solve")
	case s.expired:
		return errors.New("fem: this state is stale: it was valid only until the function that was given it returned")
	case len(s.view.Stages()) != len(s.stages):
		return errors.New("fem: this state is stale: its model has been solved again; use the state of the latest Solve")
	}
	return nil
}

// At returns a field at a point of the undeformed body. Values at integration points
// are extrapolated to the nodes, and averaged within each material.
func (s *State) At(field string, x tensor.Vec) ([]float64, error) {
	if err := errors.Join(s.check(), finite.check("the point", x[:]...)); err != nil {
		return nil, err
	}
	return components(s.view.At(field, x))
}

// Mean returns a field's mean over a region's volume, a surface's area or a set's nodes.
func (s *State) Mean(field, set string) ([]float64, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	return components(s.view.Mean(field, set))
}

func components(v post.Value, err error) ([]float64, error) {
	if err != nil {
		return nil, err
	}
	return v.At[:v.Components], nil
}

// Max returns the greatest value of a scalar field or a component in a set: over
// integration points where the field lives there, and otherwise over nodes.
func (s *State) Max(field, set string) (float64, error) {
	if err := s.check(); err != nil {
		return 0, err
	}
	return s.view.Max(field, set)
}

// Min is like Max, for the least value.
func (s *State) Min(field, set string) (float64, error) {
	if err := s.check(); err != nil {
		return 0, err
	}
	return s.view.Min(field, set)
}

// Reaction returns the force of all supports on the body, summed over a set's nodes.
func (s *State) Reaction(set string) (tensor.Vec, error) {
	if err := s.check(); err != nil {
		return tensor.Vec{}, err
	}
	return s.view.Reaction(set)
}

// Energy is a model's energy balance. Kinetic + Elastic + Dissipated - External keeps
// its first value, but for what the time integration damps. Work is summed by the trapezoidal rule.
type Energy struct {
	Kinetic    float64
	Elastic    float64 // with that of the initial stress
	Dissipated float64 // by plastic flow, damping and absorbing boundaries
	External   float64 // the work of loads, weight, water and moving supports
}

// Energy returns the model's energy balance.
func (s *State) Energy() (Energy, error) {
	if err := s.check(); err != nil {
		return Energy{}, err
	}
	e, err := s.view.Energy()
	return Energy{Kinetic: e.Kinetic, Elastic: e.Elastic, Dissipated: e.Dissipated, External: e.External}, err
}

// History returns a record's values, or those of "time": one for the initial state and one
// for each step. A record's function sees the rows before its own. The slice is read-only.
func (s *State) History(name string) ([]float64, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	i, found := s.model.columns[name]
	if !found {
		return nil, fmt.Errorf("the history has no column %q%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(s.model.columns))))
	}
	if history := s.view.History(); i < len(history) {
		return slices.Clip(history[i].Values), nil
	}
	return nil, nil // a record is making the first row
}

// Grid returns the body with the named fields at its nodes, or with all that it has if none
// is named. A node has one point for each material that meets there. The grid is read-only,
// and stays as it is when the model goes on.
func (s *State) Grid(fields ...string) (*vtk.Grid, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	for i, name := range fields {
		if slices.Contains(fields[:i], name) {
			return nil, fmt.Errorf("the field %q is named twice", name)
		}
	}
	if len(fields) == 0 {
		fields = nil
	}
	return s.view.Grid(fields)
}

// WriteVTU writes the Grid of those fields to a .vtu file, for ParaView. For a time
// series, call it from Definition.OnStep, and list the files with vtk.WriteCollection.
func (s *State) WriteVTU(path string, fields ...string) error {
	grid, err := s.Grid(fields...)
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := new(vtk.Encoder).Encode(&file, grid); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if slices.Contains(grid.Types, mesh.Wedge6) || slices.Contains(grid.Types, mesh.Wedge15) {
		s.model.observer.Note(path + ": the wedges are written for VTK 9.6 and earlier, and have negative volumes in 9.7 and later; " +
			"for those, write the state's Grid with vtk.Encoder{ForVTK97: true}")
	}
	return os.WriteFile(path, file.Bytes(), 0o666)
}

// Time returns the time, summed over the stages.
func (s *State) Time() float64 {
	if s == nil {
		return 0
	}
	return s.time
}

// Stages returns the outcome of each stage so far, in order. The slice is read-only.
// During Solve the last is the running stage, and changes with it.
func (s *State) Stages() []StageResult {
	if s == nil {
		return nil
	}
	return s.stages
}

// Findings returns the conditions for a well-posed model that have failed so far, in the order
// that they did. Most are looked for only under Definition.Stability.
func (s *State) Findings() (findings []Finding) {
	if s == nil {
		return nil
	}
	for _, f := range s.findings {
		findings = append(findings, Finding{
			Condition: f.Condition, Meaning: f.Meaning, Stage: f.Stage, Step: f.Step, Time: f.Time, Element: f.Element, At: f.At, Value: f.Value,
		})
	}
	return findings
}
