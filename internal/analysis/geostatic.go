package analysis

import (
	"errors"
	"fmt"

	"example.com/fem/bc"
	"example.com/fem/tensor"
)

// Geostatic puts the ground under its own weight, and then zeroes the displacements.
type Geostatic struct {
	K0 []Ratio // nil for gravity loading
}

// Ratio is a region's horizontal effective stress over the vertical.
type Ratio struct {
	Region string
	K0     float64
}

func (Geostatic) manner() manner {
	return manner{name: "geostatic", ramp: bc.AtOnce, smallStrain: true}
}

func (g Geostatic) check(m *Model, _ *layout, first bool) error {
	switch {
	case g.K0 == nil:
		return nil
	case !first:
		return errors.New("K0 sets the initial stress, so it belongs in the model's first stage")
	case m.definition.Gravity == tensor.Vec{}:
		return errors.New("K0 needs gravity in fem.model")
	}
	return nil
}

// groundStress gives the K0 stress at a point of an element of the whole mesh, and the ratio there.
type groundStress func(e int32, x tensor.Vec) (stress tensor.Sym, k0 float64)

// stress counts free water over held faces too: a support does not take its weight off the ground.
func (g Geostatic) stress(m *Model) (groundStress, error) {
	regions := make([]string, len(g.K0))
	for i, ratio := range g.K0 {
		regions[i] = ratio.Region
	}
	chosen, err := chooseRegions(m.whole, regions)
	if err != nil {
		return nil, fmt.Errorf("K0: %w", err)
	}
	for e, i := range chosen {
		if i == absent && m.plan.of[e] != absent {
			return nil, fmt.Errorf("K0: none is given for %s, in region %q; give it one, or give one to all",
				describeElement(m.whole, int32(e)), m.plan.regions[m.plan.of[e]])
		}
	}
	water, up := m.now.water, m.up()
	above := m.newOverburden(water, m.openFaces(water))
	vertical := (&tensor.Mat{up.Scale(up[0]), up.Scale(up[1]), up.Scale(up[2])}).Sym()
	level := tensor.Sym{1, 1, 1}.Sub(vertical)
	return func(e int32, x tensor.Vec) (tensor.Sym, float64) {
		k0 := g.K0[chosen[e]].K0
		effective := above.at(x) - m.plan.materials[m.plan.of[e]].biot()*water.pressure(up.Dot(x))
		return vertical.Add(level.Scale(k0)).Scale(-effective), k0
	}, nil
}

// describeK0 names a K0 stress that a material has refused.
func describeK0(stress tensor.Sym, k0 float64) string {
	if stress.P() < 0 {
		return "K0 gives tension, as the pore pressure exceeds the weight above"
	}
	return fmt.Sprintf("K0 = %g", k0)
}

// run lets go, over the steps, of whatever is out of balance at the start.
func (g Geostatic) run(r *stageRun) error {
	r.noteImbalance(g.K0 != nil)
	steps := float64(r.stage.Steps)
	return r.march(r.newStepper(), func(d drive, before, part float64) error {
		progress := (before + part) / steps
		return r.loading.at(d, progress, 1-progress)
	}, r.resetDisplacement)
}

func (r *stageRun) noteImbalance(fromK0 bool) {
	if !fromK0 || r.largest(r.loading.weight) == 0 {
		return
	}
	if share := r.norm(r.loading.jumpForce) / r.norm(r.loading.weight); share > 1e-6 {
		r.observer.Note(fmt.Sprintf("stage %q: the K0 stress is out of balance by %.3g%% of the nodal weights, as under sloping ground, a load "+
			"or distorted elements; the stage restores equilibrium, which changes the stress", r.stage.Name, 100*share))
	}
}
