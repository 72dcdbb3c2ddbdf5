package model

import (
	"fmt"
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/tensor"
)

// initialStress is one call of AddInitialStress.
type initialStress struct {
	elements []int32
	stress   func(x tensor.Vec) (tensor.Sym, error)
	origin   string
}

// AddInitialStress sets the stress that Start gives a region. Where regions overlap
// the later call holds. Errors found later begin with origin.
func (m *Model) AddInitialStress(region string, stress func(x tensor.Vec) (tensor.Sym, error), origin string) error {
	elements, err := m.Whole.Region(region)
	if err != nil {
		return ErrorAt(origin, "initial_stress: %w", err)
	}
	m.initialStresses = append(m.initialStresses, initialStress{elements, stress, origin})
	return nil
}

// HasInitialStress reports whether AddInitialStress has been called.
func (m *Model) HasInitialStress() bool { return m.initialStresses != nil }

// GroundStress is an initial stress for the elements that have none of their own.
type GroundStress interface {
	// At returns it at a point of an element of the whole mesh. Many goroutines call it.
	At(e int32, x tensor.Vec) tensor.Sym
	// Describe returns where a stress that a material has refused was asked for, and its name.
	Describe(e int32, stress tensor.Sym) (origin, name string)
}

// starter gives the points of the body their first states.
type starter struct {
	m      *Model
	given  []*initialStress // by element of the whole mesh, or nil
	ground GroundStress
}

// Start builds the body and its initial state, under a water table. ground may be nil.
func (m *Model) Start(ground GroundStress, water Water) error {
	vector := m.Space.NewVector
	m.Now = State{Displacement: vector(), Internal: vector(), External: vector(), Reaction: vector(), Water: water}
	s := starter{m: m, ground: ground}
	for i := range m.initialStresses {
		if s.given == nil {
			s.given = make([]*initialStress, m.Whole.NumElements())
		}
		for _, e := range m.initialStresses[i].elements {
			s.given[e] = &m.initialStresses[i]
		}
	}
	if err := m.RenewBody(); err != nil {
		return ErrorAt(m.Definition.Origin, "%w", err)
	}
	if err := m.World.Agree(s.startAll()); err != nil {
		return err
	}
	m.Body.Settle()
	if s.given != nil || s.ground != nil {
		m.Body.CommittedForces(m.Now.Internal)
		m.Now.LargestForce, m.Now.Work.Internal = m.Space.Norm(m.Now.Internal), m.ElasticEnergy()
	} else if m.Layout.Any(func(material *Material) bool { return material.OCR != 0 }) {
		m.Log.WarnOnce(m.Definition.Origin, "ocr has no initial stress to act on, so only pc counts; give K0 or initial_stress")
	}
	m.Stability = Stability{}
	m.layOutStability()
	return nil
}

// startAll returns the first element's error. Where it calls the user's functions, which may keep
// variables between calls, it works on one goroutine and every rank visits every element.
func (s *starter) startAll() error {
	grain, elements, wholeOf := 256, len(s.m.Layout.Of), s.m.Part.WholeElement
	if s.given != nil || s.m.Layout.Any(func(m *Material) bool { return m.Pc != nil }) {
		grain, elements, wholeOf = len(s.m.WholeLayout.Of), len(s.m.WholeLayout.Of), func(e int32) int32 { return e }
	}
	errs := make([]error, (elements+grain-1)/grain)
	scratch := make([]pointScratch, parallel.Workers())
	parallel.Each(len(errs), func(id, task int) {
		for i := task * grain; i < min((task+1)*grain, elements) && errs[task] == nil; i++ {
			if e := wholeOf(int32(i)); s.m.WholeLayout.Of[e] != Absent {
				errs[task] = s.startElement(e, &scratch[id])
			}
		}
	})
	if i := slices.IndexFunc(errs, func(err error) bool { return err != nil }); i >= 0 {
		return errs[i]
	}
	return nil
}

type pointScratch struct {
	assembly.Probe
	spare constitutive.State
}

// state returns where a point of an element of the whole mesh is to start: in the
// body, or in a spare state if another rank holds it.
func (w *pointScratch) state(p *partition.Part, body *assembly.Body, material *Material, whole int32, q int) constitutive.State {
	if e := p.Element(whole); e != partition.None {
		return body.State(e, q)
	}
	w.spare = append(w.spare[:0], make([]float64, material.Law.StateSize())...)
	return w.spare
}

// startElement takes an element of the whole mesh.
func (s *starter) startElement(e int32, w *pointScratch) (err error) {
	material := s.m.WholeLayout.Materials[s.m.WholeLayout.Of[e]]
	state := func(q int) constitutive.State { return w.state(s.m.Part, s.m.Body, material, e, q) }
	if s.given == nil && s.ground == nil && material.Pc == nil {
		// The usual case needs no positions, unless it fails.
		if material.Start(state(0), tensor.Sym{}, tensor.Vec{}) == nil {
			for q := 1; q < s.m.Points(e); q++ {
				copy(state(q), state(0))
			}
			return nil
		}
	}
	positions, _ := w.Points(s.m.formulations.current, e)
	for q, x := range positions {
		var stress tensor.Sym
		origin, source := s.m.Definition.Origin, "no initial stress"
		if s.given != nil && s.given[e] != nil {
			origin, source = s.given[e].origin, "initial_stress"
			stress, err = s.given[e].stress(x)
			if err != nil {
				return err
			}
		} else if s.ground != nil {
			stress = s.ground.At(e, x)
		}
		if err := material.Start(state(q), stress, x); err != nil {
			if s.ground != nil && (s.given == nil || s.given[e] == nil) {
				origin, source = s.ground.Describe(e, stress)
			}
			return ErrorAt(origin, "%s: %w", source, fmt.Errorf("element %d at %s: %w", s.m.Whole.ElementID(e), humanize.Point(x), err))
		}
	}
	return nil
}
