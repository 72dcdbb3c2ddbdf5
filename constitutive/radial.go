package constitutive

import (
	"fmt"
	"math"

	"example.com/fem/tensor"
)

// This file holds what laws with a circular deviatoric section share: their
// return keeps the direction of the trial deviator and changes two numbers.

const (
	sqrt3 = 1.7320508075688772935274463415058723669428
	sqrt6 = math.Sqrt2 * sqrt3

	// yieldPrecision is how far outside its surface, relative to the stress,
	// a trial still counts as elastic. Returns end on the surface to round-off.
	yieldPrecision = 1e-12
	// fourDigits is the largest relative error of a number given to four digits.
	fourDigits = 5e-4
)

// admissible reports whether q is within the strength, to the round-off of a
// stress with that mean. It is false if any of them is not a number.
func admissible(mean, q, strength float64) bool {
	return q-strength-yieldPrecision*(q+math.Abs(mean)) <= 0
}

// checkStart accepts an initial stress whose q exceeds the strength by no more
// than rounding its components to four digits explains. size is that of the
// yield function's terms; it caps the allowance under a high pressure.
func checkStart(mean, q, strength, size float64) error {
	if !finite(mean + q) {
		return ErrNotFinite
	}
	if admissible(mean, q, strength+fourDigits*min(size+math.Abs(mean), 10*size)) {
		return nil
	}
	p := 0 - mean // never prints as -0
	if strength < 0 {
		return fmt.Errorf("%w: p = %.6g is more tension than the apex carries", ErrOutsideSurface, p)
	}
	return fmt.Errorf("%w: q = %.6g, where the strength at p = %.6g is %.6g", ErrOutsideSurface, q, p, strength)
}

// radialReturn takes a stress between two points of the (mean, q) plane.
type radialReturn struct {
	trialMean, trialQ float64
	mean, q           float64
}

// apply moves s from the trial stress to the returned one, and writes the unit
// deviator to n: zero if the trial has none.
func (r *radialReturn) apply(s, n *tensor.Sym) {
	inverse := 0.0
	if r.trialQ > 0 {
		inverse = sqrt6 / 2 / r.trialQ
	}
	a, b, c, third := s[0]-s[1], s[1]-s[2], s[2]-s[0], inverse*(1.0/3)
	n[0], n[1], n[2] = (a-c)*third, (b-a)*third, (c-b)*third
	n[3], n[4], n[5] = s[3]*inverse, s[4]*inverse, s[5]*inverse
	radius := r.q * (sqrt6 / 3)
	s[0], s[1], s[2] = r.mean+radius*n[0], r.mean+radius*n[1], r.mean+radius*n[2]
	s[3], s[4], s[5] = radius*n[3], radius*n[4], radius*n[5]
}

// flow completes the header of s, which holds the trial stress and the old
// history, and writes the unit deviator to n. eqps grows by increment.
func (r *radialReturn) flow(s State, h *hooke, increment float64, n *tensor.Sym) {
	r.apply(s.Stress(), n)
	volume := (r.trialMean - r.mean) / h.bulk
	along, normal := increment*(sqrt6/2), volume*(1.0/3)
	plastic := (*tensor.Sym)(s[plasticStrainAt:])
	for i := range 3 {
		plastic[i] += along*n[i] + normal
		plastic[i+3] += along * n[i+3]
	}
	s[eqpsAt] += increment
	s[plasticWorkAt] += r.q*increment + r.mean*volume
}

// coaxialTangent is across Pdev + nn n⊗n + ni n⊗I + in I⊗n + ii I⊗I, for a unit
// deviator n and the deviatoric projector Pdev.
type coaxialTangent struct{ across, nn, ni, in, ii float64 }

func (c coaxialTangent) finite() bool { return finite(c.across + c.nn + c.ni + c.in + c.ii) }

func (c coaxialTangent) write(dst *tensor.Tangent, n *tensor.Sym) {
	n0, n1, n2, n3, n4, n5 := n[0], n[1], n[2], n[3], n[4], n[5]
	for i := range dst {
		// Row i is a n + b I, plus the diagonal.
		a, b := c.nn*n[i], c.ni*n[i]
		if i < 3 {
			a, b = a+c.in, b+(c.ii-c.across*(1.0/3))
		}
		row := &dst[i]
		row[0], row[1], row[2], row[3], row[4], row[5] = a*n0+b, a*n1+b, a*n2+b, a*n3, a*n4, a*n5
		row[i] += c.across
	}
}

// unitDeviator returns the direction of the deviator of s, whose q is given.
func unitDeviator(s tensor.Sym, q float64) (n tensor.Sym) {
	r := radialReturn{trialQ: q}
	r.apply(&s, &n)
	return n
}

// leastResistance, times 3 G, stands in for a resistance to flow that softening
// has used up. The stress would jump there, and the tangent is all but infinite.
const leastResistance = 1e-9
