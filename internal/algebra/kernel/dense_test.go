package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// smallIntegers keeps every sum exact, so all variants must agree to the bit.
func smallIntegers[T Real](rng *rand.Rand, n int) []T {
	s := make([]T, n+Slack)
	for i := range s {
		s[i] = T(rng.IntN(9) - 4)
	}
	return s
}

func someNodes(rng *rand.Rand, n, of int) []int32 {
	nodes := make([]int32, n)
	for i, v := range rng.Perm(of)[:n] {
		nodes[i] = int32(v)
	}
	slices.Sort(nodes)
	return nodes
}

func TestDenseKernels(t *testing.T) {
	for name, test := range map[string]func(*testing.T, *rand.Rand){
		"lower32": checkLower[float32], "lower64": checkLower[float64],
		"triangle32": checkTriangle[float32], "triangle64": checkTriangle[float64],
		"view32": checkView[float32], "view64": checkView[float64],
		"sweeps32": checkSweeps[float32], "sweeps64": checkSweeps[float64],
	} {
		t.Run(name, func(t *testing.T) {
			atEachLevel(t, func(t *testing.T) {
				rng := rand.New(rand.NewPCG(3, 4))
				for range 60 {
					test(t, rng)
				}
			})
		})
	}
}

func checkLower[T Real](t *testing.T, rng *rand.Rand) {
	const first = 5
	width, depth := 1+rng.IntN(40), 3+3*rng.IntN(20)
	columns := someNodes(rng, 1+rng.IntN(width), width)
	m, ldc := len(columns)+rng.IntN(8), 3*width
	place, rows := someNodes(rng, 60, 70), someNodes(rng, m, 60)
	a, src, scale := smallIntegers[T](rng, 3*m*depth), smallIntegers[T](rng, 3*m*depth), smallIntegers[T](rng, depth)
	c := smallIntegers[T](rng, 210*ldc)
	want, shifted := slices.Clone(c), slices.Clone(columns)
	for i := range shifted {
		shifted[i] += first
	}
	b := NewPacked[T](max(ldc, depth))
	b.PackLower(src, scale[:depth], shifted, first)
	b.Multiply(c, ldc, rows, place, a, true)
	for i := range 3 * m {
		for j := range 3 * len(columns) {
			at := (3*int(place[rows[i/3]])+i%3)*ldc + 3*int(columns[j/3]) + j%3
			if i/3 < j/3 && c[at] == want[at] {
				continue
			}
			for k := range depth {
				want[at] += a[i*depth+k] * scale[k] * src[j*depth+k]
			}
		}
	}
	if !slices.Equal(c, want) {
		t.Fatalf("%d nodes by columns %v, depth %d", m, columns, depth)
	}
}

func checkTriangle[T Real](t *testing.T, rng *rand.Rand) {
	w, m := 3+3*rng.IntN(40), 1+rng.IntN(8)
	square, a, rows := smallIntegers[T](rng, w*w), smallIntegers[T](rng, 3*m*w), someNodes(rng, m, m)
	want := slices.Clone(a)
	clear(want[:3*m*w])
	for j := range w {
		clear(square[j*w+j/3*3+3 : (j+1)*w])
		for i := range 3 * m {
			for k := range w {
				want[i*w+j] += a[i*w+k] * square[j*w+k]
			}
		}
	}
	b := NewPacked[T](w)
	b.PackTriangle(square, w)
	b.Multiply(a, w, rows, rows, a, false)
	if !slices.Equal(a, want) {
		t.Fatalf("%d nodes, width %d", m, w)
	}
}

func checkView[T Real](t *testing.T, rng *rand.Rand) {
	w, m, diagonal := 3+3*rng.IntN(40), 1+rng.IntN(20), rng.IntN(20)
	a, right, c, rows := smallIntegers[T](rng, 9*m), smallIntegers[T](rng, 3*w), smallIntegers[T](rng, 3*m*w), someNodes(rng, m, m)
	want, b := slices.Clone(c), NewPacked[T](w)
	b.View(right[:3*w], diagonal)
	b.Multiply(c, w, rows, rows, a, true)
	for at := range 3 * m * w {
		if i, j := at/w, at%w; j/3 <= diagonal+i/3 || c[at] != want[at] {
			want[at] += a[3*i]*right[j] + a[3*i+1]*right[w+j] + a[3*i+2]*right[2*w+j]
		}
	}
	if !slices.Equal(c, want) {
		t.Fatalf("%d nodes, width %d, diagonal %d", m, w, diagonal)
	}
}

func checkSweeps[T Real](t *testing.T, rng *rand.Rand) {
	w, rows := 3+3*rng.IntN(20), someNodes(rng, rng.IntN(12), 20)
	a, x, y := smallIntegers[T](rng, 3*len(rows)*w), smallIntegers[float64](rng, w), smallIntegers[float64](rng, 60)
	clear(x[w:])
	gotX, gotY, wantX, wantY := slices.Clone(x)[:w], slices.Clone(y), slices.Clone(x)[:w], slices.Clone(y)
	for at, v := range a[:3*len(rows)*w] {
		i, j := 3*int(rows[at/w/3])+at/w%3, at%w
		wantY[i] -= float64(v) * x[j]
		wantX[j] -= float64(v) * y[i]
	}
	SubtractRows(gotY, rows, a, x[:w])
	SubtractColumns(gotX, rows, a, y)
	if !slices.Equal(gotX, wantX) || !slices.Equal(gotY, wantY) {
		t.Fatalf("rows %v, width %d", rows, w)
	}
}

func TestDenseProductFlushesOnlyItsOwnDenormals(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		small, c, rows := slices.Repeat([]float32{1e-20}, 9+Slack), make([]float32, 9), []int32{0}
		b := NewPacked[float32](3)
		b.View(small[:9], 0)
		b.Multiply(c, 3, rows, rows, small, true)
		if slices.Max(c) != 0 || math.Float32bits(small[0]*small[1]) == 0 {
			t.Errorf("product %v, and afterwards %g", c, small[0]*small[1])
		}
	})
}

func BenchmarkDenseProduct(b *testing.B) {
	benchmarkDenseProduct[float32](b)
	benchmarkDenseProduct[float64](b)
}

func benchmarkDenseProduct[T Real](b *testing.B) {
	const nodes, w = 90, 144
	b.Run(fmt.Sprintf("%T", T(0)), func(b *testing.B) {
		atEachLevel(b, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(3, 4))
			a, c, rows := smallIntegers[T](rng, 3*nodes*w), make([]T, 3*nodes*w), someNodes(rng, nodes, nodes)
			packed := NewPacked[T](w)
			packed.PackLower(a, a[:w], rows[:w/3], 0)
			for i := range packed.tiles {
				packed.tiles[i].firstNode = 0
			}
			for b.Loop() {
				packed.Multiply(c, w, rows, rows, a, true)
			}
			b.ReportMetric(6*nodes*w*w*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
		})
	})
}
