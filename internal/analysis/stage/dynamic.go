package stage

import (
	"cmp"
	"fmt"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/physics/dynamics"
	"example.com/fem/internal/physics/poro"
	"example.com/fem/mesh"
)

// Dynamic integrates the equations of motion by the generalised-alpha method.
type Dynamic struct {
	quasiStatic
	RhoInf float64 // what is left each step of a mode too fast for it
	Lumped bool
	// Rayleigh damping is these multiples of the mass and the elastic stiffness.
	MassDamping, StiffnessDamping float64
}

// Name implements Procedure.
func (Dynamic) Name() string { return "dynamic" }

// Drainage implements Procedure.
func (Dynamic) Drainage() poro.Drainage { return poro.Frozen }

// Inertial implements Procedure.
func (Dynamic) Inertial() bool { return true }

// Fingerprint implements Procedure.
func (d Dynamic) Fingerprint(k *checkpoint.Fingerprinter, _ *mesh.Mesh) {
	k.Setting("rho_inf", d.RhoInf)
	k.Flag("lumped", d.Lumped)
	k.Setting("mass", d.MassDamping)
	k.Setting("stiffness", d.StiffnessDamping)
}

func (Dynamic) ramp(asked bc.Ramp) bc.Ramp { return cmp.Or(asked, bc.AtOnce) }

func (d Dynamic) refuseFinite() error {
	if d.StiffnessDamping != 0 {
		return fmt.Errorf("%w, where it would damp rigid rotation", notAtFiniteStrain("rayleigh.stiffness"))
	}
	return nil
}

func (Dynamic) check(_ *model.Model, l *model.Layout, _ bool) error {
	for i, material := range l.Materials {
		if material.Density == 0 && l.Used[i] {
			return fmt.Errorf("the material of region %q has no density, and so no inertia", l.Regions[i])
		}
	}
	return nil
}

// checkVelocities refuses initial ones that no stage would take. It also
// sets the initial state in motion, if the model's first stage does take them.
func (r *Runner) checkVelocities(stages []Stage) (err error) {
	if r.Velocities == nil {
		return nil
	}
	for i := range stages {
		d, is := stages[i].Procedure.(Dynamic)
		if is && i == 0 && len(r.Results) == 0 {
			dynamics.SetInMotion(r.Model, r.Velocities, d.Lumped)
			r.Model.Now.Kinetic, err = r.Model.KineticEnergy()
		}
		if is {
			return err
		}
	}
	return model.ErrorAt(r.Velocities[0].Origin, "initial_velocity needs a dynamic stage among those about to be solved")
}

func (d Dynamic) run(r *run) error {
	m, stage := r.model, r.stage
	dynamics.SetInMotion(m, r.velocities, d.Lumped)
	r.runner.Velocities = nil
	inertia, err := dynamics.New(m, r.matrix, r.constraints, r.loading, dynamics.Settings{
		RhoInf: d.RhoInf, MassDamping: d.MassDamping, StiffnessDamping: d.StiffnessDamping,
		Duration: stage.Duration, Steps: stage.Steps, Tolerance: stage.Solver.Tolerance, Absorbing: r.schedule.Absorbing(),
	})
	if err != nil {
		return stage.Blame(err)
	}
	defer inertia.Finish()
	if err := r.compose(m.Layout.Laws(), inertia); err != nil {
		return err
	}
	defer stage.label().MonitorEnergy(m)()
	if err := r.loading.At(r.loading.Target, 0, 0); err != nil {
		return err
	}
	jump, _ := r.loading.Jump()
	stage.label().WarnOfDroppedSupport(m, r.schedule.Absorbing(), jump)
	if err := inertia.Start(r.ctx, r.system); err != nil {
		return stage.Blame(err)
	}
	r.warnOfMissedCorners()
	return r.newIncrements(inertia).takeSteps(timeStepping{heldBack: func(int, float64) float64 { return 0 }, finish: func() {}})
}
