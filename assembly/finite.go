package assembly

import (
	"errors"
	"math"
	"slices"

	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// ErrInverted is the error of an increment that turns an element inside out.
var ErrInverted = errors.New("the element turns inside out")

// NewFiniteBody is NewBody at finite strain: each law works in logarithmic strain
// and Kirchhoff stress, and the default hex8 takes its mean change of volume (F-bar).
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Build a model with package [example.com/fem], add its stages, and call Solve.
func NewFiniteBody(m *mesh.Mesh, parts []Part) (*Body, error) {
	return NewBodyWithin(partition.New(nil, m), parts, true)
}

// Moved returns the committed displacement at finite strain, and otherwise nil. It is a view.
func (b *Body) Moved() []float64 { return b.moved }

// Deformation returns, at finite strain, the rotation of a point's material from
// the frame of its State, and its volume over the undeformed one.
func (b *Body) Deformation(e int32, q int) (rotation tensor.Mat, swelling float64) {
	p := b.finitePoint(b.committed, e, q)
	return p.Rotation(), p.Swelling()
}

// PushForward turns tangents of a point's law into the Jaumann rate of its Kirchhoff stress
// by the stretching, in the trial state at finite strain. It returns that state's rotation.
func (b *Body) PushForward(e int32, q int, tangents ...*tensor.Tangent) (rotation tensor.Mat) {
	p := b.finitePoint(b.trial, e, q)
	for _, c := range tangents {
		p.Jaumann(c, b.Trial(e, q))
	}
	return p.Rotation()
}

func (b *Body) finitePoint(states []float64, e int32, q int) *finite.Point {
	return (*finite.Point)(states[b.firstSlot[e]+(q+1)*b.parts[b.partOf[e]].stride-finite.Size:])
}

// deformation is one element's motion over an increment.
type deformation struct {
	relative [maxPoints]tensor.Mat
	swelling [maxPoints]float64 // each point's own J
	stress   [maxPoints]tensor.Sym
	flat     [6 * maxPoints]float64
	point    finite.Point
}

// deform finds the relative deformation gradients. It leaves the inverse Jacobians
// of the new shape, and the undeformed volumes.
func (b *Body) deform(w *worker, e int32, increment []float64) error {
	w.gather(b.mesh, e, increment)
	w.displace(b.moved)
	w.measure()
	before, after, undeformed := w.total, 0.0, 0.0
	for q := range w.rule.Points {
		f := &w.relative[q]
		*f = w.gradientAt(q)
		back, det := f.Inverse()
		if !(det > 0) {
			return b.pointError(w, e, q, ErrInverted)
		}
		w.follow(q, &back)
		volume := det * w.volume[q]
		w.volume[q] = b.finitePoint(b.committed, e, q).Volume()
		w.swelling[q], after, undeformed = volume/w.volume[q], after+volume, undeformed+w.volume[q]
	}
	w.total = undeformed
	for q := 0; w.meanDilatation && q < w.rule.Points; q++ {
		f := &w.relative[q]
		scale := math.Cbrt(after / before / f.Det())
		*f = tensor.Mat{tensor.Vec(f[0]).Scale(scale), tensor.Vec(f[1]).Scale(scale), tensor.Vec(f[2]).Scale(scale)}
	}
	return nil
}

// follow takes a point's inverse Jacobian through a deformation whose gradient has the inverse back.
func (k *kinematics) follow(q int, back *tensor.Mat) {
	old := k.inverse[q]
	for by := range 3 {
		for j := range 3 {
			k.inverse[q][3*by+j] = old[j]*back[0][by] + old[3+j]*back[1][by] + old[6+j]*back[2][by]
		}
	}
}

// displace moves the gathered nodes.
func (k *kinematics) displace(u []float64) {
	first := tensor.Vec(u[3*k.nodes[0]:])
	for a, n := range k.nodes {
		at := (*tensor.Vec)(k.local[6*a:])
		*at = at.Add(tensor.Vec(u[3*n:]).Sub(first))
	}
}

// gradientAt returns I + du/dx for the gathered displacement.
func (k *kinematics) gradientAt(q int) tensor.Mat {
	f := k.motionAt(q)
	f[0][0], f[1][1], f[2][2] = f[0][0]+1, f[1][1]+1, f[2][2]+1
	return f
}

// motionAt returns du/dx for the gathered displacement.
func (k *kinematics) motionAt(q int) (f tensor.Mat) {
	d, inv := (*[18]float64)(k.natural[18*q:]), &k.inverse[q]
	for i := range 3 {
		for by := range 3 {
			f[i][by] = d[3+i]*inv[3*by] + d[9+i]*inv[3*by+1] + d[15+i]*inv[3*by+2]
		}
	}
	return f
}

// effectiveStress sets the stresses that do work on the element's own gradients.
// With F-bar that is dev τ + π J I, and it returns π, the mean Cauchy stress.
func (b *Body) effectiveStress(w *worker, states []float64, e int32) (mean float64) {
	volume := 0.0
	for q := range w.rule.Points {
		w.stress[q] = *b.finitePoint(states, e, q).Kirchhoff()
		mean, volume = mean+w.volume[q]*w.stress[q].Trace()/3, volume+w.volume[q]*w.swelling[q]
	}
	if !w.meanDilatation {
		return 0
	}
	mean /= volume
	for q := range w.rule.Points {
		w.stress[q] = w.stress[q].Dev().Add(tensor.Sym{1, 1, 1}.Scale(mean * w.swelling[q]))
	}
	return mean
}

// addFiniteForces follows deform.
func (b *Body) addFiniteForces(w *worker, dst, states []float64, e int32) {
	b.effectiveStress(w, states, e)
	for q := range w.rule.Points {
		*(*tensor.Sym)(w.flat[6*q:]) = w.stress[q]
	}
	w.meanDilatation = false // it is in the stresses
	w.addForces(dst, w.flat[:], 6)
}

func (b *Body) finiteForces(w *worker, dst []float64, e int32) error {
	if err := b.deform(w, e, b.increment); err != nil {
		return err
	}
	law := b.parts[b.partOf[e]].Material
	for q := range w.rule.Points {
		_, err := b.finitePoint(b.trial, e, q).Update(b.finitePoint(b.committed, e, q), law, b.Trial(e, q), b.State(e, q), &w.relative[q], b.timeStep, nil)
		if err != nil {
			return b.pointError(w, e, q, err)
		}
	}
	b.addFiniteForces(w, dst, b.trial, e)
	return nil
}

// addFinite adds an element's whole tangent, with the stress terms.
func (s *System) addFinite(w *worker, e int32, shift float64) error {
	b, p := s.body, &s.body.parts[s.body.partOf[e]]
	if b.isIncompatible(e) {
		return s.addIncompatible(w, e, shift)
	}
	if err := b.deform(w, e, b.increment); err != nil {
		return err
	}
	mean := b.effectiveStress(w, b.trial, e)
	w.beginMatrix()
	w.spare = slices.Grow(w.spare[:0], p.stateSize)[:p.stateSize]
	volume := 0.0
	for q := range w.rule.Points {
		committed := b.State(e, q)
		if _, err := w.point.Update(b.finitePoint(b.committed, e, q), p.Material, w.spare, committed, &w.relative[q], b.timeStep, &w.tangent); err != nil {
			return b.pointError(w, e, q, err)
		}
		p.addElastic(&w.tangent, committed, shift)
		w.setModuli(q, &w.tangent)
		finite.AddStressTerms(&w.moduli, w.stress[q], w.volume[q])
		for i := range 3 {
			for k := range 3 {
				w.moduli[27*i+9*k+3*i+k] += mean * w.swelling[q] * w.volume[q] // δ_ij δ_kl
			}
		}
		w.addModuli(q)
		w.volume[q] *= w.swelling[q] // the mean gradient is over the new shape
		volume += w.volume[q]
	}
	w.total, w.meanByMean = volume, w.meanByMean-mean*volume
	w.addMatrix(s.matrix)
	return nil
}

// LogStrains returns ln V at each integration point of an element, as its material sees it but for incompatible modes.
func (p *Probe) LogStrains(m *mesh.Mesh, e int32, displacement []float64) []tensor.Sym {
	p.gather(m, e, displacement)
	p.measure()
	volume := 0.0
	for q := range p.rule.Points {
		f := p.gradientAt(q)
		p.strain[q], volume = finite.LogStretch(&f), volume+p.volume[q]*f.Det()
	}
	for q := 0; p.meanDilatation && q < p.rule.Points; q++ {
		p.strain[q] = p.strain[q].Dev().Add(tensor.Sym{1, 1, 1}.Scale(math.Log(volume/p.total) / 3))
	}
	return p.strain[:p.rule.Points]
}
