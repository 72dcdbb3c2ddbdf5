package bc

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/mesh"
)

// Stage is what one stage declares, and the body that it finds.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Give the conditions to a stage of a model in package [example.com/fem].
type Stage struct {
	Conditions []Condition
	Duration   float64 // 0: one
	Ramp       Ramp    // the default is to ramp
	// Proportional makes every load ramp straight to its value at the end, functions
	// too, and go on past that for later times.
	Proportional bool

	Lasting      Lasting   // from the stage before, on the same mesh
	Active       []bool    // by element; nil: all of them
	Displacement []float64 // at the start; nil: zero
}

// Lasting holds the conditions that a stage leaves in force, at their final
// values. The zero value holds none.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Give the conditions to a stage of a model in package [example.com/fem].
type Lasting struct {
	supports []support
	loads    []load
	surfaces []surface
	body     geometry.Body
}

// Schedule gives the supports and loads at any time within one stage.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Give the conditions to a stage of a model in package [example.com/fem].
type Schedule struct {
	mesh         *mesh.Mesh
	part         *partition.Part // that nodal vectors cover; nil for the whole mesh
	body, before geometry.Body   // in this stage and the last
	duration     float64
	ramped       bool
	proportional bool
	postpones    bool
	start        []float64 // displacement; nil: zero
	inherits     []load    // the loads of the stage before, as they were left
	warnings     []string

	supports []support
	loads    []load
	surfaces []surface
	released []release
	held     heldNodes
}

type release struct {
	nodes  []int32
	ramped bool
}

// NewSchedule combines a stage's conditions with those that last from earlier stages.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Give the conditions to a stage of a model in package [example.com/fem].
func NewSchedule(m *mesh.Mesh, stage Stage) (*Schedule, error) {
	s := &Schedule{
		mesh: m, body: geometry.NewBody(m, stage.Active), duration: stage.Duration, ramped: stage.Ramp.Or(true), proportional: stage.Proportional,
		before:   stage.Lasting.body,
		inherits: stage.Lasting.loads,
		supports: slices.Clone(stage.Lasting.supports),
		surfaces: slices.Clone(stage.Lasting.surfaces),
		loads:    slices.Clone(stage.Lasting.loads),
	}
	if s.duration == 0 {
		s.duration = 1
	}
	if stage.Displacement != nil && len(stage.Displacement) != 3*len(m.Nodes()) || stage.Active != nil && len(stage.Active) != m.NumElements() {
		return nil, errors.New("bc: the stage's displacement or active elements do not fit the mesh")
	}
	if stage.Lasting.supports != nil || slices.ContainsFunc(stage.Conditions, func(c Condition) bool { return c.Kind == Displacement }) {
		s.start = slices.Clone(stage.Displacement)
	}
	s.noteResets(stage.Displacement)
	for _, c := range stage.Conditions {
		if err := s.declare(&c); err != nil {
			return nil, c.wrap(err)
		}
	}
	if err := s.hold(); err != nil {
		return nil, err
	}
	s.checkAbsorbing()
	return s, nil
}

// Warnings returns what looks like a mistake in the stage's conditions.
func (s *Schedule) Warnings() []string { return s.warnings }

func (s *Schedule) warn(c *Condition, format string, args ...any) {
	s.warnings = append(s.warnings, c.wrap(fmt.Errorf(format, args...)).Error())
}

func (s *Schedule) declare(c *Condition) error {
	set, err := s.mesh.Canonical(c.Set)
	if err != nil {
		return err
	}
	c.Set = set
	switch c.Kind {
	case Fix, Displacement, Roller, Rigid:
		return s.declareSupport(c)
	case Pressure, Traction, Force, Drained:
		return s.declareLoad(c)
	case Absorbing:
		return s.declareSurface(c)
	case Release:
		s.release(c)
		return nil
	}
	return errors.New("no such kind of condition")
}

func (s *Schedule) release(c *Condition) {
	ramped, found := c.Ramp.Or(s.ramped) || s.proportional, false
	ends := func(earlier *Condition) bool {
		match := earlier.Set == c.Set && (c.Ends == 0 || c.Ends.family() == earlier.Kind.family())
		found = found || match
		return match
	}
	s.supports = slices.DeleteFunc(s.supports, func(earlier support) bool {
		if !ends(earlier.Condition) {
			return false
		}
		s.released = append(s.released, release{earlier.nodes, ramped})
		return true
	})
	s.surfaces = slices.DeleteFunc(s.surfaces, func(earlier surface) bool { return ends(earlier.Condition) })
	for i := range s.loads {
		if ends(s.loads[i].Condition) {
			s.loads[i].end([3]bool{ramped, ramped, ramped})
		}
	}
	if !found {
		s.warn(c, "there is no such earlier condition on this set, so nothing is released")
	}
}

// Postpone says that the stage has not moved its supports after all, so that the
// stage after End takes them to their displacements.
func (s *Schedule) Postpone() { s.postpones = true }

// End returns the conditions as they stand at time t, for the next stage.
func (s *Schedule) End(t float64) (Lasting, error) {
	lasting := Lasting{supports: slices.Clone(s.supports), surfaces: slices.Clone(s.surfaces), body: s.body}
	for i := range lasting.surfaces {
		lasting.surfaces[i].inherited = true
	}
	for i := range lasting.supports {
		if by := &lasting.supports[i]; !by.inherited {
			by.inherited, by.endedAt, by.postponed = true, t, by.Kind == Displacement
		}
		lasting.supports[i].postponed = lasting.supports[i].postponed && s.postpones
	}
	for i := range s.loads {
		frozen, err := s.freeze(&s.loads[i], t)
		if err != nil {
			return Lasting{}, s.loads[i].wrap(err)
		}
		if frozen.acts() {
			lasting.loads = append(lasting.loads, frozen)
		}
	}
	return lasting, nil
}
