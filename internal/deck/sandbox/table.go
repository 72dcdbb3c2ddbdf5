package sandbox

import (
	"sort"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// openTable replaces gopher-lua's table library, which trips over entries that
// were set to nil and does not see past the dense keys.
func (s *State) openTable() {
	library := s.L.NewTable()
	s.setFunctions(library, map[string]lua.LGFunction{
		"concat": s.join, "insert": insert, "remove": remove, "sort": sortItems, "maxn": largestIndex, "unpack": unpack,
		"getn": func(l *lua.LState) int { return push(l, lua.LNumber(length(l.CheckTable(1)))) },
	})
	s.L.SetGlobal("table", s.Strict(library, "table"))
}

func item(t *lua.LTable, i int) lua.LValue { return t.RawGet(lua.LNumber(i)) }

// length is Lua's #. Past the dense keys it finds the end by bisection.
func length(t *lua.LTable) int {
	n := t.Len()
	if n < denseKeys-1 {
		return n
	}
	reach := 1
	for reach < 1<<30 && item(t, n+reach) != lua.LNil {
		reach *= 2
	}
	return n + sort.Search(reach, func(i int) bool { return item(t, n+i+1) == lua.LNil })
}

func nextItem(l *lua.LState) int {
	i := l.CheckInt(2) + 1
	if v := item(l.CheckTable(1), i); v != lua.LNil {
		return push(l, lua.LNumber(i), v)
	}
	return 0
}

// nextEntry is Lua's next. gopher-lua's skips a key if table.remove has cut the list short of the one at hand.
func nextEntry(l *lua.LState) int {
	t, key := l.CheckTable(1), l.Get(2)
	if i, ok := key.(lua.LNumber); ok && i >= 1 && i < denseKeys && i == lua.LNumber(int(i)) && t.RawGet(i) == lua.LNil {
		key = min(i, lua.LNumber(t.Len()))
		if key == lua.LNumber(0) {
			key = lua.LNil
		}
	}
	key, value := t.Next(key)
	if key == lua.LNil {
		return push(l, lua.LNil)
	}
	return push(l, key, value)
}

func unpack(l *lua.LState) int {
	t := l.CheckTable(1)
	first, last := optionalInteger(l, 2, 1), optionalInteger(l, 3, length(t))
	for i := first; i <= last; i++ {
		l.Push(item(t, i))
	}
	return max(last-first+1, 0)
}

func insert(l *lua.LState) int {
	t := l.CheckTable(1)
	end := length(t) + 1
	position := end
	switch l.GetTop() {
	case 2:
	case 3:
		position = checkInteger(l, 2)
		if position < 1 {
			l.ArgError(2, "position out of bounds")
		}
	default:
		l.RaiseError("wrong number of arguments to insert")
	}
	for i := end; i > position; i-- {
		t.RawSetInt(i, item(t, i-1))
	}
	t.RawSetInt(position, l.Get(-1))
	return 0
}

func remove(l *lua.LState) int {
	t := l.CheckTable(1)
	n := length(t)
	position := optionalInteger(l, 2, n)
	if position < 1 || position > n {
		return 0
	}
	removed := item(t, position)
	for i := position; i < n; i++ {
		t.RawSetInt(i, item(t, i+1))
	}
	t.RawSetInt(n, lua.LNil)
	t.Remove(n) // frees the dense slot, which keeps the next length quick
	return push(l, removed)
}

func sortItems(l *lua.LState) int {
	t := l.CheckTable(1)
	items := make([]lua.LValue, length(t))
	for i := range items {
		items[i] = item(t, i+1)
	}
	less := l.LessThan
	if before := l.OptFunction(2, nil); before != nil {
		less = func(a, b lua.LValue) bool {
			push(l, before, a, b)
			l.Call(2, 1)
			result := l.Get(-1)
			l.Pop(1)
			return lua.LVAsBool(result)
		}
	}
	sort.SliceStable(items, func(i, j int) bool { return less(items[i], items[j]) })
	for i, v := range items {
		t.RawSetInt(i+1, v)
	}
	return 0
}

func largestIndex(l *lua.LState) int {
	largest := lua.LNumber(0)
	l.CheckTable(1).ForEach(func(key, _ lua.LValue) {
		if n, ok := key.(lua.LNumber); ok {
			largest = max(largest, n)
		}
	})
	return push(l, largest)
}

func (s *State) join(l *lua.LState) int {
	t, separator := l.CheckTable(1), ""
	if l.Get(2) != lua.LNil {
		separator = checkText(l, 2)
	}
	var parts []string
	for i, last := optionalInteger(l, 3, 1), optionalInteger(l, 4, length(t)); i <= last; i++ {
		text, ok := asText(item(t, i))
		if !ok {
			s.Refuse("table.concat: item %d is a %s value", i, item(t, i).Type())
		}
		parts = append(parts, text)
	}
	return push(l, lua.LString(strings.Join(parts, separator)))
}
