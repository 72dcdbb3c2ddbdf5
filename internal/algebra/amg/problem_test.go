package amg

import (
	"math"
	"math/rand/v2"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/memory"
)

// box describes an elastic brick of hex8 elements, clamped at z = 0.
type box struct {
	cells   [3]int
	line    func(axis int, t float64) float64 // places the grid; nil gives cubes of side 1
	young   func(cell [3]int) float64         // nil gives 1
	poisson float64
	soft    float64                       // how much of one shear stiffness flow takes away
	dilate  float64                       // makes that flow non-associated
	held    func(node [3]int, c int) bool // replaces the clamp
}

type problem struct {
	a *block.Matrix
	Settings
	load []float64
}

func (b box) index(n [3]int) int { return n[0] + (b.cells[0]+1)*(n[1]+(b.cells[1]+1)*n[2]) }

func (b box) place(n [3]int) (x [3]float64) {
	for d := range x {
		x[d] = float64(n[d])
		if b.line != nil {
			x[d] = b.line(d, x[d]/float64(b.cells[d]))
		}
	}
	return x
}

func (b box) holds(n [3]int, c int) bool {
	if b.held != nil {
		return b.held(n, c)
	}
	return n[2] == 0
}

// grid visits the points from lo to hi, x fastest.
func grid(lo, hi [3]int, visit func([3]int)) {
	for k := lo[2]; k <= hi[2]; k++ {
		for j := lo[1]; j <= hi[1]; j++ {
			for i := lo[0]; i <= hi[0]; i++ {
				visit([3]int{i, j, k})
			}
		}
	}
}

// around returns the corners of the nodes that share an element with n.
func (b box) around(n [3]int) (lo, hi [3]int) {
	for d := range n {
		lo[d], hi[d] = max(n[d]-1, 0), min(n[d]+1, b.cells[d])
	}
	return lo, hi
}

// gradients returns those of the shape functions at xi, for sides h.
func gradients(h, xi [3]float64) (g [8][3]float64) {
	for a := range g {
		for d := range 3 {
			g[a][d] = float64(2*(a>>d&1)-1) / h[d]
			for _, o := range []int{(d + 1) % 3, (d + 2) % 3} {
				g[a][d] *= (1 + float64(2*(a>>o&1)-1)*xi[o]) / 2
			}
		}
	}
	return g
}

// stiffness integrates shear at eight points and volume change at one, for E = 1.
func (b box) stiffness(h [3]float64) *[8][8][9]float64 {
	k, mean := new([8][8][9]float64), gradients(h, [3]float64{})
	for q := range 8 {
		at := func(d int) float64 { return float64(2*(q>>d&1)-1) / math.Sqrt(3) }
		g := gradients(h, [3]float64{at(0), at(1), at(2)})
		for pair := range 64 {
			m, n := pair/8, pair%8
			b.addCoupling(&k[m][n], h[0]*h[1]*h[2]/8, &g[m], &g[n], &mean[m], &mean[n])
		}
	}
	return k
}

// addCoupling adds one point's stiffness between nodes with the gradients m and
// n, and those that measure their change of volume.
func (b box) addCoupling(k *[9]float64, volume float64, m, n, meanM, meanN *[3]float64) {
	shear, bulk, flow := 1/(2+2*b.poisson), 1/(3-6*b.poisson), [3]float64{0.5, 0, -0.5}
	for e := range k {
		r, c := e/3, e%3
		v := shear*(m[c]*n[r]-2*m[r]*n[c]/3) + bulk*meanM[r]*meanN[c]
		v -= 4 * shear * b.soft * flow[r] * m[r] * (flow[c]*n[c] + b.dilate*meanN[c])
		if r == c {
			v += shear * (m[0]*n[0] + m[1]*n[1] + m[2]*n[2])
		}
		k[e] += v * volume
	}
}

func (b box) matrix() *block.Matrix {
	a := &block.Matrix{Start: []int32{0}}
	grid([3]int{}, b.cells, func(n [3]int) {
		lo, hi := b.around(n)
		grid(lo, hi, func(m [3]int) { a.Col = append(a.Col, int32(b.index(m))) })
		a.Start = append(a.Start, int32(len(a.Col)))
	})
	a.Val = memory.Make[float64](9 * len(a.Col))
	known := map[[3]float64]*[8][8][9]float64{}
	grid([3]int{1, 1, 1}, b.cells, func(top [3]int) {
		cell := [3]int{top[0] - 1, top[1] - 1, top[2] - 1}
		p, q := b.place(cell), b.place(top)
		h := [3]float64{q[0] - p[0], q[1] - p[1], q[2] - p[2]}
		if known[h] == nil {
			known[h] = b.stiffness(h)
		}
		b.scatter(a, cell, known[h])
	})
	return a
}

// scatter adds an element. A held unknown keeps only its diagonal.
func (b box) scatter(a *block.Matrix, cell [3]int, k *[8][8][9]float64) {
	young := 1.0
	if b.young != nil {
		young = b.young(cell)
	}
	var nodes [8][3]int
	var free [8][3]bool
	for m := range nodes {
		nodes[m] = [3]int{cell[0] + m&1, cell[1] + m>>1&1, cell[2] + m>>2}
		for c := range 3 {
			free[m][c] = !b.holds(nodes[m], c)
		}
	}
	for m := range nodes {
		at := int(a.Start[b.index(nodes[m])])
		for n := range nodes {
			for int(a.Col[at]) != b.index(nodes[n]) {
				at++
			}
			for e, v := range k[m][n] {
				if free[m][e/3] && free[n][e%3] || m == n && e%4 == 0 {
					a.Val[9*at+e] += young * v
				}
			}
		}
	}
}

// build returns the matrix, its rigid-body modes and a load on the top face.
func (b box) build() problem {
	p := problem{a: b.matrix(), Settings: Settings{Symmetric: b.dilate == 0, NearNull: make([][]float64, 6)}}
	grid([3]int{}, b.cells, func(n [3]int) { p.addNode(b, n, b.place(n), n[2] == b.cells[2]) })
	return p
}

func (p *problem) addNode(b box, n [3]int, x [3]float64, loaded bool) {
	p.Coordinates = append(p.Coordinates, x)
	for c := range 3 {
		var modes [6]float64
		var force float64
		if !b.holds(n, c) {
			modes[c], modes[3+(c+1)%3], modes[3+(c+2)%3] = 1, x[(c+2)%3], -x[(c+1)%3]
			if loaded {
				force = float64(1 - c)
			}
		}
		for m, v := range modes {
			p.NearNull[m] = append(p.NearNull[m], v)
		}
		p.load = append(p.load, force)
	}
}

func (p problem) times(x []float64) []float64 {
	y := make([]float64, len(x))
	for i := range len(x) / 3 {
		for k := p.a.Start[i]; k < p.a.Start[i+1]; k++ {
			a, v := p.a.Val[9*k:], x[3*p.a.Col[k]:]
			for r := range 3 {
				y[3*i+r] += a[3*r]*v[0] + a[3*r+1]*v[1] + a[3*r+2]*v[2]
			}
		}
	}
	return y
}

func applied(h *Hierarchy, r []float64) []float64 {
	z := make([]float64, len(r))
	h.Apply(z, r)
	return z
}

func norm(v []float64) float64 { return math.Sqrt(dot(v, v)) }

func randomVector(n int, seed uint64) []float64 {
	random, v := rand.New(rand.NewPCG(seed, 0)), make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	return v
}

const giveUp = 400

// iterations counts the steps to a residual of 1e-8: by conjugate gradients, or
// without symmetry by conjugate residuals, which is equivalent to GMRES.
func (p problem) iterations(h *Hierarchy) int {
	r := append([]float64(nil), p.load...)
	var directions, images [][]float64
	for count := range giveUp {
		if norm(r) <= 1e-8*norm(p.load) {
			return count
		}
		d := applied(h, r)
		image := p.times(d)
		test := image
		if p.Symmetric {
			test = d
		}
		for k := range images {
			c := dot(test, images[k]) / dot(directions[k], images[k])
			if p.Symmetric {
				subtract(d, c, directions[k])
			}
			subtract(image, c, images[k])
		}
		subtract(r, dot(test, r)/dot(test, image), image)
		if p.Symmetric {
			directions, images = directions[:0], images[:0]
		}
		directions, images = append(directions, test), append(images, image)
	}
	return giveUp
}
