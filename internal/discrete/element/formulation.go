package element

import "fmt"

// Formulation is how an element's strain follows from its nodes, and where it is sampled.
type Formulation uint8

// The formulations.
const (
	DefaultFormulation Formulation = iota
	Incompatible                   // hex8 with incompatible modes
	FullIntegration                // hex20 at 27 points
)

// String returns the formulation's name in a deck.
func (f Formulation) String() string {
	switch f {
	case DefaultFormulation:
		return "default"
	case Incompatible:
		return "incompatible"
	case FullIntegration:
		return "full"
	}
	return fmt.Sprintf("Formulation(%d)", uint8(f))
}

// Fits reports whether an element of the type can have the formulation.
func (f Formulation) Fits(t Type) bool {
	return f == DefaultFormulation || f == Incompatible && t == Hex8 || f == FullIntegration && t == Hex20
}

var fullHex20 = hexOutline.shape("hex20", hexEdges, serendipity, cube(gauss3), cube(gauss3))

// Shape returns the reference element of a type that the formulation fits.
func (f Formulation) Shape(t Type) *Shape {
	if f == FullIntegration {
		return fullHex20
	}
	return shapes[t]
}

// ModeNumbers returns how many numbers an incompatible element stores for its modes, per integration point.
func ModeNumbers(finiteStrain bool) int {
	if finiteStrain {
		return 7
	}
	return 5
}

// FromReduced returns the weights of a hex20's eight points in the trilinear value at
// point q of its 27. Unless it is to extrapolate, a point beyond the eight is clamped to their hull.
func FromReduced(q int, extrapolate bool) (weights [8]float64) {
	for from, at := range shapes[Hex20].Stiffness.At {
		weights[from] = 1
		for j, xi := range fullHex20.Stiffness.At[q] {
			ratio := xi / at[j]
			if !extrapolate {
				ratio = min(max(ratio, -1), 1)
			}
			weights[from] *= (1 + ratio) / 2
		}
	}
	return weights
}
