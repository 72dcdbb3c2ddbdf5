package sandbox

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

var batches = flag.Int("lua.batches", 3, "how many batches of 200 random programs to compare with lua5.1")

func TestRandomProgramsAgainstTheCInterpreter(t *testing.T) {
	const perBatch = 200
	folder := t.TempDir()
	for seed := range uint64(*batches) {
		random := rand.New(rand.NewPCG(seed, 1))
		programs := make([]string, perBatch)
		for i := range programs {
			programs[i] = generator{Rand: random}.program()
		}
		path := write(t, folder, "random.lua", prelude+strings.Join(programs, "\n"))
		want := strings.Split(theirOutput(t, path), "\n")
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second) // a wrong jump may never end
		printed, err := runFile(ctx, path)
		cancel()
		got := strings.Split(printed, "\n")
		for i, program := range programs {
			if got[i] != want[i] {
				t.Fatalf("seed %d: %s\nprinted %s\n   want %s\n%v", seed, program, got[i], want[i], err)
			}
		}
	}
}

// prelude has the programs' helpers. Inside an expression their only effect is on the log and on
// spent, since Lua leaves open when a variable is read.
const prelude = `
local log, ticks
local function text(x)
  if type(x) == "number" then return tostring(x + 0.5) end
  return (type(x) == "table" or type(x) == "function") and type(x) or tostring(x)
end
function note(...)
  log[#log + 1] = select("#", ...)
  for i = 1, select("#", ...) do log[#log + 1] = text((select(i, ...))) end
  return ...
end
function show(t) note(t.k, t[0], t[-1], unpack(t, 1, 5)); note(unpack(t, 47, 56)); note(unpack(t, 98, 104)) end
function spent() ticks = ticks + 1; return ticks % 3 == 0 or ticks > 60 end
function none() end
function two(x) return x, 7 end
function upto(n) return function(_, i) i = (i or 0) + 1; if i <= n then return two(i) end end end
function rest(_, ...) return arg end
local meta = {
  __index = function(_, k) return note(k) end, __newindex = function(_, k, v) note(k, v) end,
  __call = function(_, ...) return ... end, __unm = function() return 5 end,
  __add = function(x, y) note(x, y); return 6 end, __mod = function(x, y) note(y, x); return 1 end,
  __concat = function(x, y) note(x, y); return "c" end,
  __eq = function() return note(1) end, __lt = function() return note(nil) end,
}
o, p = setmetatable({}, meta), setmetatable({ m = function(self, ...) return self == o, ... end }, meta)
function run(f)
  log, ticks, kept, g, h = {}, 0, {}, 4, nil
  note(f(1, nil, 8, nil, "z"))
  for i = 1, math.min(#kept, 12) do note(kept[i](i)) end
  print(table.concat(log, " "), text(g), text(h))
end
`

// A generator writes random programs. The variables a, b, g and t.x hold numbers, s a string, and u, v, h and t.y anything.
type generator struct {
	*rand.Rand
	inLoop, hasVarargs bool
}

// The forms of each kind. The first list of a pair ends the nesting.
var (
	numberForms = [2][]string{{"a", "b", "g", "t.x", "2", "3", "0", "0.5", "1e2"}, {
		"(N + N)", "N - N", "(N * N % 7)", "(N % 3)", "N / 4", "- N", "(N % 5) ^ 2", "2 ^ -1", "-2 ^ 2", "((V) and N or N)", "(two(N))",
		"(note(N, V))", "#{ N, N }", "#(T)", "(o + N)", "(N + o)", "(o % N)", "-o", "o[N]", "('4' + N)", "select('#', L)",
		"math.max(N, N)", "(F)(N)", "({ N, k = V })[1]", "(T):len()",
	}}
	textForms = [2][]string{{"s", "'k'", `"a\tb"`, "[[x]]"}, {
		"(T .. T):sub(1, 9)", "T .. (N + 1) .. T", "(o .. T)", "((V) and T or T)", "type((V))", "('%s'):format(T)", "(T):upper()",
	}}
	valueForms = [2][]string{{"u", "v", "h", "t.y", "nil", "true", "false", "a", "1", "'k'"}, {
		"N", "T", "(V and V)", "(V or V)", "V and V", "V or V", "V and V or V", "(V or V) and V", "not (V)", "not u", "not nil", "not (V and V)",
		"(N < N)", "N <= N", "N > N", "N >= N", "T < T", "(V) == (V)", "(V) ~= (V)", "o == p", "o <= p", "two(V)", "(M)", "note(V)",
		"(C).k", "(C)[2]", "t[(V) and 'y' or 'x']", "o.k",
	}}
	// Any number of values.
	manyForms = [2][]string{{"none()", "two(u)", "D", "D"}, {
		"note(L)", "two(V)", "o(L)", "p:m(L)", "((V) and p or p):m(L)", "select(2, V, L)", "unpack(C, 1, 3)", "(W)(L)", "note{ L }", "note'k'",
		"(function(...) return rest(V, V, L) end)(L).n",
	}}
	listForms  = [2][]string{{"V", "M"}, {"V, L", "V, V", "M, V", "V, M", "(M)"}}
	tableForms = [2][]string{{"{}", "{ L }"}, {
		"{ L, k = V }", "{ k = M; L }", "{ V, [0] = V, [-1] = M }", "{ [ T ] = V, V, [(N) % 1 - 1] = V, M }", "{ C, L }", "{ R L }", "{ R k = V, L }", "{ R k = M }",
	}}
	// No for .. in has over three expressions, which the C interpreter itself compiles wrongly.
	statementForms = [2][]string{{
		"a = N", "b = N", "g = N", "t.x = N", "u = V", "v = V", "h = V", "t.y = V", "s = (T):sub(1, 5)", "t[(V) and 'y' or 'z'] = V", "o[N] = V", "o.k = M",
		"a, b = N, N", "a, b = b, a", "t.x, a, u = N, N, V", "u, v = L", "v, h, t.y = L", "u = L", "u, t.y, v = v, u, t.y", "t, t.y = { x = N }, V",
		"local u, v = L", "local a = N", "local u", "local v, b = V, N, L", "note(L)", "note(a, b, u, v)", "show(C)", "do end",
		"J", "J", "if V then J end", "if false then J end", "if true then else end", "if not true then local u end",
	}, {
		"if V then B end", "if V then B else B end", "if V then B elseif V then B else B end", "if false then B end", "if nil then B else B end", "do B end",
		"for a = 1, 2 do O end", "for i = (N) % 2, (N) % 3 do O end", "for b = 2, 1, -0.5 do O end", "for i = 1, 0 do O end",
		"for a, u in ipairs{ 1, 'k' } do O end", "for _, v in pairs{ k = 3 } do O end", "for b in upto(2) do O end",
		"for a, u, v, w in upto(2), (V), none() do O end", "for u in next, { 1 } do O end",
		"while V do O; if spent() then break end end", "while true do O; if spent() then break end end", "while not spent() and (V) do O end",
		"while false do O end", "while false or not spent() do O end", "while 1 do O; break end",
		"repeat O until V or spent()", "repeat O until true", "repeat O; local v = spent() until v", "repeat O until (F)(1) and spent()",
		"kept[#kept + 1] = function() a = a + 1; return a, b, u end", "kept[#kept + 1] = function(n) b, v = b + n, u; return b end",
		"do (function() P end)() end", "u, v = (function(a, ...) Q end)(N, L)", "local function f(b, u) P end; note(f(N, L))",
		"local f = function(...) Q end; h = f(L)", "function t:f(v) P; return self.x end; note(t:f(L))", "function t.f(...) Q end; note(t.f(L))",
		"local function f(n, v, ...) if n <= 0 then return v, L end; return f(n - 1, L) end; note(f(2))",
	}}
)

func (g generator) pick(depth int, forms [2][]string) string {
	list := forms[0]
	if depth > 0 && g.IntN(3) > 0 {
		list = forms[1]
	}
	return g.fill(depth-1, list[g.IntN(len(list))])
}

// fill replaces each capital letter of a form.
func (g generator) fill(depth int, form string) string {
	var b strings.Builder
	for _, c := range form {
		b.WriteString(g.part(depth, c))
	}
	return b.String()
}

func (g generator) part(depth int, c rune) string {
	if forms, ok := map[rune][2][]string{'N': numberForms, 'T': textForms, 'V': valueForms, 'M': manyForms, 'L': listForms, 'C': tableForms}[c]; ok {
		return g.pick(depth, forms)
	}
	switch c {
	case 'B':
		return g.block(depth)
	case 'O': // a loop's body
		g.inLoop = true
		return g.block(depth)
	case 'P', 'Q': // a function's body
		g.inLoop, g.hasVarargs = false, c == 'Q'
		return g.block(depth)
	case 'F':
		g.hasVarargs = false
		return g.fill(depth, "function(b) return N end")
	case 'W':
		g.hasVarargs = true
		return g.fill(depth, "function(u, ...) return L end")
	case 'D':
		return map[bool]string{true: "...", false: "two(v)"}[g.hasVarargs]
	case 'J':
		if g.inLoop && g.IntN(4) > 0 {
			return "do break end"
		}
		return g.fill(depth, []string{"note(g)", "note(s)", "note(t.x)", "do return L end"}[g.IntN(4)])
	case 'R': // items that come near the size of a batch of a constructor
		return strings.Repeat("a, ", []int{47, 48, 49, 50, 51, 99, 100}[g.IntN(7)])
	}
	return string(c)
}

func (g generator) block(depth int) string {
	statements := make([]string, 1+g.IntN(3))
	for i := range statements {
		forms := statementForms[0]
		if depth > 0 && g.IntN(2) > 0 {
			forms = statementForms[1]
		}
		statements[i] = g.fill(depth-1, forms[g.IntN(len(forms))])
	}
	return strings.Join(statements, "; ")
}

func (g generator) program() string {
	// Past 256 constants an operand no longer fits in its instruction.
	var constants strings.Builder
	if g.IntN(8) == 0 {
		for i := range 240 + g.IntN(20) {
			fmt.Fprintf(&constants, "%d, ", 1000+i)
		}
	}
	g.hasVarargs = true
	return "run(function(a, u, ...) local b, v, s, t = 2, false, 'w', { " + constants.String() + "x = 3 }; " +
		g.fill(3, "B; B; return a, b, u, v, s, t.x, t.y, t.z end)")
}
