package sandbox

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/parse"

	"example.com/fem/internal/base/suggest"
	"example.com/fem/internal/files/textfile"
)

// growth is the bytes of memory that compiling takes for a byte of source.
const growth = 100

// load compiles the file at path, which messages call name.
func (s *State) load(path, name string) (*lua.LFunction, *Error) {
	source, err := textfile.Load(path, growth)
	if err != nil {
		return nil, Mistake(path, "cannot read the deck: %v", err)
	}
	source, err = textfile.Decode(source)
	if err != nil {
		return nil, Mistake(name, "%v", err)
	}
	if s.Loaded != nil {
		s.Loaded(source)
	}
	if bytes.HasPrefix(source, []byte("#")) {
		source = append([]byte("-- "), source...)
	}
	if err := gluedName(source, name); err != nil {
		return nil, err
	}
	chunk, err := parse.Parse(bytes.NewReader(source), name)
	if err != nil {
		return nil, syntaxError(err, name, source)
	}
	r := rewriter{file: name, locals: s.locals, uses: &s.uses}
	chunk = r.chunk(chunk)
	if r.err != nil {
		return nil, r.err
	}
	compiled, err := lua.Compile(chunk, name)
	if err != nil {
		return nil, syntaxError(err, name, source)
	}
	return s.L.NewFunctionFromProto(compiled), nil
}

func syntaxError(err error, name string, source []byte) *Error {
	at := func(line int) string { return fmt.Sprintf("%s:%d", name, max(line, 1)) }
	if compiling, ok := errors.AsType[*lua.CompileError](err); ok {
		return Mistake(at(compiling.Line), "%s", plainWords.Replace(compiling.Message))
	}
	parsing, ok := errors.AsType[*parse.Error](err)
	if !ok {
		return Mistake(name, "%v", err)
	}
	lines := bytes.Split(bytes.TrimRight(source, " \t\n"), []byte("\n"))
	line := parsing.Pos.Line
	switch {
	case line == parse.EOF:
		line = len(lines)
	case parsing.Message == "unterminated string": // the scanner is past the line's end
		line--
	}
	switch stray := strayCharacter(parsing, lines[min(max(line, 1), len(lines))-1]); {
	case stray != "":
		return Mistake(at(line), "%s", stray)
	case parsing.Pos.Line == parse.EOF:
		return Mistake(at(line), "%s at the end of the file (is an end, a bracket or a quote missing?)", parsing.Message)
	}
	return Mistake(at(line), "%s near %q", parsing.Message, parsing.Token)
}

func moduleFile(name string) string {
	return strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(name, "./"), ".lua"), ".", "/") + ".lua"
}

// require runs a file in or below the deck's folder once, and returns its value.
func (s *State) require(l *lua.LState) int {
	name := l.CheckString(1)
	file := moduleFile(name)
	if strings.Contains(name, "..") || strings.ContainsAny(name, `\:`) || !filepath.IsLocal(file) {
		s.Refuse("require: %q is not a .lua file beside the deck", name)
	}
	path := s.Path(file)
	value, seen := s.modules[path]
	switch {
	case seen && value == nil:
		s.Refuse("require: %s requires itself, directly or through other files", file)
	case !seen:
		value = s.runModule(path, file, name)
	}
	l.Push(value)
	return 1
}

func (s *State) runModule(path, file, name string) lua.LValue {
	if _, err := os.Stat(path); err != nil {
		beside, _ := fs.Glob(os.DirFS(s.folder), "*.lua") // the pattern is valid
		s.Refuse("require: there is no file %s beside the deck%s", file, suggest.Hint(file, beside))
	}
	s.modules[path] = nil
	chunk, err := s.load(path, file)
	if err != nil {
		s.Raise(err)
	}
	s.L.Push(chunk)
	s.L.Push(lua.LString(name))
	s.L.Call(1, 1)
	value := s.L.Get(-1)
	if value == lua.LNil {
		value = lua.LTrue
	}
	s.modules[path] = value
	return value
}
