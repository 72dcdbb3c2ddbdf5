package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The entries are small integers, so every variant must give exactly what
// dense arithmetic does.

const sparseNodes = 11

func smallInteger(random *rand.Rand) float32 { return float32(random.IntN(17) - 8) }

// randomSparse returns a matrix with some empty rows, and its dense form.
func randomSparse(random *rand.Rand, height, stride int) (*Sparse32, *[6 * sparseNodes][6 * sparseNodes]float32) {
	m, dense := &Sparse32{Start: []int32{0}, Height: height, Stride: stride}, new([6 * sparseNodes][6 * sparseNodes]float32)
	width := min(stride, 6)
	for i := range sparseNodes {
		for _, j := range random.Perm(sparseNodes)[:i*3%7] {
			m.Col = append(m.Col, int32(j))
			for e := range height * stride {
				var v float32
				if e%stride < width {
					v = smallInteger(random)
					dense[i*height+e/stride][j*width+e%stride] = v
				}
				m.Val = append(m.Val, v)
			}
		}
		m.Start, m.Node = append(m.Start, int32(len(m.Col))), append(m.Node, int32(i*4%sparseNodes))
	}
	m.Val = append(m.Val, make([]float32, Slack)...)
	return m, dense
}

// laneOf returns where unknown i lies in a vector with size unknowns a node.
func laneOf(i, size int) int { return i/size*Lanes(size) + i%size }

func randomNodes(random *rand.Rand, size int) []float32 {
	v := make([]float32, sparseNodes*Lanes(size)+Slack)
	for i := range sparseNodes * size {
		v[laneOf(i, size)] = smallInteger(random)
	}
	return v
}

func TestSparseCombine(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for _, shape := range [][2]int{{3, 3}, {3, 6}, {6, 6}, {6, Wide}} {
			height, width := shape[0], min(shape[1], 6)
			m, dense := randomSparse(random, height, shape[1])
			c := Combination{U: randomNodes(random, height), V: randomNodes(random, height), X: randomNodes(random, width), A: 2, B: -3, C: 5}
			c.Dst = c.U
			const lo, hi = 2, sparseNodes - 1
			want := slices.Clone(c.U)
			for i := lo * height; i < hi*height; i++ {
				at := laneOf(int(m.Node[i/height])*height+i%height, height)
				want[at] = c.A*c.U[at] + c.B*c.V[at]
				for j := range sparseNodes * width {
					want[at] += c.C * dense[i][j] * c.X[laneOf(j, width)]
				}
			}
			m.Combine(&c, lo, hi)
			if !slices.Equal(c.Dst, want) {
				t.Errorf("shape %v:\n got %v\nwant %v", shape, c.Dst, want)
			}
		}
	})
}

func TestSparseAddTransposed(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(3, 4))
		for _, height := range []int{3, 6} {
			m, dense := randomSparse(random, height, 6)
			x, before := randomNodes(random, height), randomNodes(random, 6)
			got := slices.Clone(before)
			m.AddTransposed(got, x, 2, sparseNodes)
			for j := range 6 * sparseNodes {
				want := before[laneOf(j, 6)]
				for i := 2 * height; i < sparseNodes*height; i++ {
					want += dense[i][j] * x[laneOf(i, height)]
				}
				if got[laneOf(j, 6)] != want {
					t.Fatalf("height %d, entry %d: got %g, want %g", height, j, got[laneOf(j, 6)], want)
				}
			}
		}
	})
}

// galerkin returns P'AP as wide blocks, with column j of each row in place slot[j].
func galerkin(a, p *Sparse32, slot []int32) (product [sparseNodes][sparseNodes * 6 * Wide]float32) {
	cols := make([]int32, sparseNodes)
	for j, at := range slot {
		cols[at] = int32(j)
	}
	for i := range sparseNodes {
		row := make([]float32, sparseNodes*a.Height*Wide)
		a.AddRowProduct(row, slot, i, p)
		for k := p.Start[i]; k < p.Start[i+1]; k++ {
			p.AddOuter(product[p.Col[k]][:], slot, int(k), cols, row)
		}
	}
	return product
}

func TestSparseGalerkin(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		random, slot := rand.New(rand.NewPCG(5, 6)), []int32{3, 9, 0, 7, 1, 10, 5, 2, 8, 4, 6}
		for _, height := range []int{3, 6} {
			a, denseA := randomSparse(random, height, Lanes(height))
			p, denseP := randomSparse(random, height, 6)
			product := galerkin(a, p, slot)
			for c := range 6 * sparseNodes {
				var ap [6 * sparseNodes]float32
				for e := range len(ap) * len(ap) {
					ap[e/len(ap)] += denseA[e/len(ap)][e%len(ap)] * denseP[e%len(ap)][c]
				}
				for r := range 6 * sparseNodes {
					var want float32
					for i, v := range ap {
						want += denseP[i][r] * v
					}
					if got := product[r/6][(int(slot[c/6])*6+r%6)*Wide+c%6]; got != want {
						t.Fatalf("height %d, entry (%d, %d): got %g, want %g", height, r, c, got, want)
					}
				}
			}
		}
	})
}

func TestScaleBlocks(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		random, cols, to := rand.New(rand.NewPCG(7, 8)), []int32{2, 0, 3}, []int32{3, 2, 0}
		src, scales, w := integers(random, 27), integers(random, 24), (*[6]float64)(integers(random, 6))
		got, want := make([]float32, 36), make([]float32, 36)
		for k, j := range cols {
			for e := range 81 {
				if r, c, p, q := e/27, e/9%3, e/3%3, e%3; p <= r && q <= c {
					want[9*int(to[k])+3*r+c] += float32(w[r*(r+1)/2+p] * src[9*k+3*p+q] * scales[6*int(j)+c*(c+1)/2+q])
				}
			}
		}
		ScaleBlocks(got, to, src, cols, w, scales)
		if !slices.Equal(got, want) {
			t.Errorf("got %v\nwant %v", got, want)
		}
	})
}

func TestMeansAddRowProduct(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		random, cols, slot := rand.New(rand.NewPCG(9, 10)), []int32{2, 1, 0}, []int32{1, 2, 0}
		m := Means{Start: []int32{0, 1, 1, 4}, Col: []int32{1, 2, 0, 1}, Weight: []float64{1, 5, 0.25}}
		blocks, got := integers(random, 27), integers(random, 27)
		want := slices.Clone(got)
		for e := range want {
			want[e] += 3 * 0.25 * blocks[e%9]
			if e/9 == 2 {
				want[e] += 3 * blocks[18+e%9]
			}
		}
		m.AddRowProduct(got, slot, 3, cols, blocks)
		if !slices.Equal(got, want) {
			t.Errorf("got %v\nwant %v", got, want)
		}
	})
}
