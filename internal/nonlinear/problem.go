// Package nonlinear solves equations along a path: Newton's method with a line search and
// pseudo-transient continuation, the control of increments, arc length, and the search for
// a limit point. It knows no mechanics.
//
// Constants that cite no source were tuned on benchmarks/sweep.lua, benchmarks/limits/sweep.lua
// and the tuning half of benchmarks/ground/sweep.lua.
package nonlinear

import (
	"context"
	"math"

	"example.com/fem/internal/nonlinear/convergence"
)

// Space relates the two kinds of vector. The state changes by an increment u = T q + g,
// where q holds the unknowns and g is prescribed. Residuals are on the unknowns.
type Space interface {
	// Sizes returns the lengths of an increment and of a vector of unknowns.
	Sizes() (increment, unknowns int)
	// Dot returns the product of two vectors of one kind, over the length of the first.
	Dot(a, b []float64) float64
	// Largest returns the largest absolute entry of an increment.
	Largest(u []float64) float64
	// Expand sets u to T q.
	Expand(u, q []float64)
	// Reduce sets the primary unknowns of r to Tᵀ f, and leaves the others.
	Reduce(r, f []float64)
}

// Problem is the equations R = 0 of one increment. Its tangent K is -dR/dq.
type Problem interface {
	Space
	convergence.Details
	Properties() Properties
	// Evaluate finds the residual after an increment, which must then stay as it is until the
	// next call. It returns a *Failure, and leaves r, if the equations are not defined there.
	Evaluate(r *Residual, increment []float64) error
	// Load returns the norm of the change that drives the increment.
	Load() float64
	// Linearize forms K + shift K0 at the evaluated state, where K0 is positive definite.
	// With mayReuse it can keep the last matrix, if that converges about as fast.
	Linearize(shift float64, mayReuse bool) error
	// Solve overwrites x, which may be b, with a solution by that matrix, to a relative tolerance.
	Solve(ctx context.Context, x, b []float64, tolerance float64) (LinearResult, error)
	// Carry sets dst to what the residual would be, by that matrix, after a further prescribed increment.
	Carry(dst, prescribed []float64)
	// MarkSecondary notes the values of the secondary unknowns, which the problem holds itself.
	MarkSecondary()
	// MoveSecondary sets them to those values plus a multiple of their part of a correction.
	MoveSecondary(length float64, correction []float64)
	// Locate says in words where the evaluated residual is largest, or returns "".
	Locate() string
}

// Properties say what Newton's method may assume. The zero value assumes nothing.
type Properties struct {
	Linear    bool
	Symmetric bool // the tangent
	Convex    bool // the solution minimises a convex potential
	// Dominant says that a constant part outweighs the rest of the tangent.
	Dominant bool
	// Secondary counts the last unknowns, which make the problem a saddle point. Their equations are linear.
	Secondary int
	Saddle    bool // it has such unknowns, though perhaps none in this process
}

// Residual is how far a state is from a solution.
type Residual struct {
	Vector    []float64
	Norm      float64
	Reference float64 // the norm that the tolerance is relative to
}

// Relative returns the norm over the reference.
func (r Residual) Relative() float64 {
	if r.Norm == 0 {
		return 0
	}
	return r.Norm / r.Reference
}

// LinearResult is the outcome of a linear solve.
type LinearResult struct {
	Iterations             int
	Residual               float64 // relative to the right-hand side
	Method, Preconditioner string
	Renewals               int // of the preconditioner
	Zone                   int // the nodes that it has factorised beside multigrid
}

// Iteration is one evaluation of the residual that Newton's method has accepted.
type Iteration struct {
	Number           int     // 0 is the first guess
	Residual         float64 // relative to the reference
	LinearIterations int
	StepLength       float64 // from the line search
	Shift            float64 // of pseudo-transient continuation
}

// Monitor is told of the work that is done.
type Monitor interface {
	Iterated(Iteration)
	// Correcting comes before each correction is sought.
	Correcting()
	Solved(LinearResult)
	// Patched says that a patch of so many unknowns has been solved alone.
	Patched(unknowns int)
	// Turned says that the path has gained a waypoint.
	Turned()
	// CutBack says that an increment is to be tried again at another size.
	CutBack()
	// Excused says that a residual above the tolerance is accepted, since rounding explains it.
	Excused(Residual)
}

// Archive stores what it is given in a checkpoint, or loads it from one. The names are part of the format.
type Archive interface {
	Value(name string, pointer any)
	Numbers(name string, numbers ...*float64)
	OptionalNumbers(name string, numbers ...*float64) bool
	OptionalFlags(name string, flags ...*bool)
	Array(name string, values *[]float64)
	// OptionalVector takes one of an increment's length, or nil.
	OptionalVector(name string, v *[]float64)
}

func norm(s Space, v []float64) float64 { return math.Sqrt(s.Dot(v, v)) }
