package deck

import (
	"context"
	"errors"
	"fmt"

	"example.com/fem"
	"example.com/fem/internal/deck/sandbox"
)

// Error is the type of every error that Run returns. Its Cause, which Unwrap
// gives, is a *fem.NotConverged, the context's error, an error of the Host
// or of an Observer, or nil.
type Error = sandbox.Error

// The kinds of error, which say whose fault it is.
const (
	Raised   = sandbox.Raised   // the deck's own error or assert
	BadInput = sandbox.BadInput // a mistake in the deck, or in a file that it reads
	Internal = sandbox.Internal // a fault of the program, or the failure that Cause holds
)

// fromModel gives a kind to an error of a model, which names its own line.
func fromModel(err error) error {
	if err == nil {
		return nil
	}
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	_, stalled := errors.AsType[*fem.NotConverged](err)
	if stalled || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return passOn(err)
	}
	return &Error{Kind: BadInput, Message: err.Error(), Cause: err}
}

// passOn wraps an error that is no mistake in the deck. The caller of Run sorts it by its Cause.
func passOn(err error) error {
	if err == nil {
		return nil
	}
	return &Error{Kind: Internal, Message: err.Error(), Cause: err}
}

// stopped wraps an interruption or a failure to converge, whose cause sets the exit status.
func (r *runner) stopped(where, function string, cause error) error {
	if r.ctx.Err() != nil {
		return passOn(r.ctx.Err())
	}
	return &Error{Kind: Internal, Message: fmt.Sprintf("%s: %s: %v", where, function, cause), Cause: cause, Function: function}
}
