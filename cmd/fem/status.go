package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"example.com/fem"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/deck"
	"example.com/fem/internal/lab"
	"example.com/fem/internal/lab/fit"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/output/results"
)

// badInput marks a mistake on the command line, or in a file that it names.
type badInput struct{ error }

// unwritable marks err, if there is one, as a failure to write to standard output.
func unwritable(err error) error {
	if err == nil {
		return nil
	}
	return &results.WriteError{Path: "to standard output", Err: err}
}

// guard turns a panic in f into an error, so that what was computed can be kept.
func guard(f func() error) (err error) {
	defer func() {
		value := recover()
		if shortage, ok := value.(*memory.Shortage); ok {
			err = shortage
		} else if value != nil {
			err = fmt.Errorf("%v\n%s", value, debug.Stack())
		}
	}()
	return f()
}

func is[E error](err error) bool {
	var target E
	return errors.As(err, &target)
}

// statusOf sorts an error by its cause. One that nothing accounts for is the program's fault.
func statusOf(err error) results.Status {
	fromDeck, _ := errors.AsType[*deck.Error](err)
	fromRank, relayed := errors.AsType[rankError](err)
	switch {
	case err == nil:
		return results.Done
	case relayed:
		return fromRank.Status
	case is[*results.WriteError](err):
		return results.WriteFailed
	case errors.Is(err, context.Canceled):
		return results.Interrupted
	case is[*fem.NotConverged](err), is[*lab.Stalled](err), is[*fit.NotConverged](err):
		return results.NotConverged
	case is[badInput](err), is[*memory.Shortage](err), errors.Is(err, ranks.ErrInputDiffers), is[*results.Refusal](err), fromDeck != nil && fromDeck.Kind == deck.BadInput:
		return results.BadInput
	case fromDeck != nil && fromDeck.Kind == deck.Raised:
		return results.DeckError
	}
	return results.InternalFault
}

func exitStatus(err error) int {
	switch statusOf(err) {
	case results.Done:
		return 0
	case results.BadInput:
		return 2
	case results.NotConverged:
		return 3
	case results.Interrupted:
		return 130
	default:
		return 1
	}
}

// describe returns what to tell the user of err.
func describe(err error) string {
	if v, relayed := err.(rankError); relayed { //nolint:errorlint // one joined to another error is told with it
		return v.Message
	}
	switch statusOf(err) {
	case results.Done:
		return ""
	case results.Interrupted:
		return "interrupted"
	case results.InternalFault:
		return "internal fault; please report it, with the deck: " + err.Error()
	default:
		return err.Error()
	}
}
