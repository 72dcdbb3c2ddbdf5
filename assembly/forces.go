package assembly

import (
	"math"

	"example.com/fem/constitutive"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/tensor"
)

// worker is one goroutine's scratch space.
type worker struct {
	kinematics
	stiffness
	deformation
	traction [9 * maxPoints]float64 // volume σ_ik dξ_j/dx_k at [9q+3j+i]
	force    [3 * maxNodes]float64
	largest  float64 // element force, in this loop
	tangent  tensor.Tangent
	spare    constitutive.State
	walker   geometry.Walker

	incompatible *incompatible // nil if the body has no such element
}

// Forces takes every point from its committed state to a trial state, by an
// increment of displacement over the time dt, and sets dst to the internal
// forces ∫ Bᵀσ dV. The increment must stay as it is until System.Assemble has
// been called, if it will be. A material's failure is a *PointError.
//
// It returns the largest force that one element puts on one node, to which
// rounding in dst is proportional.
func (b *Body) Forces(dst, increment []float64, dt float64) (largest float64, err error) {
	b.increment, b.timeStep = increment, dt
	memory.Clear(dst)
	for _, w := range b.workers {
		w.largest = 0
	}
	err = b.order.run(func(id int, e int32) error {
		w := b.workers[id]
		if b.isIncompatible(e) {
			return b.incompatibleForces(w, dst, e)
		}
		if b.moved != nil {
			return b.finiteForces(w, dst, e)
		}
		return b.smallForces(w, dst, increment, e)
	})
	for _, w := range b.workers {
		largest = math.Max(largest, w.largest)
	}
	return largest, err
}

// smallForces updates an element at small strain, and adds its forces.
func (b *Body) smallForces(w *worker, dst, increment []float64, e int32) error {
	w.gather(b.mesh, e, increment)
	w.measure()
	w.findStrains()
	if err := b.update(w, e); err != nil {
		return err
	}
	w.addForces(dst, b.trial[b.firstSlot[e]:], b.parts[b.partOf[e]].stateSize)
	return nil
}

// CommittedForces sets dst to the internal forces of the committed states.
func (b *Body) CommittedForces(dst []float64) {
	memory.Clear(dst)
	still := make([]float64, len(b.moved))
	b.Each(func(id int, e int32) {
		w := b.workers[id]
		if b.isIncompatible(e) {
			b.committedStresses(b.loadModes(w, e, nil), e)
			b.addModeForces(w, dst, e)
			return
		}
		if b.moved != nil {
			_ = b.deform(w, e, still) // no motion turns nothing inside out
			b.addFiniteForces(w, dst, b.committed, e)
			return
		}
		w.gather(b.mesh, e, nil)
		w.measure()
		w.addForces(dst, b.committed[b.firstSlot[e]:], b.parts[b.partOf[e]].stateSize)
	})
}

func (b *Body) update(w *worker, e int32) error {
	p := &b.parts[b.partOf[e]]
	first, anyFlowed := b.firstSlot[e], false
	for q := range w.rule.Points {
		last := first + p.stateSize
		flowed, err := p.Material.Update(b.trial[first:last], b.committed[first:last], &w.strain[q], b.timeStep, nil)
		if err != nil {
			return b.pointError(w, e, q, err)
		}
		first, anyFlowed = last, anyFlowed || flowed
	}
	b.flowed[e] = anyFlowed
	return nil
}

// addForces adds the forces of the stresses that lie stride apart in states.
func (w *worker) addForces(dst, states []float64, stride int) {
	points, n := w.rule.Points, len(w.nodes)
	meanTrace := 0.0
	if w.meanDilatation {
		for q := range points {
			s := (*[3]float64)(states[q*stride:])
			meanTrace += w.volume[q] * (s[0] + s[1] + s[2])
		}
		meanTrace /= w.total
	}
	for q := range points {
		s, v, shift := (*tensor.Sym)(states[q*stride:]), w.volume[q], 0.0
		if w.meanDilatation {
			shift = (meanTrace - s[0] - s[1] - s[2]) * (1.0 / 3)
		}
		xx, yy, zz := v*(s[0]+shift), v*(s[1]+shift), v*(s[2]+shift)
		xy, yz, xz := v*halfRoot2*s[3], v*halfRoot2*s[4], v*halfRoot2*s[5]
		inv, t := &w.inverse[q], (*[9]float64)(w.traction[9*q:])
		for j := range 3 {
			x, y, z := inv[j], inv[3+j], inv[6+j]
			t[3*j], t[3*j+1], t[3*j+2] = xx*x+xy*y+xz*z, xy*x+yy*y+yz*z, xz*x+yz*y+zz*z
		}
	}
	kernel.Product(n, 3, 3*points, w.rule.DN, 1, n, w.traction[:], 3, w.force[:], 3)
	largest := w.largest
	for a, node := range w.nodes {
		f, sum := w.force[3*a:3*a+3], dst[3*int(node):3*int(node)+3]
		x, y, z := f[0], f[1], f[2]
		sum[0], sum[1], sum[2] = sum[0]+x, sum[1]+y, sum[2]+z
		if size := math.Abs(x) + math.Abs(y) + math.Abs(z); size > largest {
			largest = size
		}
	}
	w.largest = largest
}

// AddWeight adds the nodal forces of the body's weight to dst.
func (b *Body) AddWeight(dst []float64, gravity tensor.Vec) {
	b.Each(func(id int, e int32) {
		weight := gravity.Scale(b.parts[b.partOf[e]].Density)
		if weight != (tensor.Vec{}) {
			b.workers[id].walker.Element(b.mesh, e, func(p *geometry.Point) { p.Spread(dst, weight.Scale(p.Measure)) })
		}
	})
}

// AddPoreForces adds to dst the push of a pore pressure on the skeleton, ∫ p ∇N dV.
// pressure is called from many goroutines, at the integration points.
func (b *Body) AddPoreForces(dst []float64, pressure func(e int32, x tensor.Vec) float64) {
	b.Each(func(id int, e int32) {
		var positions [maxPoints]tensor.Vec
		var stresses [6 * maxPoints]float64
		w := b.workers[id]
		w.gather(b.mesh, e, nil)
		w.measure()
		w.positions(positions[:])
		for q, x := range positions[:w.rule.Points] {
			p := pressure(e, x)
			stresses[6*q], stresses[6*q+1], stresses[6*q+2] = p, p, p
		}
		w.addForces(dst, stresses[:], 6)
	})
}
