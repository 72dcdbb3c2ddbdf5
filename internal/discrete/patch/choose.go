package patch

import (
	"cmp"
	"math"
	"slices"

	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// These were tuned on the footing and the pit of the benchmarks, and bear on speed alone.
const (
	mostShare = 0.1 // of the nodes
	leastGain = 0.1 // digits
	// spill is the part of the squared residual that a solve in the patch passes to the nodes round it.
	spill = 0.01
	// faint is the multiple of the mean square below which a node starts no patch.
	faint = 0.1
)

// chooser finds the nodes where a residual is concentrated.
type chooser struct {
	mesh    *mesh.Mesh
	squares []float64 // by node
	taken   []bool
	seeds   []int32
	nodes   []int32
}

// choose takes the elements round the largest residuals, for as long as the digits that the norm stands to lose
// outweigh price times the share of the nodes. It returns their ascending nodes, and the norm that would be left.
func (c *chooser) choose(residual []float64, price float64) (nodes []int32, left float64) {
	total, all := c.rank(residual), float64(len(c.squares))
	best, count, outside := leastGain, 0, total
	clear(c.taken)
	c.nodes = c.nodes[:0]
	for _, seed := range c.seeds {
		outside -= c.takeRound(seed)
		share, remaining := float64(len(c.nodes))/all, max(outside, 0)+spill*total
		if share > mostShare {
			break
		}
		if gain := math.Log10(total/remaining)/2 - price*share; gain > best {
			best, count, left = gain, len(c.nodes), math.Sqrt(remaining)
		}
	}
	slices.Sort(c.nodes[:count])
	return c.nodes[:count], left
}

// rank sorts the seeds by their residual, and returns its squared norm.
func (c *chooser) rank(residual []float64) (total float64) {
	if c.squares == nil {
		c.squares, c.taken = make([]float64, len(c.mesh.Nodes())), make([]bool, len(c.mesh.Nodes()))
	}
	for n := range c.squares {
		r := tensor.Vec(residual[3*n:])
		c.squares[n] = r.Dot(r)
		total += c.squares[n]
	}
	c.seeds = c.seeds[:0]
	for n, square := range c.squares {
		if square > faint*total/float64(len(c.squares)) {
			c.seeds = append(c.seeds, int32(n))
		}
	}
	slices.SortFunc(c.seeds, func(a, b int32) int { return cmp.Or(cmp.Compare(c.squares[b], c.squares[a]), cmp.Compare(a, b)) })
	return total
}

// takeRound adds the nodes of the elements at a seed, and returns the squared residual that is new.
func (c *chooser) takeRound(seed int32) (sum float64) {
	for _, e := range c.mesh.ElementsAt(seed) {
		_, nodes := c.mesh.Element(e)
		for _, n := range nodes {
			if !c.taken[n] {
				c.taken[n], c.nodes = true, append(c.nodes, n)
				sum += c.squares[n]
			}
		}
	}
	return sum
}
