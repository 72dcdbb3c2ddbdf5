package model

import (
	"errors"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

// Material is a law with the properties that are no part of it. Regions that
// share one *Material are averaged together at nodes.
type Material struct {
	Description string // the constructor as the deck gave it

	Origin string // where that was written
	// DefaultDilation says that it has friction, and was given no dilation.
	DefaultDilation bool

	Law     constitutive.Material
	Density float64
	Biot    *float64 // nil: one
	// Permeability is hydraulic conductivity over the water's unit weight. Without it there is no excess pore pressure.
	Permeability *float64
	Storage      float64

	// With either of these, a point's pc is the greater of Pc at its position and
	// OCR times the pc that puts its initial stress on the surface.
	Pc  func(x tensor.Vec) (float64, error)
	OCR float64
}

// BiotCoefficient returns the share of the pore pressure that the skeleton feels.
func (m *Material) BiotCoefficient() float64 {
	if m.Biot == nil {
		return 1
	}
	return *m.Biot
}

// Porous reports whether the material can carry an excess pore pressure.
func (m *Material) Porous() bool { return m.Permeability != nil && m.BiotCoefficient() > 0 }

// Start makes s a virgin state at x. It may call the deck, so one goroutine
// must make all the calls if there is a Pc.
func (m *Material) Start(s constitutive.State, stress tensor.Sym, x tensor.Vec) (err error) {
	if m.Pc == nil && m.OCR == 0 {
		return m.Law.Start(s, stress)
	}
	var pc, least float64
	if m.Pc != nil {
		pc, err = m.Pc(x)
		if err != nil {
			return err
		}
	}
	if m.OCR != 0 {
		least, err = constitutive.LeastPc(m.Law, stress)
		if err != nil {
			return err
		}
		if least == 0 && pc == 0 {
			return errors.New("ocr needs an initial pressure, from K0 or initial_stress; or give a least pc beside it")
		}
	}
	return constitutive.StartWithPc(m.Law, s, stress, max(pc, m.OCR*least))
}

// Assignment gives a region its material.
type Assignment struct {
	Region   string
	Material *Material
}

// Viscoelastic reports whether the law creeps inside its yield surface, as only one from outside the module can.
func (m *Material) Viscoelastic() bool {
	traits := m.Law.Traits()
	if !traits.RateDependent || constitutive.IsIsotropic(m.Law) {
		return false
	}
	if !traits.Plastic {
		return true
	}
	// Compare a very fast and a very slow step, too small to yield.
	var stresses [2]tensor.Sym
	for i, dt := range []float64{1e-30, 1e30} {
		s, strain := make(constitutive.State, m.Law.StateSize()), tensor.Sym{-3e-10, 1e-10, -2e-10, 1e-10}
		if m.Law.Start(s, tensor.Sym{}) != nil {
			return false
		}
		if flowed, err := m.Law.Update(s, s, &strain, dt, nil); flowed || err != nil {
			return false
		}
		stresses[i] = *s.Stress()
	}
	return !(stresses[0].Sub(stresses[1]).Norm() <= 1e-6*stresses[1].Norm())
}
