package amg

import (
	"math"

	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
)

// link grades the connection that a block makes between two nodes.
type link uint8

const (
	// distant links are empty, or run along the long side of a stretched
	// element. The entries of those are large, but cancel on smooth errors.
	distant link = iota
	// near links carry interpolation.
	near
	// strong links are near and stiff for both nodes; aggregates follow them.
	strong
)

// These thresholds are empirical. They bear on the count of iterations, and not on the solution.
const (
	// stiffShare is the least norm of a strong scaled block, as a share of the
	// geometric mean of the largest in its row and its column.
	stiffShare = 0.1
	// nearRatio is the greatest length of a near link, over the shortest at
	// one of its nodes.
	nearRatio = 3.1

	// negligible is the norm of a scaled block that the smoother alone deals with.
	negligible = 1e-4
)

// tie packs the leading 14 bits of a block's norm, which is zero on the
// diagonal, and its link. There is one for every block, so size matters.
type tie uint16

func tieOf(norm float32) tie { return tie(math.Float32bits(norm)>>15) &^ 3 }
func (t tie) norm() float32  { return math.Float32frombits(uint32(t&^3) << 15) }
func (t tie) link() link     { return link(t & 3) }

// connections holds the strength of every link of a level.
type connections struct {
	*level
	ties     []tie     // of each block
	stiffest []float32 // the largest norm in each row
	shortest []float64 // the least squared length in each row
}

func connect(l *level) *connections {
	c := &connections{
		level: l, ties: memory.Make[tie](len(l.col)),
		stiffest: make([]float32, l.rows()), shortest: make([]float64, l.rows()),
	}
	parallel.Range(l.rows(), nodesPerTask/8, c.measure)
	parallel.Range(l.rows(), nodesPerTask/8, c.grade)
	return c
}

func (c *connections) measure(lo, hi int) {
	for i := lo; i < hi; i++ {
		var stiffest float32
		shortest, at := math.Inf(1), c.cursor(i)
		for k, end := c.span(i); k < end; k++ {
			j, norm := int(c.col[k]), frobenius(c.a.Block(at.next(c.col[k])))
			if j == i || norm < negligible {
				continue
			}
			c.ties[k] = tieOf(norm)
			if norm > stiffest {
				stiffest = norm
			}
			if d := c.squaredLength(i, j); d > 0 && d < shortest {
				shortest = d
			}
		}
		c.stiffest[i], c.shortest[i] = stiffest, shortest
	}
}

func (c *connections) grade(lo, hi int) {
	for i := lo; i < hi; i++ {
		for k, end := c.span(i); k < end; k++ {
			j, norm := int(c.col[k]), c.ties[k].norm()
			d := c.squaredLength(i, j) * (1 / (nearRatio * nearRatio))
			switch {
			case norm == 0 || d > c.shortest[i] && d > c.shortest[j]:
				c.ties[k] |= tie(distant)
			case norm*norm < float32(stiffShare*stiffShare)*c.stiffest[i]*c.stiffest[j]:
				c.ties[k] |= tie(near)
			default:
				c.ties[k] |= tie(strong)
			}
		}
	}
}

func (c *connections) squaredLength(i, j int) float64 {
	if len(c.points) == 0 {
		return 0
	}
	p, q := &c.points[i], &c.points[j]
	x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return x*x + y*y + z*z
}

func frobenius(values []float32) float32 {
	var sum float32
	for ; len(values) >= 3; values = values[3:] {
		sum += values[0]*values[0] + values[1]*values[1] + values[2]*values[2]
	}
	return float32(math.Sqrt(float64(sum)))
}
