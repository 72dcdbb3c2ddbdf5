package stage

import (
	"errors"
	"fmt"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/physics/geostatic"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Geostatic puts the ground under its own weight, and then zeroes the displacements.
type Geostatic struct {
	quasiStatic
	K0 []geostatic.Ratio // nil for gravity loading
}

// Name implements Procedure.
func (Geostatic) Name() string { return "geostatic" }

// Fingerprint implements Procedure.
func (g Geostatic) Fingerprint(k *checkpoint.Fingerprinter, whole *mesh.Mesh) {
	for _, ratio := range g.K0 {
		k.Sets(whole, ratio.Region)
		k.Numbers(ratio.K0)
	}
}

func (Geostatic) ramp(bc.Ramp) bc.Ramp { return bc.AtOnce }

func (Geostatic) refuseFinite() error { return notAtFiniteStrain("model:geostatic") }

func (g Geostatic) check(m *model.Model, _ *model.Layout, first bool) error {
	switch {
	case g.K0 == nil:
		return nil
	case !first:
		return errors.New("K0 sets the initial stress, so it belongs in the model's first stage")
	case m.Definition.Gravity == tensor.Vec{}:
		return errors.New("K0 needs gravity in fem.model")
	}
	return nil
}

// Start builds a model's initial state. If the first of the stages to come is geostatic, that state
// has its K0 stress and is already as it removes and adds, so the stage loses those two lists.
func Start(m *model.Model, stages []Stage) error {
	if len(stages) > 0 {
		if g, is := stages[0].Procedure.(Geostatic); is {
			return g.start(m, &stages[0])
		}
	}
	return m.Start(nil, model.Water{})
}

func (g Geostatic) start(m *model.Model, stage *Stage) error {
	l, _, err := m.WholeLayout.After(m.Whole, stage.Remove, stage.Add)
	if err != nil {
		return stage.Blame(err)
	}
	m.SetLayout(l)
	stage.Remove, stage.Add = nil, nil
	if err := errors.Join(diagnose.CheckWater(m, stage.Water), g.check(m, &l, true)); err != nil {
		return stage.Blame(err)
	}
	if g.K0 == nil {
		return m.Start(nil, model.Water{})
	}
	water := model.Water{}.Towards(stage.Water, 1)
	ground, err := geostatic.NewStress(m, g.K0, water, stage.Origin)
	if err != nil {
		return stage.Blame(err)
	}
	return m.Start(ground, water)
}

// run releases, over the steps, whatever is out of balance at the start.
func (g Geostatic) run(r *run) error {
	if err := r.compose(r.model.Layout.Laws()); err != nil {
		return err
	}
	if g.K0 != nil {
		r.noteImbalance()
	}
	in, signals := r.followLoadPath()
	return in.takeSteps(timeStepping{
		corners: cornersOf(signals, r.stage.Duration), finish: r.model.ResetDisplacement,
		heldBack: func(before int, part float64) float64 { return 1 - r.stage.TimeSteps().progress(before, part) },
	})
}

func (r *run) noteImbalance() {
	space, weight := r.model.Space, r.loading.Weight()
	if space.Largest(weight) == 0 {
		return
	}
	jump, _ := r.loading.Jump()
	if share := space.Norm(jump) / space.Norm(weight); share > 1e-6 {
		r.model.Log.Note(fmt.Sprintf("stage %q: the K0 stress is out of balance by %.3g%% of the nodal weights, as under sloping ground, a load "+
			"or distorted elements; the stage restores equilibrium, which changes the stress", r.stage.Name, 100*share))
	}
}
