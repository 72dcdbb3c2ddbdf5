package assembly

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/constitutive"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Mass is a body's mass matrix. It acts on x, y and z alike, and so holds one
// number for a pair of nodes.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Build a model with package [example.com/fem], add its stages, and call Solve.
type Mass struct {
	start, columns []int32
	values         []float64
}

// NewMass returns the consistent mass, or a diagonal one that is positive on every element type.
func (b *Body) NewMass(lumped bool) (m *Mass, err error) {
	m = &Mass{}
	if lumped {
		m.start = make([]int32, len(b.mesh.Nodes())+1)
		for n := range m.start {
			m.start[n] = int32(n)
		}
		m.columns = m.start[:len(m.start)-1]
	} else {
		m.start, m.columns, err = b.pattern()
		if err != nil {
			return nil, err
		}
	}
	m.values = memory.Make[float64](len(m.columns))
	b.Each(func(id int, e int32) {
		w, density := b.workers[id], b.parts[b.partOf[e]].Density
		kind, nodes := b.mesh.Element(e)
		n := len(nodes)
		mass := w.matrix[:n*n]
		clear(mass)
		volume, unsigned := 0.0, 0.0
		w.walker.Element(b.mesh, e, func(p *geometry.Point) {
			volume, unsigned = volume+p.Measure, unsigned+math.Abs(p.Measure)
			for i, left := range p.Shape {
				for j, right := range p.Shape {
					mass[i*n+j] += left * right * density * math.Abs(p.Measure)
				}
			}
		})
		if volume != unsigned { // a corner that is inside out would have a negative mass
			floats.Scale(volume/unsigned, mass)
		}
		if lumped {
			lump(mass, n, n == kind.Shape().Corners)
		}
		for i, row := range nodes {
			for j, column := range nodes {
				if i == j || !lumped {
					*m.entry(row, column) += mass[i*n+j]
				}
			}
		}
	})
	return m, nil
}

// lump moves an element's whole mass to its diagonal. Row sums match the nodal
// weights, but are negative at the corners of a quadratic element; there the
// diagonal is scaled instead (Hinton, Rock and Zienkiewicz).
func lump(mass []float64, n int, byRows bool) {
	total, diagonal := 0.0, 0.0
	for i := range n {
		sum := 0.0
		for _, v := range mass[i*n:][:n] {
			sum += v
		}
		if byRows {
			mass[i*n+i] = sum
		}
		total, diagonal = total+sum, diagonal+mass[i*n+i]
	}
	for i := 0; i < n && diagonal > 0; i++ {
		mass[i*n+i] *= total / diagonal
	}
}

func (m *Mass) entry(row, column int32) *float64 {
	at, _ := slices.BinarySearch(m.columns[m.start[row]:m.start[row+1]], column)
	return &m.values[int(m.start[row])+at]
}

// Diagonal returns a node's own entry.
func (m *Mass) Diagonal(node int32) float64 { return *m.entry(node, node) }

// MulVec sets dst to the product with a nodal vector. The two must not overlap.
func (m *Mass) MulVec(dst, v []float64) {
	parallel.Range(len(m.start)-1, rowsPerTask, func(lo, hi int) {
		for row := lo; row < hi; row++ {
			var x, y, z float64
			columns := m.columns[m.start[row]:m.start[row+1]]
			values := m.values[m.start[row]:][:len(columns)]
			for k, column := range columns {
				at, mass := (*[3]float64)(v[3*int(column):][:3]), values[k]
				x, y, z = x+mass*at[0], y+mass*at[1], z+mass*at[2]
			}
			dst[3*row], dst[3*row+1], dst[3*row+2] = x, y, z
		}
	})
}

// AddTo adds a multiple of the mass to a matrix from the body's NewMatrix.
func (m *Mass) AddTo(dst *linsolve.Matrix, multiple float64) {
	parallel.Range(len(m.start)-1, rowsPerTask, func(lo, hi int) {
		for row := lo; row < hi; row++ {
			columns, blocks := dst.Row(row)
			at := 0
			for k := m.start[row]; k < m.start[row+1]; k++ {
				for columns[at] != m.columns[k] {
					at++
				}
				to, mass := (*[9]float64)(blocks[9*at:]), multiple*m.values[k]
				to[0], to[4], to[8] = to[0]+mass, to[4]+mass, to[8]+mass
			}
		}
	})
}

// AddDashpots adds Lysmer and Kuhlemeyer's viscous boundary on faces of the body:
// a traction of ρ cp against the normal velocity, and ρ cs against the rest, or their anisotropic form.
func (b *Body) AddDashpots(dst *linsolve.Matrix, faces []mesh.Face) {
	var walker geometry.Walker
	for _, f := range faces {
		p := &b.parts[b.partOf[f.Element]]
		state := b.State(f.Element, 0)
		walker.Face(b.mesh, f, func(at *geometry.Point) {
			impedance := p.impedance(state, at.Normal)
			for i, row := range at.Nodes {
				for j, column := range at.Nodes {
					to := block.At(dst, row, column)
					for k := range to {
						to[k] += at.Measure * at.Shape[i] * at.Shape[j] * impedance[k/3][k%3]
					}
				}
			}
		})
	}
}

// impedance returns the matrix that takes the velocity of a plane wave along n to its traction.
// It is the square root of ρ A, where A_ik = n_j C_ijkl n_l is the elastic acoustic tensor.
func (p *part) impedance(s constitutive.State, n tensor.Vec) (z tensor.Mat) {
	if p.isotropic {
		bulk, shear := p.Material.Moduli(s)
		along, across := math.Sqrt(p.Density*(bulk+4.0/3*shear)), math.Sqrt(p.Density*shear)
		for i := range z {
			z[i] = n.Scale(n[i] * (along - across))
			z[i][i] += across
		}
		return z
	}
	var c tensor.Tangent
	constitutive.ElasticTangent(p.Material, s, &c)
	var acoustic tensor.Mat // transposed
	for k := range acoustic {
		var gradient tensor.Mat
		gradient[k] = n
		stress := c.Apply(gradient.Sym()).Mat()
		acoustic[k] = stress.MulVec(n)
	}
	return finite.SquareRoot(acoustic.Sym().Scale(p.Density)).Mat()
}
