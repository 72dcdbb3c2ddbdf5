package factor

import (
	"cmp"
	"slices"
)

// subtree is the panels from lo to hi-1, which need no others.
type subtree struct {
	lo, hi int32
	weight float64
}

// forest is the tree of panels cut into subtrees, heaviest first, and the top that remains.
type forest struct {
	subtrees []subtree
	top      []int32 // ascending
}

// cut moves to the top every panel whose subtree weighs more than share of the whole.
func (p *Plan) cut(share float64, weigh func(*panel) float64) (f forest) {
	trees, total := make([]subtree, len(p.panels)), 0.0
	for i := range trees {
		trees[i] = subtree{lo: int32(i), hi: int32(i + 1)}
	}
	for i := range p.panels {
		q, own := &p.panels[i], weigh(&p.panels[i])
		total += own
		trees[i].weight += own
		if q.parent != none {
			above := &trees[q.parent]
			above.lo, above.weight = min(above.lo, trees[i].lo), above.weight+trees[i].weight
		}
	}
	for i, t := range trees {
		if parent := p.panels[i].parent; t.weight > share*total {
			f.top = append(f.top, int32(i))
		} else if parent == none || trees[parent].weight > share*total {
			f.subtrees = append(f.subtrees, t)
		}
	}
	slices.SortStableFunc(f.subtrees, func(x, y subtree) int { return cmp.Compare(y.weight, x.weight) })
	return f
}

// distribute gives each subtree in turn to the lightest of n groups, and returns the heaviest's weight too.
func (f forest) distribute(n int) (groups [][]subtree, heaviest float64) {
	groups = make([][]subtree, n)
	weights := make([]float64, n)
	for _, t := range f.subtrees {
		lightest := slices.Index(weights, slices.Min(weights))
		groups[lightest] = append(groups[lightest], t)
		weights[lightest] += t.weight
	}
	return groups, slices.Max(weights)
}

// refreshSchedule has subtrees small enough to even out among the workers.
func (p *Plan) refreshSchedule(workers int) forest {
	const subtreesPerWorker, workPerValue = 8, 40
	return p.cut(1/float64(subtreesPerWorker*workers), func(q *panel) float64 { return q.work + workPerValue*float64(q.size()) })
}

const (
	valuesPerPart = 8192 // a microsecond or two of a solve: less is not worth sharing
	valuesPerRow  = 24   // the fixed cost of a node's row in a solve
)

// parts returns among how many workers a solve shares a panel of the top.
func (p *panel) parts(workers int) int {
	return max(1, min(workers, (p.size()-p.columns()*p.columns())/valuesPerPart))
}

// solveSchedule picks the cut with the shortest solve. Rounding depends on which group a
// subtree is in, so the groups are fixed here and not formed as workers become free.
func (p *Plan) solveSchedule(workers int) (groups [][]subtree, top []int32) {
	weigh := func(q *panel) float64 { return float64(q.size() + valuesPerRow*len(q.rows)) }
	groups = [][]subtree{{{hi: int32(len(p.panels))}}}
	var shortest float64
	for i := range p.panels {
		shortest += weigh(&p.panels[i])
	}
	for share := 1 / float64(workers); workers > 1 && share*float64(workers) > 0.05; share *= 0.7 {
		f := p.cut(share, weigh)
		distributed, time := f.distribute(workers)
		time += 2 * valuesPerPart
		for _, i := range f.top {
			q := &p.panels[i]
			square := float64(q.columns() * q.columns())
			time += square + (weigh(q)-square)/float64(q.parts(workers)) + valuesPerPart/2*float64(min(q.parts(workers)-1, 1))
		}
		if time < shortest {
			shortest, groups, top = time, distributed, f.top
		}
	}
	return groups, top
}
