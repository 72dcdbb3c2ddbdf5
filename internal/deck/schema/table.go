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

// Key is a key of a table, or an argument of a function.
type Key struct {
	Name     string
	Type     Type
	Required bool   // in a form of an Either: once that form is chosen
	Default  any    // the Go value of a key that is left out; nil for none
	Absent   string // for the reference: what holds when a key with no Default is left out
	Doc      string
}

// Either holds forms, such as E and nu or K and G, of which a table gives exactly one.
type Either [][]Key

// Table is a table with known keys.
type Table struct {
	Either []Either
	Keys   []Key
	Items  *Key // the list part; nil refuses one
}

// With returns a table that has the keys of both, for sharing groups of keys.
func (t Table) With(more Table) Table {
	t.Either, t.Keys = slices.Concat(t.Either, more.Either), slices.Concat(t.Keys, more.Keys)
	if more.Items != nil {
		t.Items = more.Items
	}
	return t
}

// Type returns the type that reads the table as Values.
func (t Table) Type() Type {
	return Type{Text: "a table", table: &t, shape: t.shape, read: func(c *Call, name string, v lua.LValue) (any, bool) {
		given, ok := v.(*lua.LTable)
		if !ok {
			return nil, false
		}
		return t.read(c, name, given), true
	}}
}

func (t Table) allKeys() []Key {
	var keys []Key
	for _, either := range t.Either {
		keys = append(keys, slices.Concat(either...)...)
	}
	return append(keys, t.Keys...)
}

// Values are the checked keys of a table, or the arguments of a call.
type Values struct {
	byName map[string]any
	items  []any
	given  *lua.LTable // nil for arguments
}

// Has reports whether a key was given or has a default.
func (v Values) Has(name string) bool { return v.byName[name] != nil }

// Number returns a number's key, or 0.
func (v Values) Number(name string) float64 { return Read[float64](v, name) }

// Text returns a string's key, or "".
func (v Values) Text(name string) string { return Read[string](v, name) }

// Read returns a key as the Go type that its Type reads, or the zero T if it is absent.
func Read[T any](v Values, name string) T { return as[T](v.byName[name]) }

// Items returns the list part.
func Items[T any](v Values) []T {
	items := make([]T, len(v.items))
	for i, item := range v.items {
		items[i] = as[T](item)
	}
	return items
}

// within names a part of the value called name, which is "" for a constructor's own table.
func within(name, part string) string {
	if name == "" {
		return part
	}
	return name + "." + part
}

func inside(name string) string {
	if name == "" {
		return ""
	}
	return " in " + name
}

func keyNames(keys []Key) []string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.Name
	}
	return names
}

func (t Table) read(c *Call, name string, given *lua.LTable) Values {
	known := keyNames(t.allKeys())
	named, items := split(c, name, given)
	for _, key := range named {
		if !slices.Contains(known, key) {
			c.refuse("unknown key %q%s%s", key, inside(name), suggest.Hint(key, known))
		}
	}
	values := Values{byName: map[string]any{}, given: given}
	for i, item := range items {
		if t.Items == nil {
			c.refuse("stray list item%s, %s: write key = value, with the keys %s", inside(name), describe(item), series(known, "and"))
		}
		values.items = append(values.items, t.Items.Type.check(c, itemName(name, i), item))
	}
	var keys []Key
	for _, either := range t.Either {
		keys = append(keys, either.choose(c, name, named)...)
	}
	for _, key := range append(keys, t.Keys...) {
		values.byName[key.Name] = key.value(c, within(name, key.Name), given.RawGetString(key.Name))
	}
	return values
}

func (k Key) value(c *Call, name string, v lua.LValue) any {
	if v != lua.LNil {
		return k.Type.check(c, name, v)
	}
	if k.Required {
		c.refuse("%s is missing: it must be %s", name, k.Type.Text)
	}
	return k.Default
}

func itemName(name string, i int) string {
	if name == "" {
		return fmt.Sprintf("item %d", i+1)
	}
	return fmt.Sprintf("%s[%d]", name, i+1)
}

// split returns a table's string keys in the order written, and its list part, which has no holes.
func split(c *Call, name string, t *lua.LTable) (named []string, items []lua.LValue) {
	sandbox.Fill(t)
	count := 0
	for key, _ := t.Next(lua.LNil); key != lua.LNil; key, _ = t.Next(key) {
		if text, ok := key.(lua.LString); ok {
			named = append(named, string(text))
		} else if x, ok := finite(key); ok && x >= 1 && x == math.Trunc(x) {
			count++
		} else {
			c.refuse("%s cannot be a key%s (lists start at 1)", describe(key), inside(name))
		}
	}
	for i := range count {
		item := t.RawGet(lua.LNumber(i + 1))
		if item == lua.LNil {
			c.refuse("%s is nil, which leaves a hole in the list", itemName(name, i))
		}
		items = append(items, item)
	}
	return named, items
}

// choose returns the form to which the given keys belong.
func (e Either) choose(c *Call, name string, given []string) []Key {
	var chosen []Key
	var chosenBy string
	for _, form := range e {
		i := slices.IndexFunc(form, func(k Key) bool { return slices.Contains(given, k.Name) })
		if i < 0 {
			continue
		}
		if chosen != nil {
			c.refuse("%s and %s cannot go together%s: give %s", chosenBy, form[i].Name, inside(name), e.describe("%s"))
		}
		chosen, chosenBy = form, form[i].Name
	}
	if chosen == nil {
		c.refuse("keys are missing%s: give %s", inside(name), e.describe("%s"))
	}
	return chosen
}

// describe lists each form's required keys, written by that format.
func (e Either) describe(format string) string {
	forms := make([]string, len(e))
	for i, form := range e {
		var names []string
		for _, key := range form {
			if key.Required {
				names = append(names, fmt.Sprintf(format, key.Name))
			}
		}
		forms[i] = series(names, "and")
	}
	return "either " + strings.Join(forms, ", or ")
}
