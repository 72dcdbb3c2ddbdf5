package element

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/tensor"
)

// outline is what the linear and quadratic elements of one form share.
type outline struct {
	corners []tensor.Vec
	centre  tensor.Vec
	simplex int
	sides   [][]int // anticlockwise seen from outside
	linear  function
}

var (
	hexOutline = outline{
		corners: []tensor.Vec{{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1}},
		sides:   [][]int{{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}},
		linear:  multilinear,
	}
	tetOutline = outline{
		corners: []tensor.Vec{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		centre:  tensor.Vec{0.25, 0.25, 0.25},
		simplex: 3,
		sides:   [][]int{{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}},
		linear:  linearSimplex,
	}
	wedgeOutline = outline{
		corners: []tensor.Vec{{0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
		centre:  tensor.Vec{1. / 3, 1. / 3, 0},
		simplex: 2,
		sides:   [][]int{{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
		linear:  linearWedge,
	}
	pyramidOutline = outline{
		corners: []tensor.Vec{{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {0, 0, 1}},
		centre:  tensor.Vec{0, 0, -0.5},
		sides:   [][]int{{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}},
		linear:  collapsedHex,
	}
)

// The parents of the nodes that follow the corners.
var (
	tetEdges   = [][]int{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}
	wedgeEdges = [][]int{{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}}
	hexEdges   = [][]int{{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4}, {0, 4}, {1, 5}, {2, 6}, {3, 7}}
	hexCentres = [][]int{{0, 3, 7, 4}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 2, 3, 4, 5, 6, 7}}
)

var shapes = [NumTypes]*Shape{
	Tet4:     tetOutline.shape("tet4", nil, linearSimplex, tet1, tet4),
	Tet10:    tetOutline.shape("tet10", tetEdges, quadraticSimplex, tet4, tet14),
	Hex8:     hexOutline.shape("hex8", nil, multilinear, cube(gauss2), cube(gauss2)),
	Hex20:    hexOutline.shape("hex20", hexEdges, serendipity, cube(gauss2), cube(gauss3)),
	Hex27:    hexOutline.shape("hex27", slices.Concat(hexEdges, hexCentres), multiquadratic, cube(gauss3), cube(gauss3)),
	Wedge6:   wedgeOutline.shape("wedge6", nil, linearWedge, triangle3.extrude(2, gauss2), triangle3.extrude(2, gauss2)),
	Wedge15:  wedgeOutline.shape("wedge15", wedgeEdges, quadraticWedge, triangle3.extrude(2, gauss3), triangle7.extrude(2, gauss3)),
	Pyramid5: pyramidOutline.shape("pyramid5", nil, collapsedHex, cube(gauss2), cube(gauss3)),
}

var (
	triangleNodes = []tensor.Vec{{0, 0}, {1, 0}, {0, 1}, {0.5, 0}, {0.5, 0.5}, {0, 0.5}}
	squareNodes   = []tensor.Vec{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {0, -1}, {1, 0}, {0, 1}, {-1, 0}, {0, 0}}
)

// facets are indexed by their number of nodes.
var facets = [...]*Facet{
	3: newFacet(3, triangleNodes[:3], linearSimplex, triangle3),
	6: newFacet(3, triangleNodes, quadraticSimplex, triangle7),
	4: newFacet(4, squareNodes[:4], multilinear, square(gauss2)),
	8: newFacet(4, squareNodes[:8], serendipity, square(gauss3)),
	9: newFacet(4, squareNodes, multiquadratic, square(gauss3)),
}

func newFacet(corners int, nodes []tensor.Vec, fn function, r rule) *Facet {
	f := &Facet{Nodes: len(nodes), Corners: corners, basis: basis{2, nodes, fn}}
	for _, xi := range nodes {
		f.Natural = append(f.Natural, [2]float64{xi[0], xi[1]})
	}
	f.Rule = f.basis.tabulate(r)
	return f
}

func (o outline) shape(name string, extra [][]int, fn function, stiffness, full rule) *Shape {
	s := &Shape{Name: name, Corners: len(o.corners), Nodes: len(o.corners) + len(extra), Centre: o.centre, simplex: o.simplex}
	for a := range o.corners {
		s.Parents = append(s.Parents, []int{a})
	}
	s.Parents = append(s.Parents, extra...)
	for _, parents := range s.Parents {
		var sum tensor.Vec
		for _, a := range parents {
			sum = sum.Add(o.corners[a])
		}
		s.Natural = append(s.Natural, sum.Scale(1/float64(len(parents))))
	}
	for _, corners := range o.sides {
		s.Sides = append(s.Sides, s.side(corners))
	}
	s.basis = basis{3, s.Natural, fn}
	s.Stiffness, s.Full = s.basis.tabulate(stiffness), s.basis.tabulate(full)
	fit := basis{3, o.corners, o.linear}
	if len(stiffness) >= s.Nodes {
		fit = s.basis
	}
	s.Extrapolate = extrapolation(fit, stiffness, s.Natural)
	s.findMirror()
	return s
}

// side completes a face's corners with whichever edge and centre nodes exist.
func (s *Shape) side(corners []int) Side {
	nodes := slices.Clone(corners)
	addChild := func(of ...int) {
		if a := slices.IndexFunc(s.Parents, func(parents []int) bool { return sameSet(parents, of) }); a >= 0 {
			nodes = append(nodes, a)
		}
	}
	for k, a := range corners {
		addChild(a, corners[(k+1)%len(corners)])
	}
	addChild(corners...)
	return Side{facets[len(nodes)], nodes}
}

// findMirror exchanges the first two natural coordinates, a reflection that
// maps every reference element onto itself.
func (s *Shape) findMirror() {
	for _, xi := range s.Natural {
		s.Mirror = append(s.Mirror, slices.Index(s.Natural, tensor.Vec{xi[1], xi[0], xi[2]}))
	}
	for _, side := range s.Sides {
		var image []int
		for _, a := range side.Nodes {
			image = append(image, s.Mirror[a])
		}
		s.MirrorSide = append(s.MirrorSide, slices.IndexFunc(s.Sides, func(other Side) bool { return sameSet(other.Nodes, image) }))
	}
}

func sameSet(a, b []int) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(v int) bool { return !slices.Contains(b, v) })
}

// extrapolation fits the basis to values at the points by least squares, and
// evaluates the fit at the nodes.
func extrapolation(fit basis, points rule, nodes []tensor.Vec) []float64 {
	if len(points) == 1 {
		return slices.Repeat([]float64{1}, len(nodes))
	}
	terms := len(fit.nodes)
	atNodes := mat.NewDense(len(nodes), terms, nil)
	for a, xi := range nodes {
		fit.eval(xi, atNodes.RawRowView(a), nil)
	}
	// With A the basis at the points, the fit's transpose is the least-norm X in Aᵀ X = atNodesᵀ.
	var qr mat.QR
	qr.Factorize(mat.NewDense(len(points), terms, fit.tabulate(points).N))
	var transposed mat.Dense
	if err := qr.SolveTo(&transposed, true, atNodes.T()); err != nil {
		panic("element: a rule's points do not determine its fit: " + err.Error())
	}
	return mat.DenseCopyOf(transposed.T()).RawMatrix().Data
}
