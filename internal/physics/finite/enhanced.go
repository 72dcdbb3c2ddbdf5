package finite

import (
	"math"

	"example.com/fem/constitutive"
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

var mandelPairs = [6][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}}

// transformation returns the matrix that takes s to a s aᵀ.
func transformation(a *tensor.Mat) (m tensor.Tangent) {
	weights := [6]float64{0.5, 0.5, 0.5, 1, 1, 1}
	for row, ij := range mandelPairs {
		first, second := &a[ij[0]], &a[ij[1]]
		for column, kl := range mandelPairs {
			weight := weights[row]
			if row < 3 != (column < 3) {
				weight = math.Sqrt2 / 2
			}
			m[row][column] = weight * (first[kl[0]]*second[kl[1]] + first[kl[1]]*second[kl[0]])
		}
	}
	return m
}

// transformTangent sets c to m c mᵀ.
func transformTangent(c, m *tensor.Tangent) {
	*c = timesTransposed(m, new(timesTransposed(m, c)))
}

func timesTransposed(a, b *tensor.Tangent) (product tensor.Tangent) {
	for i := range a {
		x := &a[i]
		for j := range b {
			y := &b[j]
			product[i][j] = x[0]*y[0] + x[1]*y[1] + x[2]*y[2] + x[3]*y[3] + x[4]*y[4] + x[5]*y[5]
		}
	}
	return product
}

// UpdateGreen is Update for a point that ends at the deformation gradient whole. It returns
// the second Piola-Kirchhoff stress, and sets c to its derivative by the Green strain.
func (p *Point) UpdateGreen(prev *Point, law constitutive.Material, next, before constitutive.State,
	f, whole *tensor.Mat, dt float64, c *tensor.Tangent) (stress tensor.Sym, flowed bool, err error) {
	var t trial
	flowed, err = p.update(&t, prev, law, next, before, f, dt, c)
	if err != nil {
		return stress, false, err
	}
	toPrincipal := transformation(new(t.from.T()))
	transformTangent(c, &toPrincipal)
	stress = toPrincipal.Apply(*next.Stress())
	principal := stress.Mat()
	strainFactor, spinFactor := t.factors()
	// The stress, pulled back, also changes by (Ω - d) τ and its transpose.
	for column, pair := range mandelPairs {
		i, j, size := pair[0], pair[1], 2.0
		if i != j {
			size = math.Sqrt2
		}
		var carried tensor.Mat
		carried[i] = tensor.Vec(principal[j]).Scale(size * (spinFactor[i][j] - 1))
		carried[j] = tensor.Vec(principal[i]).Scale(size * (spinFactor[j][i] - 1))
		for row, v := range carried.Sym() {
			c[row][column] = c[row][column]*strainFactor[column] + v
		}
	}
	inverse, _ := whole.Inverse()
	back := transformation(new(inverse.Mul(&t.to)))
	transformTangent(c, &back)
	return back.Apply(stress), flowed, nil
}

// PullBackIsotropic sets c to the derivative of the second Piola-Kirchhoff stress by the Green
// strain, for isotropic moduli in the present shape and no stress. inverse is that of the deformation gradient.
func PullBackIsotropic(c *tensor.Tangent, inverse *tensor.Mat, bulk, shear float64) {
	metric := Transform(inverse, tensor.Sym{1, 1, 1})
	*c = transformation(new(metric.Mat()))
	for i := range c {
		c[i] = tensor.Sym(c[i]).Scale(2 * shear).Add(metric.Scale((bulk - 2*shear/3) * metric[i]))
	}
}

// Absolute returns the tensor with the axes of s, and the sizes of its principal values.
func Absolute(s tensor.Sym) tensor.Sym { return mapped(s, math.Abs) }

// SquareRoot returns that of a tensor with no negative principal value.
func SquareRoot(s tensor.Sym) tensor.Sym { return mapped(s, math.Sqrt) }
