package stability

import (
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// MeasureCoaxial returns what Measure does, far faster if the principal planes
// of the stress (less any backstress) are mirrors of c, as with every isotropic
// law. It checks that they are, and otherwise calls Measure.
func MeasureCoaxial(c *tensor.Tangent, stress tensor.Sym, bulk, shear float64) Measures {
	ref, ok := newReference(c, bulk, shear)
	o := orthotropic{reference: ref}
	if !ok || !o.align(c, &stress) {
		return Measure(c, bulk, shear)
	}
	m := o.onPlanes()
	if !o.rankOne() {
		if i, round := o.roundPlane(); round {
			m.Flutter = max(m.Flutter, o.flutterOffPlanes(i))
		} else if !o.bounded(&m) {
			m = o.offPlanes(m)
		}
	}
	m.Hill = o.leastEigenvalue() / ref.least
	return ref.snapToThresholds(m)
}

// orthotropic is a tangent in the frame of its three mirrors, in the units of its reference.
type orthotropic struct {
	reference
	axes   [3]tensor.Vec
	normal tensor.Mat // C_iijj
	slip   [3]float64 // C_ijij, for j after i
}

// after and before step round the three axes.
var after, before = [3]int{1, 2, 0}, [3]int{2, 0, 1}

// slack is the size of an entry that moves no measure by more than a fraction of 1e-4.
func (ref *reference) slack() float64 { return 1e-9*ref.shear + 4*ref.noise }

// align takes c into the frame of its mirrors, and reports whether it found them.
func (o *orthotropic) align(c *tensor.Tangent, stress *tensor.Sym) bool {
	if o.project(c, stress) {
		return true
	}
	// Equal principal stresses leave the axes open, and c may tell them apart: what it
	// and its transpose make of a tensor on its axes is on them too. The weights are arbitrary.
	probe := tensor.Sym{0.61, 0.61, 0.61}
	if size := stress.Norm(); size > 0 {
		probe = probe.Add(stress.Scale(1 / size))
	}
	guide := c.Apply(probe).Scale(0.37 * o.unit)
	for i := range c {
		guide = guide.Add(tensor.Sym(c[i]).Scale(probe[i] * o.unit))
	}
	return o.project(c, &guide)
}

// project takes c into the principal frame of guide, and reports whether it is orthotropic there.
func (o *orthotropic) project(c *tensor.Tangent, guide *tensor.Sym) bool {
	var frame spectral.Spectrum
	frame.Decompose(guide)
	o.axes = [3]tensor.Vec{frame.Axes[0], frame.Axes[1], frame.Axes[2]}
	var basis, turned tensor.Tangent
	for i, j := range after {
		spectral.AxisDyad((*tensor.Sym)(&basis[i]), &frame.Axes[i])
		spectral.ShearDyad((*tensor.Sym)(&basis[3+i]), &frame.Axes[i], &frame.Axes[j])
	}
	var image [6]float64
	for j := range basis {
		apply(c, &basis[j], o.unit, &image)
		apply(&basis, &image, 1, &turned[j]) // column j
	}
	stray := 0.0
	for i := range 3 {
		o.slip[i] = turned[3+i][3+i] / 2
		stray += square(turned[3+i][3+after[i]]) + square(turned[3+i][3+before[i]])
		for j := range 3 {
			o.normal[i][j] = turned[j][i]
			stray += square(turned[i][3+j]) + square(turned[3+i][j])
		}
	}
	return stray <= square(o.slack())
}

// apply writes f c s.
func apply(c *tensor.Tangent, s *[6]float64, f float64, dst *[6]float64) {
	s0, s1, s2, s3, s4, s5 := f*s[0], f*s[1], f*s[2], f*s[3], f*s[4], f*s[5]
	for i := range c {
		r := &c[i]
		dst[i] = (r[0]*s0 + r[1]*s1 + r[2]*s2) + (r[3]*s3 + r[4]*s4 + r[5]*s5)
	}
}

func (o *orthotropic) leastEigenvalue() float64 {
	var normal spectral.Spectrum
	normal.Decompose(new(o.normal.Sym()))
	return min(normal.Values[2], 2*o.slip[0], 2*o.slip[1], 2*o.slip[2])
}

// rankOne reports whether the tangent is an isotropic one less a ⊗ b, with the
// principal values of a and b in the same order. That covers a smooth yield
// surface, and a corner of two that differ only in their slope with pressure.
//
// With x the squares of n, X = (a·x)(b·x), Y = Σ a b x - X and L = λ + G, the
// eigenvalues of A are G and G + μ, where μ² - (L - X - Y) μ - L Y = 0. Like order
// makes Y ≥ 0, so there is no flutter. Along a·x = constant that equation and
// det A are linear in x, so the extremes are on the sides of the simplex of x.
func (o *orthotropic) rankOne() bool {
	slack := o.slack()
	var lost tensor.Mat // elastic less actual
	for i := range 3 {
		if math.Abs(o.slip[i]-o.shear) > slack {
			return false
		}
		for j := range 3 {
			lost[i][j] = 1 - 2*o.shear - o.normal[i][j]
		}
		lost[i][i] += 2 * o.shear
	}
	widest, spread := 0, 0.0
	for i, j := range after {
		s := lost[i][i] + lost[j][j] - lost[i][j] - lost[j][i] // (a_i - a_j)(b_i - b_j)
		if s < -4*o.noise {
			return false
		}
		if s > spread {
			widest, spread = i, s
		}
	}
	if dyadic(&lost, slack) {
		return true
	}
	if spread <= slack {
		return false
	}
	// What a ⊗ b leaves must be a change in the bulk modulus that keeps L ≥ 0.
	p, q := widest, after[widest]
	b := tensor.Vec(lost[p]).Sub(lost[q]).Scale(1 / spread)
	change := lost[0][0] - (lost[0][p]-lost[0][q])*b[0]
	for i := range 3 {
		for j := range 3 {
			if math.Abs(lost[i][j]-(lost[i][p]-lost[i][q])*b[j]-change) > slack {
				return false
			}
		}
	}
	return change <= 1-o.shear
}

// dyadic reports whether m is some a ⊗ b.
func dyadic(m *tensor.Mat, slack float64) bool {
	p, q, largest := 0, 0, 0.0
	for i := range m {
		for j := range m {
			if size := math.Abs(m[i][j]); size > largest {
				p, q, largest = i, j, size
			}
		}
	}
	minors := 0.0
	for _, i := range [...]int{after[p], before[p]} {
		for _, j := range [...]int{after[q], before[q]} {
			minors += math.Abs(m[i][j]*m[p][q] - m[i][q]*m[p][j])
		}
	}
	return minors <= slack*largest
}

// roundPlane looks for a plane, of axis i and the next, in which shear stress follows
// shear strain alone and alike in all directions, as on an edge or at an apex.
//
// Motion round the third axis is then an eigenvector of A. At a fixed angle to that
// axis the equation of the other two eigenvalues is linear in n_i², so the extremes
// of det A and of the real eigenvalues are on the principal planes.
func (o *orthotropic) roundPlane() (i int, found bool) {
	c := &o.normal
	for i, j := range after {
		k := before[i]
		stray := square(c[i][i]-c[j][i]-2*o.slip[i]) + square(c[j][j]-c[i][j]-2*o.slip[i]) +
			square(c[i][k]-c[j][k]) + square(o.slip[j]-o.slip[k])
		if stray <= square(o.slack()) {
			return i, true
		}
	}
	return 0, false
}

// flutterOffPlanes returns the peak of flutter between the principal planes, given a
// round one. With x = n_i² and y = n_j², the discriminant of the two eigenvalues is
// (g + gx x + gy y)² + (1 - x - y)(p x + q y).
func (o *orthotropic) flutterOffPlanes(i int) float64 {
	j, k := after[i], before[i]
	c, slip := &o.normal, o.slip[j]
	p, q := (c[i][k]+slip)*(c[k][i]+slip), (c[i][k]+slip)*(c[k][j]+slip)
	g := (slip - c[k][k]) / 2
	gx, gy := (c[i][i]-slip)/2-g, (c[j][j]-slip)/2-g
	xx, yy, xy := gx*gx-p, gy*gy-q, gx*gy-(p+q)/2
	bx, by := g*gx+p/2, g*gy+q/2
	det := xx*yy - xy*xy
	x, y := (xy*by-yy*bx)/det, (xy*bx-xx*by)/det
	if !(x > 0 && y > 0 && x+y < 1) {
		return 0
	}
	return math.Sqrt(max(-square(g+gx*x+gy*y)-(1-x-y)*(p*x+q*y), 0))
}

// offPlanes improves the extremes over the principal planes by a search of one octant.
func (o *orthotropic) offPlanes(m Measures) Measures {
	var c tensor.Tangent
	for i, j := range after {
		copy(c[i][:], o.normal[i][:])
		c[mandel[i][j]][mandel[i][j]] = 2 * o.slip[i]
	}
	found := newAcoustic(&c, o.reference).search(octant)
	if found.Localization < m.Localization-o.tie() {
		m.Localization, m.BandNormal = found.Localization, o.firstMirrored(found.BandNormal)
	}
	m.Flutter = max(m.Flutter, found.Flutter)
	m.Achronicity = max(m.Achronicity, found.Achronicity)
	return m
}

// firstMirrored takes n out of the frame, and chooses among its mirror images.
func (o *orthotropic) firstMirrored(n tensor.Vec) (first tensor.Vec) {
	x, y, z := o.axes[0].Scale(n[0]), o.axes[1].Scale(n[1]), o.axes[2].Scale(n[2])
	for _, image := range [...]tensor.Vec{x.Add(y).Add(z), x.Add(y).Sub(z), x.Sub(y).Add(z), x.Sub(y).Sub(z)} {
		image = oriented(image)
		if precedes(image, first) {
			first = image
		}
	}
	return first
}
