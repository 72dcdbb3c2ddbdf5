package stability

import "math"

// bounded reports whether it can prove that no n goes beyond the extremes m, by
// more than a small part of their tolerance. The invariants of A are polynomials
// in the squares of n, so each extreme is a bound on a polynomial over a simplex.
func (o *orthotropic) bounded(m *Measures) bool {
	if o.noise > 1e-4*square(o.shear) {
		return false // det A would be lost to rounding
	}
	var second, third form
	o.invariants([3]float64{}, &second, &third)
	if !third.staysAbove((m.Localization - 1e-7) * square(o.shear)) {
		return false
	}

	// No real eigenvalue is above s if the invariants of A - s I alternate in sign.
	// The first is linear, and has its sign at the corners because m covers them.
	s := m.Achronicity + 1e-6
	one := linear(1, 1, 1)
	o.invariants([3]float64{s, s, s}, &second, &third)
	if !second.staysAbove(0) || !new(form).add(-1, &third, one).staysAbove(0) {
		return false
	}

	c := &o.normal
	if math.Abs(c[0][1]-c[1][0])+math.Abs(c[1][2]-c[2][1])+math.Abs(c[2][0]-c[0][2]) < rootNoise {
		return true
	}
	// The deviator of A has real eigenvalues where -4 I2³ - 27 I3² ≥ 0. Near a double
	// one that is -4 I2² (3 y)² for an imaginary part y, which sets the margin.
	var mean [3]float64
	for i := range mean {
		mean[i] = (c[i][i] + o.slip[i] + o.slip[before[i]]) / 3
	}
	o.invariants(mean, &second, &third)
	var squared, margin, discriminant form
	squared.add(1, &second, &second)
	margin.add(square(3*2e-5), one, one)
	discriminant.add(-4, &squared, &second).add(-27, &third, &third).add(4, &squared, &margin)
	return discriminant.staysAbove(0)
}

// invariants writes the second and third of A - (shift·x) I, where x holds the squares of n.
func (o *orthotropic) invariants(shift [3]float64, second, third *form) {
	// A_ij n_j / n_i has the eigenvalues of A, and is linear in x.
	var a [3][3]form
	for i, j := range after {
		k := before[i]
		var diagonal, next, last [3]float64
		diagonal[i], diagonal[j], diagonal[k] = o.normal[i][i], o.slip[i], o.slip[k]
		next[j], last[k] = o.normal[i][j]+o.slip[i], o.normal[i][k]+o.slip[k]
		a[i][i] = *linear(diagonal[0]-shift[0], diagonal[1]-shift[1], diagonal[2]-shift[2])
		a[i][j], a[i][k] = *linear(next[0], next[1], next[2]), *linear(last[0], last[1], last[2])
	}
	*second, *third = form{}, form{}
	for i, j := range after {
		k := before[i]
		second.add(1, &a[i][i], &a[j][j]).add(-1, &a[i][j], &a[j][i])
		third.add(1, &a[0][i], new(form).add(1, &a[1][j], &a[2][k]).add(-1, &a[1][k], &a[2][j]))
	}
}
