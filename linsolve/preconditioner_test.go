package linsolve

import (
	"context"
	"math"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/fem/tensor"
)

func TestPreconditionerIsKeptWhileItWorks(t *testing.T) {
	rough := func(contrast float64) func(tensor.Vec) float64 {
		return func(p tensor.Vec) float64 { return math.Pow(contrast, math.Sin(p[0])*math.Sin(p[1])) }
	}
	for _, p := range []Preconditioner{AMG, ILU} {
		a := newTruss(t, 9, 8, 7)
		solver, b := a.solver(t, Settings{Symmetric: true, Preconditioner: p}), noise(1, a.Size())
		mustSolve(t, solver, b, 1e-8)

		a.fill(rough(1.02), 0)
		solver.Changed()
		x, result := mustSolve(t, solver, b, 1e-8)
		checkResidual(t, a.Matrix, x, b, result)
		if !solver.current.Stale() {
			t.Errorf("%v was refreshed for a slight change", p)
		}

		a.fill(rough(3), 0)
		for range 8 {
			solver.Changed()
			_, result = mustSolve(t, solver, b, 1e-8)
		}
		if _, fresh := mustSolve(t, a.solver(t, solver.settings), b, 1e-8); result.Iterations > fresh.Iterations*5/4 {
			t.Errorf("%v still takes %d iterations, and a new one %d", p, result.Iterations, fresh.Iterations)
		}

		a.fill(rough(1000), 0)
		solver.Changed()
		x, result = mustSolve(t, solver, b, 1e-8)
		checkResidual(t, a.Matrix, x, b, result)
		if solver.current.Stale() || result.Method != CG {
			t.Errorf("%v was not refreshed within a solve after a great change: %+v", p, result)
		}
	}
}

// inverseOf returns the matrix that a preconditioner applies.
func inverseOf(t *testing.T, p preconditioner, n int) *mat.Dense {
	t.Helper()
	if err := p.RefreshContext(context.Background()); err != nil {
		t.Fatal(err)
	}
	inverse, column := mat.NewDense(n, n, nil), make([]float64, n)
	for j := range n {
		unit := make([]float64, n)
		unit[j] = 1
		p.Apply(column, unit)
		inverse.SetCol(j, column)
	}
	return inverse
}

func TestILUEqualsTheMatrixOnItsPattern(t *testing.T) {
	a := newTruss(t, 3, 3, 3)
	a.fill(uniform, 0.2)
	var product mat.Dense
	if err := product.Inverse(inverseOf(t, newILU(&a.blocks), a.Size())); err != nil {
		t.Fatal(err)
	}
	a.CSR().DoNonZero(func(i, j int, v float64) {
		if math.Abs(product.At(i, j)-v) > 1e-11 {
			t.Fatalf("entry (%d, %d) of LU is %v, want %v", i, j, product.At(i, j), v)
		}
	})
}

// Kershaw's matrix (1978) is positive definite, yet its incomplete factor has a negative pivot.
func TestILUStaysPositiveOnKershawsMatrix(t *testing.T) {
	entries := sparse.NewDOK(12, 12)
	for at, v := range []float64{3, -2, 0, 2, -2, 3, -2, 0, 0, -2, 3, -2, 2, 0, -2, 3} {
		for c := 0; c < 3 && v != 0; c++ {
			entries.Set(3*(at/4)+c, 3*(at%4)+c, v)
		}
	}
	a, err := FromCSR(entries.ToCSR())
	if err != nil {
		t.Fatal(err)
	}
	inverse := inverseOf(t, newILU(&a.blocks), 12)
	if !mat.EqualApprox(inverse, inverse.T(), 1e-12) || !new(mat.Cholesky).Factorize(mat.NewSymDense(12, inverse.RawMatrix().Data)) {
		t.Errorf("not symmetric positive definite:\n%v", mat.Formatted(inverse))
	}
}

// A cyclic shift has no diagonal, and breaks BiCGSTAB down at its first step.
func TestZeroDiagonalIsSolved(t *testing.T) {
	const n = 10
	entries, b, want := sparse.NewDOK(n, n), make([]float64, n), make([]float64, n)
	for i := range n {
		entries.Set(i, (i+3)%n, 2)
	}
	b[0], want[3] = 2, 1
	for _, method := range []Method{GMRES, BiCGSTAB} {
		for _, p := range []Preconditioner{AutoPreconditioner, ILU, Jacobi} {
			x, _, err := SolveCSR(t.Context(), entries.ToCSR(), b, 1e-10, Settings{Method: method, Preconditioner: p})
			if err != nil || !floats.EqualApprox(x, want, 1e-9) {
				t.Errorf("%v with %v: x = %v, %v", method, p, x, err)
			}
		}
	}
}

func TestRigidMotionsStrainNoBar(t *testing.T) {
	a := newTruss(t, 3, 3, 2)
	a.fill(func(p tensor.Vec) float64 { return p[0] }, 0) // no springs
	force, motions := make([]float64, a.Size()), mat.NewDense(6, a.Size(), nil)
	for i, motion := range rigidMotions(a.points) {
		motions.SetRow(i, motion)
		a.MulVec(force, motion)
		if floats.Norm(force, 2) > 1e-12 {
			t.Errorf("motion %d gives forces %v", i, force)
		}
	}
	if cond := mat.Cond(motions, 2); cond > 10 {
		t.Errorf("the motions are nearly dependent: condition number %g", cond)
	}
}
