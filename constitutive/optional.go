package constitutive

import (
	"errors"
	"fmt"

	"example.com/fem/tensor"
)

// A Material may implement any of the interfaces in this file. Like its other methods, theirs
// must be safe from many goroutines.

// Reducible is a law whose strength can be reduced, as a safety stage needs of every plastic law.
type Reducible interface {
	// Reduced returns the law with its strength divided by r.Factor, which is positive, and with no
	// viscosity. That law has the same elasticity, and can go on from the states of this one.
	Reduced(r Reduction) (Material, error)
}

// EnergyStoring is a law that knows its elastic energy. A law whose elasticity is
// nonlinear needs it for a true account of energy; see StoredEnergy.
type EnergyStoring interface {
	// StoredEnergy returns the elastic energy per unit volume in state s.
	StoredEnergy(s State) float64
}

// Flowing is a plastic law that knows its continuum tangent, which the stability measures judge.
// A law whose yield surface has corners needs it; see Continuum.
type Flowing interface {
	// Continuum writes the tangent for continued loading from a state that has just
	// flowed: inviscid, and with all the surfaces that the last step left active.
	Continuum(s State, dst *tensor.Tangent)
}

// Backstressed is a law with kinematic hardening. Its Traits say Kinematic.
type Backstressed interface {
	// Backstress returns the centre of the yield surface in state s.
	Backstress(s State) tensor.Sym
}

// Check returns an error if the results of a solver would misread a law's states.
// The laws of this package always pass.
func Check(m Material) error {
	if m == nil {
		return errors.New("the material has no law")
	}
	traits, size := m.Traits(), m.StateSize()
	_, backstressed := m.(Backstressed)
	switch {
	case size < stressSize:
		return fmt.Errorf("the law %q has a state of %d numbers, but the stress alone takes %d", traits.Name, size, stressSize)
	case traits.Plastic && size < headerSize:
		return fmt.Errorf("the plastic law %q has a state of %d numbers, but the stress, the plastic strain, eqps and the plastic work take %d",
			traits.Name, size, headerSize)
	case traits.Kinematic && !backstressed:
		return fmt.Errorf("the law %q says that it is Kinematic, but has no method Backstress", traits.Name)
	case !traits.Plastic && size >= headerSize && writesPlasticHeader(m):
		return fmt.Errorf("the law %q is not Plastic, but uses numbers 6 to 13 of its state, which would be read as plastic strain and work; "+
			"leave those zero, and begin its own variables at 14", traits.Name)
	}
	return nil
}

// writesPlasticHeader tries steps from small to large, in which every component of strain differs.
func writesPlasticHeader(m Material) bool {
	s := make(State, m.StateSize())
	if m.Start(s, tensor.Sym{}) != nil {
		return false
	}
	for _, size := range []float64{1e-6, 1e-3, -1e-1} {
		strain := tensor.Sym{1, -0.3, 0.5, 0.2, -0.7, 0.4}.Scale(size)
		if _, err := m.Update(s, s, &strain, 1, nil); err != nil {
			return false
		}
		if [headerSize - stressSize]float64(s[stressSize:]) != [headerSize - stressSize]float64{} {
			return true
		}
	}
	return false
}
