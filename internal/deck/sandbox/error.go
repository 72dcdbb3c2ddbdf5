package sandbox

import (
	"errors"
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Kind says whose fault an Error is.
type Kind int

// The kinds of error.
const (
	Raised   Kind = iota // the deck's own error or assert
	BadInput             // a mistake in the deck, or in a file that it reads
	Internal             // a fault of the program, or the failure that Cause holds
)

// Error is what ends a deck.
type Error struct {
	Kind    Kind
	Message string // complete, beginning with "deck.lua:LINE: " where a line is known
	Cause   error  // may be nil

	Function string // the function of the language that raised it, if one did
}

func (e *Error) Error() string { return e.Message }

func (e *Error) Unwrap() error { return e.Cause }

// Mistake returns bad input at a place such as "deck.lua:12".
func Mistake(where, format string, arguments ...any) *Error {
	return &Error{Kind: BadInput, Message: where + ": " + fmt.Sprintf(format, arguments...)}
}

// Where returns the file and line that the deck has reached, as "deck.lua:12".
func (s *State) Where() string { return s.whereAt(1) }

// whereAt returns the place of the level-th Lua function on the call stack, or "".
func (s *State) whereAt(level int) string {
	for depth := 0; depth < maxCallDepth; depth++ {
		place := s.L.Where(depth)
		if place == "" {
			break
		}
		if !strings.HasPrefix(place, "[G]") {
			level--
			if level == 0 {
				return strings.TrimSuffix(place, ":")
			}
		}
	}
	return ""
}

// Fail records err as the end of the run, unless an earlier error is that, and
// returns the one that is. An error thus keeps its kind and text, however the Go
// code between a callback and the deck wraps it.
func (s *State) Fail(err *Error) *Error {
	if s.failure == nil {
		s.failure = err
	}
	return s.failure
}

// Failure returns the error that has ended the run, or nil.
func (s *State) Failure() *Error { return s.failure }

// Forgive lets the run go on after a failed Call, and reports whether it did.
// Only the error of a Function qualifies: gopher-lua's own detach every closure
// from its live locals.
func (s *State) Forgive(harmless func(*Error) bool) bool {
	if s.failure == nil || s.failure.Function == "" || !harmless(s.failure) {
		return false
	}
	s.failure = nil
	return true
}

// Raise ends the deck with err, from inside a Go function that Lua called.
func (s *State) Raise(err *Error) {
	panic(&lua.ApiError{Type: lua.ApiErrorRun, Object: lua.LString(s.Fail(err).Message)})
}

// Refuse raises bad input at the current line.
func (s *State) Refuse(format string, arguments ...any) {
	s.Raise(Mistake(s.Where(), format, arguments...))
}

// plainWords rewords gopher-lua's errors.
var plainWords = strings.NewReplacer(
	"attempt to call a non-function object", "attempt to call a value that is not a function",
	"attempt to index a non-table object(nil)", "attempt to index a nil value",
	"registry overflow", "stack overflow (too many values at once)",
	"too long to jump.", "a loop or a branch is too long; move its data out of it, or into a function",
	"__unm undefined", "attempt to negate a value that is not a number",
	"cannot perform add operation between", "attempt to add",
	"cannot perform sub operation between", "attempt to subtract",
	"cannot perform mul operation between", "attempt to multiply",
	"cannot perform div operation between", "attempt to divide",
	"cannot perform pow operation between", "attempt to take a power with",
)

func (s *State) classify(err error) *Error {
	if cause := s.L.Context().Err(); cause != nil {
		return &Error{Kind: Internal, Message: "interrupted", Cause: cause}
	}
	var fault *lua.ApiError
	if !errors.As(err, &fault) || fault.Type == lua.ApiErrorPanic {
		return &Error{Kind: Internal, Message: "internal fault: " + err.Error()}
	}
	return &Error{Kind: BadInput, Message: plainWords.Replace(strings.TrimSpace(fault.Object.String()))}
}
