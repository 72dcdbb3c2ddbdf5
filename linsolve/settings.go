// Package linsolve solves sparse linear systems by preconditioned Krylov methods.
//
// A Matrix is made of 3x3 blocks, and a Solver serves a sequence of systems that
// share its pattern, as in Newton's method. SolveCSR solves a single system in
// scalar compressed rows.
//
// Success is judged by the true residual. No threshold depends on units or on
// the clock: the same input on the same number of threads gives the same bits.
package linsolve

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/fem/internal/algebra/amg"
	"example.com/fem/tensor"
)

// The ways in which a solve fails. Test for them with errors.Is.
var (
	// ErrStalled means that the residual stopped falling above the tolerance.
	ErrStalled = errors.New("linsolve: the iteration stalled")
	// ErrIterationLimit means that Settings.MaxIterations was reached.
	ErrIterationLimit = errors.New("linsolve: the iteration limit was reached")
	// ErrIndefinite means that CG was asked for and does not apply.
	ErrIndefinite = errors.New("linsolve: the system is not positive definite")
	// ErrNotFinite means that the system holds a NaN or an infinity, or that its solution would.
	ErrNotFinite = errors.New("linsolve: a number is not finite")
	// ErrPreconditioner means that the preconditioner cannot be built from these values.
	ErrPreconditioner = errors.New("linsolve: the preconditioner cannot be built")
)

// Method is a Krylov method.
type Method int

// The Krylov methods.
const (
	// Auto is CG if Settings.Symmetric is set, and otherwise GMRES. It goes on
	// by GMRES if the system proves indefinite.
	Auto Method = iota
	// CG is conjugate gradients, for symmetric positive definite systems.
	CG
	// GMRES is flexible, restarted GMRES, for any system.
	GMRES
	// BiCGSTAB takes less memory than GMRES and is less robust. An iteration
	// applies the matrix and the preconditioner twice.
	BiCGSTAB
)

// String returns the name in lower case.
func (m Method) String() string { return nameOf(int(m), "auto", "cg", "gmres", "bicgstab") }

// Preconditioner is a kind of preconditioner.
type Preconditioner int

// The kinds of preconditioner.
const (
	// AutoPreconditioner chooses between AMG and Factor by their estimated time
	// and memory, and changes to Factor if AMG proves slow or stalls.
	AutoPreconditioner Preconditioner = iota
	// AMG is smoothed-aggregation multigrid.
	AMG
	// ILU is the incomplete block factorisation with no fill. It runs on one thread.
	ILU
	// Jacobi inverts the diagonal blocks.
	Jacobi
	// Factor is a sparse LDL' or LU factorisation, in single precision for as
	// long as that is enough.
	Factor
)

// String returns the name in lower case.
func (p Preconditioner) String() string {
	return nameOf(int(p), "auto", "amg", "ilu", "jacobi", "factor")
}

func nameOf(i int, names ...string) string {
	if i < 0 || i >= len(names) {
		return fmt.Sprintf("unknown(%d)", i)
	}
	return names[i]
}

// Settings configure a Solver. The zero value is GMRES with AutoPreconditioner.
type Settings struct {
	Method         Method
	Preconditioner Preconditioner
	// Symmetric promises that the matrix and any border are symmetric. Method CG implies it.
	Symmetric bool
	// NearNull holds up to six vectors that the matrix nearly annihilates, for
	// multigrid. Nil means the three that repeat one unit vector in every block.
	NearNull [][]float64
	// Coordinates holds a place for each block row. With no NearNull, multigrid
	// then uses the three translations and three rotations of these points.
	// They also help to order a factorisation.
	Coordinates []tensor.Vec
	// Parents lists, for each block row that is a midside node of a quadratic
	// element, the rows of the corners that it lies at the mean of. Multigrid
	// then coarsens to the corners first. It may be nil, and a corner's list is empty.
	Parents [][]int32
	// NearlySingular says that many such systems will follow, as when soil fails. That favours a factor,
	// and has multigrid follow the matrix closely and start from the last solutions.
	NearlySingular bool
	// MaxIterations bounds one solve. Zero means 2,000 with AMG or Factor, and 50,000 otherwise.
	MaxIterations int
}

// Result tells how a solve went, whether or not it succeeded.
type Result struct {
	Iterations     int
	Residual       float64        // |b - A x| / |b|, formed from the x returned
	Method         Method         // the last one used; never Auto
	Preconditioner Preconditioner // the last one used; never AutoPreconditioner
	Setup          time.Duration  // spent on building the preconditioner
	Renewals       int            // how often it was built or rebuilt
	Zone           int            // the block rows that were factorised beside multigrid; see SetReference
	// Multiplying and Preconditioning are the times of the iterations' products and of their preconditioner.
	Multiplying, Preconditioning time.Duration
}

const maxNearNull = 6

func (s *Settings) check(a *Matrix) error {
	switch {
	case s.Method < Auto || s.Method > BiCGSTAB:
		return fmt.Errorf("linsolve: the method is %v", s.Method)
	case s.Preconditioner < AutoPreconditioner || s.Preconditioner > Factor:
		return fmt.Errorf("linsolve: the preconditioner is %v", s.Preconditioner)
	case s.MaxIterations < 0:
		return fmt.Errorf("linsolve: MaxIterations is %d, below zero", s.MaxIterations)
	case len(s.NearNull) > maxNearNull:
		return fmt.Errorf("linsolve: there are %d near-null vectors, more than %d", len(s.NearNull), maxNearNull)
	case len(s.Coordinates) > 0 && 3*len(s.Coordinates) != a.size:
		return fmt.Errorf("linsolve: %d points do not give %d unknowns at three each", len(s.Coordinates), a.size)
	}
	for i, point := range s.Coordinates {
		if slices.ContainsFunc(point[:], notFinite) {
			return fmt.Errorf("%w: point %d is at %v", ErrNotFinite, i, point)
		}
	}
	if err := amg.CheckParents(s.Parents, a.blocks.Rows()); err != nil {
		return fmt.Errorf("linsolve: %w", err)
	}
	return checkVectors("near-null vector", s.NearNull, a.size)
}

func checkVectors(what string, vectors [][]float64, size int) error {
	for j, v := range vectors {
		if len(v) != size {
			return fmt.Errorf("linsolve: %s %d has %d entries, not %d", what, j, len(v), size)
		}
		if i := slices.IndexFunc(v, notFinite); i >= 0 {
			return fmt.Errorf("%w: entry %d of %s %d is %v", ErrNotFinite, i, what, j, v[i])
		}
	}
	return nil
}
