package assembly

import (
	"slices"

	"example.com/fem/constitutive"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// incompatible is the scratch space for an element with incompatible modes. At finite
// strain its strains are Green's and its stresses the second Piola-Kirchhoff, so that
// the modes are those of small strain, and turn with the element.
type incompatible struct {
	modes
	modeSolver
	modeMatrix
	hourglass hourglass

	nodal     [hexPoints]tensor.Sym // the increment of the nodes' strain
	gradient  [hexPoints]tensor.Mat // the nodes' deformation gradient
	undone    [hexPoints]tensor.Mat // the inverse of the committed one, with the modes
	stresses  [hexPoints]tensor.Sym
	tangents  [hexPoints]tensor.Tangent
	relative  tensor.Mat
	increment tensor.Sym
	flowed    bool
}

func (b *Body) isIncompatible(e int32) bool { return b.mesh.Formulation(e) == mesh.Incompatible }

var identity = tensor.Mat{{1}, {1: 1}, {2: 1}}

// loadModes reads an element's geometry, its committed deformation, and an increment unless that is nil.
func (b *Body) loadModes(w *worker, e int32, increment []float64) *incompatible {
	el := w.incompatible
	if b.moved != nil {
		w.gather(b.mesh, e, b.moved)
		w.measure()
	}
	for q := range hexPoints {
		el.gradient[q] = identity
		if b.moved != nil {
			el.gradient[q] = w.gradientAt(q)
		}
	}
	w.gather(b.mesh, e, increment)
	w.measure()
	el.findShapes(&w.kinematics)
	el.findReference(b, e)
	el.findStiffness()
	for q := 0; b.moved != nil && q < hexPoints; q++ {
		committed, _ := finite.Enhance(&el.gradient[q], el.strain(q, b.history(b.committed, e).amplitude))
		el.undone[q], _ = committed.Inverse()
	}
	if b.moved != nil {
		b.loadHourglass(w, e, increment)
	}
	switch {
	case increment == nil:
	case b.moved == nil:
		w.findStrains()
		el.nodal = [hexPoints]tensor.Sym(w.strain[:])
	default:
		el.stretch(&w.kinematics)
	}
	return el
}

// stretch adds the gathered motion H to the gradients F. Green's strain gains sym((F + H/2)ᵀ H).
func (el *incompatible) stretch(k *kinematics) {
	for q := range el.gradient {
		motion, f := k.motionAt(q), &el.gradient[q]
		var midway tensor.Mat
		for i := range 3 {
			for j := range 3 {
				midway[j][i] = f[i][j] + motion[i][j]/2
				f[i][j] += motion[i][j]
			}
		}
		gain := midway.Mul(&motion)
		el.nodal[q] = gain.Sym()
	}
}

// respond finds the stresses and tangents after the increment, with this change in the
// modes. The new states become the trial ones if store is set.
func (b *Body) respond(w *worker, e int32, change *[allModes]float64, store bool) error {
	el, p := w.incompatible, &b.parts[b.partOf[e]]
	w.spare = slices.Grow(w.spare[:0], p.stateSize)[:p.stateSize]
	el.flowed = false
	for q := range hexPoints {
		next := w.spare
		if store {
			next = b.Trial(e, q)
		}
		var flowed bool
		var err error
		if b.moved == nil {
			el.increment = el.nodal[q].Add(el.strain(q, change))
			flowed, err = p.Material.Update(next, b.State(e, q), &el.increment, b.timeStep, &el.tangents[q])
			el.stresses[q] = *next.Stress()
		} else {
			flowed, err = b.respondFinite(w, e, q, change, next, store)
		}
		if err != nil {
			return b.pointError(w, e, q, err)
		}
		el.flowed = el.flowed || flowed
	}
	return nil
}

func (b *Body) respondFinite(w *worker, e int32, q int, change *[allModes]float64, next constitutive.State, store bool) (flowed bool, err error) {
	el, point := w.incompatible, &w.point
	if store {
		point = b.finitePoint(b.trial, e, q)
	}
	f, ok := finite.Enhance(&el.gradient[q], el.strain(q, b.history(b.committed, e).amplitude).Add(el.strain(q, change)))
	if !ok {
		return false, ErrInverted
	}
	el.relative = f.Mul(&el.undone[q])
	law := b.parts[b.partOf[e]].Material
	el.stresses[q], flowed, err = point.UpdateGreen(b.finitePoint(b.committed, e, q), law, next, b.State(e, q), &el.relative, &f, b.timeStep, &el.tangents[q])
	return flowed, err
}

func (b *Body) incompatibleForces(w *worker, dst []float64, e int32) error {
	el := b.loadModes(w, e, b.increment)
	if err := b.solveModes(w, e); err != nil {
		return err
	}
	b.flowed[e] = el.flowed
	for i := 0; b.moved != nil && i < hourglasses; i++ {
		copy(b.hourglassForces(b.trial, e)[3*i:], el.hourglass.force[i][:])
	}
	b.addModeForces(w, dst, e)
	return nil
}

// committedStresses follows loadModes.
func (b *Body) committedStresses(el *incompatible, e int32) {
	for q := range hexPoints {
		el.stresses[q] = *b.State(e, q).Stress()
		if b.moved != nil {
			el.stresses[q] = finite.Transform(&el.undone[q], *b.finitePoint(b.committed, e, q).Kirchhoff())
		}
	}
}

// addModeForces adds the forces of the element's stresses, and overwrites those.
func (b *Body) addModeForces(w *worker, dst []float64, e int32) {
	el := w.incompatible
	el.condense(&el.stresses, b.history(b.committed, e).load)
	for q, stress := range el.stresses {
		if b.moved != nil {
			back, _ := el.gradient[q].Inverse()
			w.follow(q, &back)
			stress = finite.Transform(&el.gradient[q], stress)
		}
		*(*tensor.Sym)(w.flat[6*q:]) = stress
	}
	w.addForces(dst, w.flat[:], 6)
	if b.moved != nil {
		el.hourglass.addForces(dst, w.nodes)
	}
}

// startModes takes ∫ Gᵀσ of the initial stress as a load on the modes. They get no body
// force, so without that load they would flatten a stress that grows with depth.
func (b *Body) startModes(w *worker, e int32) {
	el := w.incompatible
	el.findShapes(&w.kinematics)
	for q := range hexPoints {
		el.stresses[q] = *b.State(e, q).Stress()
	}
	clear(b.committed[b.firstSlot[e]:][hexPoints*b.parts[b.partOf[e]].stride : b.slots(e)])
	*b.history(b.committed, e).load = el.forces(&el.stresses)
}

// ResetModes makes Strains count the incompatible modes from here on, to go with
// displacements that are set to zero. At finite strain it does nothing.
func (b *Body) ResetModes() {
	for e, p := range b.partOf {
		if p >= 0 && b.moved == nil && b.isIncompatible(int32(e)) {
			clear(b.history(b.committed, int32(e)).amplitude[:])
		}
	}
}

// Strains returns the committed strain at an element's points, with its incompatible
// modes. It is that of the displacement at small strain, and ln V at finite strain.
func (b *Body) Strains(p *Probe, e int32, displacement []float64) []tensor.Sym {
	var strains []tensor.Sym
	if b.moved == nil {
		strains = p.Strains(b.mesh, e, displacement)
	} else {
		strains = p.LogStrains(b.mesh, e, b.moved)
	}
	if !b.isIncompatible(e) {
		return strains
	}
	if p.modes == nil {
		p.modes = new(modes)
	}
	p.modes.findShapes(&p.kinematics)
	for q := range strains {
		extra := p.modes.strain(q, b.history(b.committed, e).amplitude)
		if b.moved == nil {
			strains[q] = strains[q].Add(extra)
			continue
		}
		f := p.gradientAt(q)
		f, _ = finite.Enhance(&f, extra)
		strains[q] = finite.LogStretch(&f)
	}
	return strains
}
