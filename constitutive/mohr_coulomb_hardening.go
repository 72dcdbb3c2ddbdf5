package constitutive

import (
	"math"

	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// This file moves the Mohr-Coulomb surface with eqps. A step has one unknown,
// its increment x of eqps: the return to the surface at eqps + x must flow by x.

// surfaceAt writes the surface at eqps.
func (m *mohrCoulomb) surfaceAt(y *pyramid, eqps float64) {
	p := &m.parameters
	cohesion, hardening := strengthAt(p.Cohesion, eqps)
	if m.fixedAngles {
		*y = m.start
		y.strength = sloped{cohesion * m.twoCos, hardening * m.twoCos}
		return
	}
	friction, cos := slopedSincos(strengthAt(p.Friction, eqps))
	dilation := friction
	if p.Dilation != nil {
		dilation, _ = slopedSincos(p.Dilation.At(eqps))
	}
	y.setAngles(&m.hooke, friction, dilation)
	y.strength = sloped{2 * cohesion * cos.value, 2 * (hardening*cos.value + cohesion*cos.slope)}
	y.tension = math.Inf(1)
	if p.CutOff {
		y.tension = p.Tension
	}
}

// slopedSincos takes an angle and its rate in degrees, and stops at a right angle.
func slopedSincos(angle, rate float64) (sin, cos sloped) {
	if math.Abs(angle) >= rightAngle {
		return sloped{value: math.Copysign(1, angle)}, sloped{}
	}
	s, c := math.Sincos(angle * degree)
	return sloped{s, c * rate * degree}, sloped{c, -s * rate * degree}
}

// follow finds the increment of eqps for the trial t, and moves the surface y
// and the return r from the start of the step to its end.
func (m *mohrCoulomb) follow(y *pyramid, r *pyramidReturn, t *tensor.Vec, eqps float64) (float64, error) {
	threeG, q := 3*m.shear, principalQ(t[0], t[1], t[2])
	// No return adds to the deviator, so none flows by more than the trial's.
	search := rootSearch{eqps: eqps, limit: q / threeG, size: q + math.Abs(t[0]) + math.Abs(t[2]), kinks: m.kinks}
	at, impossibleAt, active := 0.0, 0.0, r.active
	var value float64
	x, _ := search.first(func(x float64) (float64, float64) {
		if x != at {
			at = x
			m.surfaceAt(y, eqps+x)
			if !y.possible() { // the root, if any, comes earlier
				impossibleAt, value = eqps+x, -search.size
				return value, 0
			}
			y.project(r, &m.hooke, t)
		}
		a, b, c := t[0]-r.stress[0], t[1]-r.stress[1], t[2]-r.stress[2]
		if r.active != 0 {
			active = r.active
		}
		value = principalQ(a, b, c) - threeG*x
		return value, -threeG * m.resistance(y.drift(&m.hooke, r), eqpsGradient(a, b, c))
	})
	if impossibleAt > 0 && (!y.possible() || math.Abs(value) > 1e-9*search.size) {
		return 0, m.checkAt(impossibleAt)
	}
	r.active = active // steep hardening can overtake the trial by round-off
	return x, nil
}

// eqpsGradient returns the derivative of the increment of eqps by the principal
// plastic strains, whose deviator is along that of (a, b, c).
func eqpsGradient(a, b, c float64) tensor.Vec {
	q := principalQ(a, b, c)
	if q == 0 {
		return tensor.Vec{}
	}
	third := 1 / (3 * q)
	return tensor.Vec{((a - b) + (a - c)) * third, ((b - a) + (b - c)) * third, ((c - a) + (c - b)) * third}
}

// resistance returns the determinant of the active planes' interaction with
// hardening, over that without.
func (m *mohrCoulomb) resistance(drift, gradient tensor.Vec) float64 {
	return 1 + gradient.Dot(drift)*m.halfCompliance
}

// addHardening adds drift ⊗ dx to the tangent a of a surface of fixed strength,
// where dx = gradient · (d strain - d stress / 2G). It leaves a alone, and
// reports false, if the interaction is singular.
func (m *mohrCoulomb) addHardening(a *tensor.Mat, drift, gradient tensor.Vec) bool {
	inverse := 1 / m.resistance(drift, gradient)
	if !finite(inverse * (drift[0] + drift[1] + drift[2])) {
		return false
	}
	for j := range 3 {
		dx := (gradient[j] - (gradient[0]*a[0][j]+gradient[1]*a[1][j]+gradient[2]*a[2][j])*m.halfCompliance) * inverse
		a[0][j] += drift[0] * dx
		a[1][j] += drift[1] * dx
		a[2][j] += drift[2] * dx
	}
	return true
}

// singularResistance is a resistance that round-off cannot tell from zero.
const singularResistance = 1e-9

// ambiguous reports whether softening made the active planes' interaction
// singular, or worse, at an end of the step or at a kink within it. Planes that
// are merely redundant never enter it: only the stress that they fix does.
func (m *mohrCoulomb) ambiguous(next, prev State) bool {
	from, to := prev[eqpsAt], next[eqpsAt]
	if m.fixed || from == to {
		return false
	}
	var trial tensor.Sym
	var e spectral.Spectrum
	m.predict(&trial, next.Stress(), (*tensor.Sym)(next[lastFlowAt:]))
	e.Decompose(&trial)
	for _, kink := range m.kinks[countUpTo(m.kinks, from):countUpTo(m.kinks, to)] {
		if m.singularAt(math.Nextafter(kink, 0), &e.Values) || m.singularAt(kink, &e.Values) {
			return true
		}
	}
	return m.singularAt(from, &e.Values) || m.singularAt(to, &e.Values)
}

// singularAt examines the planes to which the trial t returns at eqps.
func (m *mohrCoulomb) singularAt(eqps float64, t *tensor.Vec) bool {
	var y pyramid
	var r pyramidReturn
	m.surfaceAt(&y, eqps)
	y.project(&r, &m.hooke, t)
	if y.fluid() && y.dilation.value != 0 && r.active&onShear != 0 {
		return true // opposite faces are active: flow on both would change the pressure and nothing else
	}
	r.multiplier = 0 // the law's own interaction, whatever the size of the step
	gradient := eqpsGradient(t[0]-r.stress[0], t[1]-r.stress[1], t[2]-r.stress[2])
	return m.resistance(y.drift(&m.hooke, &r), gradient) <= singularResistance
}
