package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestShortCombineMatchesSingle(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(5, 6))
		m, _ := randomSparse(random, 3, 3)
		c := Combination{Dst: randomNodes(random, 3), U: randomNodes(random, 3), V: randomNodes(random, 3), X: randomNodes(random, 3), A: 2, B: -3, C: 5}
		m.Combine(&c, 0, sparseNodes)
		want := slices.Clone(c.Dst)
		for _, v := range m.Val {
			m.Short = append(m.Short, int16(v*ShortOne/8))
		}
		m.Val, c.C = nil, 8*c.C
		clear(c.Dst[:3*sparseNodes])
		m.Combine(&c, 0, sparseNodes)
		for i, v := range c.Dst {
			if math.Abs(float64(v-want[i])) > 1e-3 {
				t.Fatalf("entry %d: got %g, want %g", i, v, want[i])
			}
		}
	})
}

func TestScaleBlocksShortRoundsOrRefuses(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(7, 8))
		src, scales, to, cols := make([]float64, 27), make([]float64, 18), []int32{2, 1, 0}, []int32{1, 0, 2}
		for _, values := range [][]float64{src, scales} {
			for i := range values {
				values[i] = random.Float64() - 0.5
			}
		}
		w, got, want := (*[6]float64)(scales), make([]int16, 27), make([]float32, 27)
		ScaleBlocks(want, to, src, cols, w, scales)
		if !ScaleBlocksShort(got, to, src, cols, w, scales) {
			t.Fatal("values below 1 were refused")
		}
		for i, v := range got {
			if exact := float64(want[i]) * ShortOne; math.Abs(float64(v)-exact) > 0.501 {
				t.Errorf("entry %d: got %d, want %g", i, v, exact)
			}
		}
		identity := []float64{1, 0, 1, 0, 0, 1}
		for e := range 9 {
			for _, v := range []float64{1.3, 1.4, -1.4, 1e30, math.NaN()} {
				block := make([]float64, 9)
				block[e] = v
				if fits := ScaleBlocksShort(got, []int32{0}, block, []int32{0}, (*[6]float64)(identity), identity); fits != (v == 1.3) {
					t.Errorf("%g in entry %d: in range is %t", v, e, fits)
				}
			}
		}
	})
}
