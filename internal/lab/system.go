package lab

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/tensor"
)

// singularShare is the part of the elastic stiffness below which a tangent counts as zero.
const singularShare = 1e-11

// system is a tangent between up to six directions, which may be singular.
type system struct {
	matrix    tensor.Tangent
	size      int
	stiffness float64
}

// solve returns the shortest x that best gives matrix x = rhs, and what is left of rhs.
func (s *system) solve(rhs tensor.Sym) (x, unmet tensor.Sym) {
	if x, ok := s.eliminate(rhs); ok {
		return x, unmet
	}
	for _, mode := range s.modes() {
		x = x.Add(mode.strain.Scale(mode.stress.Dot(rhs) / mode.modulus))
	}
	return x, rhs.Sub(s.matrix.Apply(x))
}

// nullComponent returns the component of x that the matrix maps to zero.
func (s *system) nullComponent(x tensor.Sym) tensor.Sym {
	if _, ok := s.eliminate(x); ok {
		return tensor.Sym{}
	}
	for _, mode := range s.modes() {
		x = x.Sub(mode.strain.Scale(mode.strain.Dot(x)))
	}
	return x
}

// eliminate is the quick way for a matrix that is far from singular.
func (s *system) eliminate(x tensor.Sym) (tensor.Sym, bool) {
	a := s.matrix
	for k := range s.size {
		pivot := k
		for i := k + 1; i < s.size; i++ {
			if math.Abs(a[i][k]) > math.Abs(a[pivot][k]) {
				pivot = i
			}
		}
		if math.Abs(a[pivot][k]) <= 1e-7*s.stiffness {
			return x, false
		}
		a[k], a[pivot], x[k], x[pivot] = a[pivot], a[k], x[pivot], x[k]
		for i := k + 1; i < s.size; i++ {
			factor := a[i][k] / a[k][k]
			a[i], x[i] = tensor.Sym(a[i]).Sub(tensor.Sym(a[k]).Scale(factor)), x[i]-factor*x[k]
		}
	}
	for k := s.size - 1; k >= 0; k-- {
		for j := k + 1; j < s.size; j++ {
			x[k] -= a[k][j] * x[j]
		}
		x[k] /= a[k][k]
	}
	return x, true
}

// mode is a singular value with its two vectors.
type mode struct {
	strain, stress tensor.Sym
	modulus        float64
}

// modes returns those whose singular value is not negligible.
func (s *system) modes() (modes []mode) {
	a := mat.NewDense(s.size, s.size, nil)
	for i := range s.size {
		a.SetRow(i, s.matrix[i][:s.size])
	}
	var svd mat.SVD
	if math.IsNaN(mat.Sum(a)) || !svd.Factorize(a, mat.SVDThin) {
		return nil
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	for k, value := range svd.Values(nil) {
		if value > singularShare*s.stiffness {
			m := mode{modulus: value}
			mat.Col(m.stress[:s.size], k, &u)
			mat.Col(m.strain[:s.size], k, &v)
			modes = append(modes, m)
		}
	}
	return modes
}
