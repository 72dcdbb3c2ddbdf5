package constitutive

import (
	"math"

	"example.com/fem/tensor"
)

// This file returns ordered principal stresses s1 >= s2 >= s3 to a Mohr-Coulomb
// surface of fixed strength. Every region has a closed form.

// activeSet names the planes that a return ends on.
type activeSet uint8

const (
	tiedUpper activeSet = 1 << iota // s1 = s2: each active plane's mirror image is active too
	tiedLower                       // s2 = s3, likewise
	onShear                         // (s1 - s3) + (s1 + s3) sin(phi) = 2 c cos(phi)
	onCutOff                        // s1 = tension

	tiedAll = tiedUpper | tiedLower
)

// shearPlane is a face, or the mean of the two faces of an edge. Its normal is
// difference + sum sin(phi), and its flow difference + sum sin(psi).
type shearPlane struct{ difference, sum tensor.Vec }

// shearPlanes are indexed by the ties.
var shearPlanes = [3]shearPlane{
	0:         {tensor.Vec{1, 0, -1}, tensor.Vec{1, 0, 1}},
	tiedUpper: {tensor.Vec{0.5, 0.5, -1}, tensor.Vec{0.5, 0.5, 1}},
	tiedLower: {tensor.Vec{1, -0.5, -0.5}, tensor.Vec{1, 0.5, 0.5}},
}

// push returns the elastic stress of the strain difference + sum sin.
func (p *shearPlane) push(h *hooke, sin float64) (a, b, c float64) {
	mean, twoG := 2*h.lame*sin, 2*h.shear
	return mean + twoG*(p.difference[0]+sin*p.sum[0]),
		mean + twoG*(p.difference[1]+sin*p.sum[1]),
		mean + twoG*(p.difference[2]+sin*p.sum[2])
}

// pyramid is the surface at one value of eqps.
type pyramid struct {
	friction, dilation sloped  // their sines
	strength           sloped  // 2 c cos(phi)
	tension            float64 // infinite with no cut-off
	reach              float64 // the most that a unit of q adds to the yield function
	// stiffness is normal : elasticity : flow, for each of shearPlanes.
	stiffness [3]float64
}

// setAngles sets the sines and what follows from them.
func (y *pyramid) setAngles(h *hooke, friction, dilation sloped) {
	f, d := friction.value, dilation.value
	y.friction, y.dilation, y.reach = friction, dilation, 2.0/3*math.Sqrt(3+f*f)
	volume, third := 4*h.bulk*f*d, h.shear*(1.0/3)
	y.stiffness = [3]float64{
		0:         volume + 4*third*(3+f*d),
		tiedUpper: volume + third*(3-f)*(3-d),
		tiedLower: volume + third*(3+f)*(3+d),
	}
}

// shear returns the yield function of the faces.
func (y *pyramid) shear(major, minor float64) float64 {
	return (major - minor) + (major+minor)*y.friction.value - y.strength.value
}

// fluid reports whether the surface has shrunk to the hydrostatic axis.
func (y *pyramid) fluid() bool { return y.strength.value == 0 && y.friction.value == 0 }

// holds reports whether neither yield function exceeds the allowance.
func (y *pyramid) holds(s *tensor.Vec, allowance float64) bool {
	return y.shear(s[0], s[2]) <= allowance && s[0]-y.tension <= allowance
}

// holdsAnyLode reports whether all stresses with these invariants are inside.
func (y *pyramid) holdsAnyLode(mean, q float64) bool {
	return y.reach*q+2*y.friction.value*mean-y.strength.value <= 0 && mean+q*(2.0/3) <= y.tension
}

// pyramidReturn is the end of a return.
type pyramidReturn struct {
	stress     tensor.Vec
	active     activeSet // empty if the trial is admissible
	multiplier float64   // summed over the faces, if only faces are active
}

// project returns the trial t. With positive stiffnesses exactly one active set
// satisfies Koiter's conditions, so if neither the faces nor the cut-off can do
// it alone, it is both.
func (y *pyramid) project(r *pyramidReturn, h *hooke, t *tensor.Vec) {
	if excess := y.shear(t[0], t[2]); excess > 0 {
		y.toFaces(r, h, t, excess)
	} else {
		*r = pyramidReturn{stress: *t}
	}
	if r.stress[0] <= y.tension {
		return
	}
	if t[0] > y.tension {
		y.toCutOff(r, h, t)
		if y.shear(r.stress[0], r.stress[2]) <= 0 {
			return
		}
	}
	y.toBoth(r, h, t)
}

// toFaces returns to a face, an edge or the apex.
func (y *pyramid) toFaces(r *pyramidReturn, h *hooke, t *tensor.Vec, excess float64) {
	sin, dilation := y.friction.value, y.dilation.value
	major, middle, minor := t[0], t[1], t[2]
	multiplier := excess / y.stiffness[0]
	// Flow on the face closes each gap at its own rate. The first to close makes the edge.
	upper, lower := (major-middle)*(1-dilation), (middle-minor)*(1+dilation)
	closed := multiplier * (2 * h.shear * (1 - dilation) * (1 + dilation))
	var tie activeSet
	switch {
	case upper < closed && upper <= lower:
		tie, major = tiedUpper, (major+middle)/2
	case lower < closed:
		tie, minor = tiedLower, (middle+minor)/2
	}
	if tie != 0 {
		multiplier = y.shear(major, minor) / y.stiffness[tie]
	}
	a, b, c := shearPlanes[tie].push(h, dilation)
	// Taking Mohr's circle from its centre puts it on the surface to its own round-off, not the trial's.
	centre := (major + minor - multiplier*(a+c)) / 2
	radius := y.strength.value/2 - centre*sin
	if radius < 0 {
		apex := y.strength.value / (2 * sin)
		*r = pyramidReturn{stress: tensor.Vec{apex, apex, apex}, active: onShear | tiedAll}
		return
	}
	major, middle, minor = centre+radius, middle-multiplier*b, centre-radius
	if tie == tiedUpper || tie == 0 && middle > major {
		middle = major
	} else if tie == tiedLower || middle < minor {
		middle = minor
	}
	r.stress[0], r.stress[1], r.stress[2] = major, middle, minor
	r.active, r.multiplier = onShear|tie, multiplier
}

// toCutOff returns to one, two or three planes of the cut-off.
func (y *pyramid) toCutOff(r *pyramidReturn, h *hooke, t *tensor.Vec) {
	limit := y.tension
	relief := (t[0] - limit) * h.lame / (h.lame + 2*h.shear)
	*r = pyramidReturn{stress: tensor.Vec{limit, t[1] - relief, t[2] - relief}, active: onCutOff}
	if r.stress[1] <= limit {
		return
	}
	relief = (t[0] + t[1] - 2*limit) * h.poisson()
	r.stress[1], r.stress[2], r.active = limit, t[2]-relief, onCutOff|tiedUpper
	if r.stress[2] > limit {
		r.stress[2], r.active = limit, onCutOff|tiedAll
	}
}

// toBoth returns to the line where a face meets the cut-off, along which s2 is
// elastic, or to one of its ends.
func (y *pyramid) toBoth(r *pyramidReturn, h *hooke, t *tensor.Vec) {
	major := y.tension
	minor := min(major, major+y.shear(major, major)/(1-y.friction.value))
	middle := t[1] - h.poisson()*((t[0]-major)+(t[2]-minor))
	active := onShear | onCutOff
	if middle > major {
		middle, active = major, active|tiedUpper
	} else if middle < minor {
		middle, active = minor, active|tiedLower
	}
	*r = pyramidReturn{stress: tensor.Vec{major, middle, minor}, active: active}
}

// normalTangent writes the derivative of the principal stresses by the principal strains.
func (y *pyramid) normalTangent(dst *tensor.Mat, h *hooke, active activeSet) {
	tie, twoG := active&tiedAll, 2*h.shear
	var f0, f1, f2, g0, g1, g2, stiffness float64
	switch {
	case active == onShear|onCutOff:
		*dst = tensor.Mat{1: {1: twoG * (1 + h.poisson())}}
		return
	case tie == tiedAll || active&^tie == onShear|onCutOff:
		*dst = tensor.Mat{}
		return
	case active&onShear != 0:
		f0, f1, f2 = shearPlanes[tie].push(h, y.friction.value)
		g0, g1, g2 = shearPlanes[tie].push(h, y.dilation.value)
		stiffness = y.stiffness[tie]
	default:
		f0, f1, f2 = h.lame+twoG, h.lame, h.lame
		if tie == tiedUpper {
			f0, f1 = h.lame+h.shear, h.lame+h.shear
		}
		g0, g1, g2, stiffness = f0, f1, f2, f0
	}
	// A tied pair shares its stiffness.
	var upper, lower float64
	switch tie {
	case tiedUpper:
		upper = h.shear
	case tiedLower:
		lower = h.shear
	}
	inverse, off, on := 1/stiffness, h.lame, h.lame+twoG
	f0, f1, f2 = f0*inverse, f1*inverse, f2*inverse
	dst[0][0], dst[0][1], dst[0][2] = on-upper-g0*f0, off+upper-g0*f1, off-g0*f2
	dst[1][0], dst[1][1], dst[1][2] = off+upper-g1*f0, on-upper-lower-g1*f1, off+lower-g1*f2
	dst[2][0], dst[2][1], dst[2][2] = off-g2*f0, off+lower-g2*f1, on-lower-g2*f2
}

// drift returns the derivative of the returned stress by eqps, at a fixed trial.
func (y *pyramid) drift(h *hooke, r *pyramidReturn) tensor.Vec {
	tie := r.active & tiedAll
	gain := y.strength.slope - y.friction.slope*(r.stress[0]+r.stress[2]) // how fast the yield function falls
	switch {
	case r.active&onShear == 0:
		return tensor.Vec{}
	case r.active&onCutOff != 0:
		minor := -gain / (1 - y.friction.value)
		follows := [...]float64{0: h.poisson(), tiedUpper: 0, tiedLower: 1}
		return tensor.Vec{0, follows[tie] * minor, minor}
	case tie == tiedAll:
		apex := gain / (2 * y.friction.value)
		return tensor.Vec{apex, apex, apex}
	}
	// The flow direction turns with the dilation, and the multiplier keeps the stress on the plane.
	plane, rate := &shearPlanes[tie], r.multiplier*y.dilation.slope
	mean, twoG := 2*h.lame*rate, 2*h.shear*rate
	t0, t1, t2 := mean+twoG*plane.sum[0], mean+twoG*plane.sum[1], mean+twoG*plane.sum[2]
	back := (gain + (t0 - t2) + (t0+t2)*y.friction.value) / y.stiffness[tie]
	a, b, c := plane.push(h, y.dilation.value)
	return tensor.Vec{back*a - t0, back*b - t1, back*c - t2}
}
