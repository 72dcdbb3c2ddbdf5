package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// binary16 is the value of a positive half, from the definition.
func binary16(h Half) float32 {
	exponent, fraction := int(h>>10), float64(h&1023)
	if exponent == 0 {
		return float32(math.Ldexp(fraction, -24))
	}
	return float32(math.Ldexp(1024+fraction, exponent-25))
}

func TestEveryHalfIsTheNearestToItsNeighbourhood(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		var values []float32
		var want []Half
		for h := range Half(halfInfinity - 1) {
			v, tie := binary16(h), (binary16(h)+binary16(h+1))/2
			if h.single() != v || (h|halfSign).single() != -v {
				t.Fatalf("%#x reads as %g, not %g", h, h.single(), v)
			}
			values = append(values, v, -v, math.Nextafter32(tie, 0), tie, math.Nextafter32(tie, 1e9))
			want = append(want, h, h|halfSign, h, h+h&1, h+1)
		}
		got := AsHalves(values)[:len(want)]
		if !ToHalves(got, values) || !slices.Equal(got, want) {
			t.Error("rounding in place went wrong")
		}
	})
}

func TestHalvesReportWhatIsOutOfRange(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for _, v := range []float32{65519, -65519, 65520, -1e30, float32(math.Inf(1)), float32(math.NaN())} {
			for at := range 19 {
				values := make([]float32, 19)
				values[at] = v
				if got := ToHalves(make([]Half, 19), values); got != (max(v, -v) < 65520) {
					t.Fatalf("%g at %d: in range is %v", v, at, got)
				}
			}
		}
	})
}

func TestHalfSweepsAgreeWithSingleOnSmallIntegers(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 6))
		for w := 3; w <= WidestHalf+6; w += 3 {
			rows := someNodes(rng, rng.IntN(12), 20)
			a, x, y := smallIntegers[float32](rng, 3*len(rows)*w), smallIntegers[float64](rng, w), smallIntegers[float64](rng, 60)
			clear(x[w:])
			halves := make([]Half, len(a))
			ToHalves(halves, a)
			gotX, gotY, wantX, wantY := slices.Clone(x)[:w], slices.Clone(y), slices.Clone(x)[:w], slices.Clone(y)
			SubtractRows(wantY, rows, a, x[:w])
			SubtractColumns(wantX, rows, a, y)
			SubtractHalfRows(gotY, rows, halves, x[:w])
			SubtractHalfColumns(gotX, rows, halves, y)
			if !slices.Equal(gotX, wantX) || !slices.Equal(gotY, wantY) {
				t.Fatalf("rows %v, width %d", rows, w)
			}
		}
	})
}
