package sandbox

import (
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/base/suggest"
)

var (
	keptGlobals = []string{"_VERSION", "getmetatable", "rawequal", "rawget", "rawset", "select", "type"}
	// withheld are the parts of Lua that decks do not have.
	withheld = []string{
		"_G", "collectgarbage", "coroutine", "debug", "dofile", "getfenv", "io", "load", "loadfile",
		"loadstring", "module", "newproxy", "os", "package", "pcall", "setfenv", "xpcall",
	}
)

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// Names returns a table's string keys in the order of their insertion.
func Names(t *lua.LTable) []string {
	var names []string
	for key, _ := t.Next(lua.LNil); key != lua.LNil; key, _ = t.Next(key) {
		if name, ok := key.(lua.LString); ok {
			names = append(names, string(name))
		}
	}
	return names
}

// open runs one of gopher-lua's library openers, and returns the library.
func (s *State) open(opener lua.LGFunction) *lua.LTable {
	s.L.Push(s.L.NewFunction(opener))
	s.L.Call(0, 1)
	defer s.L.Pop(1)
	return s.L.CheckTable(-1)
}

func (s *State) openBase() {
	globals := s.open(lua.OpenBase)
	for _, name := range Names(globals) {
		if !slices.Contains(keptGlobals, name) {
			globals.RawSetString(name, lua.LNil)
		}
	}
	step, next := s.L.NewFunction(nextItem), s.L.NewFunction(nextEntry)
	globals.RawSetString("next", next)
	s.setFunctions(globals, map[string]lua.LGFunction{
		"print": s.print, "error": s.error, "assert": s.assert, "require": s.require,
		"tonumber": toNumber, "unpack": unpack, "setmetatable": s.setMetatable,
		"tostring": func(l *lua.LState) int { return push(l, lua.LString(s.text(l.CheckAny(1)))) },
		"pairs":    func(l *lua.LState) int { return push(l, next, s.whole(l.CheckTable(1)), lua.LNil) },
		"ipairs":   func(l *lua.LState) int { return push(l, step, l.CheckTable(1), lua.LNumber(0)) },
	})
}

// guardGlobals makes reading a global that was never assigned an error.
func (s *State) guardGlobals() {
	globals, meta := s.L.G.Global, s.L.NewTable()
	s.setFunctions(meta, map[string]lua.LGFunction{
		"__newindex": func(l *lua.LState) int {
			s.declared[l.CheckString(2)] = true
			globals.RawSet(l.Get(2), l.Get(3))
			return 0
		},
		"__index": func(l *lua.LState) int {
			if name := l.CheckString(2); !s.declared[name] {
				s.refuseGlobal(name)
			}
			return push(l, lua.LNil)
		},
	})
	globals.Metatable = meta
}

func (s *State) refuseGlobal(name string) {
	switch {
	case s.locals[name]:
		s.Refuse("%q is read before it is set (the local of that name is not in scope here)", name)
	case slices.Contains(withheld, name):
		s.Refuse("%q is not available in a deck", name)
	}
	known := append(sortedKeys(s.locals), Names(s.L.G.Global)...)
	known = slices.DeleteFunc(known, func(n string) bool { return strings.HasPrefix(n, "(") })
	s.Refuse("%q is read before it is set%s", name, suggest.Hint(name, known))
}

// Strict makes reading a missing member of t an error that calls t what, and returns t.
func (s *State) Strict(t *lua.LTable, what string) *lua.LTable {
	meta := s.L.CreateTable(0, 2)
	meta.RawSetString(strictName, lua.LString(what))
	meta.RawSetString("__index", s.L.NewFunction(func(l *lua.LState) int {
		if value := s.missingMember(l.CheckTable(1), l.Get(2).String()); value != nil {
			return push(l, value)
		}
		s.RefuseMember(what, l.Get(2), Names(l.CheckTable(1)))
		return 0
	}))
	t.Metatable = meta
	return t
}

// RefuseMember raises the error for a member that what does not have.
func (s *State) RefuseMember(what string, key lua.LValue, members []string) {
	name := s.text(key)
	s.Refuse("%s has no member %q%s", what, name, suggest.Hint(name, members))
}

// text is Lua's tostring.
func (s *State) text(v lua.LValue) string {
	if text, ok := asText(v); ok {
		return text
	}
	text, ok := asText(s.L.ToStringMeta(v))
	if !ok {
		s.Refuse("__tostring must return a string")
	}
	return text
}

func (s *State) print(l *lua.LState) int {
	parts := make([]string, l.GetTop())
	for i := range parts {
		parts[i] = s.text(l.Get(i + 1))
	}
	if _, err := io.WriteString(s.out, strings.Join(parts, "\t")+"\n"); err != nil {
		s.Raise(&Error{Kind: Internal, Message: s.Where() + ": print: " + err.Error(), Cause: err})
	}
	return 0
}

func (s *State) error(l *lua.LState) int {
	s.raiseOwn(l.Get(1), "error", optionalInteger(l, 2, 1))
	return 0
}

func (s *State) assert(l *lua.LState) int {
	if lua.LVIsFalse(l.CheckAny(1)) {
		s.raiseOwn(l.Get(2), "assertion failed!", 1)
	}
	return l.GetTop()
}

func (s *State) raiseOwn(value lua.LValue, message string, level int) {
	if value != lua.LNil {
		message = s.text(value)
	}
	if where := s.whereAt(level); where != "" {
		message = where + ": " + message
	}
	s.Raise(&Error{Kind: Raised, Message: message})
}

// setMetatable takes tables only; gopher-lua's would change all numbers or strings.
func (s *State) setMetatable(l *lua.LState) int {
	t := l.CheckTable(1)
	l.CheckTypes(2, lua.LTNil, lua.LTTable)
	if l.GetMetaField(t, "__metatable") != lua.LNil {
		s.Refuse("cannot change a protected metatable")
	}
	t.Metatable = l.Get(2)
	return push(l, t)
}

func toNumber(l *lua.LState) int {
	base := optionalInteger(l, 2, 10)
	if base < 2 || base > 36 {
		l.ArgError(2, "base out of range")
	}
	if base == 10 {
		if x, ok := asNumber(l.CheckAny(1)); ok {
			return push(l, lua.LNumber(x))
		}
		return push(l, lua.LNil)
	}
	digits := strings.ToLower(strings.TrimSpace(checkText(l, 1)))
	if base == 16 {
		digits = strings.TrimPrefix(digits, "0x")
	}
	if n, err := strconv.ParseInt(digits, base, 64); err == nil {
		return push(l, lua.LNumber(n))
	}
	return push(l, lua.LNil)
}
