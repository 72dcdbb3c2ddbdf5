package nonlinear

import (
	"math"

	"example.com/fem/internal/algebra/vector"
)

// Parameter is a factor λ that a problem depends on.
type Parameter interface {
	// Set makes the problem that of the factor.
	Set(factor float64) error
	// Begin readies the problem for an increment, once its first factor is set.
	Begin() error
	// Slope sets dst to an f such that Tᵀ f is dR/dλ at the evaluated state. It may spoil that state.
	Slope(dst []float64, factor float64) error
	// MayHaveStiffened reports whether a problem that is not convex can now be stiffer than it began.
	MayHaveStiffened() bool
}

// ArcLength makes a factor an unknown of Newton's method. A step ends where
//
//	Normal·Δu - Compliance Δλ = Length,
//
// or where the factor has risen by Rise, if that comes first.
type ArcLength struct {
	Normal       []float64 // nil: the direction in which the factor first moves the state
	Compliance   float64
	Length, Rise float64

	Factor     float64   // at the last converged point
	Change     float64   // of the factor in this step
	Last       []float64 // the increment of the step before; nil in the first
	LastChange float64

	newton     *Newton
	parameter  Parameter
	from, step float64 // the change before this correction, and that in it
	fall       float64 // of the factor by distance along the path, at the last correction; 0 if it rises
	// precise says that rough solves have misled it. In an ill-conditioned problem a small residual hides a large error.
	precise bool

	slope    []float64 // dR/dλ, on the unknowns
	response direction // K⁻¹ dR/dλ
}

// NewArcLength returns a path that starts at a solution with that factor.
func NewArcLength(n *Newton, p Parameter, factor float64) *ArcLength {
	response := newDirection(n.problem)
	return &ArcLength{newton: n, parameter: p, Factor: factor, response: response, slope: make([]float64, len(response.unknowns))}
}

// Distance returns the left side of the constraint.
func (p *ArcLength) Distance(increment []float64, change float64) float64 {
	if p.Normal == nil {
		return 0
	}
	return p.newton.problem.Dot(p.Normal, increment) - p.Compliance*change
}

// peakEstimate bounds the factor within the step just found, whose ends may both lie
// below a peak: the curve is under its tangent at the end.
func (p *ArcLength) peakEstimate() float64 {
	return p.Factor + p.Change + p.fall*max(p.Distance(p.newton.increment, p.Change), 0)
}

// Solve finds the next point of the path. It commits nothing.
func (p *ArcLength) Solve() error {
	n := p.newton
	n.iterations = 0
	p.guess()
	if err := p.parameter.Set(p.Factor + p.Change); err != nil {
		return err
	}
	if err := p.parameter.Begin(); err != nil {
		return err
	}
	err := n.attempt(p)
	p.precise = p.precise || err != nil && n.problem.Properties().Symmetric
	return err
}

// guess scales the last step to this one's length or rise.
func (p *ArcLength) guess() {
	n := p.newton
	clear(n.increment)
	clear(n.pending)
	p.Change = p.Rise
	if p.Last == nil {
		return
	}
	ratio := math.Inf(1)
	if along := p.Distance(p.Last, p.LastChange); along > 0 {
		ratio = p.Length / along
	}
	if p.LastChange > 0 {
		ratio = min(ratio, p.Rise/p.LastChange)
	}
	if !math.IsInf(ratio, 1) {
		vector.AddScaled(n.increment, ratio, p.Last)
		p.Change = ratio * p.LastChange
	}
}

// Accept makes the point that Solve found the last. The caller commits the problem's own state.
func (p *ArcLength) Accept() {
	p.Last, p.LastChange = append(p.Last[:0], p.newton.increment...), p.Change
	p.Factor += p.Change
}

func (*ArcLength) leastShift() float64 { return regularShift }

func (*ArcLength) holdsLoad() bool { return false }

func (p *ArcLength) tolerance(usual float64) float64 {
	const precise = 1e-6
	if p.precise {
		return precise
	}
	return usual
}

func (p *ArcLength) move(length float64) error {
	p.Change = p.from + length*p.step
	return p.parameter.Set(p.Factor + p.Change)
}

// constrain adds to Newton's correction the change of factor that meets the step's end.
func (p *ArcLength) constrain(tolerance float64, report *Iteration) error {
	n, moved := p.newton, p.response.increment
	if err := p.parameter.Slope(moved, p.Factor+p.Change); err != nil {
		return err
	}
	n.problem.Reduce(p.slope, moved)
	// The factor changes little at the end, so the response need not be known closely.
	if !p.precise {
		tolerance = max(tolerance, 1e-4)
	}
	if err := n.solveFor(p.response, p.slope, tolerance, report); err != nil {
		return err
	}
	if size := norm(n.problem, moved); p.Normal == nil && size > 0 {
		p.Normal = make([]float64, len(moved))
		// Past a peak the tangent is negative, and the response points back along the path.
		vector.AddScaled(p.Normal, math.Copysign(1/size, n.problem.Dot(p.slope, p.response.unknowns)), moved)
	}
	p.from, p.step, p.fall = p.Change, p.Rise-p.Change, 0
	gap := p.Length - p.Distance(n.increment, p.Change) - p.Distance(n.direction.increment, 0)
	// While the response is that of the start, it covers no distance, and the rise ends the step.
	switch rate := p.Distance(moved, 1); {
	case p.isDamped(rate, report.Shift):
		p.step = 0
	case math.Abs(rate) > 1e-3*p.Compliance && !p.hasStiffened(rate):
		p.step, p.fall = min(p.step, gap/rate), max(-1/rate, 0)
	}
	p.step = max(p.step, -0.5*max(p.Factor+p.Change, p.Rise))
	n.direction.add(p.step, p.response)
	return nil
}

// isDamped reports whether the shift alone can explain a negative distance for each unit of the factor, since
// it divides the first response by 1 + shift. The factor then waits, or it would jump, and raise the shift further.
func (p *ArcLength) isDamped(rate, shift float64) bool {
	n := p.newton
	return !n.problem.Properties().Convex && n.iterations > 1 && rate < 0 && -rate < p.Compliance*shift/(1+shift)
}

// hasStiffened reports whether a negative distance for each unit of the factor is no sign of a falling
// path. A convex problem has none, so there it comes from the shift or a rough solve. Another may have
// become stiffer than it began, unless the path is falling already.
func (p *ArcLength) hasStiffened(rate float64) bool {
	if p.newton.problem.Properties().Convex {
		return rate < 0
	}
	if rate > 0 || rate < -p.Compliance || p.LastChange < 0 {
		return false
	}
	return p.parameter.MayHaveStiffened()
}
