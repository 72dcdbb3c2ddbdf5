package constitutive

import (
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// hardenable is a law whose strength follows eqps.
type hardenable interface {
	reserve(s State) float64
}

// reserveHorizon is the further eqps over which a curve that rises without end is read.
const reserveHorizon = 1

// Reserve returns the most that q can still gain by hardening, if a state goes on
// flowing at its pressure. A curve that rises without end counts for one more unit
// of eqps. Hardening by compaction is left out.
func Reserve(m Material, s State) float64 {
	if law, ok := m.(hardenable); ok {
		return law.reserve(s)
	}
	return 0
}

// Kinks returns, in order, each x > 0 at which the slope of a curve may jump.
func Kinks(c Curve) []float64 { return kinksOf(c) }

// greatestGain returns how far a strength rises above its value at eqps.
func greatestGain(eqps float64, kinks []float64, strength func(x float64) float64) float64 {
	now := strength(eqps)
	greatest := now
	for _, x := range kinks[countUpTo(kinks, eqps):] {
		greatest = max(greatest, strength(x))
	}
	for further := float64(reserveHorizon); further > 1e-5; further /= 2 {
		greatest = max(greatest, strength(eqps+further))
	}
	return greatest - now
}

func (m *vonMises) reserve(s State) float64 {
	return greatestGain(s.Eqps(), m.kinks, func(x float64) float64 { return max(slopedAt(m.parameters.Yield, x).value, 0) })
}

func (m *druckerPrager) reserve(s State) float64 {
	if m.fixed {
		return 0
	}
	mean := -s.Stress().P()
	return greatestGain(s.Eqps(), m.kinks, func(x float64) float64 {
		var c cone
		m.curves.at(&c, x)
		return c.strength(mean)
	})
}

func (m *kinematic) reserve(s State) float64 {
	var relative, n tensor.Sym
	m.relative(&relative, s)
	if _, q := spectral.Invariants(&relative); q > 0 {
		n = unitDeviator(relative, q)
	}
	gain := m.centred.reserve(s)
	for i, k := range m.terms {
		kept, gained := k.over(reserveHorizon)
		gain += max(gained-(1-kept)*sqrt6/2*termOf(s, i).Dot(n), 0)
	}
	return gain
}

// reserve is that of s1 - s3, with the pressure in place of -(s1 + s3) / 2.
func (m *mohrCoulomb) reserve(s State) float64 {
	p := s.Stress().P()
	return greatestGain(s.Eqps(), m.kinks, func(x float64) float64 {
		sin, cos := math.Sincos(max(slopedAt(m.parameters.Friction, x).value, 0) * degree)
		return 2 * (max(slopedAt(m.parameters.Cohesion, x).value, 0)*cos + p*sin)
	})
}

func (m *viscous) reserve(s State) float64 { return Reserve(m.law, m.actual(s)) }
