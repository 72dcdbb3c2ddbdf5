package stability

import (
	"math"

	"example.com/fem/tensor"
)

// mandel gives the place of the component i, j in a tensor.Sym.
var mandel = [3][3]int{{0, 3, 5}, {3, 1, 4}, {5, 4, 2}}

// A quadratic is a matrix as a function of n: the factors of xx, yy, zz, xy, yz, xz in each entry.
type quadratic [3][3][6]float64

// acoustic is A_ik = n_j C_ijkl n_l as a function of n, in the units of its reference.
type acoustic struct {
	reference
	terms       quadratic
	elastic     quadratic // Ae, if it is stressed
	stressed    bool
	anisotropic bool // Ae is far from that of the reference
	softer      bool // than Ae, for every n and every motion
	symmetric   bool
}

// newAcoustic takes a tangent that is in the units of ref.
func newAcoustic(c *tensor.Tangent, ref reference) *acoustic {
	a := acoustic{reference: ref}
	a.collect(c)
	return &a
}

// collect is apart so that newAcoustic is inlined, and does not allocate.
func (a *acoustic) collect(c *tensor.Tangent) {
	a.terms.collect(c, 1)
	a.symmetric = a.terms.isSymmetric()
}

// collect adds the acoustic tensor of scale c.
func (t *quadratic) collect(c *tensor.Tangent, scale float64) {
	weight := [6]float64{1, 1, 1, 1 / math.Sqrt2, 1 / math.Sqrt2, 1 / math.Sqrt2}
	for i := range 3 {
		for j, row := range mandel[i] {
			for k := range 3 {
				for l, column := range mandel[k] {
					t[i][k][mandel[j][l]] += scale * c[row][column] * weight[row] * weight[column]
				}
			}
		}
	}
}

// isSymmetric rests on Bendixson's theorem: the skew part bounds the imaginary parts.
func (t *quadratic) isSymmetric() bool {
	skew := 0.0
	for i, k := range after {
		skew += tensor.Sym(t[i][k]).Sub(t[k][i]).Norm()
	}
	return skew < rootNoise
}

// at writes the matrix for the unit vector n.
func (t *quadratic) at(n tensor.Vec, dst *tensor.Mat) {
	xx, yy, zz, xy, yz, xz := n[0]*n[0], n[1]*n[1], n[2]*n[2], n[0]*n[1], n[1]*n[2], n[0]*n[2]
	for i := range 3 {
		for k := range 3 {
			f := &t[i][k]
			dst[i][k] = f[0]*xx + f[1]*yy + f[2]*zz + f[3]*xy + f[4]*yz + f[5]*xz
		}
	}
}

// A goal is a function of n whose maximum is sought.
type goal int

const (
	singularity goal = iota // -det A / det Ae
	speed                   // the largest real eigenvalue
	// The square of the imaginary part. Where there is none, minus the square of half
	// the gap in a pair of eigenvalues: that leads a climb into thin regions of flutter.
	upperPair
	lowerPair
	goals
)

// value returns one goal at the unit vector n.
func (a *acoustic) value(g goal, n tensor.Vec) float64 {
	var m tensor.Mat
	a.terms.at(n, &m)
	if g == singularity {
		return a.relative(g, n, -determinant(&m)/square(a.shear))
	}
	return a.relative(g, n, a.spectrum(&m)[g])
}

// values returns every goal at the unit vector n.
func (a *acoustic) values(n tensor.Vec) [goals]float64 {
	var m tensor.Mat
	a.terms.at(n, &m)
	det := determinant(&m)
	v := a.spectrum(&m)
	v[singularity] = -det / square(a.shear)
	for g := singularity; a.stressed && g < goals; g++ {
		v[g] = a.relative(g, n, v[g])
	}
	return v
}

// relative takes a goal's value to the units of Ae at n. A gap is only a guide, and is left.
func (a *acoustic) relative(g goal, n tensor.Vec, value float64) float64 {
	switch {
	case !a.stressed || g > speed && value <= 0:
		return value
	case g > speed:
		return value * square(a.overElastic(g, n))
	}
	return value * a.overElastic(g, n)
}

// determinant eliminates with the largest diagonal entry, when that is a fair
// pivot. Cofactors would lose (K/G)² of the precision, and this loses K/G.
func determinant(m *tensor.Mat) float64 {
	i, j, k := 0, 1, 2
	if math.Abs(m[1][1]) > math.Abs(m[0][0]) {
		i, j, k = 1, 2, 0
	}
	if math.Abs(m[2][2]) > math.Abs(m[i][i]) {
		i, j, k = 2, 0, 1
	}
	pivot := m[i][i]
	if 8*math.Abs(pivot) <= math.Abs(m[j][i])+math.Abs(m[k][i]) {
		return m.Det()
	}
	u, v := m[j][i]/pivot, m[k][i]/pivot
	return pivot * ((m[j][j]-u*m[i][j])*(m[k][k]-v*m[i][k]) - (m[j][k]-u*m[i][k])*(m[k][j]-v*m[i][j]))
}

// spectrum returns the goals that depend on the eigenvalues of m, which it overwrites.
// Those of the deviator are the roots of x³ - 3 p x - 2 q.
func (a *acoustic) spectrum(m *tensor.Mat) (v [goals]float64) {
	mean := (m[0][0] + m[1][1] + m[2][2]) / 3
	size := 0.0
	for i := range m {
		m[i][i] -= mean
		size += square(m[i][0]) + square(m[i][1]) + square(m[i][2])
	}
	p := (square(m[0][0])+square(m[1][1])+square(m[2][2]))/6 + (m[0][1]*m[1][0]+m[1][2]*m[2][1]+m[0][2]*m[2][0])/3
	q := m.Det() / 2
	excess := q*q - p*p*p
	// A pair is complex only if rounding in p and q cannot account for it.
	if !a.symmetric && excess > a.noise*(math.Abs(q)*size+p*p*math.Sqrt(size)+a.noise*size*(1+size)) {
		u := math.Cbrt(q + math.Copysign(math.Sqrt(excess), q))
		v[speed] = mean + u + p/u
		v[upperPair] = 0.75 * square(u-p/u)
		v[lowerPair] = v[upperPair]
		return v
	}
	sin, cos := math.Sincos(math.Atan2(math.Sqrt(max(-excess, 0)), q) / 3)
	p = max(p, 0)
	v[speed] = mean + 2*math.Sqrt(p)*cos
	v[upperPair] = -0.75 * p * square(math.Sqrt(3)*cos-sin)
	v[lowerPair] = -3 * p * sin * sin
	return v
}
