// Package schema declares the functions of the deck language. One declaration
// checks a call's arguments, turns them into Go values, and writes the reference.
package schema

import (
	"fmt"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/base/suggest"
	"example.com/fem/internal/deck/sandbox"
)

// Type is a set of Lua values, and the Go value that each is read as.
type Type struct {
	Text string // completes "must be": "a number above 0"

	// read reports false for a value that Text is enough to refuse, and raises a
	// more exact error itself. name is what messages call the value.
	read  func(c *Call, name string, v lua.LValue) (any, bool)
	table *Table // its keys, for the reference
	shape shape  // for the annotations
}

func (t Type) check(c *Call, name string, v lua.LValue) any {
	value, ok := t.read(c, name, v)
	if !ok {
		c.refuse("%s must be %s, not %s", name, t.Text, describe(v))
	}
	return value
}

// Called returns t under another description.
func (t Type) Called(text string) Type {
	t.Text = text
	return t
}

// Brief returns t without a list of its keys in the reference.
func (t Type) Brief() Type {
	t.table = nil
	return t
}

// describe writes a value for a message.
func describe(v lua.LValue) string {
	switch v := v.(type) {
	case lua.LNumber:
		// Rounded to 14 digits, a number that just misses a whole one would look valid.
		x := float64(v)
		text := sandbox.FormatNumber(x)
		if shown, ok := sandbox.ParseNumber(text); ok && shown != x && shown == math.Trunc(shown) {
			return Spell(x)
		}
		return text
	case lua.LString:
		return fmt.Sprintf("the string %q", string(v))
	case *lua.LUserData:
		if object, ok := v.Value.(Object); ok {
			return "a " + object.Class
		}
	case *lua.LTable, *lua.LFunction:
		return "a " + v.Type().String()
	}
	return v.String()
}

func finite(v lua.LValue) (float64, bool) {
	x, ok := v.(lua.LNumber)
	return float64(x), ok && math.Abs(float64(x)) <= math.MaxFloat64
}

// NumberThat is a finite number that passes a test, read as float64.
func NumberThat(text string, valid func(x float64) bool) Type {
	return Type{Text: text, shape: plain("number"), read: func(_ *Call, _ string, v lua.LValue) (any, bool) {
		x, ok := finite(v)
		return x, ok && valid(x)
	}}
}

// Number is any finite number.
func Number() Type { return NumberThat("a finite number", func(float64) bool { return true }) }

// Above is a number greater than low.
func Above(low float64) Type {
	return NumberThat(fmt.Sprintf("a number above %g", low), func(x float64) bool { return x > low })
}

// AtLeast is a number not less than low.
func AtLeast(low float64) Type {
	return NumberThat(fmt.Sprintf("a number of at least %g", low), func(x float64) bool { return x >= low })
}

// Between is a number strictly between low and high.
func Between(low, high float64) Type {
	return NumberThat(fmt.Sprintf("a number above %g and below %g", low, high),
		func(x float64) bool { return x > low && x < high })
}

// Integer is a whole number from low to high, read as int.
func Integer(low, high int) Type {
	whole := NumberThat(fmt.Sprintf("a whole number from %d to %d", low, high), func(x float64) bool {
		return x == math.Trunc(x) && x >= float64(low) && x <= float64(high)
	})
	return Convert(whole, func(x float64) (int, error) { return int(x), nil })
}

// Bool is true or false, read as bool.
func Bool() Type {
	return Type{Text: "true or false", shape: plain("boolean"), read: func(_ *Call, _ string, v lua.LValue) (any, bool) {
		b, ok := v.(lua.LBool)
		return bool(b), ok
	}}
}

// String is any string, read as string.
func String() Type {
	return Type{Text: "a string", shape: plain("string"), read: func(_ *Call, _ string, v lua.LValue) (any, bool) {
		s, ok := v.(lua.LString)
		return string(s), ok
	}}
}

// Name is a string that is not blank, or a whole number, read as string.
func Name() Type {
	return Type{Text: "a name", shape: plain("string|integer"), read: func(_ *Call, _ string, v lua.LValue) (any, bool) {
		if x, ok := finite(v); ok {
			return sandbox.FormatNumber(x), x == math.Trunc(x)
		}
		s, ok := v.(lua.LString)
		return string(s), ok && strings.TrimSpace(string(s)) != ""
	}}
}

// Choice is the name of one of the options, as fmt prints it, read as that option.
func Choice[T any](options ...T) Type {
	names, quoted := make([]string, len(options)), make([]string, len(options))
	for i, option := range options {
		names[i] = fmt.Sprint(option)
		quoted[i] = fmt.Sprintf("%q", names[i])
	}
	text := series(quoted, "or")
	return Type{Text: text, shape: plain(strings.Join(quoted, "|")), read: func(c *Call, name string, v lua.LValue) (any, bool) {
		s, ok := v.(lua.LString)
		if !ok {
			return nil, false
		}
		i := slices.Index(names, string(s))
		if i < 0 {
			c.refuse("%s must be %s, not %q (the nearest is %q)", name, text, string(s), suggest.Nearest(string(s), names))
		}
		return options[i], true
	}}
}

// Instance is an Object whose Value is a T, read as that.
func Instance[T any](text string) Type {
	return Type{Text: text, shape: instanceShape[T], read: func(_ *Call, _ string, v lua.LValue) (any, bool) {
		value, ok := objectOf(v).Value.(T)
		return value, ok
	}}
}

// OneOf is read as the first of the types that takes the value.
func OneOf(types ...Type) Type {
	union := Type{shape: unionShape(types)}
	texts := make([]string, len(types))
	for i, t := range types {
		texts[i] = t.Text
		if t.table != nil {
			union.table = t.table
		}
	}
	union.Text = strings.Join(texts, ", or ")
	union.read = func(c *Call, name string, v lua.LValue) (any, bool) {
		for _, t := range types {
			if value, ok := t.read(c, name, v); ok {
				return value, true
			}
		}
		return nil, false
	}
	return union
}

// Convert reads t, which gives a From, and goes on to a To. An error of f is bad input.
func Convert[From, To any](t Type, f func(From) (To, error)) Type {
	read := t.read
	t.read = func(c *Call, name string, v lua.LValue) (any, bool) {
		value, ok := read(c, name, v)
		if !ok {
			return nil, false
		}
		converted, err := f(as[From](value))
		if err != nil {
			c.refuse("%s: %v", name, err)
		}
		return converted, true
	}
	return t
}

// as gives the zero T for nil. Any other mismatch is a fault in a schema.
func as[T any](value any) T {
	typed, ok := value.(T)
	if !ok && value != nil {
		panic(fmt.Sprintf("schema: a %T is read as a %T", value, typed))
	}
	return typed
}

// series joins words as "a, b and c".
func series(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}
