package lab

import (
	"math"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

const (
	// tolerance is tight enough for a fit to take differences of results.
	tolerance             = 1e-11
	rounding              = 1e-14
	mostIterations        = 60
	mostHalvings          = 8
	mostContinuationSteps = 100
)

// mixedControl finds the strains along the free directions that give the target
// stresses. Its vectors hold one number for each free direction, then zeros.
type mixedControl struct {
	*point
	free          []tensor.Sym
	given, target tensor.Sym // the increment of strain, and the stress, where each is controlled
	dt            float64

	elastic   system
	stiffness float64 // the largest elastic modulus
	farthest  float64 // a larger increment counts as divergence

	// A spring ties the strain to the anchor, in continuation and regularise.
	spring float64
	anchor tensor.Sym

	// Of the latest evaluation.
	x, residual tensor.Sym
	flowing     bool
	cause       error
}

// A method goes from the elastic predictor to equilibrium.
type method uint8

const (
	newton method = iota
	pseudoTransient
)

// solve leaves the answer in the point's trial and increment.
func (b *mixedControl) solve(by method) bool {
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
	if by == pseudoTransient {
		x = b.continuation(x)
	}
	if !b.iterate(x) {
		return false
	}
	return !b.flowing || b.minimiseNorm()
}

// along returns the parts of a tensor along the free directions.
func (b *mixedControl) along(t tensor.Sym) (parts tensor.Sym) {
	for i := range b.free {
		parts[i] = b.free[i].Dot(t)
	}
	return parts
}

// system returns the point's tangent between the free directions.
func (b *mixedControl) system() system {
	s := system{size: len(b.free), stiffness: b.stiffness}
	for j := range b.free {
		for i, entry := range b.along(b.tangent.Apply(b.free[j])) {
			s.matrix[i][j] = entry
		}
		s.matrix[j][j] += b.spring
	}
	return s
}

func (b *mixedControl) singular() bool {
	s := b.system()
	return len(s.modes()) < s.size
}

func (b *mixedControl) evaluate(x tensor.Sym) bool {
	b.x, b.increment = x, b.given
	for i := range b.free {
		b.increment = b.increment.Add(b.free[i].Scale(x[i]))
	}
	b.flowing, b.cause = b.material.Update(b.trial, b.state, &b.increment, b.dt, &b.tangent)
	if b.cause != nil {
		return false
	}
	b.residual = b.along(b.target.Sub(*b.trial.Stress())).Sub(x.Sub(b.anchor).Scale(b.spring))
	return true
}

func (b *mixedControl) allowed() float64 {
	return tolerance*b.trial.Stress().Norm() + rounding*(b.peak+b.stiffness*b.increment.Norm())
}

// iterate is Newton's method from x.
func (b *mixedControl) iterate(x tensor.Sym) bool {
	if !b.evaluate(x) {
		return false
	}
	elasticMultiple := 1.0
	for range mostIterations {
		size := b.residual.Norm()
		if size <= b.allowed() {
			return true
		}
		s := b.system()
		change, unmet := s.solve(b.residual)
		// A residual outside the tangent's range means a flat response: an edge, an apex or a
		// yield plateau. Growing multiples of the elastic correction cross it, if it ends.
		flat := unmet.Norm() > max(size/2, b.allowed())
		if flat {
			across, _ := b.elastic.solve(unmet)
			change, elasticMultiple = change.Add(across.Scale(elasticMultiple)), 4*elasticMultiple
		} else {
			elasticMultiple = 1
		}
		if !b.search(change, size, flat) {
			return false
		}
	}
	return false
}

// search halves a change until the residual falls. The shortest try is accepted even
// if it does not, since that carries the iteration over a kink.
func (b *mixedControl) search(change tensor.Sym, size float64, flat bool) (ok bool) {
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

// continuation is pseudo-transient continuation from x: the residual stress drives the
// strain against a dashpot that is halved at each step. Unlike Newton's method it cannot
// overshoot onto a plateau, and it passes a peak that snaps back.
func (b *mixedControl) continuation(x tensor.Sym) tensor.Sym {
	b.spring, b.anchor = b.stiffness, x
	for i := 0; i < mostContinuationSteps && b.spring > singularShare*b.stiffness; i++ {
		if b.iterate(b.anchor) {
			b.spring, b.anchor = b.spring/2, b.x
		} else {
			b.spring *= 4
		}
	}
	x, b.spring, b.anchor = b.anchor, 0, tensor.Sym{}
	return x
}

// minimiseNorm removes the component of the increment that changes no controlled stress. If the
// region with a singular tangent ends before all of it is gone, the answer lies on its boundary.
func (b *mixedControl) minimiseNorm() bool {
	// Newton's method may have stopped on the boundary of such a region, where the tangent is regular.
	best := b.x
	if b.evaluate(best.Scale(0.999)) && b.residual.Norm() <= b.allowed() && b.singular() {
		best = b.x
	} else if !b.evaluate(best) {
		return false
	}
	s := b.system()
	idle := s.nullComponent(best)
	if idle.Norm() <= 1e-9*b.increment.Norm() {
		return true
	}
	if b.iterate(best.Sub(idle)) && b.x.Norm() <= best.Norm() && b.flowing {
		s = b.system()
		if s.nullComponent(b.x).Norm() <= 1e-6*b.increment.Norm() && b.singular() {
			return true
		}
	}
	if b.regularise() && b.x.Norm() < best.Norm() {
		return true
	}
	return b.evaluate(best)
}

// regularise ties the strain to zero by a spring, and weakens that in steps. The answers
// tend to the shortest one without a spring (Tikhonov's regularisation).
func (b *mixedControl) regularise() bool {
	ok, x := true, tensor.Sym{}
	for power := -1; power >= -7 && ok; power-- {
		b.spring = b.stiffness * math.Pow10(power)
		ok = b.iterate(x)
		x = b.x
	}
	b.spring = 0
	return ok && b.iterate(x)
}
