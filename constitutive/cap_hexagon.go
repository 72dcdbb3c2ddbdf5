package constitutive

import (
	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// hexagon is Mohr-Coulomb's deviatoric section, given by its strength in
// triaxial compression over that in extension: A, from 1 to below 2. With
// principal stresses s1 >= s2 >= s3, the surface's q is A (s1 - s2) + (s2 - s3).
type hexagon float64

// sextant is a deviator in its principal frame.
type sextant struct {
	weight       float64 // A
	upper, lower float64 // the gaps s1 - s2, zero in compression, and s2 - s3, zero in extension
	axes         tensor.Mat
	frame        principalFrame
	// extension says which edge a return along the face's normal comes to.
	extension bool
}

func (s *sextant) set(h hexagon, deviator *tensor.Sym) {
	var e spectral.Spectrum
	e.Decompose(deviator)
	s.weight, s.axes = float64(h), e.Axes
	s.upper, s.lower = max(0, e.Values[0]-e.Values[1]), max(0, e.Values[1]-e.Values[2])
	s.frame.set(&s.axes)
	// The gaps close at the rates 2A - 1 and 2 - A.
	s.extension = s.lower*(2*s.weight-1) < s.upper*(2-s.weight)
}

func (s *sextant) q() float64 { return s.weight*s.upper + s.lower }

// descents returns how q falls over the face, and along the edge, where Koiter's
// rule shares the multiplier between two faces.
func (s *sextant) descents(shear float64) (face, edge descent) {
	a := s.weight
	face = descent{s.q(), 4 * shear * (a*a - a + 1)}
	if s.extension {
		return face, descent{a * (s.upper + s.lower/2), 3 * shear * a * a}
	}
	return face, descent{s.upper/2 + s.lower, 3 * shear}
}

// returned gives the gaps after a return to q, in which 2 G x is relief.
func (s *sextant) returned(q, relief float64, onEdge bool) (upper, lower float64) {
	switch {
	case !onEdge:
		upper = max(0, min(s.upper-relief*(2*s.weight-1), q/s.weight))
		return upper, max(0, q-s.weight*upper)
	case s.extension:
		return q / s.weight, 0
	}
	return 0, q
}

// withGaps returns the principal values of the deviator that has the given gaps.
func withGaps(upper, lower float64) tensor.Vec {
	middle := (lower - upper) * (1.0 / 3)
	return tensor.Vec{middle + upper, middle, middle - lower}
}

func unitWithGaps(upper, lower float64) tensor.Vec {
	v := withGaps(upper, lower)
	return v.Scale(1 / v.Norm())
}

// writeTangent writes the tangent after a return to the given gaps. c holds the
// rates in the meridian. At a fixed q the stress is elastic along a face, and
// resists a turn of the axes in proportion to the gap that is left.
func (s *sextant) writeTangent(dst *tensor.Tangent, c coaxialTangent, twoG, upper, lower float64, onEdge bool) {
	var n, along tensor.Vec
	switch {
	case !onEdge:
		n, along = unitWithGaps(2*s.weight-1, 2-s.weight), unitWithGaps(1, -s.weight)
	case s.extension:
		n = unitWithGaps(1, 0)
	default:
		n = unitWithGaps(0, 1)
	}
	turn := func(gap, trialGap float64) float64 {
		if gap <= 0 {
			return 0
		}
		return twoG * gap / max(gap, trialGap)
	}
	t := principalTangent{shear: tensor.Vec{turn(upper, s.upper), turn(lower, s.lower), turn(upper+lower, s.upper+s.lower)}}
	for i := range 3 {
		for j := range 3 {
			t.normal[i][j] = (c.nn*n[i]+c.in)*n[j] + c.ni*n[i] + c.ii + twoG*along[i]*along[j]
		}
	}
	t.write(dst, &s.frame, &s.axes)
}
