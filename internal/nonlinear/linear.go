package nonlinear

import (
	"math"
)

// forcing returns the tolerance of a linear solve: Eisenstat and Walker's second choice,
// and no tighter than the goal needs.
func (n *Newton) forcing(carrying bool) float64 {
	const tightest, loosest, ofGuess = 1e-13, 0.02, 1e-4
	if carrying {
		return ofGuess
	}
	p, enough := n.problem.Properties(), max(n.goal/n.residual.Norm, tightest)
	switch {
	case p.Linear:
		return min(0.9*enough, loosest)
	case p.Dominant: // solves are cheap, and the tangent may be an old one
		return max(ofGuess, min(0.5*enough, loosest))
	}
	eta, most, nearEnd := 0.01, loosest, 30.0
	// Far from the solution the tangent is wrong by more than a digit. But in a problem with
	// several solutions, the error of so rough a solve would choose between them.
	if p.Convex {
		eta, most, nearEnd = 0.1, 0.1, 10
	}
	if !math.IsInf(n.history.before, 1) {
		fall := n.history.last / n.history.before
		eta = 0.5 * fall * fall
	}
	if eta < nearEnd*enough { // a little more work now saves a whole iteration
		eta = 0
	}
	return min(max(eta, 0.5*enough), most)
}

// noHeadway is the relative residual above which a linear solve that fell short is of no use.
const noHeadway = 0.5

// SolveLinear solves by the last tangent, and counts the work.
func (n *Newton) SolveLinear(x, b []float64, tolerance float64) (LinearResult, error) {
	result, err := n.problem.Solve(n.ctx, x, b, tolerance)
	n.monitor.Solved(result)
	return result, err
}

// solveFor sets a direction. It accepts a linear solve that falls short, if that has made headway.
func (n *Newton) solveFor(d direction, right []float64, tolerance float64, report *Iteration) error {
	result, err := n.SolveLinear(d.unknowns, right, tolerance)
	report.LinearIterations += result.Iterations
	if err := n.ctx.Err(); err != nil {
		return err
	}
	if err != nil {
		n.shift.on = !n.problem.Properties().Linear
		if result.Residual > noHeadway && n.residual.Norm > n.problem.Rounding().Noise {
			return n.fail(LinearSolve, err)
		}
	}
	n.problem.Expand(d.increment, d.unknowns)
	return nil
}

// Respond sets dst to the increment that a load causes, by the last tangent.
func (n *Newton) Respond(dst, load []float64) error {
	const tolerance = 1e-8
	d := direction{n.direction.unknowns, dst}
	clear(d.unknowns)
	n.problem.Reduce(d.unknowns, load)
	return n.solveFor(d, d.unknowns, tolerance, new(Iteration))
}

// Estimate overwrites a residual with its correction, to a digit or so, by the tangent of the
// increment that has just converged. It gives zero where that tangent is too near singular.
func (n *Newton) Estimate(x []float64) error {
	const tolerance = 0.1
	if n.iterations == 0 {
		if err := n.problem.Linearize(regularShift, false); err != nil {
			return err
		}
	}
	if result, err := n.SolveLinear(x, x, tolerance); err != nil && result.Residual > noHeadway {
		clear(x)
	}
	return n.ctx.Err()
}
