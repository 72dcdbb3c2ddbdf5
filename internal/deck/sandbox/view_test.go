package sandbox

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
	"pgregory.net/rapid"
)

func TestAViewActsAsAPlainList(t *testing.T) {
	uses := []string{
		"print(#t, t[0], t[1], t[#t], t[#t + 1], t[1.5], t.x, t['1'])", "t[2] = 7", "t[#t + 1] = 8", "t[#t] = nil", "t.x = 1",
		"for i, x in ipairs(t) do print(i, x) end", "for k, x in pairs(t) do print(k, x) end", "print(next(t))", "print(unpack(t))",
		"table.sort(t)", "table.insert(t, 1, 5)", "print(table.remove(t))", "print(table.concat(t, ' '))", "print(table.unpack(t))",
		"print(table.getn(t), table.maxn(t))", "print(rawget(t, 1))", "rawset(t, 1, 9)", "print(getmetatable(t), type(t))",
		"print(tostring(t):sub(1, 5))", "setmetatable(t, nil)", "print(setmetatable({}, { __index = t })[1])",
	}
	path := filepath.Join(t.TempDir(), "deck.lua")
	rapid.Check(t, func(t *rapid.T) {
		numbers := Numbers{3, 1, 4, 1.5, 9, 2, 6}
		program := strings.Join(rapid.SliceOfN(rapid.SampledFrom(uses), 1, 4).Draw(t, "uses"), "\n") + "\nprint(#t, t[1], t[2])"
		run := func(start string) string {
			var out strings.Builder
			s := New(t.Context(), &out)
			defer s.Close()
			s.L.G.Global.RawSetString("view", s.NewView(numbers))
			if err := os.WriteFile(path, []byte(start+"\n"+program), 0o600); err != nil {
				t.Fatal(err)
			}
			return fmt.Sprint(s.RunFile(path), out.String())
		}
		if got, want := run("local t = view"), run("local t = { 3, 1, 4, 1.5, 9, 2, 6 }"); got != want || numbers[0] != 3 || numbers[1] != 1 {
			t.Fatalf("printed\n%s\nwant\n%s", got, want)
		}
	})
}

func TestReadingAViewCopiesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "deck.lua")
	if err := os.WriteFile(path, []byte("assert(view[#view] == 2 and view[3] == nil and table.getn(view) == 2)"), 0o600); err != nil {
		t.Fatal(err)
	}
	s := New(t.Context(), t.Output())
	defer s.Close()
	view := s.NewView(Numbers{1, 2})
	s.L.G.Global.RawSetString("view", view)
	if err := s.RunFile(path); err != nil || view.RawGetInt(1) != lua.LNil {
		t.Errorf("got %v, and the table holds %v", err, view.RawGetInt(1))
	}
}
