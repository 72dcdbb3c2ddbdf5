package linsolve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

func TestSolutionsMatchDenseLU(t *testing.T) {
	eachPairing(t, func(t *testing.T, s Settings, skew float64) {
		a := newTruss(t, 6, 4, 3)
		a.fill(uniform, skew)
		b := noise(1, a.Size())
		x, result := mustSolve(t, a.solver(t, s), b, 1e-11)
		if result.Method != s.Method || result.Preconditioner != s.Preconditioner || result.Residual > 1e-11 {
			t.Errorf("result %+v", result)
		}
		checkResidual(t, a.Matrix, x, b, result)
		checkAgainstLU(t, a.CSR().ToDense(), x, b)
	})
}

func TestUnitsDoNotMatter(t *testing.T) {
	eachPairing(t, func(t *testing.T, s Settings, skew float64) {
		a := newTruss(t, 7, 7, 6)
		a.fill(uniform, skew)
		want, plain := mustSolve(t, a.solver(t, s), noise(2, a.Size()), 1e-9)
		for _, unit := range [][2]float64{{2e11, 1e3}, {1e-60, 1e-200}, {1e60, 1e200}} {
			a.fill(func(tensor.Vec) float64 { return unit[0] }, skew)
			b := noise(2, a.Size())
			floats.Scale(unit[1], b)
			x, result := mustSolve(t, a.solver(t, s), b, 1e-9)
			floats.Scale(unit[0]/unit[1], x)
			// BiCGSTAB magnifies differences in rounding by a few iterations.
			if !floats.EqualApprox(x, want, 1e-6) || math.Abs(float64(result.Iterations-plain.Iterations)) > 1+0.1*float64(plain.Iterations) {
				t.Errorf("units %v: %+v, against %+v", unit, result, plain)
			}
		}
	})
}

func TestThreadedSolvesRepeatToTheBit(t *testing.T) {
	defer parallel.SetWorkers(parallel.Workers())
	a := newTruss(t, 1, 110, 110) // long enough to be shared, and quick to solve
	b := noise(3, a.Size())
	for _, method := range []Method{CG, GMRES, BiCGSTAB} {
		s := Settings{Method: method, Preconditioner: Jacobi}
		parallel.SetWorkers(1)
		want, _ := mustSolve(t, a.solver(t, s), b, 1e-3)
		parallel.SetWorkers(3)
		if x, _ := mustSolve(t, a.solver(t, s), b, 1e-3); !slices.Equal(x, want) {
			t.Errorf("%v differs between one worker and three", method)
		}
	}
}

func TestRepeatedSolvesDoNotAllocate(t *testing.T) {
	eachPairing(t, func(t *testing.T, s Settings, _ float64) {
		a := newTruss(t, 7, 7, 6)
		solver, b, x := a.solver(t, s), noise(4, a.Size()+1), make([]float64, a.Size()+1)
		solver.SetBorder(&Border{Columns: [][]float64{noise(5, a.Size())}, Corner: [][]float64{{1e6}}})
		if n := testing.AllocsPerRun(2, func() {
			solver.Changed()
			if _, err := solver.Solve(t.Context(), x, b, 1e-4); err != nil {
				t.Error(err)
			}
		}); n != 0 {
			t.Errorf("%v allocations a solve", n)
		}
	})
}

func TestIndefiniteSystemGoesOnByGMRES(t *testing.T) {
	a := newTruss(t, 8, 4, 3)
	a.addToDiagonal(-0.05)
	b, x := noise(6, a.Size()), make([]float64, a.Size())
	for _, p := range []Preconditioner{AutoPreconditioner, ILU, Jacobi} {
		result, err := a.solver(t, Settings{Method: CG, Preconditioner: p}).Solve(t.Context(), x, b, 1e-10)
		if !errors.Is(err, ErrIndefinite) {
			t.Errorf("CG with %v: %v", p, err)
		}
		checkResidual(t, a.Matrix, x, b, result)
		x, result = mustSolve(t, a.solver(t, Settings{Symmetric: true, Preconditioner: p}), b, 1e-10)
		if result.Method != GMRES {
			t.Errorf("result %+v", result)
		}
		checkAgainstLU(t, a.CSR().ToDense(), x, b)
	}
}

func TestHopelessSolvesEndEarlyWithTheirBest(t *testing.T) {
	eachPairing(t, func(t *testing.T, s Settings, _ float64) {
		a := newTruss(t, 6, 4, 3)
		b, x := noise(7, a.Size()), make([]float64, a.Size())
		result, err := a.solver(t, s).Solve(t.Context(), x, b, 1e-30)
		if !errors.Is(err, ErrStalled) || result.Residual > 1e-12 || result.Iterations > 2000 {
			t.Errorf("below rounding: %+v, %v", result, err)
		}

		a.fill(func(p tensor.Vec) float64 { return min(p[0], 1) }, 0) // no springs
		result, err = a.solver(t, s).Solve(t.Context(), x, b, 1e-8)
		if !errors.Is(err, ErrStalled) && !errors.Is(err, ErrIndefinite) || result.Residual > 1 || result.Iterations > 5000 {
			t.Errorf("unsupported: %+v, %v", result, err)
		}
		if slices.ContainsFunc(x, notFinite) {
			t.Error("the best iterate is not finite")
		}
	})
}

func TestSlenderBeamIsNotMistakenForAStall(t *testing.T) {
	eachPairing(t, func(t *testing.T, s Settings, _ float64) {
		a := newTruss(t, 40, 2, 2)
		b := make([]float64, a.Size())
		b[len(b)-1] = 1
		x, result := mustSolve(t, a.solver(t, s), b, 1e-7)
		checkResidual(t, a.Matrix, x, b, result)
	})
}

// expiring is a context that ends once it has been consulted often enough.
type expiring struct {
	context.Context
	left int
}

func (e *expiring) Err() error {
	e.left--
	if e.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestLimitAndCancellationLeaveTheBestIterate(t *testing.T) {
	a := newTruss(t, 6, 4, 3)
	b, x := noise(8, a.Size()), make([]float64, a.Size())
	for _, method := range []Method{CG, GMRES, BiCGSTAB} {
		s, least := Settings{Method: method, Preconditioner: Jacobi}, 1.0
		for s.MaxIterations = 1; s.MaxIterations < 25; s.MaxIterations++ {
			result, err := a.solver(t, s).Solve(t.Context(), x, b, 1e-12)
			if !errors.Is(err, ErrIterationLimit) || result.Iterations != s.MaxIterations || result.Residual > least {
				t.Fatalf("%+v, %v, after a residual of %g", result, err, least)
			}
			checkResidual(t, a.Matrix, x, b, result)
			least = result.Residual
		}
		result, err := a.solver(t, s).Solve(&expiring{t.Context(), 6}, x, b, 1e-12)
		if !errors.Is(err, context.Canceled) || result.Iterations > 6 || result.Residual >= 1 {
			t.Errorf("cancelled: %+v, %v", result, err)
		}
		checkResidual(t, a.Matrix, x, b, result)
	}
}

func TestBorderedSolutionsMatchDenseLU(t *testing.T) {
	eachPairing(t, func(t *testing.T, s Settings, skew float64) {
		a := newTruss(t, 5, 4, 3)
		a.fill(uniform, skew)
		n, solver := a.Size(), a.solver(t, s)
		border := Border{Columns: [][]float64{noise(9, n), noise(10, n)}, Corner: [][]float64{{2e3, 5}, {5, 3e3}}}
		rows := border.Columns
		if s.Method != CG {
			rows = [][]float64{noise(11, n), noise(12, n)}
			border.Rows, border.Corner[1] = rows, []float64{0, 0}
		}
		whole := a.CSR().ToDense().Grow(2, 2).(*mat.Dense)
		for j := range 2 {
			whole.SetCol(n+j, append(slices.Clone(border.Columns[j]), 0, 0))
		}
		for i := range 2 {
			whole.SetRow(n+i, slices.Concat(rows[i], border.Corner[i]))
		}
		b := noise(13, n+2)
		for _, border := range []*Border{&border, nil, &border} {
			solver.SetBorder(border)
			size := n
			if border != nil {
				size += 2
			}
			x, _ := mustSolve(t, solver, b[:size], 1e-11)
			checkAgainstLU(t, whole.Slice(0, size, 0, size), x, b[:size])
		}
	})
}

// A platen is the sum of the rows and columns of the points tied to it. Its
// Schur complement is a small difference of large numbers.
func TestRigidPlatenCostsFewIterations(t *testing.T) {
	for _, p := range []Preconditioner{AMG, ILU, Jacobi} {
		a := newTruss(t, 16, 6, 6)
		n := a.Size()
		motion, column := make([]float64, n), make([]float64, n)
		for i := n - 3*36; i < n; i += 3 {
			motion[i+1] = 1
		}
		a.MulVec(column, motion)
		corner := floats.Dot(column, motion)
		for i, point := range a.points {
			columns, blocks := a.Row(i)
			for at := range blocks {
				if j := int(columns[at/9]); point[0] == 15 || a.points[j][0] == 15 {
					blocks[at] = 0
					if i == j && at%9%4 == 0 {
						blocks[at], column[3*i+at%3] = 1, 0
					}
				}
			}
		}
		solver, b := a.solver(t, Settings{Method: CG, Preconditioner: p}), append(slices.Clone(column), 1)
		_, held := mustSolve(t, solver, b[:n], 1e-8)
		solver.SetBorder(&Border{Columns: [][]float64{column}, Corner: [][]float64{{corner}}})
		if _, free := mustSolve(t, solver, b, 1e-8); free.Iterations > 2*held.Iterations {
			t.Errorf("%v: %d iterations with the platen free, %d with it held", p, free.Iterations, held.Iterations)
		}
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	a := newTruss(t, 2, 2, 2)
	n := a.Size()
	for want, s := range map[string]Settings{
		"method is unknown(9)":          {Method: 9},
		"preconditioner is unknown(-1)": {Preconditioner: -1},
		"MaxIterations is -1":           {MaxIterations: -1},
		"7 near-null vectors":           {NearNull: make([][]float64, 7)},
		"vector 0 has 1 entries":        {NearNull: [][]float64{{1}}},
		"2 points do not give 24":       {Coordinates: a.points[:2]},
	} {
		if _, err := NewSolver(a.Matrix, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	solver := a.solver(t, Settings{})
	expect := func(want string, b []float64, tolerance float64) {
		t.Helper()
		if _, err := solver.Solve(t.Context(), b, b, tolerance); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	expect("entries, not 24", noise(1, n+1), 1e-8)
	expect("tolerance is NaN", noise(1, n), math.NaN())
	expect("entry 23 of the right-hand side is +Inf", append(noise(1, n-1), math.Inf(1)), 1e-8)
	mustSolve(t, solver, noise(1, n), 1e-8)
	a.Values()[9+5] = math.NaN()
	solver.Changed()
	expect("matrix entry (1, 5) is NaN", noise(1, n), 1e-8)
	solver.SetBorder(&Border{Columns: [][]float64{{1, 2}}})
	expect("border column 0 has 2 entries", noise(1, n+1), 1e-8)
}

func TestZeroLoadGivesZero(t *testing.T) {
	a := newTruss(t, 2, 2, 2)
	b := make([]float64, a.Size())
	if x, result := mustSolve(t, a.solver(t, Settings{}), b, 1e-8); !slices.Equal(x, b) || result.Iterations != 0 || result.Residual != 0 {
		t.Errorf("x = %v, %+v", x, result)
	}
}

func BenchmarkSolve(b *testing.B) {
	a := newTruss(b, 32, 32, 32)
	load, x := noise(1, a.Size()), make([]float64, a.Size())
	for _, method := range []Method{CG, GMRES, BiCGSTAB} {
		for _, p := range []Preconditioner{AMG, ILU, Jacobi} {
			b.Run(fmt.Sprint(method, "-", p), func(b *testing.B) {
				solver := a.solver(b, Settings{Method: method, Preconditioner: p})
				_, result := mustSolve(b, solver, load, 1e-8)
				for b.Loop() {
					if _, err := solver.Solve(b.Context(), x, load, 1e-8); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(result.Iterations), "iterations")
			})
		}
	}
}
