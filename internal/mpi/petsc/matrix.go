//go:build petsc

package petsc

// #include "bridge.h"
import "C"

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/linsolve"
)

// system is PETSc's copy of a rank's rows, with its vectors.
type system struct {
	*Session
	rows.System
	c              *C.FemSystem // PETSc keeps its address
	start, columns []int32      // of the owned block rows
	border         *linsolve.Border
}

func (s *Session) newSystem(share rows.System) *system {
	y := &system{Session: s, System: share, c: (*C.FemSystem)(C.calloc(1, C.sizeof_FemSystem)), start: make([]int32, share.Owned+1)}
	for n := range share.Owned {
		columns, _ := share.Matrix.Row(n)
		y.columns = append(y.columns, columns...)
		y.start[n+1] = int32(len(y.columns))
	}
	s.World.Meet()
	s.check(C.fem_create(y.c, C.int(share.Owned), C.int(len(share.Rows)), ints(y.start), ints(y.columns), ints(share.Rows), y.fixed(),
		(*C.double)(&share.Mesh.Nodes()[0][0]), C.int(share.Border), flag(share.Settings.Symmetric), text(share.Prefix)))
	return y
}

func (y *system) fixed() *C.uchar { return (*C.uchar)(unsafe.Pointer(&y.Fixed[0])) }

// fill takes the present values of the matrix and the border.
func (y *system) fill() {
	y.check(C.fem_fill(y.c, C.int(y.Owned), ints(y.start), ints(y.columns), ints(y.Rows), y.fixed(), doubles(y.Matrix.Values())))
	for j := range y.Border {
		y.check(C.fem_border_set(y.c, C.int(j), doubles(y.border.Columns[j]), doubles(y.border.Rows[j]), doubles(y.border.Corner[j])))
	}
}

// eliminateBorder fits the border's preconditioner to the matrix's. With a singular
// complement the border is only scaled, and the iteration judges whether there is a solution.
func (y *system) eliminateBorder() {
	k := y.Border
	if k == 0 {
		return
	}
	schur, inverse := mat.NewDense(k, k, nil), mat.NewDense(k, k, unsafe.Slice((*float64)(y.c.inverse), k*k))
	y.check(C.fem_border_schur(y.c, doubles(schur.RawMatrix().Data)))
	if size := mat.Norm(schur, 2); size > 0 && !math.IsInf(size, 1) && inverse.Inverse(schur) == nil {
		return
	}
	inverse.Zero()
	for j := range k {
		inverse.Set(j, j, 1/y.border.Corner[j][j])
	}
}

// Share gives the halo of a nodal vector its owners' values.
func (y *system) Share(v []float64) {
	y.World.Meet()
	y.check(C.fem_share(y.c, doubles(v)))
}

// Close frees what PETSc holds. It is collective.
func (y *system) Close() {
	y.World.Meet()
	y.check(C.fem_destroy(y.c))
	C.free(unsafe.Pointer(y.c))
	y.c = nil
}
