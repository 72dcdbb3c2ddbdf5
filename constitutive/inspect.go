package constitutive

import (
	"fmt"

	"example.com/fem/tensor"
)

// These optional interfaces are for the laws of this package alone.
type (
	// compacting is a law with a hardening pressure. A wrapper forwards the three
	// methods to Pc, StartWithPc and LeastPc.
	compacting interface {
		pc(s State) float64
		startWithPc(s State, stress tensor.Sym, pc float64) error
		leastPc(stress tensor.Sym) (float64, error)
	}
	// ambiguous reports whether the step's active surfaces leave its stress not unique.
	ambiguous interface{ ambiguous(next, prev State) bool }
)

// Backstress returns the sum of the backstresses, zero for a law with none.
func Backstress(m Material, s State) tensor.Sym {
	if law, ok := m.(Backstressed); ok {
		return law.Backstress(s)
	}
	return tensor.Sym{}
}

// Pc returns the hardening pressure of a cap or of Cam Clay, zero for other laws.
func Pc(m Material, s State) float64 {
	if law, ok := m.(compacting); ok {
		return law.pc(s)
	}
	return 0
}

// StartWithPc is Start with a hardening pressure in place of the material's own,
// so that pc can differ from point to point. It is an error for a law with no pc.
func StartWithPc(m Material, s State, stress tensor.Sym, pc float64) error {
	if law, ok := m.(compacting); ok {
		return law.startWithPc(s, stress, pc)
	}
	return errNoPc(m)
}

// LeastPc returns the hardening pressure that puts the stress on the cap or the
// ellipse. It is zero for a cap under no pressure, where any pc will do, and an
// error if no pc admits the stress or the law has none.
func LeastPc(m Material, stress tensor.Sym) (float64, error) {
	if law, ok := m.(compacting); ok {
		return law.leastPc(stress)
	}
	return 0, errNoPc(m)
}

func errNoPc(m Material) error { return fmt.Errorf("material.%s has no pc", m.Traits().Name) }

// Continuum writes the tangent for continued loading: inviscid, with all the
// surfaces that the last step left active. It is the elastic tangent unless that
// step flowed. For a law that is not Flowing it is the tangent of a very short step
// that flows on, which at a corner of the surface may leave some faces out.
func Continuum(m Material, s State, flowed bool, dst *tensor.Tangent) {
	if law, ok := m.(Flowing); ok && flowed {
		law.Continuum(s, dst)
		return
	}
	if flowed {
		p := newProbe(m)
		defer probes.Put(p)
		if p.findFlowing(m, s) {
			*dst = p.tangent
			return
		}
	}
	ElasticTangent(m, s, dst)
}

// Doubt is a set of reasons to distrust a step that a law has taken as defined.
type Doubt uint8

// The reasons.
const (
	// NegativeDissipation is (stress - backstress) : dep < 0, against the second law.
	NegativeDissipation Doubt = 1 << iota
	// NotUnique is a singular interaction between active surfaces.
	NotUnique
)

// Doubts examines the step from prev to next. Only a material whose Traits are
// Doubtful can give any.
func Doubts(m Material, next, prev State) (doubt Doubt) {
	flow := next.PlasticStrain().Sub(prev.PlasticStrain())
	if flow == (tensor.Sym{}) {
		return 0
	}
	stress := next.Stress().Sub(Backstress(m, next))
	// The flow is a difference, whose rounding goes with the whole plastic strain.
	if stress.Dot(flow) < -stress.Norm()*(1e-9*flow.Norm()+1e-14*next.PlasticStrain().Norm()) {
		doubt |= NegativeDissipation
	}
	if law, ok := m.(ambiguous); ok && law.ambiguous(next, prev) {
		doubt |= NotUnique
	}
	return doubt
}
