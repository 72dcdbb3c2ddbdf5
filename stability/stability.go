// Package stability measures how near a tangent is to losing uniqueness,
// ellipticity or hyperbolicity.
//
// The reference is isotropic elasticity with positive bulk and shear moduli, except in MeasureAnisotropic.
// Every measure is a ratio, free of units. Nothing here allocates, and all of
// it is safe for concurrent use.
package stability

import (
	"math"

	"example.com/fem/tensor"
)

// Measures compares a tangent with the elastic one. A(n) is its acoustic
// tensor, and Ae(n) the elastic one. Extremes over n are good to 1e-4.
//
// A measure within rounding of its threshold (1 for Achronicity, 0 for the
// others) is exactly that threshold, so a comparison needs no tolerance.
type Measures struct {
	// Hill is the least eigenvalue of the symmetric part, over that of the elastic tangent.
	Hill float64
	// Localization is the least det A / det Ae over all n.
	Localization float64
	// BandNormal is that n, a unit vector whose first component beyond ±1e-4 is
	// positive. Of conjugate bands it is the one with the greatest x, then y,
	// then z. Of a whole cone of bands it is any one.
	BandNormal tensor.Vec
	// Flutter is the largest imaginary part of an eigenvalue of A, over Ae's largest eigenvalue.
	Flutter float64
	// Achronicity is the largest real eigenvalue of A, over Ae's largest.
	Achronicity float64
}

// Elastic returns the measures of the elastic tangent itself, which has no band normal.
func Elastic() Measures { return Measures{Hill: 1, Localization: 1, Achronicity: 1} }

func unknown() Measures {
	nan := math.NaN()
	return Measures{nan, nan, tensor.Vec{nan, nan, nan}, nan, nan}
}

// Measure returns the measures of any tangent, by a search over all directions.
// They are NaN if c is not finite or a modulus is not positive and finite.
func Measure(c *tensor.Tangent, bulk, shear float64) Measures {
	ref, ok := newReference(c, bulk, shear)
	if !ok {
		return unknown()
	}
	var scaled tensor.Tangent
	for i := range c {
		scaled[i] = tensor.Sym(c[i]).Scale(ref.unit)
	}
	m := newAcoustic(&scaled, ref).search(hemisphere)
	m.Hill = leastEigenvalue(&scaled) / ref.least
	return ref.snapToThresholds(m)
}

// MeasureAnisotropic returns the measures of any tangent against any positive definite elastic one, by
// a search over all directions. At finite strain its arguments are as for MeasureFinite. At
// small strain kirchhoff is zero. The measures are NaN if an argument is not as described.
func MeasureAnisotropic(c, elastic *tensor.Tangent, kirchhoff tensor.Sym) Measures {
	// Voigt's mean moduli set the units.
	bulk, trace := elastic.Apply(tensor.Sym{1, 1, 1}).Trace()/9, 0.0
	for i := range elastic {
		trace += elastic[i][i]
	}
	shear := (trace - 3*bulk) / 10
	ref, ok := newReference(c, bulk, shear)
	if _, elasticOK := newReference(elastic, bulk, shear); !ok || !elasticOK || !(kirchhoff.Norm() <= math.MaxFloat64) {
		return unknown()
	}
	ref.least = leastEigenvalue(elastic) * ref.unit
	if !(ref.least > 0) {
		return unknown()
	}
	a := newStressed(c, elastic, kirchhoff, ref)
	a.anisotropic = true
	m := a.search(hemisphere)
	m.Hill = leastEigenvalue(c) * ref.unit / ref.least
	return ref.snapToThresholds(m)
}

// reference is the elastic tangent, in units of Ae's largest eigenvalue K + 4G/3.
type reference struct {
	unit  float64 // 1 / (K + 4G/3)
	shear float64 // G
	least float64 // the least eigenvalue, min(2G, 3K)
	noise float64 // a bound on the rounding in an entry of the scaled tangent
}

func newReference(c *tensor.Tangent, bulk, shear float64) (ref reference, ok bool) {
	unit := 1 / (bulk + 4.0/3*shear)
	squares := 0.0
	for i := range c {
		r := &c[i]
		squares += square(r[0]*unit) + square(r[1]*unit) + square(r[2]*unit) +
			square(r[3]*unit) + square(r[4]*unit) + square(r[5]*unit)
	}
	ref = reference{unit, shear * unit, min(2*shear, 3*bulk) * unit, 4e-15 * (1 + math.Sqrt(squares))}
	return ref, bulk > 0 && shear > 0 && ref.least > 0 && squares <= math.MaxFloat64
}

// rootNoise is the rounding in a double eigenvalue: near the root of that in the matrix.
const rootNoise = 1e-6

// snapToThresholds puts on its threshold each measure that only rounding keeps off it.
func (ref reference) snapToThresholds(m Measures) Measures {
	if math.Abs(m.Hill)*ref.least <= 4*ref.noise {
		m.Hill = 0
	}
	if math.Abs(m.Localization) <= ref.tie() {
		m.Localization = 0
	}
	if m.Flutter <= rootNoise {
		m.Flutter = 0
	}
	if math.Abs(m.Achronicity-1) <= rootNoise/10 {
		m.Achronicity = 1
	}
	return m
}

// tie is the difference below which two values of det A / det Ae are the same.
func (ref reference) tie() float64 { return 1e-11 + ref.noise/ref.shear }

// negligible is the size of a component of a band normal that has no say in its sign.
const negligible = 1e-4

// precedes reports whether a is greater than b in the first component in which they differ.
func precedes(a, b tensor.Vec) bool {
	for i := range a {
		if d := a[i] - b[i]; math.Abs(d) > negligible {
			return d > 0
		}
	}
	return false
}

// oriented returns n or -n, by the convention of BandNormal.
func oriented(n tensor.Vec) tensor.Vec {
	if precedes(tensor.Vec{}, n) {
		return tensor.Vec{}.Sub(n) // a subtraction leaves no -0
	}
	return n
}

func square(x float64) float64 { return x * x }
