package nonlinear

import (
	"cmp"
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/fem/internal/nonlinear/convergence"
)

// toy is the problem load - f(u) - c p = 0 in a few unknowns. If there is a c, the
// secondary unknown p enforces c·u = target. It is its own Monitor, Loading and Predictor.
type toy struct {
	equations  equations
	properties Properties
	held       []int // the entries of u that are prescribed
	c          []float64
	target     float64

	u, load, lastLoad, prescribed []float64
	p, markedP                    float64

	trial, residual []float64
	k               *mat.Dense

	// Faults that a test may set:
	undefined func(u []float64) error
	spoil     func(x []float64) (relativeResidual float64, err error) // a linear solve
	noise     float64

	iterations                     []Iteration
	tolerances                     []float64
	reuses                         []bool
	corrections, solves            int
	cutbacks, excuses, evaluations int
	patched, turns                 int
}

const tolerance = 1e-10

func newToy(size int, e equations, p Properties) *toy {
	zero := func() []float64 { return make([]float64, size) }
	return &toy{equations: e, properties: p, u: zero(), load: zero(), lastLoad: zero(), prescribed: zero()}
}

var (
	convex    = Properties{Symmetric: true, Convex: true}
	symmetric = Properties{Symmetric: true}
	linear    = Properties{Symmetric: true, Convex: true, Linear: true}
)

// springs returns a chain whose first spring is tied to the ground.
func springs(p Properties, laws ...law) *toy { return newToy(len(laws), chain(laws...), p) }

func (y *toy) newton(ctx context.Context) *Newton {
	return NewNewton(ctx, y, Settings{Tolerance: tolerance, Size: 100}, y)
}

// pull sets the load on the last unknown.
func (y *toy) pull(load float64) *toy {
	y.load[len(y.load)-1] = load
	return y
}

func (y *toy) commit() {
	copy(y.u, y.trial)
	copy(y.lastLoad, y.load)
	clear(y.prescribed)
}

func (y *toy) Sizes() (increment, unknowns int) { return len(y.u), len(y.u) + y.properties.Secondary }
func (y *toy) Dot(a, b []float64) float64       { return floats.Dot(a, b[:len(a)]) }
func (y *toy) Largest(u []float64) float64      { return floats.Norm(u, math.Inf(1)) }
func (y *toy) Properties() Properties           { return y.properties }
func (y *toy) Load() float64                    { return floats.Distance(y.load, y.lastLoad, 2) }
func (y *toy) Locate() string                   { return "here" }
func (y *toy) MarkSecondary()                   { y.markedP = y.p }
func (y *toy) Expand(u, q []float64)            { y.Reduce(u, q[:len(u)]) }

func (y *toy) Reduce(r, f []float64) {
	copy(r, f)
	for _, i := range y.held {
		r[i] = 0
	}
}

func (y *toy) MoveSecondary(length float64, correction []float64) {
	if y.c != nil {
		y.p = y.markedP + length*correction[len(y.u)]
	}
}

func (y *toy) Evaluate(r *Residual, increment []float64) error {
	y.evaluations++
	y.trial = floats.AddTo(make([]float64, len(y.u)), y.u, increment)
	if y.undefined != nil {
		if err := y.undefined(y.trial); err != nil {
			return err
		}
	}
	f, _ := y.equations(y.trial)
	y.residual = floats.SubTo(make([]float64, len(f)), y.load, f)
	if y.c != nil {
		floats.AddScaled(y.residual, -y.p, y.c)
		y.residual = append(y.residual, y.target-floats.Dot(y.c, y.trial))
	}
	y.Reduce(y.residual, y.residual)
	*r = Residual{y.residual, floats.Norm(y.residual, 2), cmp.Or(floats.Norm(y.load, 2), floats.Norm(f, 2))}
	return nil
}

// Linearize takes the tangent at zero for K0.
func (y *toy) Linearize(shift float64, mayReuse bool) error {
	y.reuses = append(y.reuses, mayReuse)
	size, unknowns := y.Sizes()
	_, k := y.equations(y.trial)
	_, k0 := y.equations(make([]float64, size))
	k0.Scale(shift, k0)
	k.Add(k, k0)
	y.k = mat.NewDense(unknowns, unknowns, nil)
	y.k.Copy(k)
	for i, c := range y.c {
		y.k.Set(i, size, c)
		y.k.Set(size, i, c)
	}
	return nil
}

func (y *toy) Solve(_ context.Context, x, b []float64, tolerance float64) (result LinearResult, err error) {
	y.tolerances = append(y.tolerances, tolerance)
	k := mat.DenseCopyOf(y.k)
	for _, i := range y.held {
		k.SetRow(i, make([]float64, len(b)))
		k.Set(i, i, 1)
	}
	var solution mat.VecDense
	if err := solution.SolveVec(k, mat.NewVecDense(len(b), slices.Clone(b))); err != nil {
		clear(x)
		return LinearResult{Iterations: 1, Residual: 1}, err
	}
	copy(x, solution.RawVector().Data)
	result.Iterations = 1
	if y.spoil != nil {
		result.Residual, err = y.spoil(x)
	}
	return result, err
}

func (y *toy) Carry(dst, prescribed []float64) {
	for i := range dst {
		dst[i] = y.residual[i] - y.Dot(prescribed, y.k.RawRowView(i))
	}
	y.Reduce(dst, dst)
}

func (y *toy) Imbalance(convergence.Bound) float64 { return 0 }
func (y *toy) Rounding() convergence.Rounding      { return convergence.Rounding{Noise: y.noise} }
func (y *toy) Unstressed() bool                    { return false }

func (y *toy) Iterated(i Iteration) { y.iterations = append(y.iterations, i) }
func (y *toy) Correcting()          { y.corrections++ }
func (y *toy) Solved(LinearResult)  { y.solves++ }
func (y *toy) Patched(unknowns int) { y.patched += unknowns }
func (y *toy) Turned()              { y.turns++ }
func (y *toy) CutBack()             { y.cutbacks++ }
func (y *toy) Excused(Residual)     { y.excuses++ }

func (y *toy) ChangeOfLoad(dst []float64)        { y.Reduce(dst, floats.SubTo(dst, y.load, y.lastLoad)) }
func (y *toy) PrescribedIncrement(dst []float64) { copy(dst, y.prescribed) }

// Guess is zero.
func (y *toy) Guess(increment, pending []float64) error {
	clear(increment)
	copy(pending, y.prescribed)
	return nil
}

// solve finds one increment from a guess of zero.
func (y *toy) solve(t *testing.T) *Newton {
	t.Helper()
	n := y.newton(t.Context())
	check(t, n.Solve(y))
	return n
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func check(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func near(t failer, what string, within float64, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, within) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}
