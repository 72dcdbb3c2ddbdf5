package linsolve

import (
	"errors"
	"math"
	"testing"

	"example.com/fem/tensor"
)

// patchy has lost up to four digits of its stiffness in one corner, bar by bar.
func patchy(phase float64) func(tensor.Vec) float64 {
	return func(x tensor.Vec) float64 {
		if x[0] < 8 || x[1] < 6 {
			return 1
		}
		return math.Pow(10, -4*math.Pow(math.Sin(phase+97*x[0]+61*x[1]+43*x[2]), 2))
	}
}

func TestAReferenceServesMatricesWithASoftZone(t *testing.T) {
	a := newTruss(t, 16, 14, 12)
	settings := Settings{Preconditioner: AMG}
	zoned, b := a.solver(t, settings), noise(1, a.Size())
	if err := zoned.SetReference(t.Context(), func() error { a.fill(uniform, 0); return nil }); err != nil {
		t.Fatal(err)
	}
	for phase := range 3 {
		a.fill(patchy(float64(phase)), 0.02)
		zoned.Changed()
		x, result := mustSolve(t, zoned, b, 1e-8)
		checkResidual(t, a.Matrix, x, b, result)
		// The soft bars join the nodes from x = 7 and y = 5 on.
		if result.Zone < 8*8*12 || result.Zone > 9*9*12 || result.Renewals == 0 {
			t.Errorf("got %+v", result)
		}
		if _, plain := mustSolve(t, a.solver(t, settings), b, 1e-8); result.Iterations >= plain.Iterations {
			t.Errorf("%d iterations, against %d with no reference", result.Iterations, plain.Iterations)
		}
	}
	if _, result := mustSolve(t, zoned, b, 1e-8); result.Renewals != 0 {
		t.Errorf("an unchanged matrix had %d renewals", result.Renewals)
	}
}

func TestASlowReferenceGetsAStrongerSmoother(t *testing.T) {
	a := newTruss(t, 12, 11, 10)
	solver := a.solver(t, Settings{Preconditioner: AMG})
	if err := solver.SetReference(t.Context(), func() error { a.fill(jagged, 0); return nil }); err != nil {
		t.Fatal(err)
	}
	before := solver.chooser.reference.Passes()
	if _, result := mustSolve(t, solver, noise(1, a.Size()), 1e-4); result.Zone != 0 || solver.chooser.reference.Passes() <= before {
		t.Errorf("still %d passes after %+v", before, result)
	}
}

func TestOnlyMultigridWithoutSymmetryAsksForTheReference(t *testing.T) {
	a, asked := newTruss(t, 3, 3, 3), errors.New("asked")
	for preconditioner, want := range map[Preconditioner]error{AMG: asked, Factor: nil, AutoPreconditioner: nil, ILU: nil} {
		if err := a.solver(t, Settings{Preconditioner: preconditioner}).SetReference(t.Context(), func() error { return asked }); !errors.Is(err, want) {
			t.Errorf("%v: got %v", preconditioner, err)
		}
	}
	if err := a.solver(t, Settings{Preconditioner: AMG, Symmetric: true}).SetReference(t.Context(), func() error { return asked }); err != nil {
		t.Errorf("with symmetry: got %v", err)
	}
}
