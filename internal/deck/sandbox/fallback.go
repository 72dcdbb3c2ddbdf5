package sandbox

import lua "github.com/yuin/gopher-lua"

// A Fallback stands behind the strict tables of one name, some of whose members could not be made.
type Fallback struct {
	// Member is asked for a name that a table lacks. It gives a value, an error, or nil and nil to pass.
	Member func(t *lua.LTable, name string) (lua.LValue, error)
	// Incomplete, if not nil, is the error of visiting all the members with pairs.
	Incomplete error
}

// strictName is the key under which a strict table's metatable holds what the table is called.
const strictName = "(name)"

// SetFallback serves the strict tables that are called what.
func (s *State) SetFallback(what string, f Fallback) {
	s.L.G.Registry.RawSetString("fallback "+what, &lua.LUserData{Value: f})
}

func (s *State) fallback(t *lua.LTable) (f Fallback) {
	what, strict := s.L.GetMetaField(t, strictName).(lua.LString)
	if !strict {
		return f
	}
	if holder, ok := s.L.G.Registry.RawGetString("fallback " + string(what)).(*lua.LUserData); ok {
		f, _ = holder.Value.(Fallback)
	}
	return f
}

// missingMember returns nil if no fallback has that name.
func (s *State) missingMember(t *lua.LTable, name string) lua.LValue {
	f := s.fallback(t)
	if f.Member == nil {
		return nil
	}
	value, err := f.Member(t, name)
	if err != nil {
		s.Refuse("%v", err)
	}
	return value
}

// whole returns t, unless it lacks a member that it should have.
func (s *State) whole(t *lua.LTable) *lua.LTable {
	if err := s.fallback(t).Incomplete; err != nil {
		s.Refuse("%v", err)
	}
	return t
}
