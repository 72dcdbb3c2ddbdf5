//go:build petsc

package petsc

// #include "bridge.h"
import "C"

import (
	"runtime/cgo"
	"unsafe"

	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/linsolve"
)

// coupling is a second field of unknowns, which PETSc's shells call back into Go for.
type coupling struct {
	field  linsolve.Coupling // or nil
	size   int               // this rank's unknowns
	handle cgo.Handle        // of the system

	nodal    []float64 // scratch: three numbers for each node of the part, and then the border's
	panicked any       // in a callback, which must return through PETSc
}

// SetCoupling joins a second field to the system, or with nil takes it away. The method must be GMRES or BiCGSTAB.
//
// The field's unknowns come last in a vector, and are only those that this rank owns; its Size may be zero.
// All ranks call its methods together. Multiply is given the halo's motion too, and AddForce
// must give the forces on the owned nodes, and those on the border alike on every rank.
func (v *Solver) SetCoupling(field linsolve.Coupling) {
	c, size := &v.coupling, 0
	if field != nil {
		size = field.Size()
	}
	if !v.World.Any((field == nil) != (c.field == nil) || size != c.size) {
		c.field = field
		return
	}
	c.release()
	aggregation := nodalMultigrid
	if field != nil {
		aggregation = coupledMultigrid
		*c = coupling{field: field, size: size, handle: cgo.NewHandle(v.system), nodal: make([]float64, 3*len(v.numbers)+v.borderSize)}
	}
	v.setDefaults(v.prefix, aggregation)
	v.choosePreconditioner()
	v.compose()
}

func (c *coupling) release() {
	if c.field != nil {
		c.handle.Delete()
	}
	*c = coupling{}
}

func (c *coupling) resumePanic() {
	if c.panicked != nil {
		panic(c.panicked)
	}
}

// entries is this rank's part of one of PETSc's whole vectors. Only the first rank has the border's.
type entries struct{ owned, border, coupled []float64 }

func (y *system) split(array *C.double) entries {
	rows, border := 3*y.owned(), 0
	if y.World.Leads() {
		border = y.borderSize
	}
	v := unsafe.Slice((*float64)(array), rows+border+y.coupling.size)
	return entries{v[:rows], v[rows:][:border], v[rows+border:]}
}

// addForce adds a multiple of the forces of the field's unknowns p to the nodes and the border.
func (y *system) addForce(dst entries, multiple float64, p []float64) {
	force := y.coupling.nodal
	clear(force)
	y.coupling.field.AddForce(force, multiple, p)
	for i := range dst.owned {
		dst.owned[i] += force[i]
	}
	for i := range dst.border {
		dst.border[i] += force[3*len(y.numbers)+i]
	}
}

// callBack runs a task for PETSc, and keeps a panic until PETSc has returned.
func callBack(handle C.uintptr_t, task func(*system)) (failed C.int) {
	y := cgo.Handle(handle).Value().(*system)
	defer func() {
		y.coupling.panicked = recover()
		failed = flag(y.coupling.panicked != nil)
	}()
	task(y)
	y.World.Synchronise() // so that no rank goes back into PETSc to wait for one that has failed
	return 0
}

// femMultiplyCoupling adds the field's part to a product, which holds that of the matrix and its border.
//
//export femMultiplyCoupling
func femMultiplyCoupling(handle C.uintptr_t, vector, product *C.double) C.int {
	return callBack(handle, func(y *system) {
		x, dst := y.split(vector), y.split(product)
		y.addForce(dst, 1, x.coupled)
		motion := y.coupling.nodal
		copy(motion, x.owned)
		y.Share(motion)
		if border := motion[3*len(y.numbers):]; len(border) > 0 {
			clear(border)
			copy(border, x.border)
			y.World.Reduce(border, ranks.Add)
		}
		y.coupling.field.Multiply(dst.coupled, motion, x.coupled)
	})
}

// femPreconditionCoupling finds the field's part of a correction, and takes its forces from the residual.
//
//export femPreconditionCoupling
func femPreconditionCoupling(handle C.uintptr_t, residual, correction *C.double) C.int {
	return callBack(handle, func(y *system) {
		r, dst := y.split(residual), y.split(correction)
		y.coupling.field.Precondition(dst.coupled, r.coupled)
		y.addForce(r, -1, dst.coupled)
	})
}
