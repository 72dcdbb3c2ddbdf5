package constitutive

import (
	"math"

	"example.com/fem/tensor"
)

// yielding is a law that can give its yield surface, around its backstress.
type yielding interface {
	// yieldStrength returns q on the surface at the pressure p, along a deviator whose q is one.
	yieldStrength(h hardening, p float64, direction *tensor.Sym) float64
	// pressures returns the least on the surface, and that of the centre of its cap. Either may be infinite.
	pressures(h hardening) (least, centre float64)
}

// wrapping is a law built on another.
type wrapping interface {
	// inner returns the law that has the yield surface.
	inner() Material
}

// relaxing is a law whose states may lie outside its yield surface.
type relaxing interface {
	// relaxed returns the inviscid law, and the state of it that s relaxes towards.
	relaxed(s State) (Material, State)
}

// saturating is a law whose backstress has a bound.
type saturating interface{ greatestBackstress() float64 }

type hardening struct{ eqps, pc float64 }

// Surface is a yield surface at a fixed state of hardening, for checking a stress that
// did not come from Update, such as one extrapolated to a node.
// Its stresses are measured from the backstress.
type Surface struct {
	law yielding // nil admits everything
	at  hardening
}

// SurfaceAt returns a material's yield surface at so much eqps and pc. That of a viscous law is
// the inviscid one. An elastic material's admits any stress, as does that of a law from another package.
func SurfaceAt(m Material, eqps, pc float64) Surface {
	if law, ok := m.(wrapping); ok {
		return SurfaceAt(law.inner(), eqps, pc)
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
	q = direction.Q()
	if q == 0 {
		return p, 0, tensor.Sym{1.0 / 3, 1.0 / 3, -2.0 / 3}
	}
	return p, q, direction.Scale(1 / q)
}

// Inviscid returns the state on or within the yield surface that s relaxes towards: s itself without viscosity.
func Inviscid(m Material, s State) (Material, State) {
	if law, ok := m.(relaxing); ok {
		return law.relaxed(s)
	}
	return m, s
}

// GreatestBackstress returns the q at which the backstresses saturate, which may be infinite.
func GreatestBackstress(m Material) float64 {
	if law, ok := m.(saturating); ok {
		return law.greatestBackstress()
	}
	if _, ok := m.(Backstressed); ok {
		return math.Inf(1)
	}
	return 0
}

// apexPressure returns where the line q = intercept + slope p meets the axis.
func apexPressure(intercept, slope float64) float64 {
	if slope <= 0 {
		return math.Inf(-1)
	}
	return -intercept / slope
}
