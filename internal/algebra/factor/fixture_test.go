package factor

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

func fromRows(rows [][]int32) *block.Matrix {
	a := &block.Matrix{Start: []int32{0}}
	for _, row := range rows {
		slices.Sort(row)
		a.Col = append(a.Col, slices.Compact(row)...)
		a.Start = append(a.Start, int32(len(a.Col)))
	}
	a.Val = make([]float64, 9*len(a.Col))
	return a
}

// grid has the pattern of a box of eight-node bricks.
func grid(nx, ny, nz int) (*block.Matrix, []tensor.Vec) {
	rows, points := make([][]int32, nx*ny*nz), make([]tensor.Vec, nx*ny*nz)
	for v := range rows {
		x, y, z := v%nx, v/nx%ny, v/(nx*ny)
		points[v] = tensor.Vec{float64(x), float64(y), float64(z)}
		for d := range 27 {
			i, j, k := x+d%3-1, y+d/3%3-1, z+d/9-1
			if min(i, j, k) >= 0 && i < nx && j < ny && k < nz {
				rows[v] = append(rows[v], int32(i+nx*(j+ny*k)))
			}
		}
	}
	return fromRows(rows), points
}

func randomPattern(rng *rand.Rand, n, edges int) *block.Matrix {
	rows := make([][]int32, n)
	for v := range rows {
		rows[v] = []int32{int32(v)}
	}
	for range edges {
		u, v := rng.IntN(n), rng.IntN(n)
		rows[u], rows[v] = append(rows[u], int32(v)), append(rows[v], int32(u))
	}
	return fromRows(rows)
}

func eachValue(a *block.Matrix, visit func(i, j int, v *float64)) {
	for row := range a.Rows() {
		for k := int(a.Start[row]); k < int(a.Start[row+1]); k++ {
			for e := range 9 {
				visit(3*row+e/3, 3*int(a.Col[k])+e%3, &a.Val[9*k+e])
			}
		}
	}
}

func valueAt(a *block.Matrix, i, j int) *float64 { return &a.Block(a.Find(i/3, j/3))[3*(i%3)+j%3] }

// fillLaplacian makes the entries off the diagonal negative, and each row sum to excess times their size.
func fillLaplacian(rng *rand.Rand, a *block.Matrix, symmetric bool, excess float64) {
	sums := make([]float64, 3*a.Rows())
	eachValue(a, func(i, j int, v *float64) {
		*v = -rng.Float64()
		if symmetric && j < i {
			*v = *valueAt(a, j, i)
		}
		if i != j {
			sums[i] -= *v
		}
	})
	for i, sum := range sums {
		*valueAt(a, i, i) = (1 + excess) * sum
	}
}

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func times(a *block.Matrix, x []float64) []float64 {
	y := make([]float64, len(x))
	eachValue(a, func(i, j int, v *float64) { y[i] += *v * x[j] })
	return y
}

func relativeError(got, want []float64) float64 {
	if floats.HasNaN(got) {
		return math.Inf(1)
	}
	return floats.Distance(got, want, 2) / floats.Norm(want, 2)
}

func refreshed(t testing.TB, p *Plan, a *block.Matrix, s Settings) *Factor {
	t.Helper()
	f := New(p, a, s)
	if err := f.Refresh(); err != nil {
		t.Fatal(err)
	}
	return f
}

func solved(f *Factor, r []float64) []float64 {
	x := slices.Clone(r)
	f.Apply(x, x)
	return x
}

func useWorkers(t *testing.T, n int) {
	before := parallel.Workers()
	parallel.SetWorkers(n)
	t.Cleanup(func() { parallel.SetWorkers(before) })
}

var kinds = map[string]Settings{
	"ldl64": {Symmetric: true}, "ldl32": {Symmetric: true, Single: true}, "lu64": {}, "lu32": {Single: true},
}

func eachKind(t *testing.T, test func(t *testing.T, s Settings, rng *rand.Rand, tolerance float64)) {
	for name, s := range kinds {
		tolerance := 1e-12
		if s.Single {
			tolerance = 1e-4
		}
		t.Run(name, func(t *testing.T) { test(t, s, rand.New(rand.NewPCG(1, 2)), tolerance) })
	}
}

func addSpring(a *block.Matrix, ends [2]int, axis []float64) {
	sign := [2]float64{1, -1}
	for i := range 6 {
		for j := range 6 {
			*valueAt(a, 3*ends[i/3]+i%3, 3*ends[j/3]+j%3) += sign[i/3] * sign[j/3] * (axis[i%3] * axis[j%3])
		}
	}
}

func mustPlan(t interface{ Fatal(...any) }, a *block.Matrix, order []int32) *Plan {
	p, err := planOrder(context.Background(), a, order)
	if err != nil {
		t.Fatal(err)
	}
	return p
}
