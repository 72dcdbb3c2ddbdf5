package analysis

import (
	"fmt"
	"slices"

	"example.com/fem/internal/mpi/partition"
	"example.com/fem/tensor"
)

// Dynamic integrates the equations of motion by the generalised-alpha method.
type Dynamic struct {
	RhoInf float64 // what is left each step of a mode too fast for it
	Lumped bool
	// Rayleigh damping is these multiples of the mass and the elastic stiffness.
	MassDamping, StiffnessDamping float64
}

// movement is what dynamics adds to a converged state.
type movement struct {
	velocity []float64 // nil at rest
	lumped   bool      // the mass that goes with it
	inertial []float64 // M ü + C v; nil in equilibrium

	// As the last dynamic stage left them:
	kinetic float64
	lead    []float64 // a - ü, with which the same method goes on as if there were no break
	method  method
}

func (Dynamic) manner() manner {
	return manner{name: "dynamic", atOnce: true, inertial: true, drainage: kept}
}

func (Dynamic) check(_ *Model, l *layout, _ bool) error {
	for i, material := range l.materials {
		if material.Density == 0 && l.used[i] {
			return fmt.Errorf("the material of region %q has no density, and so no inertia", l.regions[i])
		}
	}
	return nil
}

func (d Dynamic) run(r *stageRun) error {
	r.launch(d.Lumped)
	r.launches = nil
	in, err := newInertia(r, d)
	if err != nil {
		return r.stage.blame(err)
	}
	defer in.finish()
	defer r.watchEnergy()()
	if err := in.start(); err != nil {
		return err
	}
	r.warnOfMissedCorners()
	return r.march(r.newStepper(), func(d drive, before, part float64) error {
		return r.loading.at(d, (before+part)/float64(r.stage.Steps), 0)
	}, nil)
}

// launch is one call of InitialVelocity.
type launch struct {
	nodes      []int32 // of the whole mesh
	velocities []tensor.Vec
	origin     string
}

// InitialVelocity sets the velocity of a set's nodes, from the start of the next
// dynamic stage to be run. Where sets overlap the later call holds.
func (m *Model) InitialVelocity(set string, velocity func(x tensor.Vec) (tensor.Vec, error), origin string) error {
	nodes, err := m.whole.NodeSet(set)
	if err != nil {
		return errorAt(origin, "initial_velocity: %w", err)
	}
	velocities := make([]tensor.Vec, len(nodes))
	for i, n := range nodes {
		if velocities[i], err = velocity(m.whole.Nodes()[n]); err != nil {
			return err
		}
	}
	m.launches = append(m.launches, launch{nodes, velocities, origin})
	return nil
}

// launch gives the nodes the velocities that are waiting.
func (m *Model) launch(lumped bool) {
	if m.now.lumped = lumped; m.now.velocity == nil {
		m.now.velocity = m.newVector()
	}
	for _, l := range m.launches {
		for i, node := range l.nodes {
			if n := m.part.Node(node); n != partition.None {
				copy(m.now.velocity[3*n:], l.velocities[i][:])
			}
		}
	}
}

// prepareLaunch makes the initial state of a model that starts with a dynamic stage move.
func (m *Model) prepareLaunch() (err error) {
	i := slices.IndexFunc(m.pending, func(s Stage) bool { return s.Kind.manner().inertial })
	switch {
	case m.launches == nil:
	case i < 0:
		return errorAt(m.launches[0].origin, "initial_velocity needs a dynamic stage among those about to be solved")
	case i == 0 && !m.started():
		m.launch(m.pending[0].Kind.(Dynamic).Lumped)
		m.now.kinetic, err = m.kineticEnergy()
	}
	return err
}

func velocityAtNode(m *Model, n, _ int32, dst []float64) {
	if clear(dst[:3]); m.now.velocity != nil {
		copy(dst, m.now.velocity[3*n:3*n+3])
	}
}
