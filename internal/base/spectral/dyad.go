package spectral

import (
	"math"

	"example.com/fem/tensor"
)

// AxisDyad writes a⊗a, the unit stretch along an axis.
func AxisDyad(dst *tensor.Sym, a *[3]float64) {
	x, y, z := a[0], a[1], a[2]
	dst[0], dst[1], dst[2] = x*x, y*y, z*z
	dst[3], dst[4], dst[5] = math.Sqrt2*x*y, math.Sqrt2*y*z, math.Sqrt2*x*z
}

// ShearDyad writes the unit shear between two axes.
func ShearDyad(dst *tensor.Sym, a, b *[3]float64) {
	dst[0], dst[1], dst[2] = math.Sqrt2*a[0]*b[0], math.Sqrt2*a[1]*b[1], math.Sqrt2*a[2]*b[2]
	dst[3], dst[4], dst[5] = a[0]*b[1]+a[1]*b[0], a[1]*b[2]+a[2]*b[1], a[0]*b[2]+a[2]*b[0]
}
