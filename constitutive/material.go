// Package constitutive holds the material laws: each maps a converged state
// and a strain increment to a new state and its consistent tangent.
//
// Stress and strain are positive in tension and in the Mandel basis of package
// tensor. Angles are in degrees, and other units are any consistent set.
// Errors name parameters as a deck does.
package constitutive

import (
	"errors"

	"example.com/fem/tensor"
)

// Material is a small-strain law. It is immutable and safe from many
// goroutines: all history is in the State, of length StateSize.
//
// Its elasticity may be anisotropic, unsymmetric, nonlinear or rate-dependent. It may
// also be [Reducible], [EnergyStoring], [Flowing] or [Backstressed].
type Material interface {
	// StateSize returns the length of the material's State.
	StateSize() int

	// Start makes s a virgin state under the given stress. A stress that is on
	// the yield surface to four digits is returned to it; one further out is
	// ErrOutsideSurface.
	Start(s State, stress tensor.Sym) error

	// Update writes to next the state that follows prev after a strain
	// increment taken over the time dt, and reports whether the material
	// flowed. next may be prev itself. Unless tangent is nil it receives the
	// derivative of the new stress by the increment, whether or not it flowed.
	// dt may be 0, for a sudden load, or about 1e30, where all creep is to be complete.
	// An error leaves next undefined and asks for a smaller step.
	// A successful Update does not allocate.
	Update(next, prev State, strain *tensor.Sym, dt float64, tangent *tensor.Tangent) (flowed bool, err error)

	// Moduli returns the isotropic elastic moduli in state s. For a law that is not
	// isotropic they are positive moduli of about its stiffness, which serve as a scale.
	Moduli(s State) (bulk, shear float64)

	// Traits tells a solver what to expect of the material.
	Traits() Traits
}

// Traits are the properties of a material that hold over all its states.
// A solver relies on Plastic being set if Update can report flow.
type Traits struct {
	Name           string // as in a deck: "von_mises"
	Plastic        bool   // it can flow
	Symmetric      bool   // the tangent is symmetric in every state, an apex included
	Softens        bool   // a strength parameter falls somewhere along its curve
	Evolves        bool   // a curve of strength is not constant
	Dilatant       bool   // flow changes the volume, other than at an apex
	VariableModuli bool   // the elastic moduli depend on the state
	RateDependent  bool   // the response depends on the time step
	Doubtful       bool   // a step may give a Doubt
	Kinematic      bool   // it has a backstress
	Compacts       bool   // it has a pc

	// WellConditioned says that the tangent stays far from singular during flow, as
	// that of a metal does, which keeps its bulk modulus and mostly hardens. The solver
	// then prefers multigrid. For any other plastic law it prefers a factorisation,
	// which copes with a nearly singular tangent. It is a hint, and bears on speed alone.
	WellConditioned bool

	// Linear promises that every step changes the stress by C times the strain increment, with
	// one positive definite tangent C for all states and time steps. C may be anisotropic, and
	// is symmetric only if Symmetric says so. At small strain a solver may then assemble the
	// stiffness once, and take each step in one solve with no line search or control of error.
	// Without the promise it iterates on the tangent that Update gives, which is always right.
	//
	// Read it through IsLinear. The material of NewElastic leaves it unset, so that
	// a law which embeds that material does not make the promise by accident.
	Linear bool
}

var (
	// ErrOutsideSurface is the error of an initial stress that the material cannot carry.
	ErrOutsideSurface = errors.New("the initial stress is outside the yield surface")

	// ErrNotFinite is the error of a stress, strain or tangent that is infinite or not a number.
	ErrNotFinite = errors.New("the stress, strain or stiffness is not finite")
)
