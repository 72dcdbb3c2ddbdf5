package factor

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDroppingTradesWorkForError(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, tolerance float64) {
		a, points := grid(9, 8, 7)
		fillLaplacian(rng, a, s.Symmetric, 0.1)
		plan, want := Analyse(a, points), randomVector(rng, 3*a.Rows())
		exact := refreshed(t, plan, a, s).Spent()
		if planned := plan.Cost(s); exact.Entries != planned.Entries {
			t.Errorf("a whole factor kept %v of %v entries", exact.Entries, planned.Entries)
		}
		last := exact
		for _, s.Drop = range []float64{1e-3, 1e-2} {
			f := refreshed(t, plan, a, s)
			if spent := f.Spent(); spent.Entries >= last.Entries || spent.Flops >= last.Flops {
				t.Errorf("dropping at %g took %+v, after %+v", s.Drop, spent, last)
			}
			// The matrix is well conditioned, so the error is of the order of what was left out.
			if e := relativeError(solved(f, times(a, want)), want); e > 20*s.Drop+tolerance {
				t.Errorf("dropping at %g left an error of %g", s.Drop, e)
			}
			last = f.Spent()
		}
	})
}

func TestAReplacementIsAsANewFactorOnAnyWorkers(t *testing.T) {
	eachKind(t, func(t *testing.T, s Settings, rng *rand.Rand, _ float64) {
		s.Drop = 1e-2
		var f *Factor
		for i, nx := range []int{7, 4, 9, 8} {
			a, points := grid(nx, 6, 5)
			fillLaplacian(rng, a, s.Symmetric, 0.1)
			plan, r := Analyse(a, points), randomVector(rng, 3*a.Rows())
			useWorkers(t, 1)
			alone := refreshed(t, plan, a, s).Spent()
			useWorkers(t, 1+i)
			f = Replace(f, plan, a, s)
			for range 2 { // the second starts from rows that the first has closed up
				if err := f.Refresh(); err != nil {
					t.Fatal(err)
				}
				if !slices.Equal(solved(f, r), solved(refreshed(t, plan, a, s), r)) || f.Spent() != alone {
					t.Errorf("the factor of %d layers differs", nx)
				}
			}
		}
	})
}
