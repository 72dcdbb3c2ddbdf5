package finite

import (
	"math"

	"example.com/fem/tensor"
)

// Enhance returns the deformation gradient V f whose Green strain is that of f
// plus extra, with V a pure stretch. It reports false if there is none.
func Enhance(f *tensor.Mat, extra tensor.Sym) (enhanced tensor.Mat, ok bool) {
	inverse, det := f.Inverse()
	inverse = inverse.T()
	squared := Transform(&inverse, extra).Scale(2).Add(tensor.Sym{1, 1, 1})
	if !(det > 0 && squared.Norm() < math.MaxFloat64) {
		return enhanced, false
	}
	stretch := mapped(squared, math.Sqrt).Mat()
	return stretch.Mul(f), stretch.Det() > 0
}

// PullBack returns the second Piola-Kirchhoff stress at the deformation gradient f.
// It turns c from a Jaumann tangent into that stress's derivative by the Green strain.
func PullBack(f *tensor.Mat, kirchhoff tensor.Sym, c *tensor.Tangent) tensor.Sym {
	inverse, _ := f.Inverse()
	transposed, stress, jaumann := inverse.T(), kirchhoff.Mat(), *c
	for column := range 6 {
		var green tensor.Sym
		green[column] = 1
		stretching := Transform(&transposed, green)
		d := stretching.Mat()
		carried := d.Mul(&stress) // d τ + τ d is twice its symmetric part
		for row, v := range Transform(&inverse, jaumann.Apply(stretching).Sub(carried.Sym().Scale(2))) {
			c[row][column] = v
		}
	}
	return Transform(&inverse, kirchhoff)
}
