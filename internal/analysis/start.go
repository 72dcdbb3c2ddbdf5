package analysis

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/base/spell"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/tensor"
)

// prestress is one call of InitialStress.
type prestress struct {
	elements []int32
	stress   func(x tensor.Vec) (tensor.Sym, error)
	origin   string
}

// starter gives the points of the body their first states.
type starter struct {
	*Model
	given  []*prestress // by element of the whole mesh, or nil
	ground groundStress
	first  *Stage
}

// startBody builds the initial state. A first, geostatic stage has a part in it.
func (m *Model) startBody() (err error) {
	if err := m.world.Agree(m.takeStoredFormulations()); err != nil {
		return err
	}
	m.now = equilibrium{displacement: m.newVector(), internal: m.newVector(), external: m.newVector(), reaction: m.newVector()}
	s := starter{Model: m}
	if len(m.pending) > 0 {
		if err := s.takeGround(&m.pending[0]); err != nil {
			return err
		}
	}
	for i := range m.prestress {
		if s.given == nil {
			s.given = make([]*prestress, m.whole.NumElements())
		}
		for _, e := range m.prestress[i].elements {
			s.given[e] = &m.prestress[i]
		}
	}
	if m.body, err = m.newBody(&m.layout); err != nil {
		return errorAt(m.definition.Origin, "%w", err)
	}
	if err := m.world.Agree(s.startAll()); err != nil {
		return err
	}
	if m.body.Settle(); s.given != nil || s.ground != nil {
		m.body.CommittedForces(m.now.internal)
		m.now.largestForce, m.now.work.internal = m.norm(m.now.internal), m.elasticEnergy()
	} else if m.layout.any(func(material *Material) bool { return material.OCR != 0 }) {
		m.warnOnce(m.definition.Origin, "ocr has no initial stress to act on, so only pc counts; give K0 or initial_stress")
	}
	return nil
}

func (s *starter) takeGround(stage *Stage) error {
	g, ok := stage.Kind.(Geostatic)
	if !ok {
		return nil
	}
	l, _, err := s.plan.after(s.whole, stage)
	if err != nil {
		return stage.blame(err)
	}
	s.setLayout(l)
	stage.Remove, stage.Add = nil, nil
	if err := errors.Join(s.checkWater(stage.Water), g.check(s.Model, &s.plan, true)); err != nil || g.K0 == nil {
		return stage.blame(err)
	}
	s.first, s.now.water = stage, s.now.water.towards(stage.Water, 1)
	s.ground, err = g.stress(s.Model)
	return stage.blame(err)
}

// startAll returns the first element's error. If the deck has a say, it works on one
// goroutine, and every rank visits every element, since a deck's function may have a memory.
func (s *starter) startAll() error {
	grain, elements, wholeOf := 256, len(s.layout.of), s.part.WholeElement
	if s.given != nil || s.layout.any(func(m *Material) bool { return m.Pc != nil }) {
		grain, elements, wholeOf = len(s.plan.of), len(s.plan.of), func(e int32) int32 { return e }
	}
	errs := make([]error, (elements+grain-1)/grain)
	scratch := make([]pointScratch, parallel.Workers())
	parallel.Each(len(errs), func(id, task int) {
		for i := task * grain; i < min((task+1)*grain, elements) && errs[task] == nil; i++ {
			if e := wholeOf(int32(i)); s.plan.of[e] != absent {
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
	material := s.plan.materials[s.plan.of[e]]
	state := func(q int) constitutive.State { return w.state(s.part, s.body, material, e, q) }
	if s.given == nil && s.ground == nil && material.Pc == nil {
		// The usual case needs no positions, unless it fails.
		if err = material.Start(state(0), tensor.Sym{}, tensor.Vec{}); err == nil {
			for q := 1; q < s.points(e); q++ {
				copy(state(q), state(0))
			}
			return nil
		}
	}
	positions, _ := w.Points(s.formulations.formed, e)
	for q, x := range positions {
		var stress tensor.Sym
		k0 := -1.0
		origin, source := s.definition.Origin, "no initial stress"
		if s.given != nil && s.given[e] != nil {
			origin, source = s.given[e].origin, "initial_stress"
			if stress, err = s.given[e].stress(x); err != nil {
				return err
			}
		} else if s.ground != nil {
			origin = s.first.Origin
			stress, k0 = s.ground(e, x)
		}
		if err := material.Start(state(q), stress, x); err != nil {
			if k0 >= 0 {
				source = describeK0(stress, k0)
			}
			return errorAt(origin, "%s: %w", source, fmt.Errorf("element %d at %s: %w", s.whole.ElementID(e), spell.Point(x), err))
		}
	}
	return nil
}
