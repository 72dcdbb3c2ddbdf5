package amg

import (
	"math"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
)

// converter carries vectors between the caller's units and the finest level's scaled
// single precision. It normalises by a power of two, which changes no digit.
type converter struct {
	level  *level
	gain   float64 // the largest entry of the level's scale
	factor float64
	vector []float64

	sum     func(lo, hi int) float64
	in, out func(lo, hi int)
}

func newConverter(l *level) *converter {
	g := &converter{level: l}
	g.sum, g.in, g.out = g.sumRange, g.enterRange, g.leaveRange
	return g
}

func (g *converter) measure() { g.gain = largest(g.level.scale) }

// enter sets the level's right-hand side to a multiple of W r.
func (g *converter) enter(r []float64) {
	// Sums near 2^30 leave room for small entries below and the solution above.
	const exponent, limit = 30, 1000
	g.vector = r
	_, e := math.Frexp(g.gain * parallel.Sum(len(r), 8*nodesPerTask, g.sum))
	g.factor = math.Ldexp(1, min(exponent-e, limit))
	parallel.Range(g.level.rows(), nodesPerTask, g.in)
}

// leave sets dst to W' x, undoing the multiple.
func (g *converter) leave(dst []float64) {
	g.vector, g.factor = dst, 1/g.factor
	parallel.Range(g.level.rows(), nodesPerTask, g.out)
	g.vector = nil
}

func (g *converter) sumRange(lo, hi int) (sum float64) {
	part := g.vector[lo:hi]
	if square := kernel.Dot(part, part); square > 1e-280 && square < 1e280 {
		return math.Sqrt(square * float64(len(part))) // no less than the sum, and much quicker
	}
	for _, v := range part {
		sum += math.Abs(v)
	}
	return sum
}

func (g *converter) enterRange(lo, hi int) {
	for i := lo; i < hi; i++ {
		w, r, b := (*[6]float64)(g.level.scale[6*i:]), (*[3]float64)(g.vector[3*i:]), (*[3]float32)(g.level.b[3*i:])
		x, y, z := g.factor*r[0], g.factor*r[1], g.factor*r[2]
		b[0], b[1], b[2] = float32(w[0]*x), float32(w[1]*x+w[2]*y), float32(w[3]*x+w[4]*y+w[5]*z)
	}
}

func (g *converter) leaveRange(lo, hi int) {
	for i := lo; i < hi; i++ {
		w, d, s := (*[6]float64)(g.level.scale[6*i:]), (*[3]float64)(g.vector[3*i:]), (*[3]float32)(g.level.x[3*i:])
		x, y, z := g.factor*float64(s[0]), g.factor*float64(s[1]), g.factor*float64(s[2])
		d[0], d[1], d[2] = w[0]*x+w[1]*y+w[3]*z, w[2]*y+w[4]*z, w[5]*z
	}
}
