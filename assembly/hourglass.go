package assembly

import (
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/tensor"
)

// At finite strain a stress above the hardening modulus makes the bending of an
// incompatible element unstable, and the mesh folds into a zigzag. Four springs prevent it.
// Spring i is stretched by w = Fᵀ Σ γ_a x_a, where F is the mean deformation gradient
// and γ an hourglass pattern without its linear part, so uniform deformation and rotation
// leave it alone. Its force gains M Δw, with M in proportion to the element's mean
// committed stress: it adds nothing in pure bending, and fades at small strain.
type hourglass struct {
	pattern   [hourglasses][hexNodes]float64 // γ
	meanSlope [hexNodes]tensor.Vec
	mean      tensor.Mat              // F
	shape     [hourglasses]tensor.Vec // Σ γ_a x_a
	stiffness [hourglasses]tensor.Mat // M
	force     [hourglasses]tensor.Vec

	slopes, resisted [3 * hourglasses * hexUnknowns]float64 // dw/dx, and M times it
	matrix           [hexUnknowns * hexUnknowns]float64
}

const hourglasses = 4

// The springs' moduli, as multiples of the stress: against the gradient of the
// hourglass motion along each principal stress, and against its divergence. They are empirical:
// without the springs, a block in plane compression carried only 61% of its load.
const (
	alongStress  = 2.0
	onDivergence = 2.0
)

// hourglassForces returns the springs' forces, which follow an element's history at finite strain.
func (b *Body) hourglassForces(states []float64, e int32) *[3 * hourglasses]float64 {
	return (*[3 * hourglasses]float64)(states[b.firstSlot[e]+hexPoints*b.parts[b.partOf[e]].stride+historySize:])
}

// loadHourglass follows loadModes, and finds the springs after an increment, or before it for nil.
func (b *Body) loadHourglass(w *worker, e int32, increment []float64) {
	h := &w.incompatible.hourglass
	h.findPatterns(&w.kinematics)
	h.mean, h.shape = identity, [hourglasses]tensor.Vec{}
	h.move(w.nodes, b.moved)
	var stress tensor.Sym
	for q := range hexPoints {
		stress = stress.Add(b.finitePoint(b.committed, e, q).Kirchhoff().Scale(w.volume[q] / w.total))
	}
	h.findStiffness(&w.kinematics, stress)
	before := h.stretches()
	if increment != nil {
		h.move(w.nodes, increment)
	}
	for i, stretch := range h.stretches() {
		h.force[i] = tensor.Vec(b.hourglassForces(b.committed, e)[3*i:]).Add(h.stiffness[i].MulVec(stretch.Sub(before[i])))
	}
}

func (h *hourglass) findPatterns(k *kinematics) {
	var moments [hourglasses]tensor.Vec
	for a, xi := range hexCorners {
		h.meanSlope[a] = tensor.Vec{}
		for q := range hexPoints {
			h.meanSlope[a] = h.meanSlope[a].Add(k.slope(q, a).Scale(k.volume[q] / k.total))
		}
		for i, sign := range hourglassSigns(xi) {
			moments[i] = moments[i].Add(tensor.Vec(k.local[6*a:]).Scale(sign))
		}
	}
	for a, xi := range hexCorners {
		for i, sign := range hourglassSigns(xi) {
			h.pattern[i][a] = (sign - moments[i].Dot(h.meanSlope[a])) / hexNodes
		}
	}
}

func hourglassSigns(xi tensor.Vec) [hourglasses]float64 {
	return [hourglasses]float64{xi[1] * xi[2], xi[0] * xi[2], xi[0] * xi[1], xi[0] * xi[1] * xi[2]}
}

func (h *hourglass) move(nodes []int32, u []float64) {
	for a, n := range nodes {
		moved := tensor.Vec(u[3*n:]).Sub(tensor.Vec(u[3*nodes[0]:]))
		for j := range h.mean {
			h.mean[j] = tensor.Vec(h.mean[j]).Add(h.meanSlope[a].Scale(moved[j]))
		}
		for i := range h.shape {
			h.shape[i] = h.shape[i].Add(moved.Scale(h.pattern[i][a]))
		}
	}
}

func (h *hourglass) stretches() (w [hourglasses]tensor.Vec) {
	transposed := h.mean.T()
	for i, shape := range h.shape {
		w[i] = transposed.MulVec(shape)
	}
	return w
}

// findStiffness sets M = F⁻¹ ∫ (a g·|τ|g I + b ‖τ‖ g ⊗ g) F⁻ᵀ, with g the pattern's gradient in the present shape.
func (h *hourglass) findStiffness(k *kinematics, stress tensor.Sym) {
	inverse, _ := h.mean.Inverse()
	transposed, size := inverse.T(), finite.Absolute(stress)
	var spread [hourglasses]tensor.Mat // ∫ g ⊗ g
	for q := range hexPoints {
		var slopes [hourglasses]tensor.Vec
		for a, xi := range hexCorners {
			slope := k.slope(q, a).Sub(h.meanSlope[a])
			for i, sign := range hourglassSigns(xi) {
				slopes[i] = slopes[i].Add(slope.Scale(sign))
			}
		}
		for i, slope := range slopes {
			g := transposed.MulVec(slope)
			for j := range g {
				spread[i][j] = tensor.Vec(spread[i][j]).Add(g.Scale(k.volume[q] * g[j]))
			}
		}
	}
	for i := range spread {
		s := spread[i].Sym()
		present := tensor.Sym{1, 1, 1}.Scale(alongStress * size.Dot(s)).Add(s.Scale(onDivergence * stress.Norm()))
		h.stiffness[i] = finite.Transform(&inverse, present).Mat()
	}
}

// slope returns the derivative of a spring's stretch by a node's motion along an axis.
func (h *hourglass) slope(i, a, axis int) tensor.Vec {
	return tensor.Vec(h.mean[axis]).Scale(h.pattern[i][a]).Add(h.meanSlope[a].Scale(h.shape[i][axis]))
}

func (h *hourglass) addForces(dst []float64, nodes []int32) {
	for i, force := range h.force {
		for a, n := range nodes {
			for axis := range 3 {
				dst[3*int(n)+axis] += h.slope(i, a, axis).Dot(force)
			}
		}
	}
}

// addTangent adds to an element matrix, as the worker lays it out.
func (h *hourglass) addTangent(matrix []float64) {
	for i := range hourglasses {
		for k := range hexUnknowns {
			slope := h.slope(i, k/3, k%3)
			for j, resisted := range h.stiffness[i].MulVec(slope) {
				h.slopes[(3*i+j)*hexUnknowns+k], h.resisted[(3*i+j)*hexUnknowns+k] = slope[j], resisted
			}
		}
	}
	kernel.Product(hexUnknowns, hexUnknowns, 3*hourglasses, h.slopes[:], 1, hexUnknowns, h.resisted[:], hexUnknowns, h.matrix[:], hexUnknowns)
	for k, entry := range &h.matrix {
		matrix[matrixPlace(k/hexUnknowns, k%hexUnknowns)] += entry
	}
	for i, force := range h.force {
		for b, slope := range h.meanSlope {
			along := force.Dot(slope)
			for a, share := range h.pattern[i] {
				addToDirections(matrix, a, b, share*along)
				addToDirections(matrix, b, a, share*along)
			}
		}
	}
}
