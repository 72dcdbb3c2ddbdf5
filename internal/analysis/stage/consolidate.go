package stage

import (
	"cmp"

	"example.com/fem/bc"
	"example.com/fem/internal/physics/poro"
)

// Consolidate solves Biot's equations in time, by the backward Euler method.
type Consolidate struct {
	quasiStatic
	Growth float64 // of each step over the last; 0: one
}

// Name implements Procedure.
func (Consolidate) Name() string { return "consolidate" }

// Drainage implements Procedure.
func (Consolidate) Drainage() poro.Drainage { return poro.Consolidating }

func (Consolidate) ramp(asked bc.Ramp) bc.Ramp { return cmp.Or(asked, bc.AtOnce) }

func (c Consolidate) timeSteps(steps int) TimeSteps { return TimeSteps{steps, c.Growth} }

// run is a static stage's, since the drainage brings in Biot's term.
func (Consolidate) run(r *run) error { return Static{}.run(r) }
