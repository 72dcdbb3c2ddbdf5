package schema

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/deck/sandbox"
)

// Callback is a function of the deck. It may be called only from the deck's
// goroutine. Its errors are *sandbox.Error, and end the run even if they are dropped, except as Sample says.
type Callback struct {
	binder   *binder
	function *lua.LFunction
	origin   string // where the function is written
	owner    string // what it was given to
}

// Func is a function with those parameters, read as *Callback.
func Func(parameters string) Type {
	return Type{Text: "a function(" + parameters + ")", shape: functionShape(parameters), read: func(c *Call, _ string, v lua.LValue) (any, bool) {
		f, ok := v.(*lua.LFunction)
		if !ok {
			return nil, false
		}
		origin := c.Where
		if !f.IsG {
			origin = fmt.Sprintf("%s:%d", f.Proto.SourceName, f.Proto.LineDefined)
		}
		return &Callback{binder: c.binder, function: f, origin: origin, owner: c.name}, true
	}}
}

// For returns f with a more exact name, in messages, for what it was given to.
func (f Callback) For(owner string) *Callback {
	f.owner = owner
	return &f
}

func (f *Callback) push(arguments []float64) {
	l := f.binder.state.L
	l.Push(f.function)
	for _, x := range arguments {
		l.Push(lua.LNumber(x))
	}
}

// call leaves the results on the stack.
func (f *Callback) call(results int, arguments []float64) error {
	f.push(arguments)
	return f.binder.state.Call(len(arguments), results)
}

// callOn leaves on the stack the result for one object or record.
func (f *Callback) callOn(argument any) error {
	state := f.binder.state
	state.L.Push(f.function)
	state.L.Push(f.binder.value(argument))
	return state.Call(1, 1)
}

// subject names one call of the function.
func (f *Callback) subject(arguments []float64) string {
	text := "the function given to " + f.owner
	if len(arguments) == 0 {
		return text
	}
	numbers := make([]string, len(arguments))
	for i, x := range arguments {
		numbers[i] = fmt.Sprintf("%.6g", x)
	}
	return text + ", called with (" + strings.Join(numbers, ", ") + "),"
}

func (f *Callback) mistake(arguments []float64, got, want string) *sandbox.Error {
	return sandbox.Mistake(f.origin, "%s returned %s; it must return %s", f.subject(arguments), got, want)
}

func (f *Callback) wrongResult(arguments []float64, got, want string) error {
	return f.binder.state.Fail(f.mistake(arguments, got, want))
}

// takeNumbers pops finite numbers into dst.
func (f *Callback) takeNumbers(dst, arguments []float64) error {
	l := f.binder.state.L
	defer l.Pop(len(dst))
	for i := range dst {
		v := l.Get(i - len(dst))
		x, ok := finite(v)
		switch {
		case ok:
			dst[i] = x
		case len(dst) == 1:
			return f.wrongResult(arguments, describe(v), "a finite number")
		default:
			return f.wrongResult(arguments, fmt.Sprintf("%s as value %d", describe(v), i+1), fmt.Sprintf("%d finite numbers", len(dst)))
		}
	}
	return nil
}

// Numbers calls the function, which must fill dst with finite numbers.
func (f *Callback) Numbers(dst []float64, arguments ...float64) error {
	if err := f.call(len(dst), arguments); err != nil {
		return err
	}
	return f.takeNumbers(dst, arguments)
}

// Sample calls the function for a finite number. Its error may be dropped, since the solver also reads a load at times that it does not need.
func (f *Callback) Sample(arguments ...float64) (float64, error) {
	f.push(arguments)
	if err := f.binder.state.Try(len(arguments), 1); err != nil {
		return 0, err
	}
	l := f.binder.state.L
	v := l.Get(-1)
	l.Pop(1)
	x, ok := finite(v)
	if !ok {
		return 0, f.mistake(arguments, describe(v), "a finite number")
	}
	return x, nil
}

// Measure calls the function on an object, for a finite number.
func (f *Callback) Measure(object Object) (float64, error) {
	if err := f.callOn(object); err != nil {
		return 0, err
	}
	var result [1]float64
	err := f.takeNumbers(result[:], nil)
	return result[0], err
}

// Holds calls a predicate. It refuses a number, which Lua would take for true even when 0.
func (f *Callback) Holds(arguments ...float64) (bool, error) {
	if err := f.call(1, arguments); err != nil {
		return false, err
	}
	l := f.binder.state.L
	v := l.Get(-1)
	l.Pop(1)
	if v.Type() != lua.LTBool && v.Type() != lua.LTNil {
		return false, f.wrongResult(arguments, describe(v), "true or false")
	}
	return lua.LVAsBool(v), nil
}

// Result calls the function for a value of type t, which reads as T.
func Result[T any](f *Callback, t Type, arguments ...float64) (result T, err error) {
	if err := f.call(1, arguments); err != nil {
		return result, err
	}
	return takeResult[T](f, t, arguments)
}

// ResultOf is Result for a function of one record.
func ResultOf[T any](f *Callback, t Type, argument *Record) (result T, err error) {
	if err := f.callOn(argument); err != nil {
		return result, err
	}
	return takeResult[T](f, t, nil)
}

// takeResult pops a value of type t.
func takeResult[T any](f *Callback, t Type, arguments []float64) (result T, err error) {
	state := f.binder.state
	returned := state.L.Get(-1)
	state.L.Pop(1)
	c := &Call{Where: f.origin, binder: f.binder, subject: func() string { return f.subject(arguments) + " returned a bad value" }}
	// Checks raise their errors, so this one needs a protected call around it.
	state.L.Push(state.L.NewFunction(func(*lua.LState) int {
		result = as[T](t.check(c, "the result", returned))
		return 0
	}))
	err = state.Call(0, 0)
	return result, err
}
