package constitutive

import (
	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// principalFrame holds the dyads of the first and last principal axes. The
// middle one is what they leave of the identity.
type principalFrame struct{ first, last tensor.Sym }

func (f *principalFrame) set(axes *tensor.Mat) {
	spectral.AxisDyad(&f.first, &axes[0])
	spectral.AxisDyad(&f.last, &axes[2])
}

// compose writes the tensor with the given principal values. Where two are
// equal it does not depend on their axes.
func (f *principalFrame) compose(dst *tensor.Sym, first, middle, last float64) {
	a, b, p, r := first-middle, last-middle, &f.first, &f.last
	dst[0], dst[1], dst[2] = middle+(a*p[0]+b*r[0]), middle+(a*p[1]+b*r[1]), middle+(a*p[2]+b*r[2])
	dst[3], dst[4], dst[5] = a*p[3]+b*r[3], a*p[4]+b*r[4], a*p[5]+b*r[5]
}

// resolve returns the normal components of s along the axes.
func (f *principalFrame) resolve(s *tensor.Sym) tensor.Vec {
	first, last := f.first.Dot(*s), f.last.Dot(*s)
	return tensor.Vec{first, s.Trace() - first - last, last}
}

// principalTangent is a tangent in a principal frame.
type principalTangent struct {
	normal tensor.Mat // between the normal components
	shear  tensor.Vec // for the pairs of axes 12, 23 and 13; 2 G when elastic
}

// write turns the tangent from the frame f of the given axes to the global one.
func (t *principalTangent) write(dst *tensor.Tangent, f *principalFrame, axes *tensor.Mat) {
	// The six dyads are orthonormal, so taking shear[2] times the identity out
	// leaves nothing along the dyad 13.
	base, n := t.shear[2], &t.normal
	var first, middle, last, u, v tensor.Sym
	f.compose(&middle, n[1][0], n[1][1]-base, n[1][2])
	f.compose(&first, n[0][0]-base-n[1][0], n[0][1]-n[1][1]+base, n[0][2]-n[1][2])
	f.compose(&last, n[2][0]-n[1][0], n[2][1]-n[1][1]+base, n[2][2]-base-n[1][2])
	spectral.ShearDyad(&u, &axes[0], &axes[1])
	spectral.ShearDyad(&v, &axes[1], &axes[2])
	alongU, alongV := t.shear[0]-base, t.shear[1]-base
	for i := range dst {
		a, b, c, d, row := f.first[i], f.last[i], alongU*u[i], alongV*v[i], &dst[i]
		row[0] = (a*first[0] + b*last[0]) + (c*u[0] + d*v[0])
		row[1] = (a*first[1] + b*last[1]) + (c*u[1] + d*v[1])
		row[2] = (a*first[2] + b*last[2]) + (c*u[2] + d*v[2])
		row[3] = (a*first[3] + b*last[3]) + (c*u[3] + d*v[3])
		row[4] = (a*first[4] + b*last[4]) + (c*u[4] + d*v[4])
		row[5] = (a*first[5] + b*last[5]) + (c*u[5] + d*v[5])
		row[i] += base
	}
	for j, m := range &middle {
		dst[0][j] += m
		dst[1][j] += m
		dst[2][j] += m
	}
}
