package element

import "example.com/fem/tensor"

// A function gives the value and gradient at xi of the shape function of the
// node that lies at natural coordinates node.
type function func(dims int, node, xi tensor.Vec) (float64, tensor.Vec)

// basis is the set of shape functions of a solid or a face.
type basis struct {
	dims     int
	nodes    []tensor.Vec
	function function
}

func (b *basis) eval(xi tensor.Vec, n, dn []float64) {
	for a, node := range b.nodes {
		value, gradient := b.function(b.dims, node, xi)
		if n != nil {
			n[a] = value
		}
		if dn != nil {
			for j := range b.dims {
				dn[j*len(b.nodes)+a] = gradient[j]
			}
		}
	}
}

func (b *basis) tabulate(r rule) Table {
	nodes := len(b.nodes)
	t := Table{Points: len(r), N: make([]float64, len(r)*nodes), DN: make([]float64, len(r)*nodes*b.dims)}
	for q, p := range r {
		t.At = append(t.At, p.at)
		t.Weight = append(t.Weight, p.weight)
		b.eval(p.at, t.N[q*nodes:], t.DN[q*nodes*b.dims:])
	}
	return t
}

// product multiplies one factor f, with derivative d, per direction.
func product(f, d tensor.Vec) (float64, tensor.Vec) {
	return f[0] * f[1] * f[2], tensor.Vec{d[0] * f[1] * f[2], f[0] * d[1] * f[2], f[0] * f[1] * d[2]}
}

// multilinear is linear along each direction in which the node is at an end,
// and the bubble 1 - ξ² along one in which it is in the middle.
func multilinear(dims int, node, xi tensor.Vec) (float64, tensor.Vec) {
	f, d := tensor.Vec{1, 1, 1}, tensor.Vec{}
	for j := range dims {
		if node[j] == 0 {
			f[j], d[j] = 1-xi[j]*xi[j], -2*xi[j]
		} else {
			f[j], d[j] = (1+node[j]*xi[j])/2, node[j]/2
		}
	}
	return product(f, d)
}

func serendipity(dims int, node, xi tensor.Vec) (float64, tensor.Vec) {
	value, gradient := multilinear(dims, node, xi)
	if node.Dot(node) < float64(dims) {
		return value, gradient
	}
	plane := node.Dot(xi) - float64(dims-1) // through the corner's mid-edge neighbours
	return value * plane, gradient.Scale(plane).Add(node.Scale(value))
}

func multiquadratic(dims int, node, xi tensor.Vec) (float64, tensor.Vec) {
	f, d := tensor.Vec{1, 1, 1}, tensor.Vec{}
	for j := range dims {
		if node[j] == 0 {
			f[j], d[j] = 1-xi[j]*xi[j], -2*xi[j]
		} else {
			f[j], d[j] = xi[j]*(xi[j]+node[j])/2, xi[j]+node[j]/2
		}
	}
	return product(f, d)
}

// barycentric returns the weight of corner k of the unit simplex.
func barycentric(dims, k int, xi tensor.Vec) (value float64, gradient tensor.Vec) {
	if k > 0 {
		gradient[k-1] = 1
		return xi[k-1], gradient
	}
	value = 1
	for j := range dims {
		value -= xi[j]
		gradient[j] = -1
	}
	return value, gradient
}

// linearSimplex is L for a corner, and 4 L L' for the middle of an edge.
func linearSimplex(dims int, node, xi tensor.Vec) (value float64, gradient tensor.Vec) {
	value = 1
	for k := range dims + 1 {
		if share, _ := barycentric(dims, k, node); share > 0 {
			l, dl := barycentric(dims, k, xi)
			gradient = gradient.Scale(l).Add(dl.Scale(value)).Scale(1 / share)
			value *= l / share
		}
	}
	return value, gradient
}

func onSimplexEdge(dims int, node tensor.Vec) bool {
	for j := range dims {
		if node[j] == 0.5 {
			return true
		}
	}
	return false
}

func quadraticSimplex(dims int, node, xi tensor.Vec) (float64, tensor.Vec) {
	l, dl := linearSimplex(dims, node, xi)
	if onSimplexEdge(dims, node) {
		return l, dl
	}
	return l * (2*l - 1), dl.Scale(4*l - 1)
}

// linearWedge is the triangle's function times the line's, either of which may
// be a mid-edge bubble.
func linearWedge(_ int, node, xi tensor.Vec) (float64, tensor.Vec) {
	l, dl := linearSimplex(2, node, xi)
	h, dh := multilinear(1, tensor.Vec{node[2]}, tensor.Vec{xi[2]})
	return l * h, tensor.Vec{dl[0] * h, dl[1] * h, l * dh[0]}
}

func quadraticWedge(dims int, node, xi tensor.Vec) (float64, tensor.Vec) {
	value, gradient := linearWedge(dims, node, xi)
	if node[2] == 0 || onSimplexEdge(2, node) {
		return value, gradient
	}
	l, dl := linearSimplex(2, node, xi)
	plane := 2*l + node[2]*xi[2] - 2 // through the corner's mid-edge neighbours
	return value * plane, gradient.Scale(plane).Add(tensor.Vec{2 * dl[0], 2 * dl[1], node[2]}.Scale(value))
}

func collapsedHex(dims int, node, xi tensor.Vec) (float64, tensor.Vec) {
	if node[2] > 0 {
		return (1 + xi[2]) / 2, tensor.Vec{0, 0, 0.5}
	}
	return multilinear(dims, node, xi)
}
