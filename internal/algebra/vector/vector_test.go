package vector

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// counting returns 1, 2, .. n. Sums of their products are exact.
func counting(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = float64(i + 1)
	}
	return v
}

func TestSumsCoverEveryEntryAtAnyLength(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := max(rapid.IntRange(0, 3).Draw(t, "tasks")*EntriesPerTask+rapid.IntRange(-20, 20).Draw(t, "more"), 0)
		factor := float64(rapid.IntRange(-3, 3).Draw(t, "factor"))
		longer, size := counting(n+5), float64(n)
		if got, want := Dot(longer[:n], longer), size*(size+1)*(2*size+1)/6; got != want {
			t.Fatalf("the sum of squares is %g, want %g", got, want)
		}
		added, sum := slices.Repeat([]float64{7}, n), counting(n)
		SetSum(sum, added, factor, sum)
		AddScaled(added, factor, longer)
		for i := range n {
			if want := 7 + factor*longer[i]; added[i] != want || sum[i] != want {
				t.Fatalf("entry %d is %g and %g, want %g", i, added[i], sum[i], want)
			}
		}
	})
}

func TestAddingNothingReadsNothing(t *testing.T) {
	v := []float64{1, 2}
	AddScaled(v, 3, nil)
	AddScaled(v, 0, []float64{math.NaN(), math.Inf(1)})
	if !slices.Equal(v, []float64{1, 2}) {
		t.Error(v)
	}
}

func TestLargestIsBySize(t *testing.T) {
	for want, v := range map[float64][]float64{0: nil, 3: {1, -3, 2}, 4: {-1, 4}} {
		if got := Largest(v); got != want {
			t.Errorf("%v: %g", v, got)
		}
	}
}

func TestScale(t *testing.T) {
	v := []float64{1, -2, 3}
	Scale(v, 0.5)
	if [3]float64(v) != [3]float64{0.5, -1, 1.5} {
		t.Errorf("got %v", v)
	}
}
