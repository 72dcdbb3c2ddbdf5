package analysis

import (
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/base/memory"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// drive is what acts on the body at one time.
type drive struct {
	external  []float64 // loads, weight, and forces still being handed over
	released  []float64 // what is left of the reactions of released supports
	motion    []float64 // of the supports, since the stage began
	pressures []float64 // at the points of the faces that they follow
}

func (r *stageRun) newDrive() drive {
	return drive{r.newVector(), r.newVector(), r.newVector(), make([]float64, r.loading.pressedPoints)}
}

func (d drive) clone() drive {
	return drive{slices.Clone(d.external), slices.Clone(d.released), slices.Clone(d.motion), slices.Clone(d.pressures)}
}

func (d drive) copyFrom(other drive) { d.blend(other, other, 0) }

// blend sets d to a part of the way from a to b.
func (d drive) blend(a, b drive, part float64) {
	for _, v := range [][3][]float64{
		{d.external, a.external, b.external}, {d.released, a.released, b.released},
		{d.motion, a.motion, b.motion}, {d.pressures, a.pressures, b.pressures},
	} {
		setSum(v[0], v[2], -1, v[1])
		setSum(v[0], v[1], part, v[0])
	}
}

// loading gives the drive at any time of a stage.
type loading struct {
	model         *Model
	schedule      *bc.Schedule
	stage         *Stage
	tide          Water // at the start
	wet           []mesh.Face
	excess        *excessLoad // nil if there is none
	pressed       []mesh.Face // of the whole mesh, by pressures that follow
	pressedPoints int
	weight        []float64 // nil without gravity
	// handover keeps the body in equilibrium at the stage's start, whatever has
	// changed besides the conditions, and fades. So gravity ramps in a first stage.
	handover []float64
	released []float64
	// What acts at once is out of balance at the start. A cutback in the first
	// step holds back a part of it.
	jumpForce, jumpMotion []float64
}

// newLoading starts from the model's state, with the body as the stage has it.
// handover holds the change in internal forces that making it so has caused.
func (m *Model) newLoading(stage *Stage, schedule *bc.Schedule, excess *excessLoad, handover []float64) (*loading, error) {
	l := &loading{model: m, schedule: schedule, stage: stage, tide: m.now.water, excess: excess}
	if m.definition.Finite {
		l.pressed = schedule.Pressed()
		for _, f := range l.pressed {
			l.pressedPoints += facePoints(m.whole, f)
		}
	}
	last := m.newVector()
	if m.definition.Gravity != (tensor.Vec{}) {
		l.weight = m.newVector()
		m.body.AddWeight(l.weight, m.definition.Gravity)
		memory.Copy(last, l.weight)
	}
	if end := l.water(1); end.UnitWeight != 0 || l.tide.UnitWeight != 0 {
		l.wet = m.wetFaces(end, schedule)
		m.addWater(last, l.tide, l.wet)
	}
	if excess != nil {
		excess.AddForces(last, excess.start)
	}
	if err := schedule.AddLastLoads(last); err != nil {
		return nil, err
	}
	if stage.Ramp.Or(true) && (len(m.stages) > 1 || l.weight != nil || stage.Remove != nil || stage.Add != nil) {
		l.handover = handover
		addScaled(handover, 1, m.now.external)
		addScaled(handover, -1, last)
	}
	if len(m.stages) > 1 {
		l.released = m.newVector()
		schedule.LetGo(l.released, m.now.reaction)
	}
	return l, nil
}

// water returns the water table at a part of the stage.
func (l *loading) water(progress float64) Water {
	if !l.stage.Ramp.Or(true) {
		progress = 1
	}
	return l.tide.towards(l.stage.Water, progress)
}

// findJump sets start to the drive under which the body is in equilibrium as the stage begins.
func (l *loading) findJump(start drive, internal []float64) error {
	if err := l.at(start, 0, 0); err != nil {
		return err
	}
	if l.model.norm(start.motion) > 0 {
		l.jumpMotion = slices.Clone(start.motion)
	}
	l.jumpForce = l.model.newVector()
	setSum(l.jumpForce, start.external, 1, start.released)
	addScaled(l.jumpForce, -1, internal)
	addScaled(l.jumpForce, 1, l.model.now.following)
	l.keepUnsupported(l.jumpForce)
	addScaled(start.external, -1, l.jumpForce)
	memory.Clear(start.motion)
	return nil
}

// keepUnsupported removes from a nodal force the parts that supports take.
func (l *loading) keepUnsupported(force []float64) {
	platens := l.schedule.Platens()
	totals := make([]float64, len(platens))
	for i, platen := range platens {
		totals[i] = l.model.part.Dot(platen.Nodes, platen.Motion, force)
	}
	l.schedule.Project(force)
	for i, platen := range platens {
		platen.AddTo(force, totals[i])
	}
}

// at sets d to the drive at a part of the stage, less heldBack of the jump.
func (l *loading) at(d drive, progress, heldBack float64) error {
	t := progress * l.stage.Duration
	memory.Clear(d.external)
	memory.Copy(d.external, l.weight)
	l.model.addWater(d.external, l.water(progress), l.wet)
	if l.excess != nil {
		if err := l.excess.moveTo(progress); err != nil {
			return err
		}
		l.excess.AddForces(d.external, l.excess.latest)
	}
	if err := l.schedule.AddLoads(d.external, t); err != nil {
		return err
	}
	addScaled(d.external, 1-progress, l.handover)
	memory.Clear(d.released)
	addScaled(d.released, 1-progress, l.released)
	if err := l.schedule.Motion(d.motion, t); err != nil {
		return err
	}
	addScaled(d.external, -heldBack, l.jumpForce)
	addScaled(d.motion, -heldBack, l.jumpMotion)
	return l.pressuresAt(d, t)
}

func (l *loading) pressuresAt(d drive, t float64) (err error) {
	if l.pressed != nil {
		_, err = l.schedule.AppendPressures(d.pressures[:0], t)
	}
	return err
}
