package constitutive

import "example.com/fem/tensor"

// State is the history of one material point. States are flat so that those of
// a whole mesh can lie in one slice, and copying the numbers copies the state.
//
// Numbers 0 to 5 are the stress. In a state of 14 numbers or more, 6 to 11 are the plastic
// strain, 12 is eqps and 13 is the plastic work, and the law's own variables follow.
// A plastic law keeps these up to date, and any other law leaves them zero.
type State []float64

// The layout of the header that State describes.
const (
	stressSize      = 6
	plasticStrainAt = stressSize
	eqpsAt          = plasticStrainAt + 6
	plasticWorkAt   = eqpsAt + 1
	headerSize      = plasticWorkAt + 1
)

// Stress returns the stress, which aliases the first six numbers of s.
func (s State) Stress() *tensor.Sym { return (*tensor.Sym)(s) }

// PlasticStrain returns the plastic strain, zero for an elastic material.
func (s State) PlasticStrain() tensor.Sym {
	if len(s) < headerSize {
		return tensor.Sym{}
	}
	return tensor.Sym(s[plasticStrainAt:])
}

// Eqps returns the accumulated deviatoric plastic strain, the sum of
// sqrt(2/3 de:de), zero for an elastic material.
func (s State) Eqps() float64 {
	if len(s) < headerSize {
		return 0
	}
	return s[eqpsAt]
}

// PlasticWork returns the sum of each step's final stress times its plastic
// strain, zero for an elastic material.
func (s State) PlasticWork() float64 {
	if len(s) < headerSize {
		return 0
	}
	return s[plasticWorkAt]
}

// reset makes s a state with no history.
func (s State) reset(stress tensor.Sym) {
	clear(s)
	*s.Stress() = stress
}

// copyHistory copies the header of prev, except for the stress.
func (s State) copyHistory(prev State) {
	// A local copy spares the call to memmove that possible overlap would cost.
	history := [headerSize - stressSize]float64(prev[stressSize:])
	*(*[headerSize - stressSize]float64)(s[stressSize:]) = history
}
