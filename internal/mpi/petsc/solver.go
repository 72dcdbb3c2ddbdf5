//go:build petsc

package petsc

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"time"

	"example.com/fem/internal/algebra/reuse"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/linsolve"
)

// Solver is the distributed twin of a linsolve.Solver. Every method but SetBorder, Changed and Names is collective.
type Solver struct {
	*system
	method         linsolve.Method
	preconditioner linsolve.Preconditioner
	history        reuse.History
	filled, built  bool
	factorFits     bool // in the ranks' memory

	// What the user's options have settled:
	ownMethod, ownPreconditioner string
	ownTolerance                 float64
	ownLimit                     int
}

// NewSolver returns a solver of rows that need not be filled until the first solve.
func (s *Session) NewSolver(share rows.System) *Solver {
	share.Settings.Symmetric = share.Settings.Symmetric || share.Settings.Method == linsolve.CG
	s.setDefaults(share.Prefix, nodalMultigrid)
	return newSolver(s.newNodalSystem(share))
}

// NewScalarSolver returns a solver of rows that are filled already.
func (s *Session) NewScalarSolver(share rows.Scalar) *Solver {
	s.setDefaults(share.Prefix, scalarMultigrid)
	return newSolver(s.newScalarSystem(share))
}

func newSolver(y *system) *Solver {
	v := &Solver{system: y, preconditioner: cmp.Or(y.settings.Preconditioner, linsolve.AMG)}
	v.ownMethod, _ = v.option(y.prefix, "ksp_type")
	v.ownPreconditioner, _ = v.option(y.prefix, "pc_type")
	// PETSc itself refuses what is no number.
	tolerance, _ := v.option(y.prefix, "ksp_rtol")
	limit, _ := v.option(y.prefix, "ksp_max_it")
	v.ownTolerance, _ = strconv.ParseFloat(tolerance, 64)
	v.ownLimit, _ = strconv.Atoi(limit)
	v.factorFits = v.hasRoomForFactor()
	v.choosePreconditioner()
	v.compose()
	return v
}

// compose makes the Krylov method for the matrix, with its border and any coupled field.
func (v *Solver) compose() {
	v.check(C.fem_compose(v.c, C.uintptr_t(v.coupling.handle), C.int(v.coupling.size), text(v.prefix)))
	v.method = v.firstMethod()
	v.check(C.fem_choose_method(v.c, text(cmp.Or(v.ownMethod, v.methodType(v.method))), 1))
}

func (v *Solver) methodType(m linsolve.Method) string {
	switch {
	case m == linsolve.CG:
		return "cg"
	case m == linsolve.BiCGSTAB:
		return "bcgs"
	case v.coupling.field != nil: // whose preconditioner is itself an iteration
		return "fgmres"
	}
	return "gmres"
}

func (v *Solver) firstMethod() linsolve.Method {
	if v.settings.Symmetric {
		return cmp.Or(v.settings.Method, linsolve.CG)
	}
	return cmp.Or(v.settings.Method, linsolve.GMRES)
}

func (v *Solver) useMethod(m linsolve.Method) {
	if m != v.method {
		v.method = m
		v.check(C.fem_choose_method(v.c, text(v.methodType(m)), 0))
	}
}

func (v *Solver) choosePreconditioner() {
	kind := map[linsolve.Preconditioner]string{linsolve.AMG: "gamg", linsolve.ILU: "bjacobi", linsolve.Jacobi: "pbjacobi", linsolve.Factor: "lu"}[v.preconditioner]
	if kind == "lu" && v.settings.Symmetric {
		kind = "cholesky"
	}
	v.check(C.fem_choose_preconditioner(v.c, text(cmp.Or(v.ownPreconditioner, kind))))
	v.check(C.PCSetFromOptions(v.c.pc))
	v.built = false
}

// SetBorder gives the system's border, whose slices are read when it is next filled.
func (v *Solver) SetBorder(b *linsolve.Border) { v.border, v.filled = b, false }

// Changed tells the solver that the matrix was refilled. The old preconditioner
// goes on serving for as long as that is cheaper than a new one.
func (v *Solver) Changed() {
	v.filled = false
	v.history.MatrixChanged()
}

// Names returns our names for the method and the preconditioner, or the user's choice of PETSc's.
func (v *Solver) Names(r linsolve.Result) (method, preconditioner string) {
	return cmp.Or(v.ownMethod, r.Method.String()), cmp.Or(v.ownPreconditioner, r.Preconditioner.String())
}

// Solve iterates from x = 0 until |b - A x| <= tolerance |b|, and gives the halo
// of x its values too. If it fails, x is the best iterate found. x may be b.
func (v *Solver) Solve(ctx context.Context, x, b []float64, tolerance float64) (r linsolve.Result, err error) {
	v.World.Synchronise()
	border, coupled := len(b)-v.coupling.size-v.borderSize, len(b)-v.coupling.size // where their unknowns begin
	var size C.double
	v.check(C.fem_load(v.c, doubles(b), doubles(b[border:]), doubles(b[coupled:]), &size))
	switch start := float64(size); {
	case math.IsNaN(start) || math.IsInf(start, 0):
		r.Residual, err = 1, fmt.Errorf("%w: the right-hand side", linsolve.ErrNotFinite)
	case start > 0:
		err = v.converge(ctx, &r, start, cmp.Or(v.ownTolerance, tolerance))
	}
	v.check(C.fem_unload(v.c, doubles(x), doubles(x[border:]), doubles(x[coupled:])))
	v.Share(x)
	r.Method, r.Preconditioner = v.method, v.preconditioner
	if err != nil {
		method, preconditioner := v.Names(r)
		err = fmt.Errorf("%w (%s with %s, residual %.3g after %d iterations)", err, method, preconditioner, r.Residual, r.Iterations)
	}
	return r, err
}

// converge goes on from the best iterate: with a fresh preconditioner if an old one
// fails, by GMRES if CG does not apply, and with a factor if multigrid is too slow.
func (v *Solver) converge(ctx context.Context, r *linsolve.Result, start, tolerance float64) error {
	r.Residual = 1
	v.useMethod(v.firstMethod())
	for renew := v.history.ShouldRebuild(1 / tolerance); ; {
		r.Setup += v.prepare(renew)
		residual, before := C.double(r.Residual*start), r.Residual
		var iterations, reason C.int
		code := C.fem_iterate(v.c, C.double(tolerance/before), C.int(v.limit(before/tolerance)), &residual, &iterations, &reason)
		v.coupling.resumePanic()
		v.check(code)
		r.Residual, r.Iterations = float64(residual)/start, r.Iterations+int(iterations)
		v.history.Record(int(iterations), before/r.Residual, r.Residual <= tolerance)
		v.World.Synchronise() // so that another rank's interrupt ends ctx here too
		indefinite := reason == C.KSP_DIVERGED_INDEFINITE_MAT || reason == C.KSP_DIVERGED_INDEFINITE_PC
		renew = v.history.Stale()
		switch {
		case r.Residual <= tolerance || ctx.Err() != nil:
			return ctx.Err()
		case reason > 0 && r.Residual < 0.5*before: // its own estimate had drifted from the true residual
			renew = false
		case renew:
		case indefinite && v.settings.Method == linsolve.Auto && v.ownMethod == "" && v.method == linsolve.CG:
			v.useMethod(linsolve.GMRES)
		case reason < 0 && v.mayFactorise(): // a positive reason means that rounding allows no better
			v.preconditioner = linsolve.Factor
			v.choosePreconditioner()
		case indefinite:
			return linsolve.ErrIndefinite
		case reason == C.KSP_DIVERGED_PC_FAILED:
			return linsolve.ErrPreconditioner
		default:
			return linsolve.ErrStalled
		}
	}
}

// prepare brings PETSc's matrix and preconditioner up to date, and returns the time that took.
func (v *Solver) prepare(renew bool) time.Duration {
	began, renew := time.Now(), renew || !v.built
	if !v.filled {
		v.fill()
	}
	if renew {
		v.check(C.fem_renew(v.c))
		v.history = reuse.History{SetupCost: v.price()}
	}
	if renew || !v.filled {
		v.eliminateBorder()
	}
	v.filled, v.built = true, true
	return time.Since(began)
}

// Costs come from the size alone, so that every rank and every run makes the same choices.
// They are those of a cube, which no other shape exceeds by much.

// price returns about how many iterations take as long as a renewal.
func (v *Solver) price() float64 {
	switch {
	case v.ownPreconditioner != "" || v.preconditioner == linsolve.AMG || v.preconditioner == linsolve.ILU:
		return 10
	case v.preconditioner == linsolve.Factor:
		return 5 + 0.02*math.Pow(v.unknowns, 2.0/3)
	}
	return 0
}

func (v *Solver) limit(reduction float64) int {
	const multigridLimit = 4000
	switch {
	case v.ownLimit > 0:
		return v.ownLimit
	case v.history.Stale():
		return v.history.IterationLimit(reduction)
	case v.mayFactorise(): // until a factor would have been cheaper
		return int(min(150+3e-3*v.unknowns, multigridLimit))
	case v.ownPreconditioner == "" && v.preconditioner == linsolve.Factor:
		return 100
	case v.ownPreconditioner == "" && v.preconditioner == linsolve.AMG:
		return multigridLimit
	}
	return 50000
}

// mayFactorise reports whether the choice is ours, and there is room for a factor.
func (v *Solver) mayFactorise() bool {
	return v.settings.Preconditioner == linsolve.AutoPreconditioner && v.ownPreconditioner == "" && v.preconditioner == linsolve.AMG && v.factorFits
}

// hasRoomForFactor reports whether one would take at most half of every rank's memory.
func (v *Solver) hasRoomForFactor() bool {
	const bytesPerEntry = 32 // both triangles, and as much again of work space
	w := v.World
	share := -w.Max(-float64(cmp.Or(memory.Share(w.OnHost()), 8e9/int64(w.OnHost()))))
	return bytesPerEntry*18*math.Pow(v.unknowns, 4.0/3)/float64(w.Size()) < share/2
}
