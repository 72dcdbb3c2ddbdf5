// Package loads gives the forces and the prescribed motion at any time of a stage:
// conditions, weight, excavation forces and released supports, and pressures that follow their faces.
package loads

import (
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/tensor"
)

// Stage is what the loads need to know of one.
type Stage struct {
	Duration float64
	Ramps    bool
	First    bool
	// Construction is the change in the internal forces that the stage's remove and add have made, which the loading takes over.
	Construction []float64
	Constructs   bool // it has a remove or an add
}

// Source is a load that other physics gives, such as that of pore water.
type Source interface {
	// AddLast adds its nodal forces as the stage before left it.
	AddLast(dst []float64)
	// Add adds those at a part of the stage.
	Add(dst []float64, progress float64) error
}

// Loading gives the state of load at any time of a stage.
type Loading struct {
	// Reached is the one that the committed state is in equilibrium with, and Target that of the increment under way.
	Reached, Target State

	model       *model.Model
	schedule    *bc.Schedule
	constraints *constraint.Set
	duration    float64
	sources     []Source
	follower    *follower

	weight []float64 // nil without gravity
	// excavation keeps the body in equilibrium at the stage's start, whatever has changed
	// besides the conditions, and ramps to zero. So gravity too ramps in a first stage.
	excavation []float64
	released   []float64
	// What acts at once is out of balance at the start. A cutback in the first step holds back a part of it.
	jumpForce, jumpMotion []float64
}

// New starts from the model's state, with the body as the stage has it.
func New(m *model.Model, schedule *bc.Schedule, constraints *constraint.Set, stage Stage, sources ...Source) (*Loading, error) {
	l := &Loading{model: m, schedule: schedule, constraints: constraints, duration: stage.Duration, sources: sources, follower: newFollower(m, schedule)}
	last := m.Space.NewVector()
	if m.Definition.Gravity != (tensor.Vec{}) {
		l.weight = m.Space.NewVector()
		m.Body.AddWeight(l.weight, m.Definition.Gravity)
		memory.Copy(last, l.weight)
	}
	for _, source := range sources {
		source.AddLast(last)
	}
	if err := schedule.AddLastLoads(last); err != nil {
		return nil, err
	}
	if stage.Ramps && (!stage.First || l.weight != nil || stage.Constructs) {
		l.excavation = stage.Construction
		vector.AddScaled(l.excavation, 1, m.Now.External)
		vector.AddScaled(l.excavation, -1, last)
	}
	if !stage.First {
		l.released = m.Space.NewVector()
		schedule.LetGo(l.released, m.Now.Reaction)
	}
	l.Reached, l.Target = l.NewState(), l.NewState()
	return l, l.findJump()
}

// NewState returns one of no load.
func (l *Loading) NewState() State {
	vector := l.model.Space.NewVector
	return State{vector(), vector(), vector(), make([]float64, l.follower.wholePoints)}
}

// findJump makes Reached the load under which the body is in equilibrium as the stage begins.
func (l *Loading) findJump() error {
	m, start := l.model, l.Reached
	if err := l.At(start, 0, 0); err != nil {
		return err
	}
	if m.Space.Norm(start.motion) > 0 {
		l.jumpMotion = slices.Clone(start.motion)
	}
	l.jumpForce = m.Space.NewVector()
	vector.SetSum(l.jumpForce, start.external, 1, start.released)
	vector.AddScaled(l.jumpForce, -1, m.Now.Internal)
	vector.AddScaled(l.jumpForce, 1, m.Now.Following)
	l.constraints.Project(l.jumpForce)
	vector.AddScaled(start.external, -1, l.jumpForce)
	memory.Clear(start.motion)
	return nil
}

// Jump returns the force that acts at once on the unknowns, and whether a support moves at once.
func (l *Loading) Jump() (force []float64, moves bool) { return l.jumpForce, l.jumpMotion != nil }

// Weight returns the body's as nodal forces, or nil without gravity.
func (l *Loading) Weight() []float64 { return l.weight }

// At sets a state to that at a part of the stage, less heldBack of the jump.
func (l *Loading) At(s State, progress, heldBack float64) error {
	t := progress * l.duration
	memory.Clear(s.external)
	memory.Copy(s.external, l.weight)
	for _, source := range l.sources {
		if err := source.Add(s.external, progress); err != nil {
			return err
		}
	}
	if err := l.schedule.AddLoads(s.external, t); err != nil {
		return err
	}
	vector.AddScaled(s.external, 1-progress, l.excavation)
	memory.Clear(s.released)
	vector.AddScaled(s.released, 1-progress, l.released)
	if err := l.constraints.Prescribed(s.motion, t); err != nil {
		return err
	}
	vector.AddScaled(s.external, -heldBack, l.jumpForce)
	vector.AddScaled(s.motion, -heldBack, l.jumpMotion)
	return l.pressuresAt(s, t)
}

func (l *Loading) pressuresAt(s State, t float64) (err error) {
	if len(s.pressures) > 0 {
		_, err = l.schedule.AppendPressures(s.pressures[:0], t)
	}
	return err
}

// ChangeOfLoad implements nonlinear.Loading.
func (l *Loading) ChangeOfLoad(dst []float64) {
	vector.SetSum(dst, l.Target.external, -1, l.Reached.external)
	vector.AddScaled(dst, 1, l.Target.released)
	vector.AddScaled(dst, -1, l.Reached.released)
	l.constraints.Project(dst)
}

// PrescribedIncrement implements nonlinear.Loading.
func (l *Loading) PrescribedIncrement(dst []float64) {
	vector.SetSum(dst, l.Target.motion, -1, l.Reached.motion)
}
