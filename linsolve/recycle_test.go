package linsolve

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/tensor"
)

// rough varies by two digits from bar to bar, and drifts with time.
func rough(time float64) func(tensor.Vec) float64 {
	return func(x tensor.Vec) float64 {
		return math.Pow(10, -2*math.Pow(math.Sin(time+97*x[0]+61*x[1]+43*x[2]), 2))
	}
}

// jagged varies by twelve.
func jagged(x tensor.Vec) float64 { return math.Pow(rough(0)(x), 6) }

func TestTheLastSolutionsShortenTheNextSolves(t *testing.T) {
	a := newTruss(t, 12, 11, 10)
	b, platen := noise(1, a.Size()+1), &Border{Columns: [][]float64{make([]float64, a.Size())}, Corner: [][]float64{{1e3}}}
	platen.Columns[0][a.Size()-1] = 0.1
	total := map[bool]int{}
	for _, recycles := range []bool{false, true} {
		solver := a.solver(t, Settings{Symmetric: true, Preconditioner: AMG, NearlySingular: recycles})
		solver.SetBorder(platen)
		for step := range mostRecycled + 3 {
			a.fill(rough(0.01*float64(step)), 0)
			solver.Changed()
			_, result := mustSolve(t, solver, b, 1e-6)
			total[recycles] += result.Iterations
		}
	}
	if 2*total[true] > total[false] {
		t.Errorf("%d iterations, against %d from zero", total[true], total[false])
	}
}

func TestASumOfOldLoadsIsSolvedAtOnce(t *testing.T) {
	a := newTruss(t, 12, 11, 10)
	solver := a.solver(t, Settings{Symmetric: true, Preconditioner: AMG, NearlySingular: true})
	f, g := noise(1, a.Size()), noise(2, a.Size())
	for _, b := range [][]float64{f, g, f, f} { // the repeats make W dependent
		mustSolve(t, solver, b, 1e-11)
	}
	floats.AddScaled(f, -3, g)
	floats.Scale(7, a.Values())
	solver.Changed()
	x, result := mustSolve(t, solver, f, 1e-9)
	checkResidual(t, a.Matrix, x, f, result)
	if result.Iterations > 1 || result.Method != CG {
		t.Errorf("got %+v", result)
	}
	if n := testing.AllocsPerRun(mostRecycled, func() { _, _ = solver.Solve(t.Context(), x, g, 1e-6) }); n > 1 {
		t.Errorf("%g allocations a solve", n)
	}
}

func TestRecyclingSurvivesAnIndefiniteMatrix(t *testing.T) {
	a := newTruss(t, 12, 11, 10)
	solver, b := a.solver(t, Settings{Symmetric: true, Preconditioner: AMG, NearlySingular: true}), noise(1, a.Size())
	for _, shift := range []float64{0, -0.02, 0.02} {
		a.addToDiagonal(shift)
		solver.Changed()
		x, result := mustSolve(t, solver, b, 1e-8)
		checkResidual(t, a.Matrix, x, b, result)
		if (result.Method == GMRES) != (shift < 0) {
			t.Errorf("shift %g: got %+v", shift, result)
		}
	}
}

func TestASlowSolveRaisesTheSmoothersDegree(t *testing.T) {
	a := newTruss(t, 12, 11, 10)
	solver, b := a.solver(t, Settings{Symmetric: true, Preconditioner: AMG}), noise(1, a.Size())
	mustSolve(t, solver, b, 1e-8)
	easy := solver.chooser.passes
	a.fill(jagged, 0)
	solver = a.solver(t, Settings{Symmetric: true, Preconditioner: AMG})
	x, result := mustSolve(t, solver, b, 1e-8)
	checkResidual(t, a.Matrix, x, b, result)
	if solver.chooser.passes <= easy {
		t.Errorf("%d passes after %d iterations, and %d on an easy matrix", solver.chooser.passes, result.Iterations, easy)
	}
}
