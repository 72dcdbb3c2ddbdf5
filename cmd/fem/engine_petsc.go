//go:build petsc

package main

import (
	"errors"
	"os"

	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/internal/mpi/petsc"
	"example.com/fem/internal/output/results"
)

func engineVersion() string { return " with PETSc " + petsc.Version() }

// join starts PETSc under a launcher, or if it is given options. Otherwise the
// build's own solvers are the faster.
func join(launched int, options []string) (processes, error) {
	if launched == 0 && len(options) == 0 {
		return processes{}, nil
	}
	session, err := petsc.Start(options, func(err error) {
		tell(rankError{Message: err.Error()})
		os.Exit(1)
	})
	if err != nil {
		return processes{}, badInput{err}
	}
	cluster := system.Cluster{
		World:           session.World,
		NewSolver:       func(share rows.System) system.CoupledSolver { return session.NewSolver(share) },
		NewScalarSolver: func(share rows.Scalar) rows.ScalarSolver { return session.NewScalarSolver(share) },
	}
	return processes{cluster, session.Unused, session.Interrupt, session.Finish}, nil
}

// engineStatus reports whether an error is PETSc's, and if so whose fault it is.
func engineStatus(err error) (results.Status, bool) {
	fault, ok := errors.AsType[*petsc.Error](err)
	if ok && fault.Refusal {
		return results.BadInput, true
	}
	return results.InternalFault, ok
}
