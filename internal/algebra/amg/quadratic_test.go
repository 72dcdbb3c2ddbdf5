package amg

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/tensor"
)

// divisions fill a cell with elements. Bit d of a corner's number is its place on axis d.
var divisions = map[element.Type][][]int{
	element.Hex20:   {{0, 1, 3, 2, 4, 5, 7, 6}},
	element.Hex27:   {{0, 1, 3, 2, 4, 5, 7, 6}},
	element.Wedge15: {{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}},
	element.Tet10:   {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}},
}

// quadratic is a box of quadratic elements. Its held function sees places in half cells.
type quadratic struct {
	box
	shape  *element.Shape
	places [][3]int // of each node, in half cells
	number map[[3]int]int32
	problem
}

func (b box) quadratic(kind element.Type) problem {
	q := &quadratic{box: b, shape: kind.Shape(), number: map[[3]int]int32{}}
	q.Symmetric, q.NearNull = b.dilate == 0, make([][]float64, 6)
	var elements [][]int32
	var cells [][3]int
	grid([3]int{}, [3]int{b.cells[0] - 1, b.cells[1] - 1, b.cells[2] - 1}, func(cell [3]int) {
		for _, corners := range divisions[kind] {
			elements, cells = append(elements, q.nodes(cell, corners)), append(cells, cell)
		}
	})
	rows := make([][]int32, len(q.places))
	for _, nodes := range elements {
		for _, i := range nodes {
			rows[i] = append(rows[i], nodes...)
		}
	}
	q.a = &block.Matrix{Start: []int32{0}}
	for _, row := range rows {
		slices.Sort(row)
		q.a.Col = append(q.a.Col, slices.Compact(row)...)
		q.a.Start = append(q.a.Start, int32(len(q.a.Col)))
	}
	q.a.Val = make([]float64, 9*len(q.a.Col))
	for e, nodes := range elements {
		q.add(nodes, cells[e])
	}
	return q.problem
}

// nodes numbers those of one element.
func (q *quadratic) nodes(cell [3]int, corners []int) (nodes []int32) {
	for _, parents := range q.shape.Parents {
		var place [3]int
		var x tensor.Vec
		var list []int32
		for _, a := range parents {
			at := [3]int{cell[0] + corners[a]&1, cell[1] + corners[a]>>1&1, cell[2] + corners[a]>>2}
			for d := range place {
				place[d] += 2 * at[d]
			}
			x = x.Add(tensor.Vec(q.place(at)).Scale(1 / float64(len(parents))))
			if len(parents) > 1 {
				list = append(list, nodes[a])
			}
		}
		for d := range place {
			place[d] /= len(parents)
		}
		if _, known := q.number[place]; !known {
			q.number[place], q.places, q.Parents = int32(len(q.places)), append(q.places, place), append(q.Parents, list)
			q.addNode(q.box, place, x, place[2] == 2*q.cells[2])
		}
		nodes = append(nodes, q.number[place])
	}
	return nodes
}

// slopes returns the shape functions' gradients at a point, and its volume.
func (q *quadratic) slopes(nodes []int32, point int) (g [][3]float64, volume float64) {
	rule := &q.shape.Stiffness
	var along [3]tensor.Vec
	for j := range along {
		for a, i := range nodes {
			along[j] = along[j].Add(q.Coordinates[i].Scale(rule.DN[(3*point+j)*len(nodes)+a]))
		}
	}
	volume = along[0].Dot(along[1].Cross(along[2]))
	for a := range nodes {
		var sum tensor.Vec
		for j := range along {
			sum = sum.Add(along[(j+1)%3].Cross(along[(j+2)%3]).Scale(rule.DN[(3*point+j)*len(nodes)+a] / volume))
		}
		g = append(g, sum)
	}
	return g, math.Abs(volume) * rule.Weight[point]
}

func (q *quadratic) add(nodes []int32, cell [3]int) {
	k := make([][9]float64, len(nodes)*len(nodes))
	for point := range q.shape.Stiffness.Points {
		g, volume := q.slopes(nodes, point)
		if q.young != nil {
			volume *= q.young(cell)
		}
		for pair := range k {
			m, n := &g[pair/len(nodes)], &g[pair%len(nodes)]
			q.addCoupling(&k[pair], volume, m, n, m, n)
		}
	}
	for pair := range k {
		i, j := nodes[pair/len(nodes)], nodes[pair%len(nodes)]
		to := q.a.Block(q.a.Find(int(i), int(j)))
		for e, v := range k[pair] {
			if !q.holds(q.places[i], e/3) && !q.holds(q.places[j], e%3) || i == j && e%4 == 0 {
				to[e] += v
			}
		}
	}
}

func rollers(n [3]int, c int) bool { return n[c] == 0 }

func TestQuadraticConvergence(t *testing.T) {
	graded := func(b *box) { b.line = func(_ int, t float64) float64 { return math.Pow(12, t) } }
	flat := func(b *box) { b.line = func(d int, t float64) float64 { return t * [3]float64{1, 1, 0.1}[d] } }
	layers := func(b *box) { b.young = func(c [3]int) float64 { return math.Pow(1000, float64(c[2]/2&1)) } }
	for _, c := range []struct {
		name   string
		kind   element.Type
		box    box
		budget int
	}{
		{"tet10", element.Tet10, cube(6), 25},
		{"hex20", element.Hex20, cube(6), 25},
		{"hex27", element.Hex27, cube(5), 25},
		{"wedge15", element.Wedge15, cube(6), 25},
		{"rollers", element.Tet10, cube(6).with(func(b *box) { b.held = rollers }), 25},
		{"only corners held", element.Tet10, cube(6).with(func(b *box) { b.held = func(n [3]int, _ int) bool { return n[2]+n[0]%2+n[1]%2 == 0 } }), 25},
		{"only midsides held", element.Tet10, cube(6).with(func(b *box) { b.held = func(n [3]int, _ int) bool { return n[2] == 0 && n[0]%2+n[1]%2 > 0 } }), 25},
		{"graded tet10", element.Tet10, cube(6).with(graded), 30},
		{"graded hex20", element.Hex20, cube(6).with(graded), 30},
		{"flat hex20", element.Hex20, cube(6).with(flat), 20},
		{"flat wedge15", element.Wedge15, cube(6).with(flat), 20},
		{"stiff layers", element.Tet10, cube(6).with(layers), 25},
		{"nearly incompressible", element.Tet10, cube(6).with(func(b *box) { b.poisson = 0.499 }), 200},
		{"nearly singular flow", element.Tet10, cube(6).with(func(b *box) { b.soft = 0.999 }), 160},
		{"non-associated flow", element.Hex20, cube(6).with(func(b *box) { b.soft, b.dilate = 0.9, 0.3 }), 40},
	} {
		if testing.Short() && c.budget > 40 {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			p := c.box.quadratic(c.kind)
			h := build(t, p)
			if _, ok := h.finest.down.(*linear); !ok {
				t.Fatal("there is no linear level")
			}
			checkIterations(t, p, h, c.budget)
			if p.Symmetric {
				checkSymmetricPositive(t, h, len(p.load))
			}
		})
	}
}

func TestLinearLevelKeepsTheEnergy(t *testing.T) {
	b := cube(5).with(func(b *box) { b.held = rollers })
	p := b.quadratic(element.Hex27)
	level := build(t, p).finest.down.(*linear)

	// A uniform stretch along each axis meets the rollers, and has the energy 9 K V.
	u := make([]float64, 0, 3*len(level.corners))
	for _, i := range level.corners {
		u = append(u, p.Coordinates[i][:]...)
	}
	coarse := problem{a: &level.matrix}
	if got, want := dot(u, coarse.times(u)), 9*125/(3-6*b.poisson); math.Abs(got/want-1) > 1e-12 {
		t.Errorf("twice the energy is %g, want %g", got, want)
	}
}

// A large linear level is aggregated in its turn.
func TestAggregationBelowTheLinearLevel(t *testing.T) {
	defer func(a budget) { linearBudget = a }(linearBudget)
	linearBudget = budget{}
	p := cube(9).with(func(b *box) { b.held = rollers }).quadratic(element.Tet10)
	h := build(t, p)
	if h.finest.down.(*linear).below.finest == nil {
		t.Fatal("the linear level is factorised")
	}
	checkIterations(t, p, h, 25)
	checkSymmetricPositive(t, h, len(p.load))
}

// Turning the whole body makes its rollers skew, and must change nothing else.
func TestSkewSupports(t *testing.T) {
	p := cube(6).with(func(b *box) { b.held = rollers }).quadratic(element.Tet10)
	straight := p.iterations(build(t, p))
	turn := tensor.Mat{{2. / 3, -1. / 3, 2. / 3}, {2. / 3, 2. / 3, -1. / 3}, {-1. / 3, 2. / 3, 2. / 3}}
	for k := range p.a.Col {
		projectBlock(p.a.Block(k), &turn, &turn)
	}
	for _, v := range append(p.NearNull, p.load) {
		for i := 0; i < len(v); i += 3 {
			*(*tensor.Vec)(v[i:]) = turn.MulVec(tensor.Vec(v[i:]))
		}
	}
	checkIterations(t, p, build(t, p), straight+1)
}

func TestQuadraticRefresh(t *testing.T) {
	p := cube(6).quadratic(element.Tet10)
	h, z := build(t, p), make([]float64, len(p.load))
	changed := cube(6).with(func(b *box) { b.held, b.young = rollers, func(c [3]int) float64 { return 1e9 * float64(1+c[0]) } }).quadratic(element.Tet10)
	p.a.Val = scaled(p.a.Val, math.NaN())
	if err := h.Refresh(); !errors.Is(err, errNotFinite) {
		t.Errorf("Refresh on NaN: %v", err)
	}
	p.a.Val = changed.a.Val
	if err := h.Refresh(); err != nil {
		t.Fatal(err)
	}
	checkIterations(t, changed, h, changed.iterations(build(t, changed))+1)
	if count := testing.AllocsPerRun(5, func() { h.Apply(z, p.load) }); count != 0 {
		t.Errorf("%g allocations", count)
	}
}

func TestEstimateMatchesTheHeap(t *testing.T) {
	heap := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc)
	}
	for _, p := range []problem{cube(22).build(), cube(9).quadratic(element.Tet10), cube(8).quadratic(element.Hex20)} {
		before := heap()
		h := build(t, p)
		used := heap() - before
		runtime.KeepAlive(h)
		if ratio := float64(Bytes(p.a.Rows(), len(p.a.Col), p.Settings)) / used; ratio < 0.75 || ratio > 1.25 {
			t.Errorf("%d rows: the estimate is %.2f times the %.0f bytes used", p.a.Rows(), ratio, used)
		}
	}
}
