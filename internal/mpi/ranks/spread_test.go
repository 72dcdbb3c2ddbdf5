package ranks_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
)

func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
}

// deal cuts an array into runs, of which a rank holds its own, and then copies of some others.
func deal(w *ranks.World, whole []float64) (s *ranks.Spread, owned, copies []float64) {
	type run struct {
		values []float64
		owner  int
		copied bool
	}
	var runs []run
	ownLength, random := 0, rand.New(rand.NewPCG(1, 2))
	for rest := whole; len(rest) > 0; {
		r := run{rest[:min(random.IntN(4)*random.IntN(999), len(rest))], random.IntN(w.Size()), random.IntN(2) == 0}
		runs, rest = append(runs, r), rest[len(r.values):]
		if r.owner == w.Rank() {
			ownLength += len(r.values)
		}
	}
	s = w.NewSpread()
	for _, r := range runs {
		switch {
		case r.owner == w.Rank():
			s.Append(len(r.values), len(owned), true)
			owned = append(owned, r.values...)
		case r.copied:
			s.Append(len(r.values), ownLength+len(copies), false)
			copies = append(copies, r.values...)
		default:
			s.Append(len(r.values), -1, false)
		}
	}
	return s, owned, copies
}

func TestASpreadArrayKeepsEveryBit(t *testing.T) {
	whole := make([]float64, ranks.Window+5000)
	awkward := []float64{math.Copysign(0, -1), 0, math.NaN(), math.Inf(-1), 5e-324}
	for i := range whole {
		whole[i] = float64(i)
		if i%2 == 0 {
			whole[i] = awkward[i%len(awkward)]
		}
	}
	for _, length := range []int{0, 7, ranks.Window, len(whole)} {
		whole := whole[:length]
		rankstest.Run(t, 3, func(w *ranks.World) {
			s, owned, copies := deal(w, whole)
			if all, local := s.Len(); all != length || local != len(owned)+len(copies) {
				t.Fatalf("%d numbers: rank %d counts %d of %d", length, w.Rank(), local, all)
			}
			walked := make([]float64, 0, length)
			s.Walk(slices.Concat(owned, slices.Repeat([]float64{-1}, len(copies))), func(part []float64) { walked = append(walked, part...) })
			if !sameBits(walked, whole) {
				t.Errorf("%d numbers: rank %d walked over others than the owners'", length, w.Rank())
			}
			filled := make([]float64, len(owned)+len(copies))
			err := s.Fill(filled, func(offset int, part []float64) error {
				copy(part, whole[offset:])
				return nil
			})
			if err != nil || !sameBits(filled, slices.Concat(owned, copies)) {
				t.Errorf("%d numbers: rank %d was filled with others, and %v", length, w.Rank(), err)
			}
		})
	}
}

func TestFillReadsOnlyWhatItNeedsAndStopsAtAnError(t *testing.T) {
	var alone *ranks.World
	s := alone.NewSpread()
	s.Append(2*ranks.Window-1, -1, false)
	s.Append(2, 0, true)
	s.Append(2*ranks.Window, -1, false)
	for failure, want := range map[error][]int{nil: {ranks.Window, 2 * ranks.Window}, errDisk: {ranks.Window}} {
		var offsets []int
		err := s.Fill(make([]float64, 2), func(offset int, _ []float64) error {
			offsets = append(offsets, offset)
			return failure
		})
		if !errors.Is(err, failure) || !slices.Equal(offsets, want) {
			t.Errorf("it read at %v, want %v, and returned %v", offsets, want, err)
		}
	}
}

// Both ranks hold all of it, and the owner changes just where a part ends.
func TestACopyNextToAnOwnRunIsNotCounted(t *testing.T) {
	rankstest.Run(t, 2, func(w *ranks.World) {
		s := w.NewSpread()
		s.Append(ranks.Window, 0, w.Rank() == 0)
		s.Append(2, ranks.Window, w.Rank() == 1)
		var got []float64
		s.Walk(slices.Repeat([]float64{float64(w.Rank() + 1)}, ranks.Window+2), func(part []float64) { got = append(got, part[0], part[len(part)-1]) })
		if !slices.Equal(got, []float64{1, 1, 2, 2}) {
			t.Errorf("rank %d sees parts that begin and end with %v", w.Rank(), got)
		}
	})
}
