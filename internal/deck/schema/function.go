package schema

import (
	"errors"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/deck/sandbox"
)

// Function is a function, a constructor or a method.
type Function struct {
	Name      string // "param", "mesh.box", or a method's own name
	Doc       string
	Arguments []Key // given by position
	Table     *Type // instead of Arguments, the one table of a constructor; see Takes

	// Run returns nil, a float64, int, bool, string, []float64, Object, *Record, Sequence, Numbers, *Catalogue or Several.
	// Its error is bad input at the line of the call, unless it is a *sandbox.Error.
	Run func(c *Call) (any, error)
}

// Takes makes the Table of a constructor, whose keys become the Values of the Call.
func Takes(t Table) *Type { return new(t.Type()) }

// Class is a kind of Object.
type Class struct {
	Name     string // "mesh"
	Variable string // what the reference calls one: "m"
	Methods  []Function
	Fields   []Function // read without a call, and so without arguments
	Call     *Function  // for objects that can be called
}

// Section is a part of the language, and of its reference.
type Section struct {
	Title     string
	Text      string // Markdown
	Functions []Function
	Classes   []Class
}

// Call is one call of a Function, with its checked arguments.
type Call struct {
	Values
	Where string // "deck.lua:12"

	binder  *binder
	name    string
	subject func() string // replaces name in messages
	self    any
	whole   any
}

// Self returns the Value of the object whose method or field this is.
func Self[T any](c *Call) T { return as[T](c.self) }

// Whole returns what a constructor's Table was read as.
func Whole[T any](c *Call) T { return as[T](c.whole) }

func (c *Call) refuse(format string, arguments ...any) {
	subject := c.name
	if c.subject != nil {
		subject = c.subject()
	}
	mistake := sandbox.Mistake(c.Where, "%s: %s", subject, fmt.Sprintf(format, arguments...))
	mistake.Function = c.name
	c.binder.state.Raise(mistake)
}

// invoke runs f on the arguments from position first on.
func (f *Function) invoke(c *Call, first int) int {
	state := c.binder.state
	f.readArguments(c, first)
	result, err := f.Run(c)
	if failure := state.Failure(); failure != nil {
		state.Raise(failure)
	}
	if placed, ok := errors.AsType[*sandbox.Error](err); ok {
		state.Raise(placed)
	}
	if err != nil {
		c.refuse("%v", err)
	}
	if result == nil {
		return 0
	}
	results, several := result.(Several)
	if !several {
		results = Several{result}
	}
	for _, one := range results {
		state.L.Push(c.binder.value(one))
	}
	return len(results)
}

func (f *Function) readArguments(c *Call, first int) {
	l, next := c.binder.state.L, first+1
	if f.Table != nil {
		f.readTable(c, l.Get(first))
	} else {
		next = f.readPositions(c, first)
	}
	for n := next; n <= l.GetTop(); n++ {
		if l.Get(n) != lua.LNil {
			c.refuse("one argument too many, %s: the form is %s", describe(l.Get(n)), f.signature(c.name))
		}
	}
}

func (f *Function) readTable(c *Call, given lua.LValue) {
	if given == lua.LNil {
		given = c.binder.state.L.NewTable()
	}
	if given.Type() != lua.LTTable {
		c.refuse("it takes one table, as in %s{ .. }, not %s", c.name, describe(given))
	}
	c.whole = f.Table.check(c, "", given)
	c.Values, _ = c.whole.(Values)
}

// readPositions returns the position after the last argument. A closing table of
// options may take the place of an optional argument before it.
func (f *Function) readPositions(c *Call, n int) int {
	l, last := c.binder.state.L, len(f.Arguments)-1
	c.byName = make(map[string]any, len(f.Arguments))
	for i, key := range f.Arguments {
		v := l.Get(n)
		if i < last && !key.Required && n == l.GetTop() && v.Type() == lua.LTTable && f.Arguments[last].Type.table != nil {
			if _, ok := key.Type.read(c, key.Name, v); !ok {
				c.byName[key.Name] = key.Default
				continue
			}
		}
		c.byName[key.Name] = key.value(c, key.Name, v)
		n++
	}
	return n
}
