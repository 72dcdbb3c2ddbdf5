package nonlinear

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestALinearProblemTakesOneCorrection(t *testing.T) {
	y := springs(linear, elastic(2), elastic(3)).pull(6)
	n := y.solve(t)
	near(t, "the increment", 1e-14, n.Increment(), 3, 5)
	if n.Iterations() != 1 || y.corrections != 1 || y.solves != 1 || y.evaluations != 2 {
		t.Errorf("%d iterations, %d corrections, %d solves, %d evaluations", n.Iterations(), y.corrections, y.solves, y.evaluations)
	}
	near(t, "the goal and the first norm", 1e-14, []float64{n.Goal() / tolerance, n.FirstNorm()}, 6, math.Hypot(3, 5))
	if y.tolerances[0] > tolerance || y.tolerances[0] < tolerance/2 {
		t.Errorf("it was solved to %g", y.tolerances[0])
	}
}

func TestAnUnloadedProblemTakesNone(t *testing.T) {
	n := springs(convex, cubic).solve(t)
	if n.Iterations() != 0 || n.Residual().Relative() != 0 {
		t.Errorf("%d iterations, to %g", n.Iterations(), n.Residual().Relative())
	}
}

// Near the root of R = P - f(u), the next residual is f"/(2 f'²) R².
func TestConvergenceIsQuadratic(t *testing.T) {
	const load, constant = 2, 6.0 / (2 * 4 * 4)
	y := springs(convex, cubic).pull(load)
	y.u[0] = 0.8
	n := y.solve(t)
	near(t, "the solution", tolerance, y.trial, 1)
	if n.Iterations() != 4 || n.Shifted() {
		t.Fatalf("shifted %v: %v", n.Shifted(), y.iterations)
	}
	before, after := load*y.iterations[2].Residual, load*y.iterations[3].Residual
	near(t, "the constant", 1e-3, []float64{after / (before * before)}, constant)
	for i, it := range y.iterations[1:] {
		if it.Number != i+1 || it.StepLength != 1 || it.LinearIterations != 1 {
			t.Errorf("%+v", it)
		}
	}
}

func TestLinearSolvesTightenAsTheResidualFalls(t *testing.T) {
	y := springs(symmetric, cubic).pull(2)
	y.u[0] = 0.8
	y.solve(t)
	r := func(i int) float64 { return y.iterations[i].Residual }
	forcing := func(i int) float64 { return 0.5 * math.Pow(r(i)/r(i-1), 2) } // of Eisenstat and Walker
	near(t, "the tolerances", 1e-12, y.tolerances, 0.01, min(forcing(1), 0.02), forcing(2), 0.5*tolerance/r(3))
	if want := []bool{true, false, false, true}; !slices.Equal(y.reuses, want) { // at first, and after a fall to a fiftieth
		t.Errorf("the tangent could be reused at %v, want %v", y.reuses, want)
	}
}

func TestAChainOfConvexSpringsConvergesUnderAnyLoad(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		e, k := rapid.Float64Range(0.01, 8).Draw(r, "extension"), rapid.Float64Range(0.1, 100).Draw(r, "stiffness")
		load, _ := cubic(e)
		y := springs(convex, cubic, elastic(k), yielding(0.5)).pull(load)
		check(r, y.newton(t.Context()).Solve(y))
		near(r, "the solution", 1e-8, y.trial, e, e+load/k, e+load/k+max(load, 2*load-1))
	})
}

// Put in at once, the whole motion would stretch the last spring, to where its law is not defined.
func TestAPrescribedIncrementEntersThroughTheTangent(t *testing.T) {
	y := springs(convex, elastic(0.1), saturating)
	y.held, y.prescribed[1] = []int{1}, 5+math.Atanh(0.5)
	y.undefined = func(u []float64) error {
		if u[1]-u[0] > 1 {
			return &Failure{}
		}
		return nil
	}
	y.solve(t)
	near(t, "the solution", 1e-9, y.trial, 5, 5+math.Atanh(0.5))
}

func TestALinearProblemTakesItsPrescribedIncrementAtOnce(t *testing.T) {
	y := springs(linear, elastic(1), elastic(3))
	y.held, y.prescribed[1] = []int{1}, 4
	n := y.solve(t)
	near(t, "the increment", 1e-14, n.Increment(), 3, 4)
	near(t, "the first norm", 0, []float64{n.FirstNorm()}, 4)
}

// With u1 = target, p is what the constraint takes of the load.
func TestSecondaryUnknownsAreMetByAWholeFirstCorrection(t *testing.T) {
	y := springs(Properties{Symmetric: true, Saddle: true, Secondary: 1}, cubic, elastic(5)).pull(1)
	y.c, y.target = []float64{0, 1}, 4
	y.solve(t)
	near(t, "u and p", 1e-9, append(y.trial, y.p), 2, 4, 1-10)
	if first := y.iterations[1]; first.StepLength != 1 {
		t.Errorf("%+v", first)
	}
}

func TestRespondSolvesForALoadOnTheFreeUnknowns(t *testing.T) {
	y := springs(linear, elastic(2), elastic(3), elastic(1)).pull(1)
	y.held, y.prescribed[2] = []int{2}, 1
	response := make([]float64, 3)
	check(t, y.solve(t).Respond(response, []float64{11, 0, 7}))
	near(t, "the response", 1e-14, response, 4, 3, 0)
}

func TestEstimateFormsATangentIfTheIncrementNeededNone(t *testing.T) {
	y := springs(convex, cubic).pull(2)
	y.u[0] = 1
	n, x := y.solve(t), []float64{2}
	check(t, n.Estimate(x))
	near(t, "the correction", 1e-7, x, 0.5)

	y.spoil = func([]float64) (float64, error) { return 0.9, errSolver }
	check(t, n.Estimate(x))
	near(t, "that of a singular tangent", 0, x, 0)
}

func TestTheSolvesOfAConvexProblemBeginWithOneDigit(t *testing.T) {
	y := springs(convex, cubic).pull(2)
	y.u[0] = 0.8
	y.solve(t)
	r := func(i int) float64 { return y.iterations[i].Residual }
	near(t, "the tolerances", 1e-12, y.tolerances, 0.1, 0.5*math.Pow(r(1)/r(0), 2), 0.5*math.Pow(r(2)/r(1), 2), 0.5*tolerance/r(3))
}
