package nonlinear

import (
	"errors"
	"fmt"
)

// Reason is why an attempt at an increment failed.
type Reason uint8

// The reasons.
const (
	Undefined   Reason = iota // the equations could not be evaluated
	Overflowed                // the residual is not a finite number
	Unbounded                 // the increment grew without bound
	Diverged                  // the residual grew
	Stagnated                 // the residual stopped falling
	Inaccurate                // it did so in a linear problem, so the linear solves are at fault
	LinearSolve               // the linear solver made no headway
	Rounding                  // rounding keeps the residual too large to accept
)

// Failure says that one attempt found no solution. Another size of increment may; any other error ends the run.
type Failure struct {
	Reason     Reason
	Err        error   // for Undefined and LinearSolve
	Residual   float64 // relative
	Iterations int
	Where      string // from Problem.Locate
}

func (f *Failure) Error() string {
	if f.Err != nil {
		return f.Err.Error()
	}
	return fmt.Sprintf("the relative residual is %.3g after %d iterations", f.Residual, f.Iterations)
}

// AsFailure separates an attempt that found no solution from an error that ends the run.
func AsFailure(err error) (*Failure, bool) { return errors.AsType[*Failure](err) }

// IsFailure reports whether err is a *Failure.
func IsFailure(err error) bool {
	_, is := AsFailure(err)
	return is
}
