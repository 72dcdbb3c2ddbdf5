package element

import (
	"math"

	"example.com/fem/tensor"
)

type point struct {
	at     tensor.Vec
	weight float64
}

type rule []point

// Gauss-Legendre rules on [-1, 1], of degree 3 and 5.
var (
	gauss2 = rule{{tensor.Vec{-1 / math.Sqrt(3)}, 1}, {tensor.Vec{1 / math.Sqrt(3)}, 1}}
	gauss3 = rule{{tensor.Vec{-math.Sqrt(0.6)}, 5. / 9}, {tensor.Vec{}, 8. / 9}, {tensor.Vec{math.Sqrt(0.6)}, 5. / 9}}
)

// Rules on the unit triangle, of degree 2 and 5 (Radon's).
var (
	triangle3 = rule{}.towardCorners(2, 1./6, 1./6)
	triangle7 = rule{{tensor.Vec{1. / 3, 1. / 3}, 9. / 80}}.
			towardCorners(2, (6-math.Sqrt(15))/21, (155-math.Sqrt(15))/2400).
			towardCorners(2, (6+math.Sqrt(15))/21, (155+math.Sqrt(15))/2400)
)

// Rules on the unit tetrahedron, of degree 1, 2 and 5 (Walkington's, whose
// weights are all positive).
var (
	tet1  = rule{{tensor.Vec{0.25, 0.25, 0.25}, 1. / 6}}
	tet4  = rule{}.towardCorners(3, (5-math.Sqrt(5))/20, 1./24)
	tet14 = rule{}.
		towardCorners(3, 0.31088591926330060980, 0.018781320953002641800).
		towardCorners(3, 0.092735250310891226402, 0.012248840519393658257).
		towardEdges(0.045503704125649649492, 0.0070910034628469110730)
)

// towardCorners adds the points of a simplex whose barycentric coordinates are
// all a but one.
func (r rule) towardCorners(dims int, a, weight float64) rule {
	var first tensor.Vec
	for j := range dims {
		first[j] = a
	}
	r = append(r, point{first, weight})
	for j := range dims {
		at := first
		at[j] = 1 - float64(dims)*a
		r = append(r, point{at, weight})
	}
	return r
}

// towardEdges adds the points of a tetrahedron with two barycentric
// coordinates a and two 1/2 - a.
func (r rule) towardEdges(a, weight float64) rule {
	b := 0.5 - a
	for _, at := range []tensor.Vec{{b, a, a}, {a, b, a}, {a, a, b}, {a, b, b}, {b, a, b}, {b, b, a}} {
		r = append(r, point{at, weight})
	}
	return r
}

// extrude repeats r at each point of a line rule along the axis.
func (r rule) extrude(axis int, line rule) (out rule) {
	for _, l := range line {
		for _, p := range r {
			p.at[axis] = l.at[0]
			out = append(out, point{p.at, p.weight * l.weight})
		}
	}
	return out
}

func square(line rule) rule { return line.extrude(1, line) }

func cube(line rule) rule { return square(line).extrude(2, line) }
