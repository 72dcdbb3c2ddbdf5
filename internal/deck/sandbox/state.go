// Package sandbox is Lua 5.1 for decks: gopher-lua with its miscompilations
// mended, its library made to agree with the C implementation, and nothing that
// reaches outside the deck's folder. Decks are trusted input with guard rails.
//
// Decks cannot catch errors, so the first error ends the run, unless the program
// forgives it. A State belongs to one goroutine.
package sandbox

import (
	"context"
	"io"
	"math/rand/v2"
	"path/filepath"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/files/textfile"
)

const (
	maxCallDepth = 4096
	maxRegistry  = 1 << 20
	// denseKeys bounds the integer keys that gopher-lua stores densely, so that a
	// large node number as a key costs megabytes, not a gigabyte.
	denseKeys = 1 << 20
)

var limitDenseKeys = sync.OnceFunc(func() { lua.MaxArrayIndex = denseKeys })

// State is one interpreter.
type State struct {
	L *lua.LState
	// Loaded, if not nil, is shown the source of each file.
	Loaded func(source []byte)

	out      io.Writer
	folder   string
	random   *rand.Rand
	modules  map[string]lua.LValue // by path; nil while it loads
	declared map[string]bool       // globals that were assigned, even nil
	locals   map[string]bool       // every local's name, for hints
	uses     uses
	failure  *Error

	viewEvents map[string]*lua.LFunction
}

// New returns an interpreter that stops when ctx ends and prints to out.
func New(ctx context.Context, out io.Writer) *State {
	limitDenseKeys()
	s := &State{
		L: lua.NewState(lua.Options{
			SkipOpenLibs: true, IncludeGoStackTrace: true, CallStackSize: maxCallDepth,
			RegistryMaxSize: maxRegistry, RegistryGrowStep: 1 << 14,
		}),
		out: out, random: seeded(0),
		modules: map[string]lua.LValue{}, declared: map[string]bool{}, locals: map[string]bool{},
		uses: uses{count: map[string]int{}, literals: map[string][]string{}},
	}
	s.openBase()
	s.openMath()
	s.openString()
	s.openTable()
	s.openOperators()
	s.limitStrings()
	s.openViews()
	s.guardGlobals()
	s.L.SetContext(ctx)
	return s
}

// Close frees the interpreter.
func (s *State) Close() { s.L.Close() }

// RunFile runs a deck. Its error is an *Error.
func (s *State) RunFile(path string) error {
	s.folder = filepath.Dir(path)
	s.modules[filepath.Clean(path)] = nil
	chunk, err := s.load(path, filepath.Base(path))
	if err != nil {
		return err
	}
	s.L.Push(chunk)
	return s.Call(0, 0)
}

// Call calls the function below the arguments on the stack, and leaves that many
// results there, or with an error, which is an *Error, none.
func (s *State) Call(arguments, results int) error {
	if err := s.L.PCall(arguments, results, nil); err != nil {
		s.failure = blameMemory(s.Fail(s.classify(err)), err)
		return s.failure
	}
	return nil
}

// Path resolves a file name that is relative to the deck.
func (s *State) Path(name string) string { return textfile.Locate(s.folder, name) }

func (s *State) setFunctions(t *lua.LTable, functions map[string]lua.LGFunction) {
	for _, name := range sortedKeys(functions) {
		t.RawSetString(name, s.L.NewFunction(functions[name]))
	}
}
