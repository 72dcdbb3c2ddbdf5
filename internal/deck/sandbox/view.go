package sandbox

import (
	"math"

	lua "github.com/yuin/gopher-lua"
)

// View is the content of a table that is too long to copy whenever a deck asks for it.
// The table stays empty, and answers t[key] and #t from the view, until the deck does
// anything else with it. Then it is filled, so no deck can tell it from a plain one.
type View interface {
	// Length is that of the list.
	Length() int
	// Get returns the value at a key, or nil to have the filled table answer.
	Get(key lua.LValue) lua.LValue
	// Fill gives the table all its values, and any metatable.
	Fill(t *lua.LTable)
}

// NewView returns a table that stands for v.
func (s *State) NewView(v View) *lua.LTable {
	t, meta := s.L.CreateTable(0, 0), s.L.CreateTable(1, len(s.viewEvents))
	meta.RawSetInt(1, &lua.LUserData{Value: v})
	for event, handler := range s.viewEvents {
		meta.RawSetString(event, handler)
	}
	t.Metatable = meta
	return t
}

func viewOf(value lua.LValue) (t *lua.LTable, v View) {
	t, _ = value.(*lua.LTable)
	if t == nil {
		return nil, nil
	}
	if meta, ok := t.Metatable.(*lua.LTable); ok {
		if data, ok := meta.RawGetInt(1).(*lua.LUserData); ok {
			v, _ = data.Value.(View)
		}
	}
	return t, v
}

// Fill makes a view a plain table, as Go code must before it reads a table raw. It leaves other values alone.
func Fill(value lua.LValue) {
	if t, v := viewOf(value); v != nil {
		t.Metatable = lua.LNil
		v.Fill(t)
	}
}

// openViews teaches views to the library, and so comes after it.
func (s *State) openViews() {
	s.viewEvents = map[string]*lua.LFunction{
		"__index": s.L.NewFunction(func(l *lua.LState) int {
			t, v := viewOf(l.Get(1))
			if value := v.Get(l.Get(2)); value != nil {
				return push(l, value)
			}
			Fill(t)
			return push(l, l.GetTable(t, l.Get(2)))
		}),
		"__newindex": s.L.NewFunction(filling(func(l *lua.LState) int {
			l.SetTable(l.Get(1), l.Get(2), l.Get(3))
			return 0
		})),
		"__tostring": s.L.NewFunction(filling(func(l *lua.LState) int { return push(l, l.ToStringMeta(l.Get(1))) })),
	}
	wrap := func(library *lua.LTable, with func(lua.LGFunction) lua.LGFunction, names ...string) {
		for _, name := range names {
			f := library.RawGetString(name).(*lua.LFunction)
			f.GFunction = with(f.GFunction)
		}
	}
	globals := s.L.G.Global
	tables := globals.RawGetString("table").(*lua.LTable)
	wrap(globals, filling, "getmetatable", "ipairs", "next", "pairs", "rawget", "rawset", "unpack")
	wrap(globals, measuring, lengthName)
	wrap(tables, filling, Names(tables)...)
	wrap(tables, measuring, "getn", "maxn")
	wrap(globals, func(f lua.LGFunction) lua.LGFunction {
		return filling(func(l *lua.LState) int {
			Fill(l.Get(2))
			return f(l)
		})
	}, "setmetatable")
}

// filling fills the first argument of f.
func filling(f lua.LGFunction) lua.LGFunction {
	return func(l *lua.LState) int {
		Fill(l.Get(1))
		return f(l)
	}
}

// measuring answers for a function that gives a list's length.
func measuring(f lua.LGFunction) lua.LGFunction {
	return func(l *lua.LState) int {
		if _, v := viewOf(l.Get(1)); v != nil {
			return push(l, lua.LNumber(v.Length()))
		}
		return f(l)
	}
}

// Numbers is the View of a list. The numbers must never change.
type Numbers []float64

// Length implements View.
func (n Numbers) Length() int { return len(n) }

// Get implements View.
func (n Numbers) Get(key lua.LValue) lua.LValue {
	if x, ok := key.(lua.LNumber); ok && x >= 1 && float64(x) <= float64(len(n)) && float64(x) == math.Trunc(float64(x)) {
		return lua.LNumber(n[int(x)-1])
	}
	return lua.LNil
}

// Fill implements View.
func (n Numbers) Fill(t *lua.LTable) {
	for i, x := range n {
		t.RawSetInt(i+1, lua.LNumber(x))
	}
}
