package schema

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/deck/sandbox"
	"example.com/fem/internal/files/textfile"
)

// Object is a Go value that a deck holds.
type Object struct {
	Class string // the Name of its Class
	Value any
	Text  string // how the deck made it, if Given may meet it
}

func objectOf(v lua.LValue) Object {
	var object Object
	if data, ok := v.(*lua.LUserData); ok {
		object, _ = data.Value.(Object)
	}
	return object
}

// Record is a result that becomes a table in which a missing member is an error.
// Returning one Record twice gives the same table.
type Record struct {
	Name    string // in messages: "s.history"
	Members []Entry[any]
	AnyCase bool // a name that is not found may be the only match without regard to case

	table *lua.LTable
}

// Add appends a member, of any type that a Function may return.
func (r *Record) Add(name string, value any) { r.Members = append(r.Members, Entry[any]{name, value}) }

// Sequence is a result that becomes a list. Item is called once for each index from 0.
type Sequence struct {
	Length int
	Item   func(i int) any
}

// Several is the results of a Function that returns more than one.
type Several []any

func (b *binder) value(result any) lua.LValue {
	switch v := result.(type) {
	case float64:
		return lua.LNumber(v)
	case int:
		return lua.LNumber(v)
	case bool:
		return lua.LBool(v)
	case string:
		return lua.LString(v)
	case []float64:
		list := b.state.L.CreateTable(len(v), 0)
		for i, x := range v {
			list.RawSetInt(i+1, lua.LNumber(x))
		}
		return list
	case Sequence:
		list := b.state.L.CreateTable(v.Length, 0)
		for i := range v.Length {
			list.RawSetInt(i+1, b.value(v.Item(i)))
		}
		return list
	case Numbers:
		return b.state.NewView(sandbox.Numbers(v))
	case *Catalogue:
		if v.table == nil {
			v.table = b.state.NewView(&catalogueView{b, v, map[int]Entry[any]{}})
		}
		return v.table
	case lua.LValue:
		return v
	case Object:
		return &lua.LUserData{Value: v, Metatable: b.metatables[v.Class]}
	case *Record:
		if v.table == nil {
			v.table = b.state.L.CreateTable(0, len(v.Members))
			b.fillRecord(v.table, v)
		}
		return v.table
	}
	panic(fmt.Sprintf("schema: a %T cannot be given to a deck", result))
}

// ignoreCase puts a second try before a strict table's refusal.
func (b *binder) ignoreCase(metatable lua.LValue) {
	refuse := b.state.L.GetField(metatable, "__index").(*lua.LFunction).GFunction
	b.state.L.SetField(metatable, "__index", b.state.L.NewFunction(func(l *lua.LState) int {
		t, wanted := l.CheckTable(1), textfile.Fold(l.Get(2).String())
		matches := slices.DeleteFunc(sandbox.Names(t), func(name string) bool { return textfile.Fold(name) != wanted })
		if len(matches) != 1 {
			return refuse(l)
		}
		l.Push(t.RawGetString(matches[0]))
		return 1
	}))
}

func (b *binder) fillRecord(t *lua.LTable, r *Record) {
	for _, member := range r.Members {
		t.RawSetString(member.Name, b.value(member.Value))
	}
	if shared, ok := b.records[r.Name]; ok {
		t.Metatable = shared
		return
	}
	b.records[r.Name] = b.state.Strict(t, r.Name).Metatable
	if r.AnyCase {
		b.ignoreCase(t.Metatable)
	}
	b.state.L.SetField(t.Metatable, "__tostring", b.state.L.NewFunction(func(l *lua.LState) int {
		t := l.CheckTable(1)
		parts := sandbox.Names(t)
		for i, name := range parts {
			v := t.RawGetString(name)
			if x, ok := v.(lua.LNumber); ok {
				parts[i] = name + " = " + sandbox.FormatNumber(float64(x))
			} else {
				parts[i] = name + " = " + describe(v)
			}
		}
		l.Push(lua.LString("{ " + strings.Join(parts, ", ") + " }"))
		return 1
	}))
}
