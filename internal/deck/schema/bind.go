package schema

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/deck/sandbox"
)

type binder struct {
	state      *sandbox.State
	metatables map[string]*lua.LTable // by class
	records    map[string]lua.LValue  // metatables, by the Name of a Record
}

// Install gives an interpreter the functions and classes of the sections.
func Install(state *sandbox.State, sections []Section) {
	b := &binder{state: state, metatables: map[string]*lua.LTable{}, records: map[string]lua.LValue{}}
	for _, section := range sections {
		for i := range section.Functions {
			b.installFunction(&section.Functions[i])
		}
		for i := range section.Classes {
			b.installClass(&section.Classes[i])
		}
	}
}

func (b *binder) newCall(name string, self any) *Call {
	return &Call{Where: b.state.Where(), binder: b, name: name, self: self}
}

func (b *binder) installFunction(f *Function) {
	home, member := b.state.L.G.Global, f.Name
	if space, name, dotted := strings.Cut(f.Name, "."); dotted {
		table, exists := home.RawGetString(space).(*lua.LTable)
		if !exists {
			table = b.state.Strict(b.state.L.NewTable(), space)
			home.RawSetString(space, table)
		}
		home, member = table, name
	}
	home.RawSetString(member, b.state.L.NewFunction(func(l *lua.LState) int {
		if l.Get(1) == home {
			b.state.Refuse("%s is called with a dot, not a colon", f.Name)
		}
		return f.invoke(b.newCall(f.Name, nil), 1)
	}))
}

func (b *binder) installClass(class *Class) {
	l := b.state.L
	meta := l.NewTable()
	meta.RawSetString("__metatable", lua.LString(class.Name))
	meta.RawSetString("__index", l.NewFunction(b.members(class)))
	meta.RawSetString("__newindex", l.NewFunction(func(l *lua.LState) int {
		b.state.Refuse("a %s cannot be changed by assigning to its %q", class.Name, l.Get(2).String())
		return 0
	}))
	meta.RawSetString("__tostring", l.NewFunction(func(l *lua.LState) int {
		l.Push(lua.LString(class.Name))
		return 1
	}))
	if class.Call != nil {
		meta.RawSetString("__call", l.NewFunction(func(l *lua.LState) int {
			return class.Call.invoke(b.newCall(class.Name, objectOf(l.Get(1)).Value), 2)
		}))
	}
	b.metatables[class.Name] = meta
}

// members returns a class's __index.
func (b *binder) members(class *Class) lua.LGFunction {
	var names []string
	for _, f := range slices.Concat(class.Methods, class.Fields) {
		names = append(names, f.Name)
	}
	methods := make([]lua.LValue, len(class.Methods))
	for i := range methods {
		methods[i] = b.state.L.NewFunction(b.method(class, &class.Methods[i]))
	}
	return func(l *lua.LState) int {
		i := slices.Index(names, l.Get(2).String())
		if i < 0 {
			b.state.RefuseMember("a "+class.Name, l.Get(2), names)
		}
		if i < len(methods) {
			l.Push(methods[i])
			return 1
		}
		return class.Fields[i-len(methods)].invoke(b.newCall(class.Variable+"."+names[i], objectOf(l.Get(1)).Value), 3)
	}
}

func (b *binder) method(class *Class, f *Function) lua.LGFunction {
	name := class.Variable + ":" + f.Name
	return func(l *lua.LState) int {
		self := objectOf(l.Get(1))
		if self.Class != class.Name {
			b.state.Refuse("%s is a method: call it with a colon, as in %s", f.Name, f.signature(name))
		}
		return f.invoke(b.newCall(name, self.Value), 2)
	}
}
