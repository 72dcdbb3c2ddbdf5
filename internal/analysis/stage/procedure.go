package stage

import (
	"fmt"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/physics/poro"
	"example.com/fem/mesh"
)

// Procedure is a kind of stage, with the settings of its own.
type Procedure interface {
	// Name is that in a deck.
	Name() string
	// Drainage says what it does with excess pore pressure.
	Drainage() poro.Drainage
	// Inertial reports whether the body has a velocity, and so need not be held.
	Inertial() bool
	// Postpones reports whether it may put the state back, and leave its conditions to the next stage.
	Postpones() bool
	// Fingerprint adds its own settings to those by which a checkpoint knows the stage.
	Fingerprint(k *checkpoint.Fingerprinter, whole *mesh.Mesh)

	// ramp returns how numbers reach their values, given what the stage asks for.
	ramp(asked bc.Ramp) bc.Ramp
	// proportional reports whether a factor scales its loads.
	proportional() bool
	// timeSteps divides it into the steps that the stage asks for.
	timeSteps(steps int) TimeSteps
	// refuseFinite returns an error unless it is built for finite strain.
	refuseFinite() error
	// check finds what is wrong with it on a layout of the whole mesh, before anything is solved.
	check(m *model.Model, l *model.Layout, first bool) error
	// run composes the system and takes the model through the stage, recording each step.
	run(r *run) error
}

// quasiStatic is what a procedure is like unless it says otherwise.
type quasiStatic struct{}

func (quasiStatic) Drainage() poro.Drainage                           { return poro.Drained }
func (quasiStatic) Inertial() bool                                    { return false }
func (quasiStatic) Postpones() bool                                   { return false }
func (quasiStatic) Fingerprint(*checkpoint.Fingerprinter, *mesh.Mesh) {}
func (quasiStatic) ramp(asked bc.Ramp) bc.Ramp                        { return asked }
func (quasiStatic) proportional() bool                                { return false }
func (quasiStatic) timeSteps(steps int) TimeSteps                     { return TimeSteps{Count: steps} }
func (quasiStatic) refuseFinite() error                               { return nil }
func (quasiStatic) check(*model.Model, *model.Layout, bool) error     { return nil }

func drainageOf(undrained bool) poro.Drainage {
	if undrained {
		return poro.Undrained
	}
	return poro.Drained
}

func notAtFiniteStrain(what string) error {
	return fmt.Errorf(`%s does not go with strain = "finite"`, what)
}
