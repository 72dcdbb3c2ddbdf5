package constitutive

import "example.com/fem/tensor"

// addScaled adds f times a to dst.
func addScaled(dst *tensor.Sym, f float64, a *tensor.Sym) {
	dst[0], dst[1], dst[2] = dst[0]+f*a[0], dst[1]+f*a[1], dst[2]+f*a[2]
	dst[3], dst[4], dst[5] = dst[3]+f*a[3], dst[4]+f*a[4], dst[5]+f*a[5]
}

// addDyad adds f a⊗b to dst.
func addDyad(dst *tensor.Tangent, f float64, a, b *tensor.Sym) {
	for i := range dst {
		addScaled((*tensor.Sym)(&dst[i]), f*a[i], b)
	}
}

// sloped is a value with its derivative by eqps.
type sloped struct{ value, slope float64 }

func (a sloped) times(b sloped) sloped {
	return sloped{a.value * b.value, a.slope*b.value + a.value*b.slope}
}
