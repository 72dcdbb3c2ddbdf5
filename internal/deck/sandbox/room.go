package sandbox

import (
	"context"
	"errors"
	"regexp"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/base/memory"
)

// luaFrame finds the innermost line of a deck in gopher-lua's traceback.
var luaFrame = regexp.MustCompile(`(?m)^\t(.+:[0-9]+): in `)

// blameMemory gives its cause and line to a failure that a shortage of memory brought about.
func blameMemory(failure *Error, raised error) *Error {
	shortage := memory.Short()
	fault := failure.Kind == Internal && failure.Cause == nil // as a claim's panic seems
	if shortage == nil || !errors.Is(failure, context.Canceled) && !fault {
		return failure
	}
	message := shortage.Error()
	if raised, ok := errors.AsType[*lua.ApiError](raised); ok {
		if place := luaFrame.FindStringSubmatch(raised.StackTrace); place != nil {
			message = place[1] + ": " + message
		}
	}
	return &Error{Kind: BadInput, Message: message, Cause: shortage}
}

// longString is the length from which a string must make a claim on memory before it is built.
const longString = 1 << 20

// limitStrings has each function that can build a long string in one call reckon its length first.
func (s *State) limitStrings() {
	globals := s.L.G.Global
	tables, texts := globals.RawGetString("table").(*lua.LTable), globals.RawGetString("string").(*lua.LTable)
	// An empty name is for a function that refuses too long a string itself.
	limit := func(function lua.LValue, name string, length func(*lua.LState) float64) {
		f := function.(*lua.LFunction)
		build := f.GFunction
		f.GFunction = func(l *lua.LState) int {
			switch bytes := length(l); {
			case bytes > maxString && name != "":
				s.Refuse("%s: the string would be longer than %d bytes", name, maxString)
			case bytes > longString && bytes <= maxString:
				memory.Claim(int64(bytes))
			}
			return build(l)
		}
	}
	limit(globals.RawGetString(concatName), "", argumentBytes)
	limit(texts.RawGetString("format"), "string.format", argumentBytes)
	limit(texts.RawGetString("rep"), "", func(l *lua.LState) float64 {
		times, _ := asNumber(l.Get(2))
		return stringBytes(l.Get(1)) * times
	})
	limit(tables.RawGetString("concat"), "table.concat", func(l *lua.LState) (bytes float64) {
		t := l.CheckTable(1)
		for i, last := optionalInteger(l, 3, 1), optionalInteger(l, 4, length(t)); i <= last && item(t, i) != lua.LNil; i++ {
			bytes += stringBytes(item(t, i)) + stringBytes(l.Get(2))
		}
		return bytes - stringBytes(l.Get(2))
	})
}

func argumentBytes(l *lua.LState) (bytes float64) {
	for i := range l.GetTop() {
		bytes += stringBytes(l.Get(i + 1))
	}
	return bytes
}

func stringBytes(v lua.LValue) float64 {
	text, _ := v.(lua.LString)
	return float64(len(text))
}
