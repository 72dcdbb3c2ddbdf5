// Package rows describes a rank's share of a linear system, so that the analysis
// can hand one to PETSc without linking it.
package rows

import (
	"context"

	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/linsolve"
)

// System is a rank's share of a linear system. Its vectors hold three numbers
// for each node of the part, and then the border's unknowns, alike on every rank.
type System struct {
	*partition.Part
	// Matrix spans the part's nodes. Only the rows of those that it owns are read.
	Matrix   *linsolve.Matrix
	Settings linsolve.Settings // its method, preconditioner and symmetry
	Fixed    []bool            // by node: wholly held, and so joined to no other
	Border   int               // unknowns
	Prefix   string            // of its options in PETSc
}

// Scalar is a rank's rows of a symmetric positive definite matrix of single numbers, such as
// a diffusion equation's. Its vectors hold the unknowns that the rank owns, and no halo.
type Scalar struct {
	World *ranks.World
	// Compressed rows. A column is an index in Numbers.
	Start, Columns []int32
	Values         []float64
	// Numbers gives the row in the whole matrix of each owned unknown, and then of each of the halo's.
	Numbers  []int32
	NearNull []float64 // the vector that the matrix nearly annihilates, for multigrid
	Prefix   string    // of its options in PETSc
}

// ScalarSolver solves with a Scalar as a linsolve.Solver would. Its methods are collective.
type ScalarSolver interface {
	Solve(ctx context.Context, x, b []float64, tolerance float64) (linsolve.Result, error)
	Close()
}
