package nonlinear

import (
	"math"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
)

// Loading is what drives the increment under way. Its vectors have an increment's length.
type Loading interface {
	// ChangeOfLoad sets dst to the change that acts on the unknowns.
	ChangeOfLoad(dst []float64)
	// PrescribedIncrement sets dst to the change of g.
	PrescribedIncrement(dst []float64)
}

// Extrapolation guesses an increment from the one before, where the loading goes on in the same direction.
type Extrapolation struct {
	newton     *Newton
	loading    Loading
	increment  []float64 // nil before the first
	last, next change    // what caused it, and what drives the one under way
}

type change struct{ load, prescribed []float64 }

// NewExtrapolation returns a predictor that knows no increment yet.
func NewExtrapolation(n *Newton, l Loading) *Extrapolation {
	return &Extrapolation{newton: n, loading: l}
}

// Guess implements Predictor. A linear problem gains nothing from a guess, and gets zero.
func (e *Extrapolation) Guess(increment, pending []float64) error {
	e.loading.PrescribedIncrement(pending)
	memory.Clear(increment)
	if e.newton.problem.Properties().Linear {
		return nil
	}
	if e.next.load == nil {
		e.next = change{memory.Make[float64](len(increment)), memory.Make[float64](len(increment))}
	}
	copy(e.next.prescribed, pending)
	e.loading.ChangeOfLoad(e.next.load)
	if ratio := e.ratio(); ratio > 0 {
		vector.AddScaled(increment, ratio, e.increment)
		vector.AddScaled(pending, -ratio, e.last.prescribed)
	}
	return nil
}

// ratio returns the size of the new change of loading over the last, or 0 if they point different ways.
func (e *Extrapolation) ratio() float64 {
	if e.increment == nil {
		return 0
	}
	allowed := float64(e.newton.settings.Tolerance) * e.newton.residual.Reference
	byLoad, loadKnown := e.multiple(e.next.load, e.last.load, 100*allowed)
	ratio, prescribedKnown := e.multiple(e.next.prescribed, e.last.prescribed, 0)
	if !prescribedKnown {
		ratio = byLoad
	}
	const furthest = 4
	if loadKnown && math.Abs(byLoad-ratio) > 0.25*ratio || ratio > furthest {
		return 0
	}
	return ratio
}

// multiple returns how many times last is in next, and false if both are negligible.
func (e *Extrapolation) multiple(next, last []float64, negligible float64) (float64, bool) {
	const leastCosine = 0.95 // between two changes that count as one direction
	space := e.newton.problem
	a, b := norm(space, next), norm(space, last)
	if a <= negligible && b <= negligible {
		return 0, false
	}
	if product := space.Dot(next, last); product > leastCosine*a*b {
		return product / b / b, true
	}
	return 0, true
}

// Remember takes the increment that Newton's method has found from the last guess, if there was one.
func (e *Extrapolation) Remember() {
	if e.next.load != nil {
		e.increment = append(e.increment[:0], e.newton.increment...)
		e.last, e.next = e.next, e.last
	}
}

// Forget makes the next guess zero.
func (e *Extrapolation) Forget() { *e = Extrapolation{newton: e.newton, loading: e.loading} }

// Serialise covers the last increment and its cause.
func (e *Extrapolation) Serialise(a Archive) {
	a.OptionalVector("predictor.increment", &e.increment)
	a.OptionalVector("predictor.force", &e.last.load)
	a.OptionalVector("predictor.motion", &e.last.prescribed)
}
