package factor

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestHalvesKeepThreeDigitsInAnyUnitsOnAnyWorkers(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, _ float64) {
		var f *Factor
		for i, unit := range []float64{1, 1e-120, 1e120, 1} {
			useWorkers(t, 1+i)
			a, points := grid(9-i, 8, 7)
			fillLaplacian(rng, a, s.Symmetric, 0.1)
			floats.Scale(unit, a.Val)
			s.Drop, s.Half = 0.01*float64(i%2), false
			plan, r := Analyse(a, points), times(a, randomVector(rng, 3*a.Rows()))
			want := solved(refreshed(t, plan, a, s), r)
			s.Half = true
			f = Replace(f, plan, a, s)
			for range 2 { // each starts from memory that holds halves
				if err := f.Refresh(); err != nil {
					t.Fatal(err)
				}
				got := solved(f, r)
				if e := relativeError(got, want); e > 2e-3 || (e > 1e-5) != s.Single {
					t.Errorf("in units of %g, rounding changed the solution by %g", unit, e)
				}
				if !slices.Equal(got, solved(refreshed(t, plan, a, s), r)) {
					t.Errorf("on %d workers, a new factor differs", 1+i)
				}
			}
		}
	})
}

func TestAFactorBeyondTheRangeOfHalvesStaysSingle(t *testing.T) {
	a := fromRows([][]int32{{0, 1}, {0, 1}})
	for i := range 6 {
		*valueAt(a, i, i) = 1
	}
	*valueAt(a, 0, 3), *valueAt(a, 3, 0) = 1, 1-0x1p-18 // the last pivot's reciprocal is 2^18
	plan, want := Analyse(a, nil), []float64{1, 2, 3, 4, 5, 6}
	f := refreshed(t, plan, a, Settings{Single: true, Half: true})
	for range 2 {
		if e := relativeError(solved(f, times(a, want)), want); e > 1e-6 {
			t.Errorf("the error is %g", e)
		}
		if err := f.Refresh(); err != nil {
			t.Fatal(err)
		}
	}
}
