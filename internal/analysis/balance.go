package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/fem/assembly"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/spell"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/nonlinear/convergence"
	"example.com/fem/tensor"
)

// failure says why one try at an increment found no equilibrium.
type failure struct {
	cause, where string
	linear       bool // the linear solver is to blame
	rounding     bool // it keeps the residual too large
	ranAway      bool // a mechanism has formed
}

func (f *failure) Error() string { return f.cause }

// balance measures how far an increment of displacement is from equilibrium.
type balance struct {
	run             *stageRun
	linear          *linearSystem
	reached, target drive
	inertia         *inertia  // nil outside dynamics
	seepage         *seepage  // nil unless the pore pressure is an unknown
	follower        *follower // nil unless a pressure follows
	timeStep        float64

	increment []float64 // since the last converged state
	internal  []float64
	residual  []float64 // on the unknowns: the nodes' free directions, the platens, then the water
	size      float64   // its norm
	reference float64   // the largest forces so far, these included
	largest   float64   // force of one of this rank's elements on one node
	work      []float64

	areas       *nodeAreas
	load        float64 // the norm of the increment's change of load
	moves       bool    // it moves a support
	largestLoad float64 // of the stage's increments so far
}

// evaluate takes the body to the increment, and finds the residual.
func (b *balance) evaluate() (err error) {
	defer timing.Forces.Since(time.Now())
	b.linear.solver.Share(b.increment) // a guess would let the halo's rounding grow from step to step
	if b.largest, err = b.run.forces(b.internal, b.increment, b.timeStep); err != nil {
		return err
	}
	b.compare()
	if math.IsNaN(b.size) || math.IsInf(b.size, 0) {
		return &failure{cause: "the forces overflowed"}
	}
	return nil
}

// compare finds the residual of the internal forces under the target.
func (b *balance) compare() {
	setSum(b.work, b.target.external, 1, b.target.released)
	if b.seepage != nil {
		addScaled(b.work, 1, b.seepage.evaluate(b.residual, b.increment))
	}
	if b.follower != nil {
		addScaled(b.work, 1, b.follower.evaluate(b.target.pressures, b.increment))
	}
	b.reference = max(b.run.now.largestForce, b.run.norm(b.work), b.run.norm(b.internal))
	addScaled(b.work, -1, b.internal)
	if b.inertia != nil {
		force := b.inertia.evaluate(b.increment)
		b.reference = max(b.reference, b.run.norm(force))
		addScaled(b.work, -1, force)
	}
	b.linear.reduce(b.residual, b.work)
	b.size = b.run.norm(b.residual)
}

// forces is the body's Forces, with a material's error as a *failure on every rank.
func (m *Model) forces(dst, increment []float64, timeStep float64) (largest float64, err error) {
	largest, err = m.body.Forces(dst, increment, timeStep)
	return largest, m.materialFailure(err)
}

// materialFailure takes the error of an element loop, which may be nil.
func (m *Model) materialFailure(err error) error {
	err = m.world.Agree(err)
	_, here := errors.AsType[*assembly.PointError](err)
	if _, elsewhere := errors.AsType[*ranks.Remote](err); here || elsewhere {
		return &failure{cause: "it failed in " + err.Error()}
	}
	return err
}

func (b *balance) tolerance() convergence.Tolerance {
	return convergence.Tolerance(b.run.stage.Solver.Tolerance)
}

// norms returns what the residual is judged by.
func (b *balance) norms() convergence.Norms {
	// A cutback, or a plateau, must not tighten the tolerance without end.
	const leastShare = 0.1
	load := b.load
	if b.moves {
		setSum(b.work, b.internal, -1, b.run.now.internal)
		load = max(load, b.run.norm(b.work))
	}
	return convergence.Norms{Residual: b.size, Forces: b.reference, Load: max(load, leastShare*b.largestLoad)}
}

// changeOfLoad sets dst to the increment's, less what the supports take.
func (b *balance) changeOfLoad(dst []float64) {
	setSum(dst, b.target.external, -1, b.reached.external)
	addScaled(dst, 1, b.target.released)
	addScaled(dst, -1, b.reached.released)
	b.run.loading.keepUnsupported(dst)
}

// measureLoad finds the change of drive that the increment applies.
func (b *balance) measureLoad() {
	b.changeOfLoad(b.work)
	b.load = b.run.norm(b.work)
	if b.load <= b.run.leftover {
		b.load = 0
	}
	setSum(b.work, b.target.motion, -1, b.reached.motion)
	b.moves = b.run.largest(b.work) > 0
}

func (b *balance) relative() float64 {
	if b.size == 0 {
		return 0
	}
	return b.size / b.reference
}

// commit makes the evaluated state the model's.
func (b *balance) commit() {
	now := &b.run.now
	b.largestLoad = max(b.largestLoad, b.norms().Load)
	b.run.body.Commit()
	b.run.result.Increments++
	addScaled(now.displacement, 1, b.increment)
	b.addWork()
	memory.Copy(now.internal, b.internal)
	memory.Copy(now.external, b.target.external)
	if b.seepage != nil {
		b.seepage.commit()
	}
	if now.following = nil; b.follower != nil {
		now.following = slices.Clone(b.follower.change)
	}
	// The free directions hold the residual, which is no reaction.
	setSum(now.reaction, b.internal, -1, now.external)
	addScaled(now.reaction, -1, now.following)
	addScaled(now.reaction, 1, b.residual[:len(now.reaction)])
	if b.inertia != nil {
		addScaled(now.reaction, 1, b.inertia.next.force)
		b.inertia.commit(b.increment)
	}
	b.addWork()
	now.largestForce = b.reference
	b.run.step.Residual = b.relative()
	b.reached, b.target = b.target, b.reached
}

// fail describes the evaluated state as a failure.
func (b *balance) fail(format string, args ...any) *failure {
	m, worst, largest := b.run.mesh, 0, 0.0
	for n := range b.run.part.Owned {
		if size := tensor.Vec(b.residual[3*n:]).Norm(); size > largest {
			worst, largest = n, size
		}
	}
	f := &failure{cause: fmt.Sprintf(format, args...)}
	for _, e := range m.ElementsAt(int32(worst)) {
		if i := b.run.layout.of[e]; i != absent && largest > 0 {
			f.where = fmt.Sprintf("The largest residual force, %.3g, is on node %d at %s, in region %q",
				largest, m.NodeID(int32(worst)), spell.Point(m.Nodes()[worst]), b.run.layout.regions[i])
		}
	}
	f.where = ranks.Best(b.run.world, largest, f.where)
	return f
}
