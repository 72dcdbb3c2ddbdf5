package assembly

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/tensor"
)

// An incompatible hex8 adds 13 modes G α to the strain of its nodes: Wilson and
// Taylor's nine, and four changes of volume that keep it from locking. Each
// integrates to zero, so the patch test holds on any shape.
//
// Over an increment Δα = -K⁻¹ ∫ Gᵀ Ce Δε + β, with K = ∫ Gᵀ Ce G. The first term is
// the whole answer while the law's tangent is Ce. β restores the balance of the
// seven normal and volume modes under any law. The six shear modes get none, as
// each is a shear band within the element, which flow would leave undetermined.
const (
	hexNodes    = 8
	hexPoints   = 8
	hexUnknowns = 3 * hexNodes
	strainRows  = 6 * hexPoints

	allModes  = 13
	freeModes = 7 // the first ones
)

// history is what an incompatible element stores after the states of its points.
type history struct {
	amplitude *[allModes]float64  // α
	load      *[allModes]float64  // ∫ Gᵀσ of the initial stress, which stands in for the body force on the modes
	yielded   *[freeModes]float64 // the sum of β
	last      *[freeModes]float64 // the latest β, so that the tangent is taken at the same strains as the forces
}

const historySize = 2*allModes + 2*freeModes

func (b *Body) history(states []float64, e int32) history {
	own := states[b.firstSlot[e]+hexPoints*b.parts[b.partOf[e]].stride:][:historySize]
	return history{
		(*[allModes]float64)(own), (*[allModes]float64)(own[allModes:]),
		(*[freeModes]float64)(own[2*allModes:]), (*[freeModes]float64)(own[2*allModes+freeModes:]),
	}
}

var (
	lapack     gonum.Implementation
	hexCorners = element.Hex8.Shape().Natural
)

// modes holds one element's G, and its elastic stiffness.
type modes struct {
	shape       [strainRows * allModes]float64 // G, at [6q+i][mode]
	stressed    [strainRows * allModes]float64 // volume Ce G
	stiffness   [allModes * allModes]float64   // K
	factor      [allModes * allModes]float64   // its Cholesky factor
	volume      [hexPoints]float64
	total       float64
	reference   tensor.Tangent // Ce
	isotropic   bool           // Ce is that of bulk and shear, which otherwise are only a scale
	bulk, shear float64
	vector      [allModes]float64
	moduli      [36]float64 // volume C, of one point
}

// findShapes follows measure, on the undeformed element.
func (m *modes) findShapes(k *kinematics) {
	var centre tensor.Mat // a multiple of dx/dξ_j, in row j
	for q := range hexPoints {
		for j := range centre {
			centre[j] = tensor.Vec(centre[j]).Add(tensor.Vec(k.natural[18*q+6*j:]))
		}
	}
	var normal [3]tensor.Vec
	for j := range normal {
		n := tensor.Vec(centre[(j+1)%3]).Cross(centre[(j+2)%3])
		normal[j] = n.Scale(1 / n.Norm())
	}
	var dyad [3][3]tensor.Sym
	for i, a := range normal {
		for j, b := range normal {
			dyad[i][j] = (&tensor.Mat{b.Scale(a[0]), b.Scale(a[1]), b.Scale(a[2])}).Sym()
		}
	}
	m.volume, m.total = [hexPoints]float64(k.volume[:]), k.total
	for q, at := range k.rule.At {
		scale := m.total / (hexPoints * m.volume[q])
		side := tensor.Vec{math.Copysign(1, at[0]), math.Copysign(1, at[1]), math.Copysign(1, at[2])}
		set := func(mode int, size float64, strain *tensor.Sym) {
			for i, v := range strain {
				m.shape[(6*q+i)*allModes+mode] = scale * size * v
			}
		}
		for j := range 3 {
			next, last := (j+1)%3, (j+2)%3
			set(j, side[j], &dyad[j][j])
			set(3+j, side[next]*side[last], &tensor.Sym{1, 1, 1})
			set(freeModes+2*j, side[j], &dyad[j][next])
			set(freeModes+2*j+1, side[j], &dyad[j][last])
		}
		set(6, side[0]*side[1]*side[2], &tensor.Sym{1, 1, 1})
	}
}

// findReference sets Ce for an element. It is uniform, or a uniform strain would excite the modes, and
// symmetric. Unless the law says that its moduli vary it is also the same in every
// step, so that the forces of a nonlinear elastic element do not depend on its path.
func (m *modes) findReference(b *Body, e int32) {
	p := &b.parts[b.partOf[e]]
	m.reference, m.isotropic, m.bulk, m.shear = tensor.Tangent{}, p.isotropic, 0, 0
	for q := range hexPoints {
		bulk, shear := p.Material.Moduli(b.State(e, q))
		m.bulk, m.shear = m.bulk+bulk/hexPoints, m.shear+shear/hexPoints
	}
	switch {
	case p.isotropic:
		addIsotropic(&m.reference, m.bulk, m.shear)
	case p.stressFree != nil:
		m.reference = symmetricPart(p.stressFree)
	default:
		for q := range hexPoints {
			p.addElastic(&m.reference, b.State(e, q), 1.0/hexPoints)
		}
		m.reference = symmetricPart(&m.reference)
	}
}

// addReference adds a multiple of Ce to c.
func (m *modes) addReference(c *tensor.Tangent, multiple float64) {
	if m.isotropic {
		addIsotropic(c, multiple*m.bulk, multiple*m.shear)
	} else {
		addTangent(c, multiple, &m.reference)
	}
}

// findStiffness follows findShapes and findReference.
func (m *modes) findStiffness() {
	for q, volume := range m.volume {
		m.setModuli(volume, &m.reference)
		kernel.Product(6, allModes, 6, m.moduli[:], 6, 1, m.shape[6*q*allModes:], allModes, m.stressed[6*q*allModes:], allModes)
	}
	kernel.Product(allModes, allModes, strainRows, m.shape[:], 1, allModes, m.stressed[:], allModes, m.stiffness[:], allModes)
	m.factor = m.stiffness
	lapack.Dpotf2(blas.Lower, allModes, m.factor[:], allModes) // positive moduli and volumes make it definite
}

func (m *modes) setModuli(volume float64, c *tensor.Tangent) {
	for i := range c {
		*(*tensor.Sym)(m.moduli[6*i:]) = tensor.Sym(c[i]).Scale(volume)
	}
}

// comply turns columns of forces on the modes into their elastic amplitudes.
func (m *modes) comply(forces []float64, columns int) {
	lapack.Dpotrs(blas.Lower, allModes, columns, m.factor[:], allModes, forces, columns)
}

// elasticAmplitudes returns those that balance strains of the nodes, if the element is elastic.
func (m *modes) elasticAmplitudes(strains *[hexPoints]tensor.Sym) [allModes]float64 {
	m.vector = [allModes]float64{}
	for q := range strains {
		addTransposed(&m.vector, m.stressed[:], q, strains[q].Scale(-1))
	}
	m.comply(m.vector[:], 1)
	return m.vector
}

// forces returns ∫ Gᵀσ.
func (m *modes) forces(stresses *[hexPoints]tensor.Sym) (sum [allModes]float64) {
	for q, volume := range m.volume {
		addTransposed(&sum, m.shape[:], q, stresses[q].Scale(volume))
	}
	return sum
}

// condense turns stresses into those that do the same work on the nodes' strain alone.
func (m *modes) condense(stresses *[hexPoints]tensor.Sym, load *[allModes]float64) {
	m.vector = m.forces(stresses)
	for mode := range load {
		m.vector[mode] -= load[mode]
	}
	m.comply(m.vector[:], 1)
	for q, volume := range m.volume {
		stresses[q] = stresses[q].Sub(combine(m.stressed[:], q, &m.vector).Scale(1 / volume))
	}
}

// strain returns G α at a point.
func (m *modes) strain(q int, amplitudes *[allModes]float64) tensor.Sym {
	return combine(m.shape[:], q, amplitudes)
}

// combine returns the product of a point's six rows of a table with the amplitudes.
func combine(table []float64, q int, amplitudes *[allModes]float64) (sum tensor.Sym) {
	for i := range sum {
		row, total := (*[allModes]float64)(table[(6*q+i)*allModes:]), 0.0
		for mode, amplitude := range amplitudes {
			total += row[mode] * amplitude
		}
		sum[i] = total
	}
	return sum
}

// addTransposed adds the product of the transpose of a point's six rows with s.
func addTransposed(dst *[allModes]float64, table []float64, q int, s tensor.Sym) {
	for i, v := range s {
		for mode, entry := range (*[allModes]float64)(table[(6*q+i)*allModes:]) {
			dst[mode] += entry * v
		}
	}
}
