// Package lawtest holds material laws as a user of the Go API would write them, for tests. They are
// orthotropic off the coordinate axes, have a shear modulus near one, and have closed forms.
package lawtest

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

// The orthotropic constants: Young's moduli, Poisson's ratios and shear moduli on the material's axes.
const (
	E1   = 20.0
	E2   = 3.0
	E3   = 2.0
	Nu12 = 0.3
	Nu23 = 0.4
	Nu13 = 0.25
	G12  = 1.2
	G23  = 0.6
	G13  = 1.0
)

// Angle turns the material's first axis from x towards y.
const Angle = math.Pi / 6

// Compliance and Stiffness are the orthotropic tangents on the coordinate axes.
var (
	Compliance = turnedCompliance()
	Stiffness  = inverse(Compliance)
)

func turnedCompliance() (compliance tensor.Tangent) {
	own := tensor.Tangent{
		{1 / E1, -Nu12 / E1, -Nu13 / E1}, {-Nu12 / E1, 1 / E2, -Nu23 / E2}, {-Nu13 / E1, -Nu23 / E2, 1 / E3},
		{3: 1 / (2 * G12)}, {4: 1 / (2 * G23)}, {5: 1 / (2 * G13)},
	}
	sin, cos := math.Sincos(Angle)
	axes := tensor.Mat{{cos, sin}, {-sin, cos}, {2: 1}}
	turn := func(by tensor.Mat, s tensor.Sym) tensor.Sym {
		half := by.Mul(new(s.Mat()))
		return new(half.Mul(new(by.T()))).Sym()
	}
	for j := range compliance {
		var stress tensor.Sym
		stress[j] = 1
		compliance[j] = turn(axes.T(), own.Apply(turn(axes, stress)))
	}
	return compliance
}

func inverse(c tensor.Tangent) tensor.Tangent {
	dense := mat.NewDense(6, 6, nil)
	for i := range c {
		dense.SetRow(i, c[i][:])
	}
	if err := dense.Inverse(dense); err != nil {
		panic(err)
	}
	for i := range c {
		mat.Row(c[i][:], i, dense)
	}
	return c
}

// YoungAlongX returns Young's modulus off the axes, by the transformation rule of laminate theory.
func YoungAlongX() float64 {
	sin, cos := math.Sincos(Angle)
	s2, c2 := sin*sin, cos*cos
	return 1 / (c2*c2/E1 + (1/G12-2*Nu12/E1)*s2*c2 + s2*s2/E2)
}

// Elastic is linear elasticity with the tangent C. It takes all but Update from an isotropic
// material, its traits included, and so is the least that a user might write.
type Elastic struct {
	constitutive.Material
	C tensor.Tangent
}

// Orthotropic returns the Elastic law with the Stiffness.
func Orthotropic() Elastic {
	isotropic, err := constitutive.NewElastic(constitutive.Elasticity{Bulk: 3, Shear: 1})
	if err != nil {
		panic(err)
	}
	return Elastic{isotropic, Stiffness}
}

// Update applies C.
func (m Elastic) Update(next, prev constitutive.State, strain *tensor.Sym, _ float64, c *tensor.Tangent) (bool, error) {
	*next.Stress() = prev.Stress().Add(m.C.Apply(*strain))
	combine(c, 1, &m.C, 0, tensor.Sym{})
	return false, nil
}

// combine sets dst, unless it is nil, to a c + b n⊗n.
func combine(dst *tensor.Tangent, a float64, c *tensor.Tangent, b float64, n tensor.Sym) {
	for i := 0; dst != nil && i < len(dst); i++ {
		dst[i] = tensor.Sym(c[i]).Scale(a).Add(n.Scale(b * n[i]))
	}
}

// Declared is a law with other traits.
type Declared struct {
	constitutive.Material
	Says constitutive.Traits
}

// Traits returns Says.
func (m Declared) Traits() constitutive.Traits { return m.Says }

// Unsymmetric returns Orthotropic with a skew part added to its tangent. It promises to be linear or not.
func Unsymmetric(linear bool) constitutive.Material {
	m := Orthotropic()
	m.C[0][3], m.C[3][0] = m.C[0][3]+0.7, m.C[3][0]-0.7
	m.C[1][2], m.C[2][1] = m.C[1][2]-0.5, m.C[2][1]+0.5
	return Declared{m, constitutive.Traits{Name: "unsymmetric", Linear: linear}}
}

// Stiffening is nonlinear elasticity with the energy w + Rate w², where w is that of Elastic.
// It never reports flow, and its traits are those of a linear material. Its state is the stress and the strain.
type Stiffening struct {
	Elastic
	Rate float64
}

// StateSize counts the stress and the strain.
func (Stiffening) StateSize() int { return 12 }

// Start finds the strain of the stress.
func (m Stiffening) Start(s constitutive.State, stress tensor.Sym) error {
	linear, share := Compliance.Apply(stress), 1.0
	cubic := m.Rate * linear.Dot(stress)
	for range 50 { // Newton's method on share + cubic share³ = 1
		share -= (share + cubic*share*share*share - 1) / (1 + 3*cubic*share*share)
	}
	*s.Stress(), *(*tensor.Sym)(s[6:]) = stress, linear.Scale(share)
	return nil
}

// Update gives the stress (1 + 2 Rate w) C strain.
func (m Stiffening) Update(next, prev constitutive.State, increment *tensor.Sym, _ float64, c *tensor.Tangent) (bool, error) {
	strain := tensor.Sym(prev[6:]).Add(*increment)
	linear := m.C.Apply(strain)
	secant := 1 + m.Rate*linear.Dot(strain)
	*next.Stress(), *(*tensor.Sym)(next[6:]) = linear.Scale(secant), strain
	combine(c, secant, &m.C, 2*m.Rate, linear)
	return false, nil
}

// StoredEnergy returns w + Rate w².
func (m Stiffening) StoredEnergy(s constitutive.State) float64 {
	w := m.C.Apply(tensor.Sym(s[6:])).Dot(tensor.Sym(s[6:])) / 2
	return w + m.Rate*w*w
}

// Maxwell is Elastic whose deviatoric stress relaxes over Time, by backward Euler. It never reports flow.
type Maxwell struct {
	Elastic
	Time float64
}

// Traits says that it depends on the rate.
func (Maxwell) Traits() constitutive.Traits {
	return constitutive.Traits{Name: "maxwell", RateDependent: true}
}

// Update relaxes the elastic trial stress.
func (m Maxwell) Update(next, prev constitutive.State, strain *tensor.Sym, dt float64, c *tensor.Tangent) (bool, error) {
	relax := func(s tensor.Sym) tensor.Sym { return s.Sub(s.Dev().Scale(dt / (m.Time + dt))) }
	*next.Stress() = relax(prev.Stress().Add(m.C.Apply(*strain)))
	for j := 0; c != nil && j < len(c); j++ {
		for i, entry := range relax(m.C[j]) { // C is symmetric, so its row j is its column j
			c[i][j] = entry
		}
	}
	return false, nil
}

// Plastic is Orthotropic with perfect plasticity, associated with f = sqrt(stress : Compliance : stress) - K.
// Its yield stress along x is K sqrt(YoungAlongX). Its test of yield has no tolerance.
type Plastic struct {
	Elastic
	K float64
}

// StateSize counts the stress, the plastic strain, eqps and the plastic work.
func (Plastic) StateSize() int { return 14 }

// Traits says that it flows.
func (Plastic) Traits() constitutive.Traits {
	return constitutive.Traits{Name: "ellipsoid", Plastic: true, Symmetric: true}
}

// Update scales the trial stress back to the surface.
func (m Plastic) Update(next, prev constitutive.State, strain *tensor.Sym, _ float64, c *tensor.Tangent) (bool, error) {
	trial := prev.Stress().Add(m.C.Apply(*strain))
	size := math.Sqrt(Compliance.Apply(trial).Dot(trial))
	if math.IsNaN(size) {
		return false, errors.New("the stress is not a number")
	}
	copy(next, prev)
	if size < m.K {
		*next.Stress() = trial
		combine(c, 1, &m.C, 0, trial)
		return false, nil
	}
	share := m.K / size
	flow := Compliance.Apply(trial).Scale(1 - share)
	*next.Stress(), *(*tensor.Sym)(next[6:]) = trial.Scale(share), prev.PlasticStrain().Add(flow)
	next[12] += math.Sqrt(2.0/3) * flow.Dev().Norm()
	next[13] += next.Stress().Dot(flow)
	combine(c, share, &m.C, -share/(size*size), trial)
	return true, nil
}

// Reduced divides K.
func (m Plastic) Reduced(r constitutive.Reduction) (constitutive.Material, error) {
	m.K /= r.Factor
	return m, nil
}
