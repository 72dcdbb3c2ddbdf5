// Package sandbox is Lua 5.1 for decks: gopher-lua with its miscompilations
// mended, its library made to agree with the C implementation, and nothing that
// reaches outside the deck's folder. Decks are trusted input with guard rails.
//
// Decks cannot catch errors, so the first error ends the run, unless the program
// forgives it. A State belongs to one goroutine.
package sandbox

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/base/memory"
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
	handler  *lua.LFunction // passes an error on as it is
	calls    int            // protected ones so far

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
	s.handler = s.L.NewFunction(func(*lua.LState) int { return 1 })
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
	s.calls++
	if err := s.L.PCall(arguments, results, nil); err != nil {
		return s.end(err)
	}
	return nil
}

func (s *State) end(err error) error {
	s.failure = blameMemory(s.Fail(s.classify(err)), err)
	return s.failure
}

// Try is Call, but an error that Lua raises does not end the run unless the caller passes it on.
// Under a message handler gopher-lua leaves closures joined to their live locals. Any
// protected call inside this one takes the handler away, so an error after that is final.
func (s *State) Try(arguments, results int) error {
	s.calls++
	calls := s.calls
	err := s.L.PCall(arguments, results, s.handler)
	if err == nil {
		return nil
	}
	if raised, ok := errors.AsType[*lua.ApiError](err); ok && strings.HasPrefix(raised.Object.String(), "runtime error") {
		raised.Type = lua.ApiErrorPanic // of Go's, which the handler has disguised
	}
	if failure := s.classify(err); failure.Kind == BadInput && s.failure == nil && s.calls == calls && memory.Short() == nil {
		return failure
	}
	return s.end(err)
}

// Path resolves a file name that is relative to the deck.
func (s *State) Path(name string) string { return textfile.Locate(s.folder, name) }

func (s *State) setFunctions(t *lua.LTable, functions map[string]lua.LGFunction) {
	for _, name := range sortedKeys(functions) {
		t.RawSetString(name, s.L.NewFunction(functions[name]))
	}
}
