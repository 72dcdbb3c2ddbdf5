// Package ordering finds fill-reducing orders for sparse factorisation, by
// nested dissection of the node graphs of meshes.
//
// The graph is first reduced to the vertices that matter, such as the corner
// nodes of quadratic elements. Each separator is then the best of several
// planes and multilevel cuts, all refined by Fiduccia-Mattheyses passes, and
// the smallest pieces are ordered by minimum degree. The order depends on the
// input alone, whatever the number of workers.
package ordering

import (
	"cmp"
	"context"
	"slices"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

// These sizes are empirical. They trade the time of ordering against the fill.
const (
	// leafSize is the largest piece that is ordered by minimum degree.
	leafSize = 24
	// A piece below smallSize gets one trial cut.
	smallSize = 300
	// A piece of at least 1/majorFraction of the graph gets the most trials.
	majorFraction                = 12
	majorPlanes, majorMultilevel = 3, 2
)

// Dissect returns a fill-reducing order (order[k] is the vertex eliminated
// k-th) of a symmetric graph in compressed rows, which may hold self-loops,
// isolated vertices and many components. points, if not nil, places each vertex.
func Dissect(start, adjacent []int32, points []tensor.Vec) []int32 {
	order, _ := DissectContext(context.Background(), start, adjacent, points) // which is never cancelled
	return order
}

// DissectContext is Dissect, but gives up with the context's error.
func DissectContext(ctx context.Context, start, adjacent []int32, points []tensor.Vec) (order []int32, err error) {
	r := reduce(start, adjacent, points)
	g := r.graph
	d := dissection{ctx: ctx, points: r.points, size: g.size(), block: filled(g.size(), -1)}
	leaves := make([]leafOrderer, parallel.Workers())
	for w := range leaves {
		leaves[w].whole = g
	}
	order = make([]int32, g.size())
	tasks := d.divide(task{graph: g, order: order}, make([]uint8, g.size()), &leaves[0])
	// Cut a level at a time until there are enough subtrees to share out.
	for len(tasks) > 0 && len(tasks) < 4*len(leaves) {
		children := make([][]task, len(tasks))
		if len(tasks) == 1 { // leaves the workers free for its trials
			children[0] = d.split(tasks[0], &leaves[0])
		} else {
			parallel.Each(len(tasks), func(w, i int) { children[i] = d.split(tasks[i], &leaves[w]) })
		}
		tasks = slices.Concat(children...)
	}
	slices.SortFunc(tasks, func(a, b task) int { return cmp.Compare(len(b.order), len(a.order)) })
	parallel.Each(len(tasks), func(w, i int) { d.finish(tasks[i], &leaves[w]) })
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return r.expand(order, d.block), nil
}

type dissection struct {
	ctx    context.Context
	points []tensor.Vec // by label, or nil
	size   int          // of the whole graph
	block  []int32      // by label, the first vertex of the same separator, or -1
}

// task is a connected piece and the part of the order that it fills.
type task struct {
	graph *graph
	order []int32
	// regular records that the plane which cut this piece off needed no
	// refining and beat the multilevel cuts, as in a structured mesh.
	regular bool
}

func (d *dissection) finish(t task, leaves *leafOrderer) {
	for _, child := range d.split(t, leaves) {
		d.finish(child, leaves)
	}
}

// split orders a separator last, and returns the pieces still to be ordered.
func (d *dissection) split(t task, leaves *leafOrderer) []task {
	if d.ctx.Err() != nil {
		return nil
	}
	var c *cut
	c, t.regular = d.separate(t.graph, t.regular)
	if d.ctx.Err() != nil {
		return nil
	}
	if !c.divides() { // nearly a clique, for which any order serves
		copy(t.order, t.graph.label)
		if len(t.order) <= 4*leafSize {
			leaves.order(t.order)
		}
		return nil
	}
	return d.divide(t, c.side, leaves)
}

// separate returns the best of several cuts of a connected graph, and whether
// the graph is regular. Large pieces, which decide the work, get more trials.
func (d *dissection) separate(g *graph, regular bool) (*cut, bool) {
	planes, multilevel := 1, 0
	switch {
	case g.size() < smallSize:
	case g.size()*majorFraction >= d.size:
		planes, multilevel = majorPlanes, majorMultilevel
	default:
		multilevel = 1
	}
	var cuts []*cut
	if d.points != nil {
		cuts = planeCuts(g, d.points, planes)
	}
	planes = len(cuts)
	if planes == 0 {
		multilevel = max(multilevel, 1)
	} else {
		before := cuts[0].cost()
		newRefiner(g.size()).refine(g, cuts[0])
		switch flat := cuts[0].cost() == before; {
		case flat && regular:
			return cuts[0], true
		case flat:
			regular, multilevel = true, min(multilevel, 1)
		default:
			regular = false
		}
	}
	best := bestTrial(d.ctx, g, cuts, multilevel)
	return best, regular && planes > 0 && best == cuts[0]
}

// bestTrial refines the plane cuts after the first, makes the given number of
// multilevel cuts, and returns the best of all.
func bestTrial(ctx context.Context, g *graph, planeCuts []*cut, multilevel int) (best *cut) {
	planes := len(planeCuts)
	cuts := make([]*cut, planes+multilevel)
	copy(cuts, planeCuts)
	parallel.Each(len(cuts)-min(planes, 1), func(_, trial int) {
		i, r := len(cuts)-1-trial, newRefiner(g.size()) // the slowest first
		r.done = ctx.Done()
		if i < planes {
			r.refine(g, cuts[i])
			return
		}
		rng := random(int(g.label[0])<<8 + i)
		cuts[i] = r.multilevel(g, g.size()/forkRatio, &rng)
	})
	for _, c := range cuts {
		best = cheaper(best, c)
	}
	return best
}

// divide orders the separator and the small pieces that it leaves, and returns the large ones.
func (d *dissection) divide(t task, side []uint8, leaves *leafOrderer) (large []task) {
	g, order := t.graph, t.order
	pieces, index := g.pieces(side)
	for _, piece := range pieces {
		part := order[:len(piece)]
		order = order[len(piece):]
		switch {
		case len(piece) <= leafSize:
			for i, v := range piece {
				part[i] = g.label[v]
			}
			leaves.order(part)
		case len(piece) == g.size():
			large = append(large, t)
		default:
			large = append(large, task{g.induced(piece, index), part, t.regular})
		}
	}
	order = order[:0]
	for v, s := range side {
		if s == separator {
			order = append(order, g.label[v])
			d.block[g.label[v]] = order[0]
		}
	}
	return large
}
