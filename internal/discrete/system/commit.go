package system

import (
	"slices"

	"example.com/fem/internal/algebra/vector"
)

// Commit makes the evaluated state the model's.
func (s *System) Commit() {
	now := &s.model.Now
	s.largestLoad = max(s.largestLoad, s.Load())
	vector.AddScaled(now.Displacement, 1, s.increment.Displacement)
	s.addWork()
	for _, t := range s.terms {
		t.Commit(s.increment)
	}
	s.sumInto(&now.Internal, Internal)
	s.sumInto(&now.External, External)
	s.sumInto(&now.Following, Following)
	s.sumInto(&now.Inertial, Inertial)
	vector.SetSum(now.Reaction, now.Internal, -1, now.External)
	vector.AddScaled(now.Reaction, -1, now.Following)
	vector.AddScaled(now.Reaction, 1, s.residual.Vector[:len(now.Reaction)]) // which the free directions hold, and is no reaction
	vector.AddScaled(now.Reaction, 1, now.Inertial)
	s.addWork()
	now.LargestForce = s.residual.Reference
}

func (s *System) has(kind Kind) bool {
	return slices.ContainsFunc(s.terms, func(t term) bool { return t.kind == kind })
}

// sumInto sets one of the state's forces to the sum of a kind, or to nil if there is no such term.
func (s *System) sumInto(dst *[]float64, kind Kind) {
	if !s.has(kind) {
		*dst = nil
		return
	}
	if *dst == nil {
		*dst = s.model.Space.NewVector()
	}
	s.sum(*dst, func(k Kind) bool { return k == kind })
}

// addWork adds half the work of the model's forces on the increment: it is called before their change
// and after. Loads and reactions are taken as what balances the stresses and inertia, which also
// counts those that hold an initial stress or fade after an excavation.
func (s *System) addWork() {
	m := s.model
	work, increment := &m.Now.Work, s.increment.Displacement
	half := m.Space.Dot(m.Now.Internal, increment) / 2
	work.Internal += half
	work.External += half
	if m.Now.Inertial == nil {
		return
	}
	half = m.Space.Dot(m.Now.Inertial, increment) / 2
	work.External += half
	if !s.has(Inertial) { // statics brings to rest a body that dynamics left out of balance, as damping would have
		work.Damping += half
	}
}
