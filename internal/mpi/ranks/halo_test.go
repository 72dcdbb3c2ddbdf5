package ranks_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
)

// Some ranks own nothing, and one may copy from another that takes nothing back.
func TestAHaloCopiesItsOwnersValues(t *testing.T) {
	for seed := range uint64(30) {
		rankstest.Run(t, 1+int(seed%6), func(w *ranks.World) {
			random := rand.New(rand.NewPCG(seed, uint64(w.Rank())))
			owned := random.IntN(3) * random.IntN(5)
			offsets := w.Offsets(owned)
			var numbers []int32
			for i := range owned {
				numbers = append(numbers, int32(offsets[w.Rank()]+i))
			}
			for _, number := range random.Perm(offsets[w.Size()]) {
				if !slices.Contains(numbers, int32(number)) && random.IntN(3) == 0 {
					numbers = append(numbers, int32(number))
				}
			}
			halo := w.NewHalo(owned, numbers[owned:])
			for _, width := range []int{3, 1} {
				want, got := make([]float64, width*len(numbers)), make([]float64, width*len(numbers))
				for i := range want {
					want[i] = float64(1 + 10*int(numbers[i/width]) + i%width)
				}
				copy(got, want[:width*owned])
				halo.Share(got, width)
				if !slices.Equal(got, want) {
					t.Errorf("seed %d, rank %d: %v, want %v", seed, w.Rank(), got, want)
				}
			}
		})
	}
}

func TestOffsetsAndAny(t *testing.T) {
	onThree(t, func(t *testing.T, w *ranks.World) {
		if got := w.Offsets([]int{2, 0, 5}[w.Rank()]); !slices.Equal(got, []int{0, 2, 2, 7}) {
			t.Errorf("the offsets are %v", got)
		}
		if !w.Any(w.Rank() == 1) || w.Any(false) {
			t.Error("Any is wrong")
		}
	})
}
