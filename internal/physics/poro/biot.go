package poro

import (
	"fmt"
	"math"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/accuracy"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/nonlinear"
)

// Biot is the term that makes the excess pore pressure a field of unknowns.
type Biot struct {
	load        *Load
	model       *model.Model
	constraints *constraint.Set
	loading     nonlinear.Loading
	stiffness   []float64 // a typical one, by node
	step        *step
	penalty     *volumetricPenalty // or nil

	// By node, in the increment under way:
	table          model.Water // at its end
	drained        []bool
	pressure, from []float64 // and before its correction
	rise           []float64 // of the hydrostatic pressure
	change         []float64 // of the whole pressure, or scratch

	push    []float64 // the nodal forces of the pressure that the load lacks
	scratch []float64 // nodal
}

// NewBiot returns the term of a stage whose drainage is coupled.
func NewBiot(l *Load, k *system.Matrix, constraints *constraint.Set, loading nonlinear.Loading) (b *Biot, err error) {
	m := l.model
	nodes := len(m.Mesh.Nodes())
	b = &Biot{
		load: l, model: m, constraints: constraints, loading: loading, stiffness: k.Scale(), push: m.Space.NewVector(), scratch: m.Space.NewVector(),
		drained: make([]bool, nodes), pressure: make([]float64, nodes), from: make([]float64, nodes), rise: make([]float64, nodes), change: make([]float64, nodes),
	}
	if !anyPenalised(m, l.stage.Drainage) {
		return b, nil
	}
	b.penalty, err = newVolumetricPenalty(m.Mesh, m.Body, media(m, l.stage.Drainage))
	return b, err
}

// Properties implements system.Term. They are those of the displacement's block.
func (b *Biot) Properties() system.Properties {
	p := system.Constant(system.External)
	p.NoTangent = b.penalty == nil
	return p
}

// Unknowns implements system.Field. A rank holds only those that it owns.
func (b *Biot) Unknowns() (size, owned int) {
	size = len(b.load.excess.Nodes)
	return size, size
}

// Begin implements system.Term.
func (b *Biot) Begin(at system.Increment) (err error) {
	m, stage := b.model, b.load.stage
	if stage.Drainage == Undrained {
		at.TimeStep = 0
	} else if err := b.load.drains(b.pressure, b.drained, at.Progress*stage.Duration); err != nil {
		return err
	}
	if stage.Proportional {
		at.Progress = 1
	}
	b.table = b.load.TableAt(at.Progress)
	up := m.Up()
	for n, x := range m.Mesh.Nodes() {
		b.rise[n] = b.table.Pressure(up.Dot(x)) - m.Now.Water.Pressure(up.Dot(x))
		if !b.drained[n] {
			b.pressure[n] = m.Now.Excess[n]
		}
	}
	if !b.step.Serves(at.TimeStep, b.drained) {
		b.step.Close()
		b.step, err = b.load.excess.newStep(at.TimeStep, b.drained, b.stiffness)
		if err != nil {
			return stage.Blame(err)
		}
	}
	return stage.Blame(b.checkVolume())
}

// checkVolume refuses supports that change the volume of water that has nowhere to go.
func (b *Biot) checkVolume() (err error) {
	space, motion := b.model.Space, b.push // which Force sets anew
	b.loading.PrescribedIncrement(motion)
	if space.Largest(motion) == 0 {
		return nil
	}
	b.step.eachIncompressible(b.scratch, func(node int32) {
		small, squeeze := 1e-9*space.Norm(b.scratch), space.Dot(b.scratch, motion)
		b.constraints.Project(b.scratch)
		if space.Norm(b.scratch) <= small && math.Abs(squeeze) > small*space.Norm(motion) {
			err = fmt.Errorf("the supports change the volume of the sealed ground at %s, whose water is incompressible; "+
				"free a face, drain one in model:consolidate, or give the material a storage", humanize.Point(b.model.Whole.Nodes()[node]))
		}
	})
	return err
}

// findChange sets change to that of the whole pressure in the increment.
func (b *Biot) findChange() {
	for n, p := range b.pressure {
		b.change[n] = p - b.model.Now.Excess[n] + b.rise[n]
	}
}

// Force implements system.Term. It is the water's on the skeleton.
func (b *Biot) Force(at system.Increment) ([]float64, error) {
	memory.Clear(b.push)
	if b.penalty != nil {
		b.findChange()
		vector.AddScaled(b.push, -1, b.penalty.forces(at.Displacement, b.change))
	}
	vector.SetSum(b.change, b.pressure, -1, b.load.excess.start)
	b.step.AddForces(b.push, b.change)
	return b.push, nil
}

// Residual implements system.Field.
func (b *Biot) Residual(rows []float64, at system.Increment) {
	b.findChange()
	b.step.Residual(rows, at.Displacement, b.change, b.pressure)
}

// AddTangent implements system.Term.
func (b *Biot) AddTangent(k *system.Matrix, _ system.Increment, _ float64) error {
	if b.penalty != nil {
		b.penalty.addTangent(k.Matrix())
	}
	return nil
}

// Commit implements system.Term.
func (b *Biot) Commit(system.Increment) {
	if b.penalty != nil {
		copy(b.penalty.committed, b.penalty.trial)
	}
	now := &b.model.Now
	now.Water = b.table
	copy(now.Excess, b.pressure)
	b.step.Spread(now.Excess)
}

// Serialise implements dof.Serialiser.
func (b *Biot) Serialise(a dof.Archive) {
	if b.penalty != nil {
		a.Vector("trapped", b.penalty.committed)
	}
}

// AddMotion implements system.Field.
func (b *Biot) AddMotion(rows, motion []float64) { b.step.AddSwelling(rows, motion) }

// Mark implements system.Field.
func (b *Biot) Mark() { copy(b.from, b.pressure) }

// Move implements system.Field.
func (b *Biot) Move(length float64, x []float64) {
	copy(b.pressure, b.from)
	b.step.AddPressure(b.pressure, length, x)
}

// Renew implements system.Field.
func (b *Biot) Renew() {
	b.step.Close()
	b.step = nil
}

// AddForce implements system.Field.
func (b *Biot) AddForce(dst []float64, multiple float64, x []float64) {
	b.step.AddPush(dst, -multiple, x)
	if b.penalty != nil {
		clear(b.change)
		b.step.AddPressure(b.change, multiple, x)
		b.penalty.addPressureForces(dst, b.change)
	}
}

// Multiply implements system.Field.
func (b *Biot) Multiply(rows, motion, x []float64) { b.step.Multiply(rows, motion, x) }

// Precondition implements system.Field.
func (b *Biot) Precondition(x, rows []float64, fixed bool) {
	tolerance := 0.02
	if fixed {
		tolerance = 1e-10
	}
	b.step.Precondition(b.load.ctx, x, rows, tolerance)
}

// Imbalance implements system.Field. The rows are scaled to a pressure times an area, and are judged by the pressures alone.
func (b *Biot) Imbalance(rows []float64, allowed func(node int32, stress float64) float64) (worst float64) {
	pressure := largest(b.model, b.pressure, b.model.Now.Excess)
	for i, n := range b.step.Nodes {
		worst = max(worst, math.Abs(rows[i])/allowed(n, pressure))
	}
	return b.model.World.Max(worst)
}

// StressAt implements system.Stressed.
func (b *Biot) StressAt(n int32, _ func(float64) bool) float64 { return math.Abs(b.pressure[n]) }

// CanFlow implements system.Stressed, which asks about plastic flow.
func (*Biot) CanFlow() bool { return false }

// FlowsAt implements system.Stressed.
func (*Biot) FlowsAt(int32) bool { return false }

// TimeError sets the rows to what the trapezoidal rule would change in the balance of the
// increment that has just converged, -Δt H Δp / 2. It returns the pressure's change and size.
func (b *Biot) TimeError(rows []float64) accuracy.Field {
	var change, before, after float64
	for _, n := range b.step.Nodes {
		p, last := b.pressure[n], b.model.Now.Excess[n]
		change, before, after = change+(p-last)*(p-last), before+last*last, after+p*p
	}
	world := b.model.World
	change, before, after = world.Sum(change), world.Sum(before), world.Sum(after)
	for _, n := range b.step.corners { // the flow into an owned corner comes from the halo's too
		b.change[n] = (b.model.Now.Excess[n] - b.pressure[n]) / 2
	}
	clear(b.from)
	memory.Clear(b.scratch)
	b.step.Residual(rows, b.scratch, b.from, b.change)
	return accuracy.Field{Change: math.Sqrt(change), Size: math.Sqrt(max(before, after))}
}

// Norm returns that of the pressures that the field's unknowns stand for.
func (b *Biot) Norm(x []float64) float64 {
	clear(b.change)
	b.step.AddPressure(b.change, 1, x)
	owned := b.change[:b.model.Part.Owned]
	return math.Sqrt(b.model.World.Sum(vector.Dot(owned, owned)))
}
