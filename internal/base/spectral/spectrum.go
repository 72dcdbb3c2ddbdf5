// Package spectral finds the principal values and axes of symmetric tensors.
package spectral

import (
	"math"

	"example.com/fem/tensor"
)

// Spectrum finds principal values and axes in closed form, in two stages, so
// that a caller who needs only an estimate of the values can stop after the first.
//
// A deviator always has one principal value that stands well apart from the
// other two. That one and its axis are well conditioned, and what remains is a
// 2x2 problem, which stays accurate as its two values meet.
type Spectrum struct {
	Values tensor.Vec // in falling order
	Axes   tensor.Mat // a row for each value

	// The tensor is mean I + scale b, where b:b = 6 and det b >= 0; scale may be negative.
	mean, scale            float64
	xx, yy, zz, xy, yz, xz float64 // b
	lone                   float64 // b's largest value, in [sqrt(3), 2]
}

// EstimatePrecision bounds the error of the estimated values, relative to q.
// Where two values meet, invariants give only half their digits.
const EstimatePrecision = 1e-6

// Decompose finds the values and axes of s.
func (e *Spectrum) Decompose(s *tensor.Sym) {
	mean, q := Invariants(s)
	e.Estimate(s, mean, q)
	e.Complete()
}

// Estimate finds the values from the Invariants alone.
func (e *Spectrum) Estimate(s *tensor.Sym, mean, q float64) {
	if q == 0 || s[3] == 0 && s[4] == 0 && s[5] == 0 {
		e.sortDiagonal(s)
		return
	}
	// Differences keep b free of trace under any pressure.
	a, b, c, inverse := s[0]-s[1], s[1]-s[2], s[2]-s[0], 1/q
	xx, yy, zz := (a-c)*inverse, (b-a)*inverse, (c-b)*inverse
	inverse *= 3 / math.Sqrt2
	xy, yz, xz := s[3]*inverse, s[4]*inverse, s[5]*inverse
	det := xx*(yy*zz-yz*yz) + xy*(2*yz*xz-zz*xy) - yy*xz*xz
	sign := math.Copysign(1, det)
	e.xx, e.yy, e.zz, e.xy, e.yz, e.xz = sign*xx, sign*yy, sign*zz, sign*xy, sign*yz, sign*xz
	e.mean, e.scale, e.lone = mean, sign*q*(1.0/3), largestRoot(math.Abs(det)/2)
	e.setValues(-e.lone/2, math.Sqrt(math.Abs(3-0.75*e.lone*e.lone)))
}

// largestRoot returns the largest root of y^3 - 3 y = 2 r, for r in [0, 1]. That
// is 2 cos(acos(r) / 3): its Chebyshev interpolant, good to 1e-8, and a Newton step.
func largestRoot(r float64) float64 {
	r2 := r * r
	r4 := r2 * r2
	y := (1.73205081120 + 0.33333274229*r) + r2*(-0.09620888291+0.04920859358*r) +
		r4*((-0.03021455032+0.01876666114*r)+r2*(-0.00985938235+0.00352971375*r)-0.00060570840*r4)
	return y - (y*(y*y-3)-2*r)/(3*y*y-3)
}

// setValues sets the values from b's lone one and its pair, centre ± radius.
func (e *Spectrum) setValues(centre, radius float64) {
	lone, far := e.mean+e.scale*e.lone, e.mean+e.scale*(centre-radius)
	if e.scale < 0 {
		lone, far = far, lone
	}
	e.Values[0], e.Values[1], e.Values[2] = lone, e.mean+e.scale*(centre+radius), far
}

// sortDiagonal solves a diagonal tensor exactly, and leaves nothing to complete.
func (e *Spectrum) sortDiagonal(s *tensor.Sym) {
	i, j, k := 0, 1, 2
	if s[i] < s[j] {
		i, j = j, i
	}
	if s[j] < s[k] {
		j, k = k, j
	}
	if s[i] < s[j] {
		i, j = j, i
	}
	e.Values, e.Axes, e.scale = tensor.Vec{s[i], s[j], s[k]}, tensor.Mat{}, 0
	e.Axes[0][i], e.Axes[1][j], e.Axes[2][k] = 1, 1, 1
}

// Complete follows Estimate: it finds the axes, and the values to round-off.
func (e *Spectrum) Complete() {
	if e.scale == 0 {
		return
	}
	x, y, z := e.loneAxis()
	// u and w span the plane across the axis: they are columns of the reflection that takes z onto it.
	sign := math.Copysign(1, z)
	h := -1 / (1 + sign*z)
	ux, uy, uz := 1+h*x*x, h*x*y, -sign*x
	wx, wy, wz := uy, 1+h*y*y, -sign*y
	bx, by, bz := e.xx*ux+e.xy*uy+e.xz*uz, e.xy*ux+e.yy*uy+e.yz*uz, e.xz*ux+e.yz*uy+e.zz*uz
	// In that plane b is centre I + {{half, shear}, {shear, -half}}.
	centre := -e.lone / 2
	half, shear := ux*bx+uy*by+uz*bz-centre, wx*bx+wy*by+wz*bz
	radius := math.Sqrt(half*half + shear*shear)
	e.setValues(centre, radius)

	// The tiny term picks u and w themselves when the pair is equal.
	cos, sin := math.Abs(half)+radius+1e-100, shear
	inverse := 1 / math.Sqrt(cos*cos+sin*sin)
	if half < 0 {
		cos, sin = sin, cos
	}
	cos, sin = cos*inverse, sin*inverse
	lone, middle, far := &e.Axes[0], &e.Axes[1], &e.Axes[2]
	if e.scale < 0 {
		lone, far = far, lone
	}
	lone[0], lone[1], lone[2] = x, y, z
	middle[0], middle[1], middle[2] = cos*ux+sin*wx, cos*uy+sin*wy, cos*uz+sin*wz
	far[0], far[1], far[2] = cos*wx-sin*ux, cos*wy-sin*uy, cos*wz-sin*uz
}

// loneAxis returns a large column of the adjugate of b - lone I, normalised.
// The adjugate is the axis's dyad times 3 lone^2 - 3, which is at least 6.
func (e *Spectrum) loneAxis() (x, y, z float64) {
	xx, yy, zz := e.xx-e.lone, e.yy-e.lone, e.zz-e.lone
	x, y = yy*zz-e.yz*e.yz, xx*zz-e.xz*e.xz
	switch {
	case x >= 2:
		y, z = e.yz*e.xz-e.xy*zz, e.xy*e.yz-yy*e.xz
	case y >= 2:
		x, z = e.yz*e.xz-e.xy*zz, e.xy*e.xz-xx*e.yz
	default:
		x, y, z = e.xy*e.yz-yy*e.xz, e.xy*e.xz-xx*e.yz, xx*yy-e.xy*e.xy
	}
	inverse := 1 / math.Sqrt(x*x+y*y+z*z)
	return x * inverse, y * inverse, z * inverse
}

// Invariants returns the mean I1/3 of s, and q = sqrt(3 J2). Differences of the normal components
// keep their digits under any pressure, and make q exactly zero on the hydrostatic axis.
func Invariants(s *tensor.Sym) (mean, q float64) {
	a, b, c := s[0]-s[1], s[1]-s[2], s[2]-s[0]
	return (s[0] + s[1] + s[2]) * (1.0 / 3), math.Sqrt(0.5*(a*a+b*b+c*c) + 1.5*(s[3]*s[3]+s[4]*s[4]+s[5]*s[5]))
}
