// Package hook gives the deck language and the command what package fem does not
// export: an observer with checkpoints, MPI ranks, and places in a deck for messages.
//
// Package fem imports this one and sets its two functions. Their arguments are
// therefore untyped.
package hook

import (
	"example.com/fem/constitutive"
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/post"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/tensor"
)

// These are the types of the analysis that a host passes along.
type (
	// Observer is told what happens to one model.
	Observer = analysis.Observer
	// Cluster is the MPI ranks that a model is spread over.
	Cluster = system.Cluster
	// Size is how large a model is.
	Size = diagnose.Size
)

// Host is the program around a model. It has validated the mesh, and it reports
// the model's notes and warnings in place of a logger.
type Host struct {
	Name     string
	Observer Observer
	Cluster  Cluster
	// Where returns the place of the call that is being made, such as "deck.lua:12".
	Where func() string
	// Hold, if not nil, is in force while a model's stages change it.
	Hold func() (release func())
	// Wrap marks an error of the Observer, so that the host can tell it from bad input.
	Wrap func(error) error
}

// Controls are the operations on a model that only a host needs.
type Controls interface {
	// Check does all that Solve does before it solves.
	Check() (Size, error)
	// HasFields returns an error if the model lacks one of the fields.
	HasFields(names []string) error
	// Pending returns the stages that are declared and not yet run.
	Pending() []stage.Stage
	// Rest frees the matrices that a model keeps between solves.
	Rest()
}

// Source says how a deck wrote a material.
type Source struct {
	Text            string // the constructor, which checkpoints compare
	Origin          string
	DefaultDilation bool // it has friction, and was given no dilation
}

// StartFunc makes s a material's virgin state under a stress, at x.
type StartFunc func(s constitutive.State, stress tensor.Sym, x tensor.Vec) error

var (
	// NewModel is fem.New for a host. It takes a fem.Definition and returns a *fem.Model.
	NewModel func(definition any, host Host) (any, Controls, error)

	// SetSource checks a *fem.Material and gives it its source.
	SetSource func(material any, source Source) (StartFunc, error)
)

// Fields returns every field that a state can be asked for.
func Fields() []post.Field { return post.Fields() }

// CheckField returns an error, with the nearest name, if there is no such field.
func CheckField(name string) error {
	_, err := post.LookupField(name)
	return err
}

// ComponentNames returns the names of a vector's 3 or a tensor's 6 components.
func ComponentNames(components int) []string { return post.ComponentNames(components) }
