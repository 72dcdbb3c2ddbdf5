package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/fem/internal/base/memory"
)

// integers returns small whole numbers, on which every variant is exact.
func integers(rng *rand.Rand, n int) []float64 {
	x := memory.Make[float64](n)
	for i := range x {
		x[i] = float64(rng.IntN(41) - 20)
	}
	return x
}

func TestProductMatchesItsDefinition(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for size := range 21 * 52 {
			m, n, k := size%21, size/21, rng.IntN(9)
			aRow, aCol, ldb, ldc := k+rng.IntN(3), 1, n+rng.IntN(3), n+rng.IntN(3)
			if rng.IntN(2) == 0 {
				aRow, aCol = 1, m+rng.IntN(3)
			}
			a, b, got := integers(rng, m*aRow+k*aCol), integers(rng, k*ldb), integers(rng, m*ldc+8)
			want := slices.Clone(got) // the padding must survive
			for at := range m * n {
				i, j := at/n, at%n
				want[i*ldc+j] = 0
				for p := range k {
					want[i*ldc+j] += a[i*aRow+p*aCol] * b[p*ldb+j]
				}
			}
			Product(m, n, k, a, aRow, aCol, b, ldb, got, ldc)
			if !slices.Equal(got, want) {
				t.Fatalf("m, n, k = %d, %d, %d: got %v, want %v", m, n, k, got, want)
			}
		}
	})
}

func TestBlockMulMatchesGonum(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(3, 4))
		for rows := 1; rows < 30; rows++ {
			start, col := []int32{0}, []int32(nil)
			for range rows {
				for _, j := range rng.Perm(rows)[:rng.IntN(rows+1)] {
					col = append(col, int32(j))
				}
				start = append(start, int32(len(col)))
			}
			val, x, dense := integers(rng, 9*len(col)), integers(rng, 3*rows), mat.NewDense(3*rows, 3*rows, nil)
			for i := range rows {
				for at := 9 * int(start[i]); at < 9*int(start[i+1]); at++ {
					dense.Set(3*i+at%9/3, 3*int(col[at/9])+at%3, val[at])
				}
			}
			var want mat.VecDense
			want.MulVec(dense, mat.NewVecDense(len(x), x))
			got, cut := integers(rng, 3*rows), rng.IntN(rows)
			BlockMul(got[3*cut:], start[cut:], col, val, x)
			BlockMul(got, start[:cut+1], col, val, x)
			if !slices.Equal(got, want.RawVector().Data) {
				t.Fatalf("%d rows: got %v, want %v", rows, got, want.RawVector().Data)
			}
		}
	})
}

func TestVectorKernelsMatchGonum(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 6))
		for n := range 140 {
			count, from := 1+rng.IntN(10), rng.IntN(5)
			y, a, sums, x := integers(rng, n), integers(rng, count), integers(rng, count), make([][]float64, count)
			for j := range x {
				x[j] = integers(rng, from+n)
			}
			Dots(sums, y, x, from)
			want := slices.Clone(y)
			for j := range x {
				if dot := floats.Dot(y, x[j][from:]); sums[j] != dot {
					t.Fatalf("n = %d: dot product %d is %v, want %v", n, j, sums[j], dot)
				}
				floats.AddScaled(want, a[j], x[j][from:])
			}
			floats.Scale(-3, want)
			floats.AddScaled(want, 2, x[0][:n])
			Combine(y, a, x, from)
			Axpby(y, 2, x[0], -3)
			if !slices.Equal(y, want) {
				t.Fatalf("n = %d: got %v, want %v", n, y, want)
			}
		}
	})
}

func TestShortSlicesAndBadIndicesPanic(t *testing.T) {
	f := func(n int) []float64 { return make([]float64, n) }
	calls := map[string]func(){
		"a":        func() { Product(2, 2, 2, f(3), 2, 1, f(4), 2, f(4), 2) },
		"b":        func() { Product(2, 2, 2, f(4), 2, 1, f(3), 2, f(4), 2) },
		"c":        func() { Product(2, 2, 2, f(4), 2, 1, f(4), 2, f(3), 2) },
		"stride":   func() { Product(2, 2, 2, f(4), 2, -1, f(4), 2, f(4), 2) },
		"column":   func() { BlockMul(f(3), []int32{0, 1}, []int32{1}, f(9), f(5)) },
		"negative": func() { BlockMul(f(3), []int32{0, 1}, []int32{-1}, f(9), f(3)) },
		"row end":  func() { BlockMul(f(3), []int32{0, 2}, []int32{0}, f(9), f(3)) },
		"no block": func() { new(Blocks).Find(f(18), []int32{1, 3}, &Nodes{2}, 1) },
		"past row": func() { new(Blocks).Find(f(18), []int32{1, 3}, &Nodes{4}, 1) },
		"dot":      func() { Dot(f(64), f(63)) },
		"axpy":     func() { Axpy(f(64), 1, f(63)) },
		"dots":     func() { Dots(f(4), f(64), [][]float64{f(65), f(65), f(65), f(64)}, 1) },
	}
	atEachLevel(t, func(t *testing.T) {
		for name, call := range calls {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s: no panic", name)
					}
				}()
				call()
			}()
		}
	})
}

func BenchmarkProduct(b *testing.B) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, size := range [][3]int{{24, 6, 8}, {8, 3, 24}, {3, 8, 3}, {27, 10, 3}, {10, 90, 12}, {8, 72, 24}, {20, 180, 24}} {
		m, n, k := size[0], size[1], size[2]
		x, y, z := integers(rng, m*k), integers(rng, k*n), integers(rng, m*n)
		b.Run(fmt.Sprintf("%dx%dx%d", m, n, k), func(b *testing.B) {
			atEachLevel(b, func(b *testing.B) {
				for b.Loop() {
					Product(m, n, k, x, k, 1, y, n, z, n)
				}
				b.ReportMetric(float64(2*m*n*k*b.N)/float64(b.Elapsed()), "GFLOP/s")
			})
		})
	}
}

// BenchmarkBlockMul runs the 27-point stencil of a cube in and out of cache.
// Its "stream" case only reads the same values, for the bandwidth to compare with.
func BenchmarkBlockMul(b *testing.B) {
	for _, side := range []int{6, 60} {
		rows, start, col := side*side*side, []int32{0}, []int32(nil)
		for i := range rows {
			for s := range 27 {
				if j := i + (s/9-1)*side*side + (s/3%3-1)*side + s%3 - 1; j >= 0 && j < rows {
					col = append(col, int32(j))
				}
			}
			start = append(start, int32(len(col)))
		}
		rng := rand.New(rand.NewPCG(9, 10))
		val, x, y := integers(rng, 9*len(col)), integers(rng, 3*rows), integers(rng, 3*rows)
		b.Run(fmt.Sprint(3*rows), func(b *testing.B) {
			atEachLevel(b, func(b *testing.B) {
				b.SetBytes(int64(76*len(col) + 52*rows))
				for b.Loop() {
					BlockMul(y, start, col, val, x)
				}
			})
			b.Run("stream", func(b *testing.B) {
				b.SetBytes(int64(8 * len(val)))
				for b.Loop() {
					Dot(val[:len(val)/2], val[len(val)/2:])
				}
			})
		})
	}
}
