package sandbox

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func words(text string) string { return strings.Join(strings.Fields(text), " ") }

func write(t *testing.T, folder, name, source string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o750), os.WriteFile(path, []byte(source), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func runFile(ctx context.Context, path string) (string, error) {
	var out strings.Builder
	s := New(ctx, &out)
	defer s.Close()
	err := s.RunFile(path)
	return out.String(), err
}

func wantOutput(t *testing.T, folder, source, want string) {
	t.Helper()
	got, err := runFile(t.Context(), write(t, folder, "deck.lua", source))
	if err != nil || words(got) != want {
		t.Errorf("%s\nprinted %q, %v; want %q", source, words(got), err, want)
	}
}

// wantError checks the kind of a deck's error, and how its message begins.
func wantError(t *testing.T, folder, source string, kind Kind, want string) {
	t.Helper()
	_, err := runFile(t.Context(), write(t, folder, "deck.lua", source))
	if e, ok := errors.AsType[*Error](err); !ok || e.Kind != kind || !strings.HasPrefix(e.Message, want) || strings.Contains(e.Message, "\n") {
		t.Errorf("%s\n got %#v\nwant kind %d, %q", source, err, kind, want)
	}
}

func TestWhatADeckAddsToLua51(t *testing.T) {
	for source, want := range map[string]string{
		`print(math.log(8, 2), math.log(1000, 10) == 3, math.log(81, 3))`:                               "3 true 4",
		`print(math.atan(1, -1) == 0.75 * math.pi)`:                                                     "true",
		`print(math.max(1, 0/0), math.min(1, 0/0), math.max(math.huge, 0/0), math.min(-1/0, 0/0))`:      "nan nan nan nan",
		`for k in pairs{ 1, 2, q = 1, b = 1, z = 1, a = 1, m = 1 } do print(k) end`:                     "1 2 q b z a m",
		`local t = {}; for i = 1, 2^20 + 5 do t[i] = i end; table.remove(t); print(#t, t[2^20 + 4])`:    "1048580 1048580",
		`local function f(n) if n == 0 then return 0 end; return 1 + f(n - 1) end; print(f(4000))`:      "4000",
		`local n = {}; for _ = 1, 99 do n[math.random(2, 3)] = true end; print(n[1], n[2], n[3], n[4])`: "nil true true nil",
	} {
		wantOutput(t, t.TempDir(), source, want)
	}
}

func TestRandomNumbersFollowTheSeed(t *testing.T) {
	path := write(t, t.TempDir(), "deck.lua", `print(math.random())
		for _, seed in ipairs{ 1, 2, 1 } do math.randomseed(seed); print(math.random()) end`)
	first, second := ourOutput(t, path), ourOutput(t, path)
	if draws := strings.Fields(first); first != second || draws[1] != draws[3] || draws[1] == draws[2] {
		t.Errorf("two runs drew %q and %q", first, second)
	}
}

func TestOnlyTheDocumentedGlobalsExist(t *testing.T) {
	s := New(t.Context(), io.Discard)
	defer s.Close()
	got := slices.DeleteFunc(Names(s.L.G.Global), func(name string) bool { return name[0] == '(' })
	slices.Sort(got)
	want := "_VERSION assert error getmetatable ipairs math next pairs print rawequal rawget rawset require select setmetatable string table tonumber tostring type unpack"
	if strings.Join(got, " ") != want {
		t.Errorf("globals: %v", got)
	}
	for _, name := range strings.Fields("pcall xpcall dofile loadfile load loadstring module getfenv setfenv collectgarbage newproxy io os debug") {
		wantError(t, t.TempDir(), "local f = "+name, BadInput, `deck.lua:1: "`+name+`" is not available in a deck`)
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	for source, want := range map[string]string{
		"local depth = 1\nprint(dpeth)":             `deck.lua:2: "dpeth" is read before it is set (did you mean "depth"?)`,
		"width = 1\nprint(widht)":                   `deck.lua:2: "widht" is read before it is set (did you mean "width"?)`,
		"do local h = 1 end\nprint(h)":              `deck.lua:2: "h" is read before it is set (the local of that name is not in scope here)`,
		"\nprint(math.sqr(2))":                      `deck.lua:2: math has no member "sqr" (did you mean "sqrt"?)`,
		"\nprint(string.dump)":                      `deck.lua:2: string has no member "dump"`,
		"\nx = = 1":                                 `deck.lua:2: syntax error near "="`,
		"if true then\nx = 1\n":                     `deck.lua:2: syntax error at the end of the file`,
		"\n\nif true then\nx = 1\n":                 `deck.lua:4: syntax error at the end of the file`,
		"if true then\rx = 1\r":                     `deck.lua:2: syntax error at the end of the file`,
		"\nx = 'open\ny = 1":                        `deck.lua:2: unterminated string`,
		"\nbreak":                                   `deck.lua:2: no loop to break`,
		"\nx = 7 // 2":                              `deck.lua:2: syntax error near "/"`,
		"\ngoto on\n::on::":                         `deck.lua:2: goto and labels are not part of Lua 5.1`,
		"\nx = 2math.sin(1)":                        `deck.lua:2: malformed number near "2math"`,
		"\nx = 210e3MPa":                            `deck.lua:2: malformed number near "210e3MPa"`,
		"\nx = 1e\n":                                `deck.lua:2: malformed number near "1e"`,
		"local t = {}\nx = t.a.b":                   `deck.lua:2: attempt to index a nil value`,
		"local t = {}\nx = t.a + 1":                 `deck.lua:2: attempt to add nil and number`,
		"local t = {}\nx = 'a' .. t.a":              `deck.lua:2: attempt to concatenate a nil value`,
		"local t = {}\nx = #t.a":                    `deck.lua:2: attempt to get the length of a nil value`,
		"local t = {}\nt.a()":                       `deck.lua:2: attempt to call a value that is not a function`,
		"\nx = 'ten' * 2":                           `deck.lua:2: attempt to perform arithmetic on a string value`,
		"\nx = math.sin('a')":                       `deck.lua:2: bad argument #1 to sin`,
		"\nx = string.format('%f', 'a')":            `deck.lua:2: bad argument #2 to format`,
		"\nx = string.format('%d', 1/0)":            `deck.lua:2: bad argument #2 to format`,
		"\nx = string.format('%d')":                 `deck.lua:2: string.format: no value for "%d"`,
		"\nx = string.format('5%')":                 `deck.lua:2: string.format: invalid option "%"`,
		"\nx = string.find('a', '[a')":              `deck.lua:2: `,
		"\nx = string.rep('ab', 1e12)":              `deck.lua:2: string.rep: the string would be longer`,
		"x = ('a'):rep(2^25 + 1)\nx = x .. x":       `deck.lua:2: the string would be longer`,
		"\nx = table.concat{ 1, {} }":               `deck.lua:2: table.concat: item 2 is a table value`,
		"\ntable.sort{ 1, 'a' }":                    `deck.lua:2: attempt to compare`,
		"\nsetmetatable(1, {})":                     `deck.lua:2: bad argument #1 to setmetatable`,
		"function f()\nreturn 1 + f() end\nf()":     `deck.lua:2: stack overflow`,
		"\nx = { unpack({}, 1, 1e7) }":              `deck.lua:2: stack overflow`,
		"function f()\nreturn math.sin() end\nf()":  `deck.lua:2: bad argument #1`,
		"\xef\xbb\xbfx = 1\r\n\r\nx = y":            `deck.lua:3: "y" is read`,
		"#!/usr/bin/env fem\nx = 1\nx = y":          `deck.lua:3: "y" is read`,
		"local a, b\na, b =\n  1,\n  nothing_there": `deck.lua:4: "nothing_there" is read`,
	} {
		wantError(t, t.TempDir(), source, BadInput, want)
	}
}

func TestPastedCharactersAreNamed(t *testing.T) {
	for line, want := range map[string]string{
		"x = “top”":          `column 5 holds a curly quote (“, U+201C): write a straight one, "`,
		"x = \x93top\x94":    `column 5 holds a curly quote (“, U+201C)`,
		"x = 'é' .. 'top’\n": `column 16 holds a curly quote (’, U+2019): write a straight one, '`,
		`x = "top”`:          `column 9 holds a curly quote (”, U+201D)`,
		"x =\u00a01":         "column 4 holds a no-break space (U+00A0): write a plain space",
		"x = 1\u2009000":     "column 6 holds an unusual space (U+2009)",
		"x\u200b = 1":        "column 2 holds an invisible character (U+200B): delete it",
		"\ufeffx = 1":        "column 1 holds an invisible character (U+FEFF)",
		"\x1a":               "column 1 holds an invisible character (U+001A)",
		"x = −1":             "column 5 holds a dash (−, U+2212): write a hyphen",
		"— a comment":        "column 1 holds a long dash",
		"x = 2 × 3":          "column 7 holds a multiplication sign (×, U+00D7): write *",
		"x = 30°":            "column 7 holds a degree sign",
		"x = 3²":             "column 6 holds a superscript",
		"x = { 1， 2 }":       "column 8 holds a lookalike (，, U+FF0C): write ,",
		"φ = 30":             "column 1 holds a letter that Lua does not use (φ, U+03C6): names take only",
		"x = 1 ! 2":          `Invalid token near "!"`,
	} {
		wantError(t, t.TempDir(), "-- “a comment”\n"+line, BadInput, "deck.lua:2: "+want)
	}
	wantOutput(t, t.TempDir(), "if 1<2then print('“−”', 1--[[°]]+1) end", "“−” 2")
}

func TestCodeTooLongForItsJumpsIsRefused(t *testing.T) {
	data := "x = {" + strings.Repeat("k = x,", 1<<16+1) + "}"
	for _, loop := range []string{"for i = 1, 2 do %s end", "repeat %s until x", "while x do %s end"} {
		wantError(t, t.TempDir(), "x = 1; "+fmt.Sprintf(loop, data), BadInput, "deck.lua:1: a loop or a branch is too long")
	}
	wantError(t, t.TempDir(), "x = 1\n"+strings.Repeat("if x then end ", mostBranches), BadInput, "deck.lua:2: one function or file has over")
	wantOutput(t, t.TempDir(), "local n = 0; for i = 1, 2 do "+strings.Repeat("n = n + 1 ", longLoop)+"end; print(n / 2)", fmt.Sprint(longLoop))
}

func TestADecksOwnErrors(t *testing.T) {
	for source, want := range map[string]string{
		"\nerror('too deep')":                          "deck.lua:2: too deep",
		"\nerror('bare', 0)":                           "bare",
		"function f() error('caller', 2) end\n\nf()":   "deck.lua:3: caller",
		"function f()\nreturn error('tail') end\nf()":  "deck.lua:2: tail",
		"\nassert(1 > 2)":                              "deck.lua:2: assertion failed!",
		"assert(assert(1, 2) == 1)\nassert(nil, '5%')": "deck.lua:2: 5%",
	} {
		wantError(t, t.TempDir(), source, Raised, want)
	}
}

func TestRequire(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "turn.lua", "\xef\xbb\xbfprint('loaded'); return function(x, y) x, y = -y, x; return x, y end")
	write(t, folder, "lib/soil.lua", "return { phi = 030 }")
	write(t, folder, "empty.lua", "")
	write(t, folder, "faulty.lua", "\n\nreturn unknown")
	write(t, folder, "cycle.lua", "require('deck')")
	wantOutput(t, folder, `require("turn"); print(require("turn.lua")(1, 2))`, "loaded -2 1")
	wantOutput(t, folder, `print(require("lib.soil").phi, require("lib/soil") == require("lib.soil"), require("empty"))`, "30 true true")
	for source, want := range map[string]string{
		`require("faulty")`:  `faulty.lua:3: "unknown" is read before it is set`,
		`require("cycle")`:   `cycle.lua:1: require: deck.lua requires itself`,
		`require("trun")`:    `deck.lua:1: require: there is no file trun.lua beside the deck (did you mean "turn.lua"?)`,
		`require("../turn")`: `deck.lua:1: require: "../turn" is not a .lua file beside the deck`,
		`require("/turn")`:   `deck.lua:1: require: "/turn" is not a .lua file beside the deck`,
	} {
		wantError(t, folder, source, BadInput, want)
	}
}

func TestADeckThatCannotBeRead(t *testing.T) {
	for _, path := range []string{"", t.TempDir(), filepath.Join(t.TempDir(), "absent.lua")} {
		if _, err := runFile(t.Context(), path); err == nil || !strings.HasPrefix(err.Error(), path+": cannot read the deck") {
			t.Errorf("%q: %v", path, err)
		}
	}
}

func TestALargeKeyCostsLittleMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	wantOutput(t, t.TempDir(), `local t = {}; t[6e7] = 1; print(next(t))`, "60000000 1")
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 16<<20 {
		t.Errorf("allocated %d bytes", used)
	}
}

// runWith runs a deck that has the Go function "host".
func runWith(ctx context.Context, t *testing.T, source string, host func(*State)) *Error {
	s := New(ctx, io.Discard)
	defer s.Close()
	s.L.SetGlobal("host", s.L.NewFunction(func(*lua.LState) int { host(s); return 0 }))
	failure, _ := errors.AsType[*Error](s.RunFile(write(t, t.TempDir(), "deck.lua", source)))
	return failure
}

func TestCancellingStopsAnEndlessLoop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := runWith(ctx, t, "host(); while true do end", func(*State) { cancel() }); err == nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAGoPanicIsAnInternalFault(t *testing.T) {
	err := runWith(t.Context(), t, "host()", func(*State) { panic("broken") })
	if err == nil || err.Kind != Internal || !strings.Contains(err.Message, "broken") {
		t.Errorf("got %#v", err)
	}
}

func TestWhereIsTheLineThatOpensACall(t *testing.T) {
	var places []string
	err := runWith(t.Context(), t, "host{\n a = 1,\n host(),\n}\nstring.gsub('a', 'a', host)\nlocal function f()\n return host()\nend\nf()",
		func(s *State) { places = append(places, s.Where()) })
	if got := strings.Join(places, " "); err != nil || got != "deck.lua:3 deck.lua:1 deck.lua:5 deck.lua:7" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestAFailedPrintEndsTheDeck(t *testing.T) {
	reader, writer := io.Pipe()
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	s := New(t.Context(), writer)
	defer s.Close()
	if err := s.RunFile(write(t, t.TempDir(), "deck.lua", "print(1)")); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
