package amg

import (
	"slices"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

// none is the aggregate of a node that has no connections.
const none = -1

// aggregate returns each node's aggregate, and their number. Every aggregate
// has two nodes or more, so each level is at most half the one above.
func (c *connections) aggregate() (of []int32, count int) {
	of = slices.Repeat([]int32{none}, c.rows())
	for i := range of {
		if of[i] == none && c.canSeed(i, of) {
			of[i] = int32(count)
			for k, end := c.span(i); k < end; k++ {
				if c.ties[k].link() == strong {
					of[c.col[k]] = int32(count)
				}
			}
			count++
		}
	}
	for _, least := range []link{strong, near, distant} {
		c.attach(of, least)
	}
	return of, count
}

// canSeed reports whether node i has strong neighbours, all of them free.
func (c *connections) canSeed(i int, of []int32) (can bool) {
	for k, end := c.span(i); k < end; k++ {
		if c.ties[k].link() == strong {
			if of[c.col[k]] != none {
				return false
			}
			can = true
		}
	}
	return can
}

// attach puts each free node in the aggregate it is most stiffly tied to, by a
// link of at least the given grade.
func (c *connections) attach(of []int32, least link) {
	before := slices.Clone(of)
	parallel.Range(len(of), nodesPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			var best float32
			for k, end := c.span(i); k < end && before[i] == none; k++ {
				if to, t := before[c.col[k]], c.ties[k]; to != none && t.link() >= least && t.norm() > best {
					of[i], best = to, t.norm()
				}
			}
		}
	})
}

// membership returns the pattern with each node's aggregate as its only column.
func membership(of []int32) pattern {
	p := pattern{make([]int32, len(of)+1), make([]int32, 0, len(of))}
	for i, to := range of {
		if to != none {
			p.col = append(p.col, to)
		}
		p.start[i+1] = int32(len(p.col))
	}
	return p
}

// reach returns the aggregates that each node interpolates from: its own, which
// comes first, and those of its near neighbours. It marks the nodes that have
// a distant link to some aggregate.
func (c *connections) reach(of []int32, count int, filtered []bool) pattern {
	return collect(c.rows(), count, func(i int, set *columnSet) {
		if of[i] == none {
			return
		}
		set.add(of[i : i+1])
		for k, end := c.span(i); k < end; k++ {
			switch j := c.col[k]; {
			case of[j] == none || of[j] == of[i]:
			case c.ties[k].link() == distant:
				filtered[i] = true
			default:
				set.add(of[j : j+1])
			}
		}
	})
}

// centres returns the mean of each aggregate's points.
func centres(points []tensor.Vec, members pattern) []tensor.Vec {
	if len(points) == 0 {
		return nil
	}
	means := make([]tensor.Vec, members.rows())
	for g := range means {
		nodes := members.row(g)
		for _, i := range nodes {
			for d, x := range points[i] {
				means[g][d] += x / float64(len(nodes))
			}
		}
	}
	return means
}
