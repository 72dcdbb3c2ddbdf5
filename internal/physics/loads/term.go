package loads

import (
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/system"
)

// DeadTerms returns the terms of the forces that do not depend on the displacement.
func (l *Loading) DeadTerms() []system.Term { return []system.Term{external{l}, released{loading: l}} }

// FollowerTerms returns that of the pressures that follow their faces, if any do.
func (l *Loading) FollowerTerms() []system.Term {
	if l.follower.wholePoints == 0 {
		return nil
	}
	return []system.Term{following{loading: l}}
}

// external also moves the loading on.
type external struct{ loading *Loading }

func (external) Properties() system.Properties { return system.Constant(system.External) }

func (external) Begin(system.Increment) error { return nil }

func (t external) Force(system.Increment) ([]float64, error) { return t.loading.Target.external, nil }

func (external) AddTangent(*system.Matrix, system.Increment, float64) error { return nil }

func (t external) Commit(system.Increment) {
	t.loading.Reached, t.loading.Target = t.loading.Target, t.loading.Reached
}

func (t external) Serialise(a dof.Archive) {
	t.loading.Reached.serialise(a, "reached.")
	t.loading.Target.serialise(a, "target.")
}

type released struct {
	system.Stateless
	loading *Loading
}

func (released) Properties() system.Properties { return system.Constant(system.Released) }

func (t released) Force(system.Increment) ([]float64, error) { return t.loading.Target.released, nil }

func (released) AddTangent(*system.Matrix, system.Increment, float64) error { return nil }

type following struct {
	system.Stateless
	loading *Loading
}

func (following) Properties() system.Properties { return system.Properties{Kind: system.Following} }

func (t following) Force(at system.Increment) ([]float64, error) {
	return t.loading.follower.evaluate(t.loading.Target.pressures, at.Displacement), nil
}

func (t following) AddTangent(k *system.Matrix, at system.Increment, _ float64) error {
	f := t.loading.follower
	f.AddTangent(k.Matrix(), f.pick(t.loading.Target.pressures), f.body.Moved(), at.Displacement)
	return nil
}
