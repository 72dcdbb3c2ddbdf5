//go:build petsc

package petsc

// #include "bridge.h"
import "C"

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/linsolve"
)

// system is PETSc's copy of a rank's rows, with its vectors.
type system struct {
	*Session
	c        *C.FemSystem    // PETSc keeps its address
	part     *partition.Part // whose nodes the vectors cover; nil if they have no halo
	settings linsolve.Settings
	prefix   string
	unknowns float64 // of the whole matrix

	// The owned block rows, as in rows.Scalar.
	start, columns, numbers []int32
	values                  []float64
	fixed                   []bool // or nil

	borderSize int
	border     *linsolve.Border
	coupling   coupling
}

func (s *Session) newNodalSystem(share rows.System) *system {
	y := &system{
		Session: s, part: share.Part, settings: share.Settings, prefix: share.Prefix, unknowns: 3 * float64(len(share.Whole.Nodes())),
		start: make([]int32, share.Owned+1), numbers: share.Rows, values: share.Matrix.Values(), fixed: share.Fixed, borderSize: share.Border,
	}
	for n := range share.Owned {
		columns, _ := share.Matrix.Row(n)
		y.columns = append(y.columns, columns...)
		y.start[n+1] = int32(len(y.columns))
	}
	y.create(3)
	s.check(C.fem_set_rigid_modes(y.c, (*C.double)(&share.Mesh.Nodes()[0][0])))
	return y
}

func (s *Session) newScalarSystem(share rows.Scalar) *system {
	y := &system{
		Session: s, settings: linsolve.Settings{Symmetric: true}, prefix: share.Prefix, unknowns: s.World.Sum(float64(len(share.Start) - 1)),
		start: share.Start, columns: share.Columns, numbers: share.Numbers, values: share.Values,
	}
	if !s.World.Any(len(y.columns) > y.owned()) { // a diagonal matrix has nothing to coarsen
		y.settings.Preconditioner = linsolve.Jacobi
	}
	y.create(1)
	s.check(C.fem_set_near_null(y.c, doubles(share.NearNull)))
	return y
}

func (y *system) create(width int) {
	y.c = (*C.FemSystem)(C.calloc(1, C.sizeof_FemSystem))
	y.World.Synchronise()
	y.check(C.fem_create(y.c, C.int(width), C.int(y.owned()), ints(y.start), ints(y.columns), bytes(y.fixed),
		C.int(y.borderSize), flag(y.settings.Symmetric), text(y.prefix)))
}

func (y *system) owned() int { return len(y.start) - 1 }

func bytes(v []bool) *C.uchar { return (*C.uchar)(unsafe.Pointer(unsafe.SliceData(v))) }

// fill takes the present values of the matrix and the border.
func (y *system) fill() {
	y.check(C.fem_fill(y.c, C.int(y.owned()), ints(y.start), ints(y.columns), ints(y.numbers), bytes(y.fixed), doubles(y.values)))
	for j := range y.borderSize {
		y.check(C.fem_border_set(y.c, C.int(j), doubles(y.border.Columns[j]), doubles(y.border.Rows[j]), doubles(y.border.Corner[j])))
	}
}

// eliminateBorder fits the border's preconditioner to the matrix's. With a singular
// complement the border is only scaled, and the iteration judges whether there is a solution.
func (y *system) eliminateBorder() {
	k := y.borderSize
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
func (y *system) Share(v []float64) { y.part.Share(v, 3) }

// Close frees what PETSc holds. It is collective.
func (y *system) Close() {
	y.World.Synchronise()
	y.check(C.fem_destroy(y.c))
	C.free(unsafe.Pointer(y.c))
	y.c = nil
	y.coupling.release()
}
