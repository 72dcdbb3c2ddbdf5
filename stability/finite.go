package stability

import (
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// MeasureFinite returns the measures at finite strain. The tangents c and elastic give
// the Jaumann rate of the Kirchhoff stress by the stretching, and all is in the present
// configuration. A and Ae both get the stress terms, so Ae depends on n.
//
// The search starts from a few directions in the principal frame of the Kirchhoff
// stress less the backstress. That suits the tangent of a yield surface, not any tangent.
func MeasureFinite(c, elastic *tensor.Tangent, kirchhoff, backstress tensor.Sym, bulk, shear float64) Measures {
	ref, ok := newReference(c, bulk, shear)
	if _, elasticOK := newReference(elastic, bulk, shear); !ok || !elasticOK || !(kirchhoff.Sub(backstress).Norm() <= math.MaxFloat64) {
		return unknown()
	}
	a := newStressed(c, elastic, kirchhoff, ref)
	o, relative := orthotropic{reference: ref}, kirchhoff.Sub(backstress)
	mirrored := o.align(c, &relative) && o.isPrincipal(kirchhoff)
	octants := [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}
	best := [goals]maximum{singularity: {value: math.Inf(-1)}, speed: {value: math.Inf(-1)}}
	if mirrored {
		octants, best[singularity] = octants[:1], o.climbValleys(&a)
	} else {
		var frame spectral.Spectrum
		frame.Decompose(&relative)
		o.axes = [3]tensor.Vec{frame.Axes[0], frame.Axes[1], frame.Axes[2]}
	}
	for _, signs := range octants {
		a.climbOctant([3]tensor.Vec{o.axes[0], o.axes[1].Scale(signs[0]), o.axes[2].Scale(signs[1])}, &best)
	}
	m := measuresAt(&best)
	if m.Flutter > 1e-4 { // which is rare, and comes in thin patches
		m.Flutter = max(m.Flutter, a.search(hemisphere).Flutter)
	}
	if n := m.BandNormal; mirrored {
		m.BandNormal = o.firstMirrored(tensor.Vec{n.Dot(o.axes[0]), n.Dot(o.axes[1]), n.Dot(o.axes[2])})
	}
	m.Hill = leastEigenvalue(c) * ref.unit / ref.least
	return ref.snapToThresholds(m)
}

// climbValleys starts from the band that has no stress terms. On an edge of the yield surface
// a valley too narrow for the lattice runs between the principal planes, so it starts there too.
func (o *orthotropic) climbValleys(a *acoustic) maximum {
	from := func(n tensor.Vec) maximum { return a.climb(singularity, maximum{n, a.value(singularity, n)}) }
	best := from(o.onPlanes().BandNormal)
	for i, j := range after {
		if o.slip[i] < o.shear/2 {
			for _, rise := range [...]float64{0.5, 1.5, 4} {
				best.keep(from(unit(o.axes[i].Add(o.axes[j]).Add(o.axes[before[i]].Scale(rise)))), a.tie())
			}
		}
	}
	return best
}

func (o *orthotropic) isPrincipal(stress tensor.Sym) bool {
	full, stray := stress.Mat(), 0.0
	for i, j := range after {
		stray += math.Abs(o.axes[i].Dot(full.MulVec(o.axes[j])))
	}
	return stray*o.unit <= o.slack()
}

func newStressed(c, elastic *tensor.Tangent, kirchhoff tensor.Sym, ref reference) acoustic {
	a := acoustic{reference: ref, stressed: true}
	a.terms.collect(c, ref.unit)
	a.terms.addStress(kirchhoff.Scale(ref.unit))
	a.elastic.collect(elastic, ref.unit)
	a.elastic.addStress(kirchhoff.Scale(ref.unit))
	a.symmetric = a.terms.isSymmetric()
	var lost tensor.Tangent
	for i := range lost {
		lost[i] = tensor.Sym(elastic[i]).Sub(c[i])
	}
	a.softer = a.symmetric && leastEigenvalue(&lost)*ref.unit > -rootNoise/10
	return a
}

// addStress adds ((n·τ·n) I - τ - n ⊗ τn - τn ⊗ n) / 2.
func (t *quadratic) addStress(kirchhoff tensor.Sym) {
	half := kirchhoff.Scale(0.5).Mat()
	for i := range 3 {
		for k := range 3 {
			for j := range 3 {
				t[i][i][mandel[j][k]] += half[j][k]
				t[i][k][j] -= half[i][k]
				t[i][k][mandel[i][j]] -= half[k][j]
				t[i][k][mandel[k][j]] -= half[i][j]
			}
		}
	}
}

// overElastic returns what takes a goal from the unstressed Ae to the stressed one.
func (a *acoustic) overElastic(g goal, n tensor.Vec) float64 {
	// Hencky's law itself loses ellipticity, at elastic strains of order one.
	const least = 1e-3
	var m tensor.Mat
	a.elastic.at(n, &m)
	if a.anisotropic {
		if g == singularity {
			return 1 / max(determinant(&m)/square(a.shear), a.noise)
		}
		return 1 / max(a.spectrum(&m)[speed], least)
	}
	if g == singularity {
		return 1 / max(determinant(&m)/square(a.shear), least)
	}
	return 1 / max(longitudinal(&m, n), least)
}

// longitudinal returns the largest eigenvalue of m, whose vector is near n, by Newton's method.
func longitudinal(m *tensor.Mat, n tensor.Vec) float64 {
	trace, det := m[0][0]+m[1][1]+m[2][2], m.Det()
	minors := m[0][0]*m[1][1] + m[1][1]*m[2][2] + m[2][2]*m[0][0] - m[0][1]*m[1][0] - m[1][2]*m[2][1] - m[2][0]*m[0][2]
	x := m.MulVec(n).Norm()
	for range 20 {
		step := (((x-trace)*x+minors)*x - det) / ((3*x-2*trace)*x + minors)
		x -= step
		if math.Abs(step) < 1e-8 {
			break
		}
	}
	return x
}

// isConverged reports whether a climb may end. Under stress the ridges are all but level, and slow to follow.
func (a *acoustic) isConverged(g goal, value, gain float64) bool {
	switch g {
	case singularity:
		return gain < 1e-13
	case speed:
		return gain < 1e-9 || a.isFastest(value)
	}
	return gain < 1e-13+1e-4*math.Abs(value)
}

// isFastest reports whether no wave can be faster.
func (a *acoustic) isFastest(speed float64) bool { return a.softer && speed > 1-rootNoise/10 }

// An octant is sampled on a triangular lattice with this many intervals a side.
const lattice = 6

var latticeSines = func() (s [lattice + 1]float64) {
	for i := range s {
		s[i] = math.Sin(float64(i) * math.Pi / 2 / lattice)
	}
	return s
}()

// climbOctant improves best from each peak of the lattice between three axes.
func (a *acoustic) climbOctant(axes [3]tensor.Vec, best *[goals]maximum) {
	var directions [lattice + 1][lattice + 1]tensor.Vec
	var values latticeValues
	for i := range lattice + 1 {
		for j := range lattice + 1 - i {
			n := unit(axes[0].Scale(latticeSines[i]).Add(axes[1].Scale(latticeSines[j])).Add(axes[2].Scale(latticeSines[lattice-i-j])))
			directions[i][j], values[i][j] = n, a.values(n)
		}
	}
	for g := singularity; g < goals && (g <= speed || !a.symmetric); g++ {
		for i := range lattice + 1 {
			for j := range lattice + 1 - i {
				if values.isPeak(g, i, j) && (g != speed || !a.isFastest(best[g].value)) {
					best[g].keep(a.climb(g, maximum{directions[i][j], values[i][j][g]}), a.tie())
				}
			}
		}
	}
}

type latticeValues [lattice + 1][lattice + 1][goals]float64

// isPeak reports whether no neighbour is higher. Bands lie near the principal planes, where
// climbing is cheap, so a node on a side of the octant then need only top that side.
func (v *latticeValues) isPeak(g goal, i, j int) bool {
	onSide := func(i, j int) bool { return i == 0 || j == 0 || i+j == lattice }
	for _, step := range [...][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}} {
		k, l := i+step[0], j+step[1]
		if k < 0 || l < 0 || k+l > lattice || g == singularity && onSide(i, j) && !onSide(k, l) {
			continue
		}
		if v[k][l][g] > v[i][j][g] {
			return false
		}
	}
	return true
}
