package factor

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/internal/algebra/block"
)

func denseSolve(t *testing.T, a *block.Matrix, r []float64) []float64 {
	t.Helper()
	dense := mat.NewDense(len(r), len(r), nil)
	eachValue(a, func(i, j int, v *float64) { dense.Set(i, j, *v) })
	var x mat.VecDense
	if err := x.SolveVec(dense, mat.NewVecDense(len(r), r)); err != nil {
		t.Fatal(err)
	}
	return x.RawVector().Data
}

func TestAgreesWithDenseSolveInAnyOrder(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, tolerance float64) {
		for trial := range 30 {
			n := 1 + trial*trial/9
			a := randomPattern(rng, n, rng.IntN(n<<(trial%5)))
			fillLaplacian(rng, a, s.Symmetric, 0.1)
			negative := 0
			for i := range 3 * n {
				if trial%2 == 1 && rng.IntN(3) == 0 {
					*valueAt(a, i, i) *= -1
					negative++
				}
			}
			order := make([]int32, n)
			for k, v := range rng.Perm(n) {
				order[k] = int32(v)
			}
			r := randomVector(rng, 3*n)
			want := denseSolve(t, a, r)
			for _, p := range []*Plan{Analyse(a, nil), mustPlan(t, a, order)} {
				f := refreshed(t, p, a, s)
				if e := relativeError(solved(f, r), want); e > tolerance || f.Perturbed() != 0 {
					t.Fatalf("trial %d: error %g, %d pivots replaced", trial, e, f.Perturbed())
				}
				// By Gershgorin's theorem, each diagonal entry lends its sign to an eigenvalue.
				if s.Symmetric && f.Negative() != negative {
					t.Fatalf("trial %d: %d negative pivots, want %d", trial, f.Negative(), negative)
				}
			}
		}
	})
}

func TestPivotsWithinNodes(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, tolerance float64) {
		a, points := grid(4, 4, 3)
		fillLaplacian(rng, a, s.Symmetric, 0)
		for v := range a.Rows() {
			blocks := [][9]float64{{0, 99, 0, 99, 0, 0, 0, 0, 99}, {0, 0, -99, 0, 99, 0, -99, 0, 0}, {0, 99, 99, 99, 0, 99, 99, 99, 0}}
			*a.Block(a.Find(v, v)) = blocks[v%3]
		}
		r, f := randomVector(rng, 3*a.Rows()), refreshed(t, Analyse(a, points), a, s)
		if e := relativeError(solved(f, r), denseSolve(t, a, r)); e > tolerance || f.Perturbed() != 0 {
			t.Errorf("error %g, %d pivots replaced", e, f.Perturbed())
		}
	})
}

func TestUnitsAndContrastDoNotMatter(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, tolerance float64) {
		a, points := grid(5, 4, 4)
		for _, unit := range []float64{1e-40, 1, 1e40} {
			fillLaplacian(rng, a, s.Symmetric, 0.1)
			want, scale := randomVector(rng, 3*a.Rows()), make([]float64, 3*a.Rows())
			r := times(a, want)
			for i := range scale {
				scale[i] = unit * math.Pow(1e6, rng.Float64())
				r[i] *= scale[i]
			}
			eachValue(a, func(i, j int, v *float64) { *v *= scale[i] * scale[j] })
			x := solved(refreshed(t, Analyse(a, points), a, s), r)
			for i := range x {
				x[i] *= scale[i]
			}
			if e := relativeError(x, want); e > tolerance {
				t.Errorf("unit %g: error %g", unit, e)
			}
		}
	})
}

func TestSingularMatricesSolveConsistentLoads(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, tolerance float64) {
		a, points := grid(5, 5, 4)
		fillLaplacian(rng, a, s.Symmetric, 0)
		eachValue(a, func(i, j int, v *float64) {
			if i/3 == 7 || j/3 == 7 {
				if i/3 != 7 {
					*valueAt(a, i, i) += *v
				}
				*v = 0
			}
		})
		f, r := refreshed(t, Analyse(a, points), a, s), times(a, randomVector(rng, 3*a.Rows()))
		if e := relativeError(times(a, solved(f, r)), r); e > tolerance {
			t.Errorf("residual %g", e)
		}
		// The loose node has three zero pivots; rounding may hide that of the constant vector.
		if n := f.Perturbed(); n != 3 && n != 4 {
			t.Errorf("%d pivots replaced", n)
		}
	})
}

func TestBadValuesAreErrorsAndLeaveNoTrace(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, _ float64) {
		a, points := grid(4, 4, 4)
		fillLaplacian(rng, a, s.Symmetric, 0.1)
		f, r := refreshed(t, Analyse(a, points), a, s), randomVector(rng, 3*a.Rows())
		want, good := solved(f, r), slices.Clone(a.Val)
		spoil := func(wantErr error, change func()) {
			change()
			if err := f.Refresh(); !errors.Is(err, wantErr) || !slices.Equal(solved(f, r), r) {
				t.Errorf("got %v, want %v and no solve", err, wantErr)
			}
			copy(a.Val, good)
			if err := f.Refresh(); err != nil || !slices.Equal(solved(f, r), want) {
				t.Errorf("no recovery from %v: %v", wantErr, err)
			}
		}
		spoil(ErrNotFinite, func() { *valueAt(a, 0, 4) = math.NaN() })
		spoil(ErrNotFinite, func() { *valueAt(a, 4, 0) = math.Inf(-1) })
		if !s.Symmetric && s.Single {
			spoil(errOverflow, func() { *valueAt(a, 4, 0) = 1e200 })
		}
	})
}

func TestWorkersGiveTheSameBitsTwice(t *testing.T) {
	a, points := grid(11, 10, 9)
	if testing.Short() {
		a, points = grid(8, 8, 7)
	}
	p := Analyse(a, points)
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, tolerance float64) {
		fillLaplacian(rng, a, s.Symmetric, 0.1)
		want := randomVector(rng, 3*a.Rows())
		r := times(a, want)
		for _, workers := range []int{1, 2, 5} {
			useWorkers(t, workers)
			f := refreshed(t, p, a, s)
			x := solved(f, r)
			if e := relativeError(x, want); e > tolerance {
				t.Errorf("%d workers: error %g", workers, e)
			}
			if err := f.Refresh(); err != nil || !slices.Equal(solved(f, r), x) {
				t.Errorf("%d workers: the second solution differs (%v)", workers, err)
			}
		}
	})
}

func TestRefreshAndApplyAllocateNothing(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, _ float64) {
		a, points := grid(6, 6, 6)
		fillLaplacian(rng, a, s.Symmetric, 0.1)
		f, x := refreshed(t, Analyse(a, points), a, s), randomVector(rng, 3*a.Rows())
		if n := testing.AllocsPerRun(3, func() { _ = f.Refresh(); f.Apply(x, x) }); n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}

func TestCostOfADenseMatrix(t *testing.T) {
	const nodes, n = 300, 900.0
	rows := make([][]int32, nodes)
	for i := range nodes * nodes {
		rows[i/nodes] = append(rows[i/nodes], int32(i%nodes))
	}
	p := Analyse(fromRows(rows), nil)
	ldl, lu := p.Cost(Settings{Symmetric: true}), p.Cost(Settings{})
	if math.Abs(ldl.Flops/(n*n*n/3)-1) > 1e-9 || lu.Flops != 2*ldl.Flops {
		t.Errorf("flops %g and %g", ldl.Flops, lu.Flops)
	}
	if lu.Entries < n*n || lu.Entries > 1.25*n*n || float64(lu.Bytes) < 8*lu.Entries {
		t.Errorf("%+v", lu)
	}
}

func TestEmptyMatrix(t *testing.T) {
	a := fromRows(nil)
	if x := solved(refreshed(t, Analyse(a, nil), a, Settings{}), nil); len(x) != 0 {
		t.Error(x)
	}
}

// Springs on a few edges make a mechanism with hundreds of free motions, as a
// body that has lost its strength does.
func TestMechanismsGiveAFiniteAndUsefulFactor(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, _ float64) {
		for _, density := range []float64{0.05, 0.2, 0.3} {
			a, points := grid(8, 8, 8)
			for u := range a.Rows() {
				for _, v := range neighbours(a, int32(u)) {
					if int(v) < u && rng.Float64() < density {
						addSpring(a, [2]int{u, int(v)}, randomVector(rng, 3))
					}
				}
			}
			f, r := refreshed(t, Analyse(a, points), a, s), times(a, randomVector(rng, 3*a.Rows()))
			e := relativeError(times(a, solved(f, r)), r)
			if !(e < 0.01) || f.Perturbed() == 0 {
				t.Errorf("density %g: residual %g, %d pivots replaced", density, e, f.Perturbed())
			}
		}
	})
}

func TestMatrixWithNoDominantEntries(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, tolerance float64) {
		a, points := grid(6, 6, 5)
		eachValue(a, func(i, j int, v *float64) {
			*v = rng.NormFloat64()
			if s.Symmetric && j < i {
				*v = *valueAt(a, j, i)
			}
		})
		r := randomVector(rng, 3*a.Rows())
		e := relativeError(solved(refreshed(t, Analyse(a, points), a, s), r), denseSolve(t, a, r))
		// Pivots come only from within a node, so growth takes some digits.
		if e > 3000*tolerance {
			t.Errorf("error %g", e)
		}
	})
}
