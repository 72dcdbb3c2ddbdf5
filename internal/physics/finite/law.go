// Package finite takes any small-strain law to finite strain, and has the follower pressure.
//
// The deformation is split as F = Fe Fp. With the trial Fe = R U, the law is given
// the change in ln U, and its stress is the Kirchhoff stress turned back by R. Its
// state, backstresses included, so lies in a frame that turns with the material.
// The new Fe is R exp(ln U - Δεp), which for an isotropic law is the exponential map.
package finite

import (
	"math"

	"example.com/fem/constitutive"
	"example.com/fem/internal/base/spectral"
	"example.com/fem/tensor"
)

// Size is how many numbers a point keeps beside its law's state.
const Size = 32

// Point is those numbers.
type Point [Size]float64

// Kirchhoff returns the Kirchhoff stress.
func (p *Point) Kirchhoff() *tensor.Sym { return (*tensor.Sym)(p[:]) }

func (p *Point) logStretch() *tensor.Sym { return (*tensor.Sym)(p[6:]) }

const (
	elasticAt  = 12
	rotationAt = 21
	swellingAt = 30
	volumeAt   = 31
)

func (p *Point) matrix(at int) tensor.Mat {
	return tensor.Mat{[3]float64(p[at:]), [3]float64(p[at+3:]), [3]float64(p[at+6:])}
}

func (p *Point) setMatrix(at int, m *tensor.Mat) {
	for i := range m {
		*(*[3]float64)(p[at+3*i:]) = m[i]
	}
}

// Rotation returns R, which takes the law's frame to the present one.
func (p *Point) Rotation() tensor.Mat { return p.matrix(rotationAt) }

// Swelling returns J, the volume over the undeformed one.
func (p *Point) Swelling() float64 { return p[swellingAt] }

// Volume returns the undeformed volume that the point stands for.
func (p *Point) Volume() float64 { return p[volumeAt] }

// Transform returns a s aᵀ.
func Transform(a *tensor.Mat, s tensor.Sym) tensor.Sym {
	full, transposed := s.Mat(), a.T()
	half := a.Mul(&full)
	whole := half.Mul(&transposed)
	return whole.Sym()
}

// mapped returns the tensor with the axes of s, and f of its values.
func mapped(s tensor.Sym, f func(float64) float64) tensor.Sym {
	var e spectral.Spectrum
	e.Decompose(&s)
	columns := e.Axes.T()
	return Transform(&columns, tensor.Sym{f(e.Values[0]), f(e.Values[1]), f(e.Values[2])})
}

// LogStretch returns ln V for a deformation gradient.
func LogStretch(f *tensor.Mat) tensor.Sym {
	transposed := f.T()
	b := f.Mul(&transposed)
	return mapped(b.Sym(), func(square float64) float64 { return math.Log(square) / 2 })
}

// Start makes an undeformed point, with the elastic strain that its law's stress stands for.
func (p *Point) Start(law constitutive.Material, s constitutive.State, volume float64) {
	stress := *s.Stress()
	*p.Kirchhoff() = stress
	if law.Traits().VariableModuli { // a bulk modulus in proportion to p has no stress-free volume
		_, shear := law.Moduli(s)
		*p.logStretch() = stress.Dev().Scale(1 / (2 * shear))
	} else {
		*p.logStretch() = constitutive.ElasticStrain(law, s, stress)
	}
	stretch := mapped(*p.logStretch(), math.Exp).Mat()
	p.setMatrix(elasticAt, &stretch)
	p.setMatrix(rotationAt, &tensor.Mat{{1}, {1: 1}, {2: 1}})
	p[swellingAt], p[volumeAt] = 1, volume
}

// trial is the polar decomposition of the trial Fe.
type trial struct {
	logs     tensor.Vec // of the principal stretches
	from, to tensor.Mat // their axes as columns, in the law's frame and in the present one
}

func (t *trial) decompose(elastic *tensor.Mat) {
	transposed := elastic.T()
	squared := transposed.Mul(elastic)
	var e spectral.Spectrum
	e.Decompose(new(squared.Sym()))
	t.from = e.Axes.T()
	t.to = elastic.Mul(&t.from)
	for j, square := range e.Values {
		t.logs[j] = math.Log(square) / 2
		for i, stretch := 0, math.Sqrt(square); i < 3; i++ {
			t.to[i][j] /= stretch
		}
	}
}

// Update takes a point from prev through the relative deformation gradient f, whose
// determinant is positive. Unless jaumann is nil, it receives the derivative of the
// Kirchhoff stress by a stretching of the new shape.
func (p *Point) Update(prev *Point, law constitutive.Material, next, before constitutive.State,
	f *tensor.Mat, dt float64, jaumann *tensor.Tangent) (flowed bool, err error) {
	var t trial
	flowed, err = p.update(&t, prev, law, next, before, f, dt, jaumann)
	if err == nil && jaumann != nil {
		t.pushForward(jaumann, next.Stress())
	}
	return flowed, err
}

// update leaves the law's own tangent in c.
func (p *Point) update(t *trial, prev *Point, law constitutive.Material, next, before constitutive.State,
	f *tensor.Mat, dt float64, c *tensor.Tangent) (flowed bool, err error) {
	elastic := prev.matrix(elasticAt)
	elastic = f.Mul(&elastic)
	t.decompose(&elastic)
	logStretch := Transform(&t.from, tensor.Sym{t.logs[0], t.logs[1], t.logs[2]})
	*p.logStretch() = logStretch.Sub(*prev.logStretch()) // the increment, kept here so that it is not allocated
	flowed, err = law.Update(next, before, p.logStretch(), dt, c)
	if err != nil {
		return false, err
	}
	back := t.from.T()
	rotation := t.to.Mul(&back)
	if flowed {
		logStretch = logStretch.Sub(next.PlasticStrain().Sub(before.PlasticStrain()))
		stretch := mapped(logStretch, math.Exp).Mat()
		elastic = rotation.Mul(&stretch)
	}
	*p.Kirchhoff(), *p.logStretch() = Transform(&rotation, *next.Stress()), logStretch
	p.setMatrix(elasticAt, &elastic)
	p.setMatrix(rotationAt, &rotation)
	p[swellingAt], p[volumeAt] = prev.Swelling()*f.Det(), prev.Volume()
	return flowed, nil
}

// Jaumann turns a tangent of the law, at the point's state s, into the derivative
// of the Kirchhoff stress by a stretching.
func (p *Point) Jaumann(c *tensor.Tangent, s constitutive.State) {
	elastic := p.matrix(elasticAt)
	var t trial
	t.decompose(&elastic)
	t.pushForward(c, s.Stress())
}

// factors are for the principal axes. With x the difference of two log stretches,
// a stretching d changes ln U by d x / sinh x, and spins R by -d tanh(x/2).
func (t *trial) factors() (strainFactor tensor.Sym, spinFactor tensor.Mat) {
	strainFactor = tensor.Sym{1, 1, 1, 1, 1, 1}
	for k, pair := range [3][2]int{{0, 1}, {1, 2}, {0, 2}} {
		i, j := pair[0], pair[1]
		if x := t.logs[i] - t.logs[j]; x != 0 {
			strainFactor[3+k], spinFactor[i][j] = x/math.Sinh(x), -math.Tanh(x/2)
			spinFactor[j][i] = -spinFactor[i][j]
		}
	}
	return strainFactor, spinFactor
}

func (t *trial) pushForward(c *tensor.Tangent, stress *tensor.Sym) {
	strainFactor, spinFactor := t.factors()
	fromPresent, fromLaw, law := t.to.T(), t.from.T(), *c
	principal := Transform(&fromLaw, *stress).Mat()
	for column := range 6 {
		var d tensor.Sym
		d[column] = 1
		d = Transform(&fromPresent, d)
		spin := d.Mat()
		for i := range spin {
			spin[i] = [3]float64{spin[i][0] * spinFactor[i][0], spin[i][1] * spinFactor[i][1], spin[i][2] * spinFactor[i][2]}
		}
		for k := range d {
			d[k] *= strainFactor[k]
		}
		turned := spin.Mul(&principal) // Ω T - T Ω is twice its symmetric part
		change := Transform(&fromLaw, law.Apply(Transform(&t.from, d))).Add(turned.Sym().Scale(2))
		for row, v := range Transform(&t.to, change) {
			c[row][column] = v
		}
	}
}

// AddStressTerms adds, at [j][l][i][k], what turns a Jaumann tangent into the
// derivative of τ_ij dN/dx_j by the velocity gradient du_k/dx_l.
func AddStressTerms(moduli *[81]float64, kirchhoff tensor.Sym, multiple float64) {
	half := kirchhoff.Scale(multiple / 2).Mat()
	for a := range 3 {
		for b := range 3 {
			for c := range 3 {
				moduli[27*b+9*c+3*a+a] += half[c][b] // δ_ik τ_lj
				moduli[27*b+9*a+3*a+c] -= half[c][b] // δ_il τ_kj
				moduli[27*a+9*a+3*b+c] -= half[b][c] // τ_ik δ_jl
				moduli[27*a+9*c+3*b+a] -= half[b][c] // τ_il δ_jk
			}
		}
	}
}
