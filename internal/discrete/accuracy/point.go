package accuracy

import (
	"math"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

// Estimator finds the error of one backward Euler step at a material point. The
// zero value is ready, and each goroutine needs its own.
type Estimator struct{ middle, end constitutive.State }

// StressError is how far a step's stress is from the exact one, at the same strain.
type StressError struct {
	// Straight is the error if the strain went straight, as where supports prescribe it.
	Straight tensor.Sym
	// Bent also allows for the bend that the strain takes where loads prescribe the stress.
	Bent tensor.Sym
	// Hardening is the size of the error that a bend leaves through the strength, in a step that begins elastic.
	Hardening float64
}

// Step is one of a material point, over the time Time.
type Step struct {
	Prev, Next constitutive.State
	Time       float64
	// Before is the point's Strain in the step before, if it flowed and the load has gone on
	// smoothly, and otherwise zero. Ratio is this step's length over that one's.
	Before tensor.Sym
	Ratio  float64
}

// Error estimates the error of a step. It asks only the law, so it serves any
// kinematics. A point that does not depend on the rate, and has not flowed in this step or the last, has none.
func (w *Estimator) Error(law constitutive.Material, traits constitutive.Traits, s *Step) (e StressError) {
	prev, next, dt := s.Prev, s.Next, s.Time
	flow, continues := next.PlasticStrain().Sub(prev.PlasticStrain()), s.Before != tensor.Sym{}
	flowed := flow != tensor.Sym{}
	if !flowed && !continues && !traits.RateDependent {
		return e
	}
	if len(w.end) != len(prev) {
		w.middle, w.end = append(w.middle[:0], prev...), append(w.end[:0], prev...)
	}
	if traits.RateDependent && !traits.Plastic {
		return w.viscoelasticError(law, s)
	}
	// A viscous point that ends inside its surface may have begun outside, and flowed on the way.
	stopped := !flowed && traits.RateDependent && w.firstFlow(law, prev, dt) > 0
	if !flowed && !continues && !stopped {
		return e
	}
	elastic, stress := elasticStrain(law, prev, next), *next.Stress()
	strain := elastic.Add(flow)
	// Nonlinear elasticity gives only nearly the true strain, so the whole step is taken again with that.
	if traits.VariableModuli || !constitutive.IsIsotropic(law) {
		if !update(law, w.end, prev, strain, dt) {
			return e
		}
		stress = *w.end.Stress()
	}
	// Two halves have half the error of the whole. The middle lies on the parabola through the step before.
	first := strain.Scale(0.5)
	if continues {
		first = first.Add(s.Before.Scale(s.Ratio).Sub(strain).Scale(s.Ratio / (4 + 4*s.Ratio)))
	}
	if update(law, w.middle, prev, first, dt/2) && update(law, w.end, w.middle, strain.Sub(first), dt/2) {
		e.Straight = w.end.Stress().Sub(stress).Scale(2)
	}
	// In a long step both halves may lie beyond all that changes the flow, such as a table's corners.
	if stopped || (traits.Evolves || !traits.Symmetric) && flow.Norm() > longStep*yieldStrain(law, next) {
		if graded, ok := w.gradedStress(law, prev, strain, dt); ok && graded.Sub(stress).Norm() > e.Straight.Norm() {
			e.Straight = graded.Sub(stress)
		}
	}
	e.Bent = e.Straight
	if continues || !flowed {
		return e
	}
	// The trapezoidal rule takes the mean of the first and the last flow, where backward Euler takes the last.
	// A point that begins inside its surface meets it where its strain leads, or where its stress does.
	turnFrom := func(direction tensor.Sym) tensor.Sym { return direction.Scale(flow.Norm()).Sub(flow).Scale(0.5) }
	direction, inside := w.firstDirection(law, prev, strain, dt, flow)
	turn := turnFrom(direction)
	if inside && (traits.Evolves || traits.Compacts || traits.Kinematic) {
		direction, _ = w.firstDirection(law, prev, elastic, dt, flow)
		if turnFrom(direction).Norm() > turn.Norm() {
			turn = turnFrom(direction)
		}
		e.Hardening = min(turn.Norm()/flow.Norm(), flow.Norm()/elastic.Norm()) * next.Stress().Sub(*prev.Stress()).Norm()
	}
	if traits.RateDependent {
		dt *= min(0.5+0.5*w.firstFlow(law, prev, dt)/flow.Norm(), 2)
	} else if turn.Norm() < 1e-9*flow.Norm() {
		return e
	}
	if update(law, w.end, prev, strain.Sub(turn), dt) {
		// In a short step the halves have found this error already, so only its excess counts.
		if bent := w.end.Stress().Sub(stress); bent.Norm() > e.Straight.Norm() {
			e.Bent = e.Straight.Add(bent.Scale(bendShare * (1 - e.Straight.Norm()/bent.Norm())))
		}
	}
	return e
}

// viscoelasticError is Error for a law that creeps with no plastic strain. Two halves have half the error of the whole.
func (w *Estimator) viscoelasticError(law constitutive.Material, s *Step) StressError {
	strain, found := w.viscoelasticStrain(law, s)
	half := strain.Scale(0.5)
	if !found || !update(law, w.middle, s.Prev, half, s.Time/2) || !update(law, w.end, w.middle, half, s.Time/2) {
		return StressError{}
	}
	e := w.end.Stress().Sub(*s.Next.Stress()).Scale(2)
	return StressError{Straight: e, Bent: e}
}

func update(law constitutive.Material, next, prev constitutive.State, strain tensor.Sym, dt float64) bool {
	_, err := law.Update(next, prev, &strain, dt, nil)
	return err == nil
}

// bendShare is how much of its bend a point's neighbours leave it free to take. With it the
// estimate is within a factor of about two of the true error, from a lone point to a footing.
const bendShare = 1.0 / 3

// longStep is the plastic strain of a long step, over the elastic strain of its stress.
const longStep = 4

func yieldStrain(law constitutive.Material, s constitutive.State) float64 {
	if !constitutive.IsIsotropic(law) {
		return constitutive.ElasticStrain(law, s, s.Stress().Dev()).Norm()
	}
	_, shear := law.Moduli(s)
	return s.Stress().Dev().Norm() / (2 * shear)
}

// gradedStress returns the stress after a step taken in parts, each as long as all before it.
func (w *Estimator) gradedStress(law constitutive.Material, prev constitutive.State, strain tensor.Sym, dt float64) (tensor.Sym, bool) {
	const first = 1.0 / 256
	ok := update(law, w.end, prev, strain.Scale(first), first*dt)
	for part := first; ok && part < 1; part *= 2 {
		ok = update(law, w.end, w.end, strain.Scale(part), part*dt)
	}
	return *w.end.Stress(), ok
}

// earliest is the part of a step that stands for its start.
const earliest = 1e-4

// firstDirection returns the unit plastic strain with which a step begins to flow, and whether that is after its start.
func (w *Estimator) firstDirection(law constitutive.Material, prev constitutive.State, strain tensor.Sym, dt float64, flow tensor.Sym) (tensor.Sym, bool) {
	const bisections = 7 // which find first yield to 7% of the way there
	elastic, flowing := earliest, 1.0
	for i, part := 0, earliest; i <= bisections && flowing > earliest; i, part = i+1, math.Sqrt(elastic*flowing) {
		if update(law, w.end, prev, strain.Scale(part), dt) && w.end.PlasticStrain() != prev.PlasticStrain() {
			flowing, flow = part, w.end.PlasticStrain().Sub(prev.PlasticStrain())
		} else {
			elastic = part
		}
	}
	return flow.Scale(1 / flow.Norm()), flowing > earliest
}

// firstFlow returns the size of the plastic strain that a viscous law's first rate would give over the step.
func (w *Estimator) firstFlow(law constitutive.Material, prev constitutive.State, dt float64) float64 {
	if !update(law, w.end, prev, tensor.Sym{}, earliest*dt) {
		return 0
	}
	return w.end.PlasticStrain().Sub(prev.PlasticStrain()).Norm() / earliest
}
