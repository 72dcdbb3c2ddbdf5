// Package deck runs Lua decks: it binds meshes, materials, conditions and
// models to the language, and turns every mistake into a message with its line.
package deck

import (
	"io"

	"example.com/fem/internal/hook"
)

// Settings says how a deck is run.
type Settings struct {
	Set       map[string]string // the values of --set, by name
	Print     io.Writer         // takes the deck's print; nil discards it
	Host      Host              // required
	Cluster   hook.Cluster      // that every model is spread over
	CheckOnly bool              // stop at the first solve, once its stages are checked
	// Hold, if not nil, is in force while a model's stages change it.
	Hold func() (release func())
}

// Host is the program around a deck. It is called from the goroutine of Run only.
type Host interface {
	// Observe is called once for each fem.model.
	Observe(model string, output Output) (hook.Observer, error)
	// Checked is called under CheckOnly at the first solve, after which Run returns.
	Checked(model string, size hook.Size)
	Note(message string)
	Warn(message string)
	// WriteFile puts a file into the results folder.
	WriteFile(name string, data []byte) error
}

// Output is a model's choice of field files.
type Output struct {
	Off    bool     // write none
	Every  int      // write each Every-th step; at least 1
	Fields []string // nil for the default ones
}
