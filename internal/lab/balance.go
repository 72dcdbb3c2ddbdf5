package lab

import (
	"math"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

const (
	// tolerance is tight enough for a fit to take differences of results.
	tolerance      = 1e-11
	rounding       = 1e-14
	mostIterations = 60
	mostHalvings   = 8
	mostCreeps     = 100
)

// balance finds the strains along the free directions that give the target
// stresses. Its vectors hold one number for each free direction, then zeros.
type balance struct {
	*point
	free          []tensor.Sym
	given, target tensor.Sym // the increment of strain, and the stress, where each is controlled
	dt            float64

	elastic   system
	stiffness float64 // the largest elastic modulus
	farthest  float64 // an increment beyond this has run away

	// A spring ties the strain to the anchor, in creep and pullIn.
	spring float64
	anchor tensor.Sym

	// Of the latest evaluation.
	x, residual tensor.Sym
	flowing     bool
	cause       error
}

// A method goes from the elastic answer to a balance.
type method uint8

const (
	newton method = iota
	creeping
)

// solve leaves the answer in the point's trial and increment.
func (b *balance) solve(by method) bool {
	if len(b.free) == 0 {
		return b.evaluate(tensor.Sym{})
	}
	// The elastic answer comes first: from a state on the surface it is the one
	// that unloads, which the plastic tangent would miss or trade for softening.
	bulk, shear := b.material.Moduli(b.state)
	b.stiffness = max(3*bulk, 2*shear)
	constitutive.Continuum(b.material, b.state, false, &b.tangent)
	b.elastic = b.system()
	var x tensor.Sym
	if lack := b.along(b.target.Sub(*b.state.Stress()).Sub(b.tangent.Apply(b.given))); lack.Norm() > rounding*b.peak {
		x, _ = b.elastic.solve(lack)
	}
	b.farthest = max(10, 1e3*(x.Norm()+b.given.Norm()))
	if by == creeping {
		x = b.creep(x)
	}
	if !b.iterate(x) {
		return false
	}
	return !b.flowing || b.shorten()
}

// along returns the parts of a tensor along the free directions.
func (b *balance) along(t tensor.Sym) (parts tensor.Sym) {
	for i := range b.free {
		parts[i] = b.free[i].Dot(t)
	}
	return parts
}

// system returns the point's tangent between the free directions.
func (b *balance) system() system {
	s := system{size: len(b.free), stiffness: b.stiffness}
	for j := range b.free {
		for i, entry := range b.along(b.tangent.Apply(b.free[j])) {
			s.matrix[i][j] = entry
		}
		s.matrix[j][j] += b.spring
	}
	return s
}

func (b *balance) singular() bool {
	s := b.system()
	return len(s.modes()) < s.size
}

func (b *balance) evaluate(x tensor.Sym) bool {
	b.x, b.increment = x, b.given
	for i := range b.free {
		b.increment = b.increment.Add(b.free[i].Scale(x[i]))
	}
	if b.flowing, b.cause = b.material.Update(b.trial, b.state, &b.increment, b.dt, &b.tangent); b.cause != nil {
		return false
	}
	b.residual = b.along(b.target.Sub(*b.trial.Stress())).Sub(x.Sub(b.anchor).Scale(b.spring))
	return true
}

func (b *balance) allowed() float64 {
	return tolerance*b.trial.Stress().Norm() + rounding*(b.peak+b.stiffness*b.increment.Norm())
}

// iterate is Newton's method from x.
func (b *balance) iterate(x tensor.Sym) bool {
	if !b.evaluate(x) {
		return false
	}
	stride := 1.0
	for range mostIterations {
		size := b.residual.Norm()
		if size <= b.allowed() {
			return true
		}
		s := b.system()
		change, unmet := s.solve(b.residual)
		// What the tangent cannot supply lies across a flat: an edge, an apex or a
		// yield plateau. Lengthening elastic strides find its far side, if it has one.
		flat := unmet.Norm() > max(size/2, b.allowed())
		if flat {
			across, _ := b.elastic.solve(unmet)
			change, stride = change.Add(across.Scale(stride)), 4*stride
		} else {
			stride = 1
		}
		if !b.search(change, size, flat) {
			return false
		}
	}
	return false
}

// search halves a change until the residual falls. The shortest try stands even
// if it does not, since that carries the iteration over a kink.
func (b *balance) search(change tensor.Sym, size float64, flat bool) (ok bool) {
	from := b.x
	for range mostHalvings {
		x := from.Add(change)
		ok = x.Norm() <= b.farthest && b.evaluate(x)
		if ok && (flat || b.residual.Norm() < size) {
			break
		}
		change = change.Scale(0.5)
	}
	return ok
}

// creep lets the strain run from x under the unbalanced stress, against a dashpot
// that fades (pseudo-transient continuation). Unlike Newton's method it cannot
// overshoot onto a plateau, and it passes a peak that snaps back.
func (b *balance) creep(x tensor.Sym) tensor.Sym {
	b.spring, b.anchor = b.stiffness, x
	for i := 0; i < mostCreeps && b.spring > flatness*b.stiffness; i++ {
		if b.iterate(b.anchor) {
			b.spring, b.anchor = b.spring/2, b.x
		} else {
			b.spring *= 4
		}
	}
	x, b.spring, b.anchor = b.anchor, 0, tensor.Sym{}
	return x
}

// shorten removes the part of the increment that changes no controlled stress.
// If the flat ends before all of it is gone, the answer lies on its rim.
func (b *balance) shorten() bool {
	// Newton's method may have stopped at the rim of a flat, where the tangent does not show it.
	best := b.x
	if b.evaluate(best.Scale(0.999)) && b.residual.Norm() <= b.allowed() && b.singular() {
		best = b.x
	} else if !b.evaluate(best) {
		return false
	}
	s := b.system()
	idle := s.idle(best)
	if idle.Norm() <= 1e-9*b.increment.Norm() {
		return true
	}
	if b.iterate(best.Sub(idle)) && b.x.Norm() <= best.Norm() && b.flowing {
		if s = b.system(); s.idle(b.x).Norm() <= 1e-6*b.increment.Norm() && b.singular() {
			return true
		}
	}
	if b.pullIn() && b.x.Norm() < best.Norm() {
		return true
	}
	return b.evaluate(best)
}

// pullIn ties the strain to zero by a spring, and lets that fade. The answers
// tend to the shortest one without a spring (Tikhonov's regularisation).
func (b *balance) pullIn() bool {
	ok, x := true, tensor.Sym{}
	for power := -1; power >= -7 && ok; power-- {
		b.spring = b.stiffness * math.Pow10(power)
		ok = b.iterate(x)
		x = b.x
	}
	b.spring = 0
	return ok && b.iterate(x)
}
