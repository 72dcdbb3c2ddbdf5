package assembly

import (
	"math"
	"slices"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

const (
	maxNodes  = element.MaxNodes
	maxPoints = element.MaxPoints
	halfRoot2 = math.Sqrt2 / 2
)

// kinematics holds one element's geometry and strains at its integration points.
type kinematics struct {
	rule   *element.Table
	nodes  []int32
	origin tensor.Vec
	// meanDilatation marks the default hex8, whose volume strain is its mean over the element (B-bar).
	meanDilatation bool

	local   [6 * maxNodes]float64      // position and displacement of each node, less the first's
	natural [3 * 6 * maxPoints]float64 // their derivatives by ξ_j at each point
	inverse [maxPoints][9]float64      // dξ_j/dx_k at [3k+j]
	volume  [maxPoints]float64
	total   float64 // the element's volume
	strain  [maxPoints]tensor.Sym
}

// gather reads an element's nodes, and their displacements unless u is nil.
func (k *kinematics) gather(m *mesh.Mesh, e int32, u []float64) {
	kind, nodes := m.Element(e)
	formulation := m.Formulation(e)
	k.rule, k.nodes, k.meanDilatation = &formulation.Shape(kind).Stiffness, nodes, kind == mesh.Hex8 && formulation == mesh.DefaultFormulation
	x := m.Nodes()
	k.origin = x[nodes[0]]
	x0, y0, z0 := k.origin[0], k.origin[1], k.origin[2]
	for a, n := range nodes {
		to, at := k.local[6*a:6*a+3], &x[n]
		to[0], to[1], to[2] = at[0]-x0, at[1]-y0, at[2]-z0
	}
	if u == nil {
		return
	}
	x0, y0, z0 = u[3*nodes[0]], u[3*nodes[0]+1], u[3*nodes[0]+2]
	for a, n := range nodes {
		to, moved := k.local[6*a+3:6*a+6], u[3*int(n):3*int(n)+3]
		to[0], to[1], to[2] = moved[0]-x0, moved[1]-y0, moved[2]-z0
	}
}

// measure finds the inverse Jacobian and the volume of each point.
func (k *kinematics) measure() {
	n := len(k.nodes)
	kernel.Product(3*k.rule.Points, 6, n, k.rule.DN, n, 1, k.local[:], 6, k.natural[:], 6)
	k.total = 0
	for q, weight := range k.rule.Weight {
		d, inv := (*[18]float64)(k.natural[18*q:]), &k.inverse[q]
		c0, c1, c2 := d[7]*d[14]-d[8]*d[13], d[8]*d[12]-d[6]*d[14], d[6]*d[13]-d[7]*d[12]
		det := d[0]*c0 + d[1]*c1 + d[2]*c2
		r := 1 / det
		inv[0], inv[1], inv[2] = r*c0, r*(d[2]*d[13]-d[1]*d[14]), r*(d[1]*d[8]-d[2]*d[7])
		inv[3], inv[4], inv[5] = r*c1, r*(d[0]*d[14]-d[2]*d[12]), r*(d[2]*d[6]-d[0]*d[8])
		inv[6], inv[7], inv[8] = r*c2, r*(d[1]*d[12]-d[0]*d[13]), r*(d[0]*d[7]-d[1]*d[6])
		k.volume[q] = weight * det
		k.total += weight * det
	}
}

// findStrains follows measure, for the displacements that were gathered.
func (k *kinematics) findStrains() {
	swelling := 0.0
	for q := range k.rule.Points {
		d, inv, strain := (*[18]float64)(k.natural[18*q:]), &k.inverse[q], &k.strain[q]
		du := func(i, by int) float64 { return d[3+i]*inv[3*by] + d[9+i]*inv[3*by+1] + d[15+i]*inv[3*by+2] }
		strain[0], strain[1], strain[2] = du(0, 0), du(1, 1), du(2, 2)
		strain[3] = halfRoot2 * (du(0, 1) + du(1, 0))
		strain[4] = halfRoot2 * (du(1, 2) + du(2, 1))
		strain[5] = halfRoot2 * (du(0, 2) + du(2, 0))
		swelling += k.volume[q] * (strain[0] + strain[1] + strain[2])
	}
	if !k.meanDilatation {
		return
	}
	mean := swelling / k.total
	for q := range k.rule.Points {
		strain := &k.strain[q]
		shift := (mean - strain[0] - strain[1] - strain[2]) * (1.0 / 3)
		strain[0], strain[1], strain[2] = strain[0]+shift, strain[1]+shift, strain[2]+shift
	}
}

// slope returns dN_a/dx at a point.
func (k *kinematics) slope(q, a int) tensor.Vec {
	n := len(k.nodes)
	inv, slopes := &k.inverse[q], k.rule.DN[3*q*n:]
	natural := tensor.Vec{slopes[a], slopes[n+a], slopes[2*n+a]}
	return tensor.Vec{natural.Dot(tensor.Vec(inv[:])), natural.Dot(tensor.Vec(inv[3:])), natural.Dot(tensor.Vec(inv[6:]))}
}

func (k *kinematics) positions(dst []tensor.Vec) {
	n := len(k.nodes)
	for q := range k.rule.Points {
		var offset tensor.Vec
		for a, shape := range k.rule.N[q*n:][:n] {
			offset = offset.Add(tensor.Vec(k.local[6*a:]).Scale(shape))
		}
		dst[q] = k.origin.Add(offset)
	}
}

// Probe reads the geometry and strains of elements. The zero value is ready,
// and each goroutine needs its own. What it returns lasts until its next call.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Query the state that Solve returns in package [example.com/fem].
type Probe struct {
	kinematics
	at        [maxPoints]tensor.Vec
	gradients []tensor.Vec
	modes     *modes
}

// Points returns the position and the volume of each integration point of an element.
func (p *Probe) Points(m *mesh.Mesh, e int32) (positions []tensor.Vec, volumes []float64) {
	p.gather(m, e, nil)
	p.measure()
	p.positions(p.at[:])
	return p.at[:p.rule.Points], p.volume[:p.rule.Points]
}

// Strains returns the strain that nodal displacements give at each integration
// point of an element, as its material sees it but for incompatible modes.
func (p *Probe) Strains(m *mesh.Mesh, e int32, displacement []float64) []tensor.Sym {
	p.gather(m, e, displacement)
	p.measure()
	p.findStrains()
	return p.strain[:p.rule.Points]
}

// Gradients returns dN_a/dx at [q*nodes+a] for each integration point of an element, and its volume.
func (p *Probe) Gradients(m *mesh.Mesh, e int32) (gradients []tensor.Vec, volumes []float64) {
	p.gather(m, e, nil)
	p.measure()
	n := len(p.nodes)
	p.gradients = slices.Grow(p.gradients[:0], p.rule.Points*n)[:p.rule.Points*n]
	for q := range p.rule.Points {
		inv, slopes := &p.inverse[q], p.rule.DN[3*q*n:]
		for a := range n {
			x, y, z, to := slopes[a], slopes[n+a], slopes[2*n+a], &p.gradients[q*n+a]
			to[0], to[1], to[2] = x*inv[0]+y*inv[1]+z*inv[2], x*inv[3]+y*inv[4]+z*inv[5], x*inv[6]+y*inv[7]+z*inv[8]
		}
	}
	return p.gradients, p.volume[:p.rule.Points]
}
