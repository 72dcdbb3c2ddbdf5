package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestSymmetricMatchesGonum(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(15, 16))
		for rows := 1; rows < 30; rows++ {
			const stock = 50
			m, values, dense := Symmetric{Start: []int32{0}}, integers(rng, 9*stock), mat.NewDense(3*rows, 3*rows, nil)
			add := func(i, j int, v float64) { dense.Set(i, j, dense.At(i, j)+v) }
			for run := range 2 * rows {
				i, mirrored, choices := run/2, run%2 == 0, rows
				if mirrored {
					choices = i
				}
				for _, j := range rng.Perm(choices)[:rng.IntN(choices+1)] {
					place := rng.IntN(stock)
					m.Col, m.Place = append(m.Col, int32(j)), append(m.Place, int32(place))
					for at, v := range values[9*place:][:9] {
						add(3*i+at/3, 3*j+at%3, v)
						if mirrored {
							add(3*j+at%3, 3*i+at/3, v)
						}
					}
				}
				m.Start = append(m.Start, int32(len(m.Col)))
			}
			m.Val = make([]float32, 9*len(m.Col)+Slack)
			x, got, cut := integers(rng, 3*rows), integers(rng, 3*rows), rng.IntN(rows)
			m.Round(values, cut, rows)
			m.Round(values, 0, cut)
			m.MulVec(got, x, 0, rows)
			var want mat.VecDense
			want.MulVec(dense, mat.NewVecDense(len(x), x))
			if !slices.Equal(got, want.RawVector().Data) {
				t.Fatalf("%d rows: got %v, want %v", rows, got, want.RawVector().Data)
			}
		}
	})
}
