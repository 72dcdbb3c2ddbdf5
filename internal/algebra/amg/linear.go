package amg

import (
	"context"
	"fmt"
	"slices"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

// linear corrects a level of quadratic elements from the linear ones on their
// corners. Node i follows the mean of its parents, in the directions that both
// are free in. The corners' matrix is formed in double precision, and has a
// hierarchy of its own.
type linear struct {
	fine     *level
	source   *block.Matrix
	corners  []int32 // their fine nodes; the middles of long edges count too
	parents  pattern // of each fine node, as corners; a corner is its own
	children pattern

	free   []*tensor.Mat   // projects on each fine node's free directions; nil if all are
	weight []float64       // one over its number of parents
	carry  [][3][3]float32 // takes its scaled residual to the force on a parent, in units
	unit   float64
	slots  [][]int32 // for each worker, where each corner is in the row at hand

	matrix    block.Matrix
	settings  Settings
	factorise bool
	below     *Hierarchy
	vector    []float64

	unscale, restrict, prolong func(lo, hi int)
}

// CheckParents reports whether parents can be the Parents of a matrix with the given block rows.
func CheckParents(parents [][]int32, rows int) error {
	if len(parents) != 0 && len(parents) != rows {
		return fmt.Errorf("multigrid: %d lists of parents for %d block rows", len(parents), rows)
	}
	for i, list := range parents {
		for _, j := range list {
			if j < 0 || int(j) >= rows || len(parents[j]) > 0 {
				return fmt.Errorf("multigrid: block row %d has the parent %d, which is not a row without parents", i, j)
			}
		}
	}
	return nil
}

func isQuadratic(parents [][]int32) bool {
	return slices.ContainsFunc(parents, func(list []int32) bool { return len(list) > 0 })
}

func newLinear(ctx context.Context, fine *level, source *block.Matrix, s Settings) *linear {
	t := &linear{fine: fine, source: source, settings: Settings{Symmetric: s.Symmetric}}
	t.choose(keepLongEdges(s.Parents, s.Coordinates, longEdge), s.Coordinates)
	if !t.factorise && ctx.Err() == nil {
		t.choose(keepLongEdges(s.Parents, s.Coordinates, veryLongEdge), s.Coordinates)
	}
	count := len(t.corners)
	t.matrix.Val = memory.Make[float64](9 * len(t.matrix.Col))
	t.vector = make([]float64, 3*count)
	t.free, t.carry = make([]*tensor.Mat, fine.rows()), memory.Make[[3][3]float32](fine.rows())
	for range fine.modes {
		t.settings.NearNull = append(t.settings.NearNull, make([]float64, 3*count))
	}
	t.unscale, t.restrict, t.prolong = t.unscaleRange, t.restrictRange, t.prolongRange
	return t
}

// choose takes the nodes without parents for the corners, and finds their matrix's pattern.
func (t *linear) choose(parents [][]int32, points []tensor.Vec) {
	before := len(t.corners)
	t.findCorners(parents)
	count := len(t.corners)
	if count == before {
		return
	}
	t.children = t.parents.transposed(count)
	graph := t.children.times(t.fine.times(t.parents, count), count).sorted()
	t.matrix, t.settings.Coordinates = block.Matrix{Start: graph.start, Col: graph.col}, nil
	if len(points) > 0 {
		for _, i := range t.corners {
			t.settings.Coordinates = append(t.settings.Coordinates, points[i])
		}
	}
	t.factorise = linearBudget.allows(graph, 3, t.settings.Coordinates, t.fine.topValues)
}

func (t *linear) findCorners(parents [][]int32) {
	t.corners = nil
	number := make([]int32, len(parents))
	for i, list := range parents {
		if len(list) == 0 {
			number[i], t.corners = int32(len(t.corners)), append(t.corners, int32(i))
		}
	}
	p := pattern{make([]int32, len(parents)+1), make([]int32, 0, 2*len(parents))}
	t.weight = make([]float64, len(parents))
	for i, list := range parents {
		if len(list) == 0 {
			p.col = append(p.col, number[i])
		} else if len(t.fine.row(i)) > 1 { // not so for a node of elements that are absent
			for _, j := range list {
				p.col = append(p.col, number[j])
			}
		}
		p.start[i+1], t.weight[i] = int32(len(p.col)), 1/float64(max(len(list), 1))
	}
	t.parents = p
}

func (t *linear) update(ctx context.Context) (err error) {
	for len(t.slots) < parallel.Workers() {
		t.slots = append(t.slots, make([]int32, len(t.corners)))
	}
	parallel.Range(t.fine.rows(), nodesPerTask, t.findSupports)
	t.rescale(nil)
	tasks := 1 + len(t.corners)/64
	parallel.Each(tasks, func(worker, task int) {
		for c, end := share(len(t.corners), tasks, task); c < end && ctx.Err() == nil; c++ {
			t.galerkinRow(c, t.slots[worker])
			t.holdRow(c)
			for m, mode := range t.fine.modes {
				copy(t.settings.NearNull[m][3*c:3*c+3], mode[3*int(t.corners[c]):])
			}
		}
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	if t.below != nil {
		return t.below.RefreshContext(ctx)
	}
	// The radius only sets the relaxation here, and the elements decide it more than the material.
	if err := t.fine.measure(); err != nil {
		return err
	}
	t.below, err = newHierarchy(ctx, &t.matrix, t.settings, t.fine.topValues, t.factorise)
	return err
}

func (t *linear) findSupports(lo, hi int) {
	for i := lo; i < hi; i++ {
		t.free[i] = nil
		if !t.fine.isClearlyFree(i) {
			t.free[i] = freeDirections(t.source, i)
		}
	}
}

func (t *linear) findCarries(lo, hi int) {
	for i := lo; i < hi; i++ {
		w := (*[6]float64)(t.fine.scaleOf(i))
		inverse := [3]float64{1 / w[0], 1 / w[2], 1 / w[5]}
		for r := range 3 {
			var row tensor.Vec
			row[r] = t.weight[i] / t.unit
			row = project(t.free[i], row)
			z := row[2] * inverse[2]
			y := (row[1] - w[4]*z) * inverse[1]
			t.carry[i][r] = [3]float32{float32((row[0] - w[1]*y - w[3]*z) * inverse[0]), float32(y), float32(z)}
		}
	}
}

// galerkinRow sums corner c's row of P'AP, as if no corner were held.
func (t *linear) galerkinRow(c int, slot []int32) {
	a, first, end := t.source, int(t.matrix.Start[c]), int(t.matrix.Start[c+1])
	sums := t.matrix.Val[9*first : 9*end]
	clear(sums)
	for at, j := range t.matrix.Col[first:end] {
		slot[j] = int32(at)
	}
	p := kernel.Means{Start: t.parents.start, Col: t.parents.col, Weight: t.weight}
	for n, i := range t.children.row(c) {
		p.AddRowProduct(sums, slot, t.weight[i], t.fine.row(int(i)), a.Val[9*int(a.Start[i]):])
		if t.free[i] != nil {
			spring := t.spring(int(i))
			p.AddRowProduct(sums, slot, -t.weight[i], t.children.row(c)[n:n+1], spring[:])
		}
	}
}

// spring returns what node i's diagonal block has beyond its free directions.
func (t *linear) spring(i int) [9]float64 {
	spring := *t.source.Block(t.source.Find(i, i))
	free := spring
	projectBlock(&free, t.free[i], t.free[i])
	subtract(spring[:], 1, free[:])
	return spring
}

// holdRow applies the corners' supports to row c. A held direction keeps its fine diagonal.
func (t *linear) holdRow(c int) {
	i := int(t.corners[c])
	for k := int(t.matrix.Start[c]); k < int(t.matrix.Start[c+1]); k++ {
		if left, right := t.free[i], t.free[t.corners[t.matrix.Col[k]]]; left != nil || right != nil {
			projectBlock(t.matrix.Block(k), left, right)
		}
	}
	if t.free[i] != nil {
		spring := t.spring(i)
		subtract(t.matrix.Block(t.matrix.Find(c, c))[:], -1, spring[:])
	}
}

func (t *linear) correct() {
	parallel.Range(t.fine.rows(), nodesPerTask, t.unscale)
	parallel.Range(len(t.corners), nodesPerTask/4, t.restrict)
	t.below.Apply(t.vector, t.vector)
	parallel.Range(t.fine.rows(), nodesPerTask, t.prolong)
}

// unscaleRange turns the residual into each node's force on a parent.
func (t *linear) unscaleRange(lo, hi int) {
	for i := lo; i < hi; i++ {
		m, r := &t.carry[i], (*[3]float32)(t.fine.spare[3*i:])
		x, y, z := r[0], r[1], r[2]
		r[0] = m[0][0]*x + m[0][1]*y + m[0][2]*z
		r[1] = m[1][0]*x + m[1][1]*y + m[1][2]*z
		r[2] = m[2][0]*x + m[2][1]*y + m[2][2]*z
	}
}

func (t *linear) restrictRange(lo, hi int) {
	forces := t.fine.spare
	for c := lo; c < hi; c++ {
		var x, y, z float32
		for _, i := range t.children.row(c) {
			f := (*[3]float32)(forces[3*int(i):])
			x, y, z = x+f[0], y+f[1], z+f[2]
		}
		sum := (*tensor.Vec)(t.vector[3*c:])
		sum[0], sum[1], sum[2] = t.unit*float64(x), t.unit*float64(y), t.unit*float64(z)
		if free := t.free[t.corners[c]]; free != nil {
			*sum = project(free, *sum)
		}
	}
}

// prolongRange need not project the corners' motion: where they are held, they had no force.
func (t *linear) prolongRange(lo, hi int) {
	for i := lo; i < hi; i++ {
		var u, v, w float64
		for _, c := range t.parents.row(i) {
			e := (*[3]float64)(t.vector[3*int(c):])
			u, v, w = u+e[0], v+e[1], w+e[2]
		}
		m, d := &t.carry[i], (*[3]float32)(t.fine.x[3*i:])
		x, y, z := float32(t.unit*u), float32(t.unit*v), float32(t.unit*w)
		d[0] += m[0][0]*x + m[1][0]*y + m[2][0]*z
		d[1] += m[0][1]*x + m[1][1]*y + m[2][1]*z
		d[2] += m[0][2]*x + m[1][2]*y + m[2][2]*z
	}
}
