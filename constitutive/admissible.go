package constitutive

import (
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// yielding is a law that can give its yield surface, around its backstress.
type yielding interface {
	// yieldStrength returns q on the surface at the pressure p, along a deviator whose q is one.
	yieldStrength(h hardening, p float64, direction *tensor.Sym) float64
	// pressures returns the least on the surface, and that of the centre of its cap. Either may be infinite.
	pressures(h hardening) (least, centre float64)
}

type hardening struct{ eqps, pc float64 }

// Surface is a yield surface that stands still, for judging a stress that no update gave.
// Its stresses are measured from the backstress.
type Surface struct {
	law yielding // nil admits everything
	at  hardening
}

// SurfaceAt returns a material's yield surface at so much eqps and pc. That of a viscous law is
// the inviscid one. An elastic material's admits any stress, as does that of a law from elsewhere.
func SurfaceAt(m Material, eqps, pc float64) Surface {
	switch law := m.(type) {
	case *viscous:
		return SurfaceAt(law.law, eqps, pc)
	case *kinematic:
		return SurfaceAt(law.centred, eqps, pc)
	}
	law, _ := m.(yielding)
	return Surface{law, hardening{max(eqps, 0), max(pc, 0)}}
}

// Strength returns q on the surface, at the pressure and the Lode angle of a stress.
// On the hydrostatic axis that is the angle of triaxial compression.
func (s Surface) Strength(stress tensor.Sym) float64 {
	if s.law == nil {
		return math.Inf(1)
	}
	p, _, direction := polar(&stress)
	return max(s.law.yieldStrength(s.at, p, &direction), 0)
}

// Admit returns a stress that is within the surface as it is. One outside loses shear
// at the same pressure, or moves to the apex, or towards the centre of a cap.
func (s Surface) Admit(stress tensor.Sym) tensor.Sym {
	if s.law == nil {
		return stress
	}
	p, q, direction := polar(&stress)
	least, centre := s.law.pressures(s.at)
	if p >= least && q <= s.law.yieldStrength(s.at, p, &direction) {
		return stress
	}
	if p <= centre {
		p = max(p, least)
		q = min(q, max(s.law.yieldStrength(s.at, p, &direction), 0))
	} else {
		inside, outside := 0.0, 1.0
		for range 50 {
			if t := (inside + outside) / 2; t*q <= s.law.yieldStrength(s.at, centre+t*(p-centre), &direction) {
				inside = t
			} else {
				outside = t
			}
		}
		p, q = centre+inside*(p-centre), inside*q
	}
	joinStress(&stress, p, q, &direction)
	return stress
}

func polar(stress *tensor.Sym) (p, q float64, direction tensor.Sym) {
	p, direction = splitStress(stress)
	if q = direction.Q(); q == 0 {
		return p, 0, tensor.Sym{1.0 / 3, 1.0 / 3, -2.0 / 3}
	}
	return p, q, direction.Scale(1 / q)
}

// Inviscid returns the state on or within the yield surface that s relaxes towards: s itself without viscosity.
func Inviscid(m Material, s State) (Material, State) {
	if law, ok := m.(*viscous); ok {
		return law.law, law.inviscid(s)
	}
	return m, s
}

// GreatestBackstress returns the q at which the backstresses saturate, which may be infinite.
func GreatestBackstress(m Material) (q float64) {
	switch law := m.(type) {
	case *viscous:
		return GreatestBackstress(law.law)
	case *kinematic:
		for _, k := range law.terms {
			if k.C > 0 {
				q += k.C / k.Gamma
			}
		}
	}
	return q
}

func (m *vonMises) yieldStrength(h hardening, _ float64, _ *tensor.Sym) float64 {
	return m.yieldAt(h.eqps)
}

func (*vonMises) pressures(hardening) (least, centre float64) { return math.Inf(-1), math.Inf(1) }

func (m *druckerPrager) coneAt(eqps float64) cone {
	c := m.start
	if !m.fixed {
		m.curves.at(&c, eqps)
	}
	return c
}

func (m *druckerPrager) yieldStrength(h hardening, p float64, _ *tensor.Sym) float64 {
	c := m.coneAt(h.eqps)
	return c.strength(-p)
}

func (m *druckerPrager) pressures(h hardening) (least, centre float64) {
	c := m.coneAt(h.eqps)
	return apexPressure(c.d.value, c.m.value), math.Inf(1)
}

// apexPressure returns where the line q = intercept + slope p meets the axis.
func apexPressure(intercept, slope float64) float64 {
	if slope <= 0 {
		return math.Inf(-1)
	}
	return -intercept / slope
}

func (m *mohrCoulomb) pyramidAt(eqps float64) pyramid {
	y := m.start
	if !m.fixed {
		m.surfaceAt(&y, eqps)
	}
	return y
}

func (m *mohrCoulomb) yieldStrength(h hardening, p float64, direction *tensor.Sym) float64 {
	var e spectral.Spectrum
	e.Decompose(direction)
	y, major, minor := m.pyramidAt(h.eqps), e.Values[0], e.Values[2]
	sin := y.friction.value
	return min((y.strength.value+2*p*sin)/(major-minor+(major+minor)*sin), (y.tension+p)/major)
}

func (m *mohrCoulomb) pressures(h hardening) (least, centre float64) {
	y := m.pyramidAt(h.eqps)
	return max(apexPressure(y.strength.value, 2*y.friction.value), -y.tension), math.Inf(1)
}

func (m *capped) yieldStrength(h hardening, p float64, direction *tensor.Sym) float64 {
	_, inCompression := m.measure(direction)
	if h.pc == 0 && p > 0 {
		return math.Inf(-1)
	}
	return m.strength(p, max(h.pc, math.SmallestNonzeroFloat64)) / inCompression
}

func (m *capped) pressures(h hardening) (least, centre float64) { return apexPressure(m.d, m.m), h.pc }

func (m *camClay) yieldStrength(h hardening, p float64, _ *tensor.Sym) float64 {
	if p < 0 || p > h.pc {
		return math.Inf(-1)
	}
	return m.slope * math.Sqrt(p*(h.pc-p))
}

func (*camClay) pressures(h hardening) (least, centre float64) { return 0, h.pc / 2 }
