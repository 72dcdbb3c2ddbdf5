package constitutive

import (
	"math"
	"slices"
	"sync"

	"example.com/fem/tensor"
)

// This file tells the elasticity of any law. The laws of this package are isotropic, and their
// Moduli say it all. Any other law is asked for its tangent, through Update.

// isotropicElastic is a law that knows whether its tangent without flow is that of its Moduli. The
// method is unexported so that a law which embeds a Material does not inherit the answer.
type isotropicElastic interface{ isotropic() bool }

// IsIsotropic reports whether Moduli is known to describe a law's elasticity in full. That holds
// for the laws of this package, and is never assumed of another, even one that embeds them.
func IsIsotropic(m Material) bool {
	law, ok := m.(isotropicElastic)
	return ok && law.isotropic()
}

// IsLinear reports whether a solver may assume what Traits.Linear describes. It is true for the
// material of NewElastic, and for a law whose Traits say Linear and nothing against it.
func IsLinear(m Material) bool {
	if _, ok := m.(*elastic); ok {
		return true
	}
	t := m.Traits()
	return t.Linear && !t.Plastic && !t.VariableModuli && !t.RateDependent
}

// ElasticTangent writes the tangent for unloading from state s. It need not be isotropic or symmetric.
//
// A law from another package is asked for a step of no strain. If that flows, fails, or gives a
// tangent that is not positive definite, it is asked again just inside its yield surface, and then
// in its stress-free state. The last resort is the isotropic tangent of its Moduli.
func ElasticTangent(m Material, s State, dst *tensor.Tangent) {
	if !IsIsotropic(m) {
		p := newProbe(m)
		defer probes.Put(p)
		if p.findElastic(m, s) {
			*dst = p.tangent
			return
		}
	}
	bulk, shear := m.Moduli(s)
	coaxialTangent{across: 2 * shear, ii: bulk}.write(dst, &tensor.Sym{})
}

// ElasticStrain returns the strain that the ElasticTangent of state s turns into the given stress.
func ElasticStrain(m Material, s State, stress tensor.Sym) tensor.Sym {
	if !IsIsotropic(m) {
		var c tensor.Tangent
		ElasticTangent(m, s, &c)
		if factorLU(&c) {
			return solveLU(&c, stress)
		}
	}
	bulk, shear := m.Moduli(s)
	return stress.Dev().Scale(1 / (2 * shear)).Add(tensor.Sym{1, 1, 1}.Scale(stress.Trace() / (9 * bulk)))
}

// StoredEnergy returns the elastic energy per unit volume in state s. Unless the law is
// EnergyStoring it is half the stress times its ElasticStrain, which is exact for linear elasticity.
func StoredEnergy(m Material, s State) float64 {
	if law, ok := m.(EnergyStoring); ok {
		return law.StoredEnergy(s)
	}
	return s.Stress().Dot(ElasticStrain(m, s, *s.Stress())) / 2
}

// isotropicEnergy returns perTrace I1² + perDeviator s : s, where s is the deviator of the stress.
func isotropicEnergy(s *tensor.Sym, perTrace, perDeviator float64) float64 {
	trace, xy, yz, zx := s[0]+s[1]+s[2], s[0]-s[1], s[1]-s[2], s[2]-s[0]
	return perTrace*trace*trace + perDeviator*((xy*xy+yz*yz+zx*zx)*(1.0/3)+s[3]*s[3]+s[4]*s[4]+s[5]*s[5])
}

// probe is the scratch space for trying steps of a law. It is pooled, since whatever
// is passed to a method of an interface escapes to the heap.
type probe struct {
	from, to State
	strain   tensor.Sym
	tangent  tensor.Tangent
}

var probes = sync.Pool{New: func() any { return new(probe) }}

func newProbe(m Material) *probe {
	p, size := probes.Get().(*probe), m.StateSize()
	p.from, p.to = slices.Grow(p.from[:0], size)[:size], slices.Grow(p.to[:0], size)[:size]
	return p
}

const (
	// probeShare is the change of stress in a probing step, over the stress. It is far
	// above the tolerance of a return map, and far below what changes a tangent.
	probeShare = 1e-6
	// relaxedTime is a time step in which any viscosity relaxes. Its square is still finite.
	relaxedTime = 1e100
)

// findElastic leaves the elastic tangent in the probe, and reports whether it found one.
func (p *probe) findElastic(m Material, s State) bool {
	copy(p.from, s)
	if p.restsElastically(m) {
		return true
	}
	*p.from.Stress() = s.Stress().Sub(s.Stress().Sub(Backstress(m, s)).Scale(probeShare))
	if p.restsElastically(m) {
		return true
	}
	return !m.Traits().VariableModuli && p.findStressFree(m)
}

// findStressFree is findElastic for the virgin state under no stress.
func (p *probe) findStressFree(m Material) bool {
	return m.Start(p.from, tensor.Sym{}) == nil && p.restsElastically(m)
}

// restsElastically takes a step of no strain in no time or, as a dashpot in parallel has no
// tangent for that, in a very long time. It reports whether the law gave an elastic tangent.
func (p *probe) restsElastically(m Material) bool {
	for _, dt := range [...]float64{0, relaxedTime} {
		p.strain, p.tangent = tensor.Sym{}, tensor.Tangent{}
		flowed, err := m.Update(p.to, p.from, &p.strain, dt, &p.tangent)
		if err == nil && !flowed && isPositiveDefinite(&p.tangent) {
			return true
		}
	}
	return false
}

// findFlowing leaves in the probe the tangent of a very short step that flows on from s, and reports
// whether it found one. Of the twelve steps along the axes, some leave any surface that s is on.
func (p *probe) findFlowing(m Material, s State) bool {
	_, shear := m.Moduli(s)
	size := max(s.Stress().Norm()/shear, probeShare*s.PlasticStrain().Norm())
	// The tangent's error grows with the step, so the shortest that passes the law's tolerance is taken.
	for _, share := range [...]float64{1e-4 * probeShare, 1e-2 * probeShare, probeShare, 1e2 * probeShare} {
		for i := range 2 * len(p.strain) {
			p.strain = tensor.Sym{}
			p.strain[i/2] = math.Copysign(share*size, float64(i%2)-0.5)
			flowed, err := m.Update(p.to, s[:len(p.to)], &p.strain, relaxedTime, &p.tangent)
			if err == nil && flowed {
				return true
			}
		}
	}
	return false
}

// isPositiveDefinite reports whether e : c : e > 0 for every strain e.
func isPositiveDefinite(c *tensor.Tangent) bool {
	var symmetric tensor.Tangent
	for i := range c {
		for j := range c {
			symmetric[i][j] = c[i][j] + c[j][i]
		}
	}
	return factorLU(&symmetric)
}

// factorLU overwrites c with its factors L and U, and reports whether every
// pivot is positive and finite. A positive definite c needs no exchange of rows.
func factorLU(c *tensor.Tangent) bool {
	for k := range c {
		if !positive(c[k][k]) {
			return false
		}
		for i := k + 1; i < len(c); i++ {
			c[i][k] /= c[k][k]
			for j := k + 1; j < len(c); j++ {
				c[i][j] -= c[i][k] * c[k][j]
			}
		}
	}
	return true
}

func solveLU(lu *tensor.Tangent, x tensor.Sym) tensor.Sym {
	for i := range x {
		for j := range i {
			x[i] -= lu[i][j] * x[j]
		}
	}
	for i := len(x) - 1; i >= 0; i-- {
		for j := i + 1; j < len(x); j++ {
			x[i] -= lu[i][j] * x[j]
		}
		x[i] /= lu[i][i]
	}
	return x
}
