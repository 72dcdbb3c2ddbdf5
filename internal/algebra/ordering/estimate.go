package ordering

import (
	"slices"

	"example.com/fem/tensor"
)

// Below 1/sampledFraction of the graph, one piece is always taken as a sample of those of similar size.
const sampledFraction = 40

// Estimate predicts the entries of L and the multiply-adds of Cholesky under
// Dissect's order, both counting a vertex as one unknown. For the graph of a
// mesh they are within a factor of 2.
//
// It follows a few branches of a quick dissection, and lets each piece that it
// cuts stand for its siblings of like size.
func Estimate(start, adjacent []int32, points []tensor.Vec) (entries, work float64) {
	r := reduce(start, adjacent, points)
	n := r.graph.size()
	e := estimator{reduction: r, mark: make([]int32, n), met: make([]int32, len(r.leaderCount)), refiner: newRefiner(n)}
	e.front(len(r.hubs), 0, 1)
	pieces, index := r.graph.pieces(make([]uint8, n))
	e.descend(r.graph, pieces, index, 1)
	return e.entries, e.work
}

type estimator struct {
	*reduction
	refiner       *refiner
	rng           random
	mark          []int32 // of the leaders, for halo
	stamp         int32
	met           []int32 // how many of each follower's leaders count has seen
	entries, work float64
}

// front adds copies of a dense front, with a border of further rows.
func (e *estimator) front(pivots, border int, copies float64) {
	// Column j from the end has b+j entries, and costs half their square.
	s, b := float64(pivots), float64(border)
	squares := func(n float64) float64 { return n * (n + 1) * (2*n + 1) / 6 }
	e.entries += copies * s * (b + (s+1)/2)
	e.work += copies * (squares(b+s) - squares(b)) / 2
}

// descend counts copies of pieces of g.
func (e *estimator) descend(g *graph, pieces [][]int32, index []int32, copies float64) {
	slices.SortStableFunc(pieces, func(a, b []int32) int { return len(b) - len(a) })
	for len(pieces) > 0 {
		// Large components may be of quite different kinds. Pieces of middling
		// size differ in how much of their surface is free, and are cheap to visit.
		whole := e.graph.size()
		alone := len(pieces[0])*sampledFraction > whole && (g == e.graph || 3*g.size() < whole)
		group, vertices := 1, len(pieces[0])
		for ; !alone && group < len(pieces) && 3*len(pieces[group]) > len(pieces[0]); group++ {
			vertices += len(pieces[group])
		}
		sub := g
		if piece := pieces[e.rng.below(group)]; len(piece) < g.size() {
			sub = g.induced(piece, index)
		}
		e.visit(sub, copies*float64(vertices)/float64(sub.size()))
		pieces = pieces[group:]
	}
}

// visit counts copies of a connected piece.
func (e *estimator) visit(g *graph, copies float64) {
	halo := e.halo(g.label)
	border := e.count(halo)
	c := e.quickCut(g)
	if !c.divides() {
		// The columns of a last piece reach about half of its border.
		e.front(e.count(append(halo, g.label...))-border, border/2+len(e.hubs), copies)
		return
	}
	for _, v := range c.members {
		halo = append(halo, g.label[v])
	}
	e.front(e.count(halo)-border, border+len(e.hubs), copies)
	pieces, index := g.pieces(c.side)
	e.descend(g, pieces, index, copies)
}

func (e *estimator) quickCut(g *graph) *cut {
	if e.points != nil {
		if cuts := planeCuts(g, e.points, 1); len(cuts) > 0 {
			e.refiner.refine(g, cuts[0])
			return cuts[0]
		}
	}
	return e.refiner.multilevel(g, g.size()/forkRatio, &e.rng)
}

// halo returns the leaders outside a piece that are joined to it.
func (e *estimator) halo(piece []int32) (halo []int32) {
	if len(piece) == e.graph.size() {
		return nil
	}
	e.stamp++
	for _, v := range piece {
		e.mark[v] = e.stamp
	}
	for _, v := range piece {
		for _, u := range e.graph.neighbours(v) {
			if e.mark[u] != e.stamp {
				e.mark[u], halo = e.stamp, append(halo, u)
			}
		}
	}
	return halo
}

// count returns the number of the given leaders, and of the followers that have no other.
func (e *estimator) count(leaders []int32) int {
	total := len(leaders)
	for _, v := range leaders {
		for _, u := range e.followersOf(v) {
			e.met[u]++
			if e.met[u] == e.leaderCount[u] {
				total++
			}
		}
	}
	for _, v := range leaders {
		for _, u := range e.followersOf(v) {
			e.met[u] = 0
		}
	}
	return total
}
