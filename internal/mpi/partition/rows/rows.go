// Package rows describes a rank's share of a linear system, so that the analysis
// can hand one to PETSc without linking it.
package rows

import (
	"example.com/fem/internal/mpi/partition"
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
