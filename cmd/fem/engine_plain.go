//go:build !petsc

package main

import (
	"errors"
	"fmt"

	"example.com/fem/internal/output/results"
)

const petscBuild = "the build with PETSc: go build -tags petsc ./cmd/fem"

func engineVersion() string { return "" }

// join refuses to be one of several ranks, each of which would solve the whole model into the same folder.
func join(launched int, options []string) (processes, error) {
	switch {
	case launched > 1:
		return processes{}, badInput{fmt.Errorf("this build runs on one process, and was started on %d MPI ranks; those need %s", launched, petscBuild)}
	case len(options) > 0:
		return processes{}, badInput{errors.New("the options after -- are for PETSc, and need " + petscBuild)}
	}
	return processes{}, nil
}

func engineStatus(error) (results.Status, bool) { return "", false }
