package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"example.com/fem/internal/deck"
	"example.com/fem/internal/hook"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/output/results"
)

// processes is the MPI ranks that run a deck. The zero value is this process alone.
type processes struct {
	hook.Cluster
	// The rest is nil without MPI.
	unusedOptions func() []string
	interrupt     func()
	finish        func() error
}

// onRanks runs a command, with the other ranks if a launcher has started it or there
// are options for PETSc. Its error is then the same on all, and the leader has printed it.
func onRanks(options []string, command func(processes) error) error {
	p, err := join(ranks.Launched(os.Getenv), options)
	if err != nil {
		return err
	}
	if p.World == nil {
		return command(p)
	}
	p.World.Checksum(func(w io.Writer) { fmt.Fprintln(w, version(), os.Args[1:], os.Getenv("PETSC_OPTIONS")) })
	err = conclude(p.World, guard(func() error { return command(p) }))
	if p.World.Leads() {
		tell(err)
	}
	if finishErr := p.finish(); err == nil {
		return finishErr
	}
	return told{err}
}

// console returns one that prints only on the leading rank.
func (p processes) console(quiet bool) *console {
	if p.World.Leads() {
		return newConsole(quiet)
	}
	return &console{out: io.Discard, messages: io.Discard, log: func(string) {}}
}

func (p processes) runDeck(ctx context.Context, path string, s deck.Settings) error {
	s.Cluster = p.Cluster
	run := func(s deck.Settings) error { return guard(func() error { return deck.Run(ctx, path, s) }) }
	if p.World == nil { // MPI must stay on this goroutine
		return runInterruptible(ctx, s, run)
	}
	err := run(s)
	if err == nil && !s.CheckOnly {
		for _, option := range p.unusedOptions() {
			s.Host.Warn(fmt.Sprintf("PETSc never read the option %s; is it misspelt, or for a solver that was not used?", option))
		}
	}
	return err
}

// told is an error that the user has been shown.
type told struct{ error }

func (t told) Unwrap() error { return t.error }

// rankError is the error of the first rank that failed, as every rank is told it.
type rankError struct {
	Status  results.Status
	Message string
}

func (v rankError) Error() string { return v.Message }

// conclude ends a task on every rank, with the same error if any has an error.
func conclude(w *ranks.World, err error) error {
	if w == nil {
		return err
	}
	rank, v := ranks.Conclude(w, err, func(err error) rankError {
		if status, ok := engineStatus(err); ok {
			return rankError{status, err.Error()}
		}
		return rankError{statusOf(err), describe(err)}
	})
	if v.Status == results.Done {
		return nil
	}
	if w.Broken() != nil && rank > 0 {
		v.Message += fmt.Sprintf(" (on rank %d)", rank)
	}
	return v
}
