package schema

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/base/suggest"
	"example.com/fem/internal/deck/sandbox"
)

// List is a list of at least that many items, read as []T.
func List[T any](text string, item Type, least int) Type {
	return Type{Text: text, table: item.table, shape: listShape(item), read: func(c *Call, name string, v lua.LValue) (any, bool) {
		t, ok := v.(*lua.LTable)
		if !ok {
			return nil, false
		}
		named, items := split(c, name, t)
		if len(named) > 0 {
			c.refuse("unknown key %q%s: it must be %s", named[0], inside(name), text)
		}
		if len(items) < least {
			c.refuse("the list%s needs %d or more items, and has %d", inside(name), least, len(items))
		}
		list := make([]T, len(items))
		for i := range items {
			list[i] = as[T](item.check(c, itemName(name, i), items[i]))
		}
		return list, true
	}}
}

// Entry is a name that the deck chose, with its value.
type Entry[T any] struct {
	Name  string
	Value T
}

// Map is a table of values under any names, read as []Entry[T] in the order written.
func Map[T any](text string, value Type) Type {
	return Type{Text: text, shape: mapShape(value), read: func(c *Call, name string, v lua.LValue) (any, bool) {
		t, ok := v.(*lua.LTable)
		if !ok {
			return nil, false
		}
		sandbox.Fill(t)
		var entries []Entry[T]
		for key, item := t.Next(lua.LNil); key != lua.LNil; key, item = t.Next(key) {
			label := as[string](Name().check(c, "a key"+inside(name), key))
			entries = append(entries, Entry[T]{label, as[T](value.check(c, within(name, label), item))})
		}
		if len(entries) == 0 {
			c.refuse("%s is empty: it must be %s", name, text)
		}
		return entries, true
	}}
}

// Components is a vector or the like: a full list, or some components by name.
// It is read as a []T in the order of names, with the zero T for those left out.
func Components[T any](text string, component Type, names ...string) Type {
	return Type{Text: text, shape: componentsShape(component, names), read: func(c *Call, name string, v lua.LValue) (any, bool) {
		t, ok := v.(*lua.LTable)
		if !ok {
			return nil, false
		}
		named, items := split(c, name, t)
		switch {
		case len(named) > 0 && len(items) > 0:
			c.refuse("%s mixes a list with named components: it must be %s", name, text)
		case len(named) == 0 && len(items) != len(names):
			c.refuse("%s has %d components: give all %d in order, or some by name (%s)", name, len(items), len(names), series(names, "or"))
		}
		values := make([]T, len(names))
		for i, item := range items {
			values[i] = as[T](component.check(c, itemName(name, i), item))
		}
		for _, key := range named {
			i := slices.Index(names, key)
			if i < 0 {
				c.refuse("unknown component %q%s%s", key, inside(name), suggest.Hint(key, names))
			}
			values[i] = as[T](component.check(c, within(name, key), t.RawGetString(key)))
		}
		return values, true
	}}
}
