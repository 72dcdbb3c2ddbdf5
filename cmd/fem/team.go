package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/deck"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/output/results"
)

// team is the ranks that run a deck. The zero value is this process alone.
type team struct {
	analysis.Cluster
	// The rest is nil without MPI.
	unusedOptions func() []string
	interrupt     func()
	finish        func() error
}

// onRanks runs a command, with the other ranks if a launcher has started it or there
// are options for PETSc. Its error is then the same on all, and the leader has printed it.
func onRanks(options []string, command func(team) error) error {
	t, err := join(ranks.Launched(os.Getenv), options)
	if err != nil {
		return err
	}
	if t.World == nil {
		return command(t)
	}
	t.World.Witness(func(w io.Writer) { fmt.Fprintln(w, version(), os.Args[1:], os.Getenv("PETSC_OPTIONS")) })
	if err = conclude(t.World, guard(func() error { return command(t) })); t.World.Leads() {
		tell(err)
	}
	if finishErr := t.finish(); err == nil {
		return finishErr
	}
	return told{err}
}

// console returns one that speaks only on the leader.
func (t team) console(quiet bool) *console {
	if t.World.Leads() {
		return newConsole(quiet)
	}
	return &console{out: io.Discard, messages: io.Discard, log: func(string) {}}
}

func (t team) runDeck(ctx context.Context, path string, s deck.Settings) error {
	s.Cluster = t.Cluster
	run := func(s deck.Settings) error { return guard(func() error { return deck.Run(ctx, path, s) }) }
	if t.World == nil { // MPI must stay on this goroutine
		return runGated(ctx, s, run)
	}
	err := run(s)
	if err == nil && !s.CheckOnly {
		for _, option := range t.unusedOptions() {
			s.Host.Warn(fmt.Sprintf("PETSc never read the option %s; is it misspelt, or for a solver that was not used?", option))
		}
	}
	return err
}

// told is an error that the user has been shown.
type told struct{ error }

func (t told) Unwrap() error { return t.error }

// verdict is how a task ended on the first rank that failed.
type verdict struct {
	Status  results.Status
	Message string
}

func (v verdict) Error() string { return v.Message }

// conclude ends a task on every rank, with one verdict if any has an error.
func conclude(w *ranks.World, err error) error {
	if w == nil {
		return err
	}
	rank, v := ranks.Conclude(w, err, func(err error) verdict {
		if status, ok := engineStatus(err); ok {
			return verdict{status, err.Error()}
		}
		return verdict{statusOf(err), describe(err)}
	})
	if v.Status == results.Done {
		return nil
	}
	if w.Broken() != nil && rank > 0 {
		v.Message += fmt.Sprintf(" (on rank %d)", rank)
	}
	return v
}
