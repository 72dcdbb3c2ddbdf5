package loads

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func cube(t *testing.T, gravity float64) *model.Model {
	t.Helper()
	d := modeltest.Uniform(meshtest.Cube(mesh.Hex8, 2), modeltest.Elastic(t, 1, 0))
	d.Gravity[2] = -gravity
	return modeltest.Start(t, d, nil)
}

func load(t *testing.T, m *model.Model, stage Stage, conditions ...bc.Condition) *Loading {
	t.Helper()
	schedule, constraints := modeltest.Schedule(t, m, conditions...)
	stage.Duration = 1
	if stage.Construction == nil {
		stage.Construction = m.Space.NewVector()
	}
	l, err := New(m, schedule, constraints, stage)
	modeltest.Check(t, err)
	return l
}

// upward returns the vertical resultant of the external forces at a part of the stage, which becomes the target.
func upward(t *testing.T, l *Loading, progress, heldBack float64) float64 {
	t.Helper()
	modeltest.Check(t, l.At(l.Target, progress, heldBack))
	return termtest.Resultant(l.model, l.Target.External())[2]
}

func atOnce(c bc.Condition) bc.Condition {
	c.Ramp = bc.AtOnce
	return c
}

var first = Stage{Ramps: true, First: true}

func TestWeightAndPressureRampInAFirstStage(t *testing.T) {
	m := cube(t, 10)
	l := load(t, m, first, modeltest.Fix("zmin", "xyz"), modeltest.Pressure("zmax", 3))
	termtest.Near(t, "the weight", termtest.Resultant(m, l.Weight())[2], -10, 1e-12)
	rapid.Check(t, func(r *rapid.T) {
		progress := rapid.Float64Range(0, 1).Draw(r, "progress")
		if got := upward(t, l, progress, 0); math.Abs(got+13*progress) > 1e-12 {
			r.Fatalf("got %g", got)
		}
	})
	if jump, moves := l.Jump(); m.Space.Norm(jump) > 1e-14 || moves {
		t.Errorf("there is a jump of %g, or of a support: %v", m.Space.Norm(jump), moves)
	}
}

func TestWeightActsAtOnceWithoutARamp(t *testing.T) {
	m := cube(t, 10)
	l := load(t, m, Stage{First: true}, modeltest.Fix("zmin", "xyz"))
	jump, _ := l.Jump()
	termtest.Near(t, "the jump, without the quarter that lies on the support", termtest.Resultant(m, jump)[2], -7.5, 1e-12)
	termtest.Near(t, "the load", upward(t, l, 0, 0), -10, 1e-12)
	termtest.Near(t, "the load with a part held back", upward(t, l, 0, 0.4), -7, 1e-12)
	change := m.Space.NewVector()
	l.ChangeOfLoad(change)
	termtest.Near(t, "the change of load", termtest.Resultant(m, change)[2], -4.5, 1e-12)
}

func TestPrescribedMotionIsTakenIncrementByIncrement(t *testing.T) {
	m := cube(t, 0)
	lift := bc.Condition{Kind: bc.Displacement, Set: "zmax", Vector: [3]bc.Value{2: bc.Number(2)}}
	l, increment := load(t, m, first, lift), m.Space.NewVector()
	upward(t, l, 0.25, 0)
	l.DeadTerms()[0].Commit(system.Increment{})
	upward(t, l, 1, 0)
	l.PrescribedIncrement(increment)
	termtest.Near(t, "the increment", slices.Max(increment), 1.5, 1e-14)

	l = load(t, m, first, atOnce(lift))
	upward(t, l, 0, 0.25)
	l.PrescribedIncrement(increment)
	termtest.Near(t, "the jump with a part held back", slices.Max(increment), 1.5, 1e-14)
	if _, moves := l.Jump(); !moves {
		t.Error("the support does not jump")
	}
}

// squeeze leaves a body under a vertical stress of -1, held at both ends, as a first stage would.
func squeeze(t *testing.T, m *model.Model) {
	t.Helper()
	schedule, _ := modeltest.Schedule(t, m, modeltest.Fix("zmin", "xyz"), modeltest.Fix("zmax", "z"))
	termtest.Deform(t, m, termtest.Affine(m, tensor.Mat{2: {2: -1}}))
	m.Now.Reaction, m.Lasting = slices.Clone(m.Now.Internal), termtest.Must(schedule.End(1))
}

func TestTheReactionOfAReleasedSupportRampsAway(t *testing.T) {
	m := cube(t, 0)
	squeeze(t, m)
	l := load(t, m, Stage{Ramps: true}, bc.Condition{Kind: bc.Release, Set: "zmax"})
	upward(t, l, 0.25, 0)
	term, change := l.DeadTerms()[1], m.Space.NewVector()
	termtest.Near(t, "what is left", termtest.Resultant(m, termtest.Must(term.Force(system.Increment{})))[2], -0.75, 1e-12)
	l.ChangeOfLoad(change)
	termtest.Near(t, "the change of load", termtest.Resultant(m, change)[2], 0.25, 1e-12)
	if jump, _ := l.Jump(); m.Space.Norm(jump) > 1e-14 || term.Properties().Kind != system.Released {
		t.Errorf("the jump is %g, and the term %+v", m.Space.Norm(jump), term.Properties())
	}
	p := termtest.Must(l.Proportional(false))
	p.Slope(change, nil)
	termtest.Near(t, "the slope of a proportional release", termtest.Resultant(m, change)[2], 1, 1e-12)
}

// excavated returns the loading of a stage that removes the upper half of a body under a vertical stress of -1.
func excavated(t *testing.T) *Loading {
	t.Helper()
	soil := modeltest.Elastic(t, 1, 0)
	m := modeltest.Start(t, termtest.Layers(mesh.Hex8, 2, soil, soil), nil)
	squeeze(t, m)
	return load(t, m, Stage{Ramps: true, Constructs: true, Construction: termtest.Remove(t, m, "upper")})
}

// onFloor returns the vertical external force on the floor of the excavation.
func onFloor(l *Loading) float64 {
	return l.model.Space.Dot(l.Target.External(), termtest.Nodal(l.model, func(x tensor.Vec) (unit tensor.Vec) {
		if x[2] == 0.5 {
			unit[2] = 1
		}
		return unit
	}))
}

func TestExcavationForcesRampAway(t *testing.T) {
	l := excavated(t)
	for _, progress := range []float64{0, 0.25, 1} {
		upward(t, l, progress, 0)
		termtest.Near(t, "the force on the floor", onFloor(l), progress-1, 1e-12)
	}
	for excavates, want := range map[bool]float64{true: -0.6, false: 0} {
		termtest.Must(l.Proportional(excavates)).Set(0.4)
		termtest.Near(t, "the force on the floor at a factor", onFloor(l), want, 1e-12)
	}
}

func TestAFactorScalesNeitherWeightNorMotion(t *testing.T) {
	m := cube(t, 10)
	l := load(t, m, first, modeltest.Pressure("zmax", 3), bc.Condition{Kind: bc.Displacement, Set: "zmin", Vector: [3]bc.Value{2: bc.Number(2)}})
	p, slope := termtest.Must(l.Proportional(false)), m.Space.NewVector()
	p.Set(4)
	p.Slope(slope, nil)
	termtest.Near(t, "the load", termtest.Resultant(m, l.Target.External())[2], -22, 1e-12)
	termtest.Near(t, "its slope", termtest.Resultant(m, slope)[2], -3, 1e-12)
	termtest.Near(t, "the motion", slices.Max(l.Target.Motion()), 2, 0)
}

// rising is a source that goes from 2 to 5 on the first node.
type rising struct{ err error }

func (rising) AddLast(dst []float64) { dst[2] += 2 }

func (s rising) Add(dst []float64, progress float64) error {
	dst[2] += 2 + 3*progress
	return s.err
}

func TestASourceGoesOnFromTheLastStage(t *testing.T) {
	m := cube(t, 0)
	m.Now.External[2], m.Now.Internal[2] = 2, 2
	schedule, constraints := modeltest.Schedule(t, m)
	stage := Stage{Duration: 1, Ramps: true, Construction: m.Space.NewVector()}
	termtest.Near(t, "the load", upward(t, termtest.Must(New(m, schedule, constraints, stage, rising{})), 0.5, 0), 3.5, 1e-14)
	failed := errors.New("no water")
	if _, err := New(m, schedule, constraints, stage, rising{failed}); !errors.Is(err, failed) {
		t.Errorf("got %v", err)
	}
}

func TestACheckpointHoldsBothStatesOfLoad(t *testing.T) {
	m := cube(t, 0)
	l, resumed := load(t, m, first, modeltest.Pressure("zmax", 4)), load(t, m, first, modeltest.Pressure("zmax", 4))
	upward(t, l, 0.25, 0)
	l.Reached.Set(l.Target.Clone())
	upward(t, l, 0.75, 0)
	termtest.Copy(t, m.Space, external{resumed}, external{l})
	termtest.Near(t, "the load reached", termtest.Resultant(m, resumed.Reached.External())[2], -1, 1e-14)
	termtest.Near(t, "the target", termtest.Resultant(m, termtest.Must(resumed.DeadTerms()[0].Force(system.Increment{})))[2], -3, 1e-14)
}

func TestPointsAreWhereAConditionIsRead(t *testing.T) {
	l := excavated(t)
	for _, c := range []struct {
		kind  bc.Kind
		set   string
		count int
	}{{bc.Pressure, "zmin", 4 * 4}, {bc.Force, "lower", 4 * 8}, {bc.Displacement, "xmin", 6}} {
		points := Points(l.model.Whole, &l.model.WholeLayout, &bc.Condition{Kind: c.kind, Set: c.set})
		if len(points) != c.count || slices.ContainsFunc(points, func(x tensor.Vec) bool { return x[2] > 0.5 }) {
			t.Errorf("%v on %s: %d points, %v", c.kind, c.set, len(points), points)
		}
	}
}
