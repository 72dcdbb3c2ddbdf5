package ordering

import "math"

// The sides of a cut are 0 and 1, and no edge joins them.
const separator = 2

// Both limits are empirical, and bear only on the fill and the time of ordering.
const (
	// largestShare bounds the part of a graph's weight that a move may leave on one side.
	largestShare = 0.65
	// stagnationLimit bounds the moves that a pass makes beyond its best cut.
	stagnationLimit = 300
)

// cut is a vertex separator.
type cut struct {
	side    []uint8
	members []int32 // of the separator
	weight  [3]int  // of each side and the separator
}

func newCut(g *graph, side []uint8) *cut {
	c := &cut{side: side}
	for v, s := range side {
		c.weight[s] += int(g.weight[v])
		if s == separator {
			c.members = append(c.members, int32(v))
		}
	}
	return c
}

// divides reports whether both sides hold something.
func (c *cut) divides() bool { return c.weight[0] > 0 && c.weight[1] > 0 }

func (c *cut) cost() float64 { return cost(c.weight) }

// cost is the separator's weight, raised as the sides grow unequal.
func cost(weight [3]int) float64 {
	a, b, s := float64(weight[0]), float64(weight[1]), float64(weight[separator])
	if a == 0 || b == 0 {
		return math.Inf(1)
	}
	return s * (a + b) / (a * b)
}

// cheaper returns the better of two cuts, of which the first may be nil.
func cheaper(a, b *cut) *cut {
	if a == nil || b.cost() < a.cost() {
		return b
	}
	return a
}

// refiner improves cuts by Fiduccia-Mattheyses passes. A move takes a vertex
// from the separator to one side, and draws its neighbours on the other side
// into the separator.
type refiner struct {
	queue gainQueue
	log   []int32 // v for a vertex drawn in, ^v for one moved out

	done <-chan struct{} // once it is closed, any cut will do
}

func (r *refiner) stopped() bool {
	select {
	case <-r.done:
		return true
	default:
		return false
	}
}

// newRefiner serves graphs of up to n vertices.
func newRefiner(n int) *refiner {
	return &refiner{queue: gainQueue{place: make([]int32, n)}}
}

// refine pushes the separator each way in turn until neither helps.
func (r *refiner) refine(g *graph, c *cut) {
	const maxPasses = 12
	to := uint8(0)
	if c.weight[1] < c.weight[0] {
		to = 1
	}
	for pass := range maxPasses {
		if r.stopped() || !r.push(g, c, to) && pass > 0 {
			return
		}
		to ^= 1
	}
}

// push moves vertices to one side, best first, keeps the best cut that it
// meets, and reports whether that is a new one.
func (r *refiner) push(g *graph, c *cut, to uint8) bool {
	side, from := c.side, to^1
	r.queue.reset()
	for _, v := range c.members {
		var drawn int32
		for _, u := range g.neighbours(v) {
			w := g.weight[u]
			if side[u] != from {
				w = 0
			}
			drawn += w
		}
		r.queue.add(v, g.weight[v]-drawn)
	}
	weight, best, kept := c.weight, c.cost(), 0
	heaviest := int(largestShare * float64(weight[0]+weight[1]+weight[separator]))
	limit := min(stagnationLimit, len(c.members)+3)
	r.log = r.log[:0]
	for idle := 0; idle < limit && len(r.queue.heap) > 0; idle++ {
		v := r.queue.pop()
		w := int(g.weight[v])
		if weight[to]+w > heaviest {
			break
		}
		side[v], r.log = to, append(r.log, ^v)
		weight[to] += w
		weight[separator] -= w
		for _, u := range g.neighbours(v) {
			if side[u] == from {
				weight[from] -= int(g.weight[u])
				weight[separator] += int(g.weight[u])
				r.draw(g, side, u)
			}
		}
		if now := cost(weight); now < best {
			best, kept, c.weight, idle = now, len(r.log), weight, -1
		}
	}
	r.rewind(c, kept, from)
	return kept > 0
}

// draw takes v into the separator, which makes its neighbours there cheaper to move.
func (r *refiner) draw(g *graph, side []uint8, v int32) {
	from, gain := side[v], g.weight[v]
	for _, u := range g.neighbours(v) {
		switch side[u] {
		case from:
			gain -= g.weight[u]
		case separator:
			r.queue.raise(u, g.weight[v])
		}
	}
	side[v], r.log = separator, append(r.log, v)
	r.queue.add(v, gain)
}

// rewind undoes all but the first kept entries of the log.
func (r *refiner) rewind(c *cut, kept int, from uint8) {
	for k := len(r.log) - 1; k >= kept; k-- {
		if v := r.log[k]; v < 0 {
			c.side[^v] = separator
		} else {
			c.side[v] = from
		}
	}
	candidates := append(c.members, r.log[:kept]...) //nolint:gocritic // filtered back into members
	c.members = candidates[:0]
	for _, v := range candidates {
		if v >= 0 && c.side[v] == separator {
			c.members = append(c.members, v)
		}
	}
}
