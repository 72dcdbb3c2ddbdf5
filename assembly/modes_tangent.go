package assembly

import (
	"gonum.org/v1/gonum/floats"

	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/tensor"
)

// extended counts the nodes' unknowns, and then the free modes.
const extended = hexUnknowns + freeModes

// modeMatrix is the scratch space for an incompatible element's matrix.
type modeMatrix struct {
	slopes             [hexPoints][hexNodes]tensor.Vec // dN/dX
	strains, reactions [strainRows * extended]float64  // by each unknown: the strain, and volume C times it
	amplitudes         [allModes * hexUnknowns]float64
	correction         [strainRows * hexUnknowns]float64
	whole              [extended * extended]float64
}

// matrixPlace returns where the worker's matrix has the entry of two unknowns of a hex8.
func matrixPlace(row, column int) int { return 9*(row/3*hexNodes+column/3) + 3*(row%3) + column%3 }

// addToDirections adds a multiple of the identity to the block of two nodes.
func addToDirections(matrix []float64, a, b int, multiple float64) {
	for i := range 3 {
		matrix[9*(a*hexNodes+b)+4*i] += multiple
	}
}

// addIncompatibleElastic adds an element's elastic stiffness, in its committed state.
func (s *System) addIncompatibleElastic(w *worker, e int32) {
	b := s.body
	el := b.loadModes(w, e, nil)
	for q := range hexPoints {
		el.tangents[q], el.gradient[q] = tensor.Tangent{}, identity
		b.parts[b.partOf[e]].addElastic(&el.tangents[q], b.State(e, q), 1)
	}
	el.findMatrix(w, 0)
	w.scatter(s.matrix)
}

// addIncompatible adds an element's tangent, and a multiple of its elastic stiffness.
func (s *System) addIncompatible(w *worker, e int32, multiple float64) error {
	b := s.body
	el, h := b.loadModes(w, e, b.increment), b.history(b.trial, e)
	el.change = el.elasticAmplitudes(&el.nodal)
	floats.Add(el.change[:freeModes], h.last[:])
	if err := b.respond(w, e, &el.change, false); err != nil {
		return err
	}
	if !el.findMatrix(w, multiple) {
		return b.pointError(w, e, 0, errModes)
	}
	if b.moved != nil {
		el.condense(&el.stresses, h.load)
		el.addStressTerms(w)
		el.hourglass.addTangent(w.matrix[:])
	}
	w.scatter(s.matrix)
	return nil
}

// findMatrix sets the worker's matrix from the tangents, with the free modes condensed out.
func (el *incompatible) findMatrix(w *worker, multiple float64) (regular bool) {
	el.findStrainMatrix(&w.kinematics)
	for q, volume := range el.volume {
		c := el.tangents[q]
		el.addReference(&c, multiple)
		el.setModuli(volume, &c)
		kernel.Product(6, extended, 6, el.moduli[:], 6, 1, el.strains[6*q*extended:], extended, el.reactions[6*q*extended:], extended)
	}
	kernel.Product(extended, extended, strainRows, el.strains[:], 1, extended, el.reactions[:], extended, el.whole[:], extended)

	// Ce does not couple the nodes with the modes, so its multiple has only to leave the modes' own block.
	following := el.amplitudes[:freeModes*hexUnknowns]
	for mode := range freeModes {
		row := el.whole[(hexUnknowns+mode)*extended:][:extended]
		copy(following[mode*hexUnknowns:], row[:hexUnknowns])
		copy(el.lu[mode*freeModes:], row[hexUnknowns:])
	}
	regular = el.factorFree(-multiple)
	el.solveFree(following, hexUnknowns)
	kernel.Product(hexUnknowns, hexUnknowns, freeModes, el.whole[hexUnknowns:], extended, 1, following, hexUnknowns, el.correction[:], hexUnknowns)
	for row := range hexUnknowns {
		for column := range hexUnknowns {
			w.matrix[matrixPlace(row, column)] = el.whole[row*extended+column] - el.correction[row*hexUnknowns+column]
		}
	}
	return regular
}

// findStrainMatrix sets strains to [B - G K⁻¹ ∫ Gᵀ Ce B, G], with the free modes in the last.
func (el *incompatible) findStrainMatrix(k *kinematics) {
	for q := range hexPoints {
		rows := el.strains[6*q*extended:][:6*extended]
		for a := range hexNodes {
			g := k.slope(q, a)
			el.slopes[q][a] = g
			for i, f := range el.gradient[q] {
				column := rows[3*a+i:]
				column[0], column[extended], column[2*extended] = f[0]*g[0], f[1]*g[1], f[2]*g[2]
				column[3*extended] = halfRoot2 * (f[0]*g[1] + f[1]*g[0])
				column[4*extended] = halfRoot2 * (f[1]*g[2] + f[2]*g[1])
				column[5*extended] = halfRoot2 * (f[0]*g[2] + f[2]*g[0])
			}
		}
	}
	kernel.Product(allModes, hexUnknowns, strainRows, el.stressed[:], 1, allModes, el.strains[:], extended, el.amplitudes[:], hexUnknowns)
	el.comply(el.amplitudes[:], hexUnknowns)
	kernel.Product(strainRows, hexUnknowns, allModes, el.shape[:], allModes, 1, el.amplitudes[:], hexUnknowns, el.correction[:], hexUnknowns)
	for i := range strainRows {
		row := el.strains[i*extended:][:extended]
		floats.Sub(row[:hexUnknowns], el.correction[i*hexUnknowns:][:hexUnknowns])
		copy(row[hexUnknowns:], el.shape[i*allModes:])
	}
}

// addStressTerms adds ∫ ∇N_a · S ∇N_b, for the condensed stresses, to each direction.
func (el *incompatible) addStressTerms(w *worker) {
	for q, volume := range el.volume {
		stress := el.stresses[q].Scale(volume).Mat()
		for a, left := range el.slopes[q] {
			traction := stress.MulVec(left)
			for b, right := range el.slopes[q] {
				addToDirections(w.matrix[:], a, b, traction.Dot(right))
			}
		}
	}
}
