package block

import (
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/internal/base/parallel"
)

// arrow has a full first row and column, so that one row spans several tasks.
// Its values are small whole numbers, which every order of summing adds exactly.
func arrow(rows int) *Matrix {
	a := &Matrix{Start: []int32{0, int32(rows)}}
	for j := range int32(rows) {
		a.Col = append(a.Col, j)
	}
	for i := 1; i < rows; i++ {
		a.Col = append(a.Col, 0, int32(i))
		a.Start = append(a.Start, int32(len(a.Col)))
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 9 * len(a.Col) {
		a.Val = append(a.Val, float64(rng.IntN(9)-4))
	}
	return a
}

func TestProductCoversEveryRowOnAnyNumberOfWorkers(t *testing.T) {
	defer parallel.SetWorkers(parallel.Workers())
	for _, rows := range []int{1, 7, 20000} {
		a := arrow(rows)
		x, want := a.Val[:3*rows], make([]float64, 3*rows)
		for i := range rows {
			for _, j := range a.Col[a.Start[i]:a.Start[i+1]] {
				for at, v := range a.Block(a.Find(i, int(j))) {
					want[3*i+at/3] += v * x[3*int(j)+at%3]
				}
			}
		}
		for _, workers := range []int{1, 2, 5} {
			parallel.SetWorkers(workers)
			got := slices.Repeat([]float64{0.5}, 3*rows)
			new(Multiplier).MulVec(got, a, x)
			if !slices.Equal(got, want) {
				t.Errorf("%d rows on %d workers: the product is wrong", rows, workers)
			}
		}
	}
}

func TestFindMissesAnAbsentBlock(t *testing.T) {
	if k := arrow(3).Find(1, 2); k != -1 {
		t.Errorf("found block %d", k)
	}
}

type viewed struct{ *Matrix }

func (a viewed) Row(i int) (columns []int32, blocks []float64) {
	return a.Col[a.Start[i]:a.Start[i+1]], a.Val[9*a.Start[i] : 9*a.Start[i+1]]
}

func TestAtViewsItsBlockAndNoNeighbour(t *testing.T) {
	a := viewed{arrow(3)}
	if At(a, 2, 2) != a.Block(6) || At(a, 0, 1) != a.Block(1) {
		t.Error("the view is of another block")
	}
	defer func() {
		if recover() == nil {
			t.Error("an absent block was found")
		}
	}()
	At(a, 2, 1)
}
