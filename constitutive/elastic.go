package constitutive

import (
	"fmt"

	"example.com/fem/tensor"
)

// Elasticity holds the moduli of isotropic linear elasticity, a deck's K and G.
type Elasticity struct{ Bulk, Shear float64 }

// Young returns the moduli for Young's modulus e and Poisson's ratio nu.
// The constructor that receives them checks them.
func Young(e, nu float64) Elasticity {
	return Elasticity{Bulk: e / (3 * (1 - 2*nu)), Shear: e / (2 * (1 + nu))}
}

// hooke is the elastic part that every law with constant moduli embeds.
type hooke struct {
	bulk, shear float64
	lame        float64
	stiffness   tensor.Tangent
}

func newHooke(e Elasticity) (hooke, error) {
	if !positive(e.Bulk) || !positive(e.Shear) {
		return hooke{}, fmt.Errorf("the moduli K and G must be positive and finite, that is E > 0 and -1 < nu < 0.5; got K = %g, G = %g",
			e.Bulk, e.Shear)
	}
	h := hooke{bulk: e.Bulk, shear: e.Shear, lame: e.Bulk - 2*e.Shear/3}
	coaxialTangent{across: 2 * e.Shear, ii: e.Bulk}.write(&h.stiffness, &tensor.Sym{})
	return h, nil
}

func (h *hooke) Moduli(State) (bulk, shear float64) { return h.bulk, h.shear }

func (*hooke) isotropic() bool { return true }

func (h *hooke) StoredEnergy(s State) float64 {
	return isotropicEnergy(s.Stress(), 1/(18*h.bulk), 1/(4*h.shear))
}

func (h *hooke) poisson() float64 { return h.lame / (2 * (h.lame + h.shear)) }

// predict writes the elastic trial stress. dst may be stress.
func (h *hooke) predict(dst, stress, strain *tensor.Sym) {
	mean, twoG := h.lame*(strain[0]+strain[1]+strain[2]), 2*h.shear
	dst[0] = stress[0] + (twoG*strain[0] + mean)
	dst[1] = stress[1] + (twoG*strain[1] + mean)
	dst[2] = stress[2] + (twoG*strain[2] + mean)
	dst[3] = stress[3] + twoG*strain[3]
	dst[4] = stress[4] + twoG*strain[4]
	dst[5] = stress[5] + twoG*strain[5]
}

// elasticTangent writes the elastic tangent, unless dst is nil.
func (h *hooke) elasticTangent(dst *tensor.Tangent) {
	if dst != nil {
		*dst = h.stiffness
	}
}

type elastic struct{ hooke }

// NewElastic returns an isotropic linear elastic material.
func NewElastic(e Elasticity) (Material, error) {
	h, err := newHooke(e)
	if err != nil {
		return nil, err
	}
	return &elastic{h}, nil
}

func (*elastic) StateSize() int { return stressSize }

func (*elastic) Traits() Traits { return Traits{Name: "elastic", Symmetric: true} }

func (*elastic) Start(s State, stress tensor.Sym) error {
	if !finite(stress.Norm()) {
		return ErrNotFinite
	}
	s.reset(stress)
	return nil
}

func (m *elastic) Update(next, prev State, strain *tensor.Sym, _ float64, tangent *tensor.Tangent) (bool, error) {
	s := next.Stress()
	m.predict(s, prev.Stress(), strain)
	if !finite((s[0] + s[1]) + (s[2] + s[3]) + (s[4] + s[5])) {
		return false, ErrNotFinite
	}
	m.elasticTangent(tangent)
	return false, nil
}
