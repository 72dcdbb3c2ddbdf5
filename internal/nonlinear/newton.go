package nonlinear

import (
	"context"
	"math"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/nonlinear/convergence"
)

// Settings are those of Newton's method.
type Settings struct {
	Tolerance convergence.Tolerance
	// Size is the scale of the state. An increment whose entries pass it and go on growing counts as unbounded.
	Size float64
	// Hysteresis is nil if the path within an increment must stay straight.
	Hysteresis Hysteresis
	// Patch is nil if no part of the problem can be solved alone.
	Patch Patch
}

// Newton finds one increment after another of a problem, and learns from each how to treat the next.
type Newton struct {
	ctx      context.Context
	problem  Problem
	monitor  Monitor
	settings Settings
	shift    pseudoTransient

	increment []float64
	pending   []float64 // what is prescribed, and the increment still lacks
	from      []float64 // the increment before the line search
	direction direction
	residual  Residual

	history    history
	goal       float64 // the residual that the next correction should reach
	iterations int     // of the last attempt
	failures   int     // of recent attempts; each that converges takes one off
}

// direction is a correction q of the unknowns, with the increment T q that it stands for.
type direction struct{ unknowns, increment []float64 }

func newDirection(s Space) direction {
	increment, unknowns := s.Sizes()
	return direction{memory.Make[float64](unknowns), memory.Make[float64](increment)}
}

func (d direction) add(multiple float64, other direction) {
	vector.AddScaled(d.unknowns, multiple, other.unknowns)
	vector.AddScaled(d.increment, multiple, other.increment)
}

// Predictor gives the first guess of an increment.
type Predictor interface {
	// Guess sets the increment, and pending to the prescribed increment that it leaves out.
	Guess(increment, pending []float64) error
}

// control is what ends an increment: a given load, or the constraint of arc length.
type control interface {
	// leastShift returns the shift that keeps the tangent regular.
	leastShift() float64
	// tolerance returns that of a linear solve, given the usual one.
	tolerance(usual float64) float64
	// constrain adds to Newton's correction what meets the control's own equation.
	constrain(tolerance float64, report *Iteration) error
	// move takes the control's own unknown a part of the way through the correction.
	move(length float64) error
	// holdsLoad reports whether the load is given, so that a correction may be turned round, or followed as a creep.
	holdsLoad() bool
}

// loadControl leaves the load as the caller has set it.
type loadControl struct{}

func (loadControl) leastShift() float64                 { return 0 }
func (loadControl) tolerance(usual float64) float64     { return usual }
func (loadControl) constrain(float64, *Iteration) error { return nil }
func (loadControl) move(float64) error                  { return nil }
func (loadControl) holdsLoad() bool                     { return true }

// NewNewton returns the method for a problem. It stops when ctx ends.
func NewNewton(ctx context.Context, p Problem, settings Settings, monitor Monitor) *Newton {
	size, _ := p.Sizes()
	return &Newton{
		ctx: ctx, problem: p, monitor: monitor, settings: settings, direction: newDirection(p),
		increment: memory.Make[float64](size), pending: memory.Make[float64](size), from: memory.Make[float64](size),
	}
}

// Increment returns the last attempt's, as a view.
func (n *Newton) Increment() []float64 { return n.increment }

// Residual returns the last one evaluated.
func (n *Newton) Residual() Residual { return n.residual }

// Iterations returns how many the last attempt took.
func (n *Newton) Iterations() int { return n.iterations }

// Goal returns the norm of residual that the tolerance allowed the last attempt.
func (n *Newton) Goal() float64 { return n.goal }

// FirstNorm returns that of the last attempt's guess, or of its first correction if the guess was zero.
func (n *Newton) FirstNorm() float64 { return n.history.firstMoved }

// Shifted reports whether pseudo-transient continuation is switched on.
func (n *Newton) Shifted() bool { return n.shift.on }

// wasEasy reports whether a larger increment than the last is worth trying.
func (n *Newton) wasEasy() bool {
	const easy = 20
	return n.iterations <= easy
}

// Solve finds the increment under the load that the problem has now. It commits nothing.
func (n *Newton) Solve(p Predictor) error {
	n.iterations = 0
	if err := p.Guess(n.increment, n.pending); err != nil {
		return err
	}
	return n.attempt(loadControl{})
}

// attempt converges from the guess, and adapts to how that went.
func (n *Newton) attempt(c control) error {
	n.shift.begin()
	err := n.converge(c)
	if h := n.settings.Hysteresis; h != nil {
		h.DropWaypoints()
	}
	if err == nil {
		n.failures = max(min(n.failures-1, mostDoublings), 0)
		// A convex problem and a path to a limit need the shift for a plateau, which lasts. On that path
		// it must be on in time, since patches hide the trouble until a tangent is too singular to solve.
		switch smooth := n.iterations <= smoothIterations; {
		case smooth && c.holdsLoad() && !n.problem.Properties().Convex:
			n.shift.on = false
		case !smooth && !c.holdsLoad() && n.settings.Patch != nil:
			n.shift.on = true
		}
		return nil
	}
	n.failures++
	n.shift.on = n.shift.on || !n.problem.Properties().Linear
	return err
}

func (n *Newton) converge(c control) error {
	n.history = history{}
	carrying := n.mustCarry()
	if !carrying {
		vector.AddScaled(n.increment, 1, n.pending)
	}
	if err := n.evaluate(); err != nil {
		return err
	}
	var report Iteration
	for {
		report.Number, report.Residual = n.iterations, n.residual.Relative()
		n.monitor.Iterated(report)
		if !carrying {
			n.history.note(n.residual.Norm, norm(n.problem, n.increment))
			if done, err := n.converged(); done || err != nil {
				return err
			}
			if err := n.testDivergence(); err != nil {
				return err
			}
			if err := n.breakCycle(c); err != nil {
				return err
			}
		}
		if err := n.iterate(c, carrying, &report); err != nil {
			return err
		}
		carrying = false
	}
}

// mustCarry reports whether the pending increment must enter through the tangent. Added
// directly, it would be a jump at the prescribed entries, where the state would be far from the solution.
func (n *Newton) mustCarry() bool {
	const negligible = 1e-9
	return !n.problem.Properties().Linear && n.problem.Largest(n.pending) > negligible*n.problem.Largest(n.increment)
}

func (n *Newton) evaluate() error {
	if err := n.problem.Evaluate(&n.residual, n.increment); err != nil {
		return err
	}
	if math.IsNaN(n.residual.Norm) || math.IsInf(n.residual.Norm, 0) {
		return &Failure{Reason: Overflowed, Residual: n.residual.Norm, Iterations: n.iterations}
	}
	return nil
}

// iterate makes one correction, and evaluates it.
func (n *Newton) iterate(c control, carrying bool, report *Iteration) error {
	if err := n.ctx.Err(); err != nil {
		return err
	}
	n.iterations++
	n.monitor.Correcting()
	*report = Iteration{StepLength: 1}
	if !carrying {
		report.Shift = n.shift.at(min(n.residual.Norm, n.history.leg.least) / n.history.first)
	}
	report.Shift = max(report.Shift, c.leastShift())
	if err := n.findDirection(c, carrying, report); err != nil {
		return err
	}
	memory.Copy(n.from, n.increment)
	n.problem.MarkSecondary()
	// Secondary equations are linear, so a whole first correction meets them for good.
	p := n.problem.Properties()
	if carrying || p.Linear || p.Saddle && n.iterations == 1 {
		return n.move(c, 1)
	}
	o, err := n.search(c, report.Shift)
	report.StepLength = o.length
	n.shift.learn(report.Shift, o, p.Convex)
	return err
}

// move takes a part of the correction, and evaluates it.
func (n *Newton) move(c control, length float64) error {
	vector.SetSum(n.increment, n.from, length, n.direction.increment)
	n.problem.MoveSecondary(length, n.direction.unknowns)
	if err := c.move(length); err != nil {
		return err
	}
	return n.evaluate()
}

func (n *Newton) findDirection(c control, carrying bool, report *Iteration) error {
	// With this much shift the correction is itself a guess, not worth solving closely.
	const roughShift, roughSolve = 1e-3, 0.1
	const fastFall = 0.02
	mayReuse := !carrying && !n.shift.on && n.history.last < fastFall*n.history.before
	if err := n.problem.Linearize(report.Shift, mayReuse); err != nil {
		return err
	}
	d, right := n.direction, n.residual.Vector
	if carrying {
		right = d.unknowns
		n.problem.Carry(right, n.pending)
	}
	tolerance := n.forcing(carrying)
	if report.Shift > roughShift {
		tolerance = roughSolve
	}
	tolerance = c.tolerance(tolerance)
	if err := n.solveFor(d, right, tolerance, report); err != nil {
		return err
	}
	if carrying {
		vector.AddScaled(d.increment, 1, n.pending)
	}
	return c.constrain(tolerance, report)
}

// Serialise covers what the method carries from one increment to the next.
func (n *Newton) Serialise(a Archive) {
	a.Value("iterations", &n.iterations)
	a.Value("failures", &n.failures)
	a.Value("damped", &n.shift.on)
	a.Numbers("newton", &n.residual.Reference, &n.shift.rate, &n.shift.floor)
}
