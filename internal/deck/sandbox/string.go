package sandbox

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// openString keeps gopher-lua's pattern matching, and mends what surrounds it.
func (s *State) openString() {
	shipped := s.open(lua.OpenString)
	functions := map[string]lua.LGFunction{}
	for _, name := range []string{"find", "gsub", "len", "lower", "match", "reverse", "sub", "upper"} {
		f := goFunction(shipped, name)
		functions[name] = func(l *lua.LState) int {
			l.Replace(1, lua.LString(checkText(l, 1)))
			return f(l)
		}
	}
	functions["byte"] = byteValues
	functions["find"] = startInside(findsEmpty(functions["find"]))
	functions["match"] = startInside(nilOnFailure(functions["match"]))
	functions["gsub"] = numbersAsText(functions["gsub"])
	functions["gmatch"] = closedIterator(shipped.RawGetString("gmatch"))
	functions["char"] = goFunction(shipped, "char")
	functions["format"] = s.format
	functions["rep"] = s.repeat
	library := s.L.NewTable()
	s.setFunctions(library, functions)
	s.L.SetGlobal("string", s.Strict(library, "string"))
}

func goFunction(library *lua.LTable, name string) lua.LGFunction {
	f, _ := library.RawGetString(name).(*lua.LFunction)
	return f.GFunction
}

// byteValues is string.byte. gopher-lua's gives nothing for a range that starts before the string.
func byteValues(l *lua.LState) int {
	text, first := checkText(l, 1), optionalInteger(l, 2, 1)
	last := optionalInteger(l, 3, first)
	position := func(i int) int {
		if i < 0 {
			return i + len(text) + 1
		}
		return i
	}
	first, last = max(position(first), 1), min(position(last), len(text))
	for i := first; i <= last; i++ {
		l.Push(lua.LNumber(text[i-1]))
	}
	return max(last-first+1, 0)
}

// startInside moves a search's first position into the string, or just past it.
func startInside(search lua.LGFunction) lua.LGFunction {
	return func(l *lua.LState) int {
		size, start := len(checkText(l, 1)), optionalInteger(l, 3, 1)
		if start < 0 {
			start += size + 1
		}
		l.SetTop(4)
		l.Replace(3, lua.LNumber(min(max(start, 1), size+1)))
		return search(l)
	}
}

// findsEmpty finds the empty pattern where the search starts.
func findsEmpty(find lua.LGFunction) lua.LGFunction {
	return func(l *lua.LState) int {
		if checkText(l, 2) == "" {
			return push(l, l.Get(3), l.CheckNumber(3)-1)
		}
		return find(l)
	}
}

func nilOnFailure(f lua.LGFunction) lua.LGFunction {
	return func(l *lua.LState) int {
		if n := f(l); n > 0 {
			return n
		}
		return push(l, lua.LNil)
	}
}

// numbersAsText makes gsub write the numbers that it substitutes as Lua does.
func numbersAsText(gsub lua.LGFunction) lua.LGFunction {
	return func(l *lua.LState) int {
		if optionalInteger(l, 4, 1) <= 0 { // gopher-lua would replace every match
			return push(l, lua.LString(checkText(l, 1)), lua.LNumber(0))
		}
		source := l.CheckAny(3)
		if text, ok := asText(source); ok {
			l.Replace(3, lua.LString(text))
			return gsub(l)
		}
		l.Replace(3, l.NewFunction(func(l *lua.LState) int {
			if t, ok := source.(*lua.LTable); ok {
				l.Push(l.GetTable(t, l.Get(1)))
			} else {
				l.Insert(source, 1)
				l.Call(l.GetTop()-1, 1)
			}
			if text, ok := asText(l.Get(-1)); ok {
				l.Push(lua.LString(text))
			}
			return 1
		}))
		return gsub(l)
	}
}

// closedIterator makes gmatch return one function that can be called by itself.
func closedIterator(gmatch lua.LValue) lua.LGFunction {
	return func(l *lua.LState) int {
		push(l, gmatch, lua.LString(checkText(l, 1)), lua.LString(checkText(l, 2)))
		l.Call(2, 2)
		step, matches, finished := l.Get(-2), l.Get(-1), false
		return push(l, l.NewFunction(func(l *lua.LState) int {
			l.SetTop(0)
			if !finished {
				push(l, step, matches)
				l.Call(1, lua.MultRet)
			}
			finished = l.GetTop() == 0
			return l.GetTop()
		}))
	}
}

func (s *State) repeat(l *lua.LState) int {
	text, n := checkText(l, 1), max(checkInteger(l, 2), 0)
	if len(text) > 0 && n > maxString/len(text) {
		s.Refuse("string.rep: the string would be longer than %d bytes", maxString)
	}
	return push(l, lua.LString(strings.Repeat(text, n)))
}
