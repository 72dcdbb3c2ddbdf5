package system_test

import (
	"bytes"
	"errors"
	"math"
	"testing"

	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/testing/modeltest"
)

// everyKind has loads of 1 + 2 + 4 + 8 on each top node at a strain of 0.1, where the body resists with 2.5, and springs with 0.5 + 16.
func everyKind(t *testing.T) *rig {
	r := oneCell(t)
	r.load.preload = r.ends(0, 1)
	return r.open(r.constant(system.Released, 2), r.springs(system.Inertial, 160, 0), r.constant(system.External, 4),
		r.springs(system.Following, 80, 0), r.springs(system.Internal, 0, 500))
}

func TestTheResidualIsTheLoadsLessWhatResists(t *testing.T) {
	r := everyKind(t)
	residual := r.evaluate(r.stretch(0.1))
	near(t, "the residual", residual.Vector, r.ends(0, 15-19)...)
	near(t, "its norm, and the largest force", []float64{residual.Norm, residual.Reference}, 2*4, 2*16)
	near(t, "the reference under the loads alone", []float64{r.evaluate(r.stretch(0)).Reference}, 2*7)
	r.model.Now.LargestForce = 99
	near(t, "the reference after larger forces", []float64{r.evaluate(r.stretch(0.1)).Reference}, 99)
}

func TestAtRestTheCommittedForcesMeetThePresentLoads(t *testing.T) {
	r := oneCell(t)
	r.open(r.springs(system.Following, 80, 0), r.springs(system.Internal, 0, 500))
	r.evaluate(r.stretch(0.1))
	r.Commit()
	r.evaluate(r.stretch(0.3))
	r.load.preload = r.ends(5, 1)
	loads := r.model.Space.NewVector()
	modeltest.Check(t, r.LoadsAtRest(loads))
	near(t, "the loads", loads, r.ends(5, 1+8)...)
	residual, err := r.ResidualAtRest()
	modeltest.Check(t, err)
	near(t, "the residual", residual.Vector, r.ends(0, 9-3)...)
}

func TestPropertiesHoldOnlyIfEveryTermHasThem(t *testing.T) {
	for term, want := range map[system.Properties]nonlinear.Properties{
		system.Constant(system.Released): {Linear: true, Symmetric: true, Convex: true},
		{Linear: true}:                   {Linear: true},
		{Symmetric: true}:                {Symmetric: true},
		{Convex: true, Dominant: true}:   {Convex: true, Dominant: true},
	} {
		r := oneCell(t, platen)
		r.open(&springs{properties: term}, r.constant(system.External, 0))
		if got := r.Properties(); got != want || (r.FirstMethod() == "cg") != want.Symmetric {
			t.Errorf("%+v: %+v, by %s", term, got, r.FirstMethod())
		}
	}
}

func TestTheLoadIsItsChangeAndAtLeastATenthOfTheLargest(t *testing.T) {
	r := oneCell(t)
	r.settings.Leftover = 1e-3
	r.open()
	for _, c := range [][2]float64{{1e-4, 0}, {5 + 1e-4, 10}, {8 + 1e-4, 6}, {8.1, 1}} {
		r.load.preload = r.ends(1000*c[0], c[0]) // the base takes its own
		r.begin()
		r.evaluate(r.stretch(0))
		near(t, "the load", []float64{r.Load()}, c[1])
		r.Commit()
	}
}

func TestWhereSupportsMoveTheLoadIsTheChangeOfInternalForce(t *testing.T) {
	r := oneCell(t, driven("zmax"))
	r.motion = r.stretch(0.1)
	r.open(r.springs(system.Internal, 10, 0), r.springs(system.Inertial, 1000, 0))
	for range 2 {
		r.evaluate(r.motion)
		near(t, "the load", []float64{r.Load()}, 2*math.Hypot(2.5, 3.5))
		r.Commit()
		r.begin()
	}
}

func TestATermsErrorIsPassedOn(t *testing.T) {
	r := oneCell(t)
	broken := r.springs(system.Following, 0, 1)
	r.open(broken, r.constant(system.External, 0)).evaluate(r.stretch(0))
	broken.err = errors.New("broken")
	residual := nonlinear.Residual{Norm: 7}
	_, atRest := r.ResidualAtRest()
	for i, err := range []error{atRest, r.Evaluate(&residual, r.stretch(0)), r.Linearize(0, false), r.LoadsAtRest(r.stretch(0)), r.Begin(1, 1)} {
		if !errors.Is(err, broken.err) || residual.Norm != 7 {
			t.Errorf("call %d: %v, and a residual of %g", i, err, residual.Norm)
		}
	}
}

func TestACheckpointHoldsTheLargestLoadAndTheTermsOwnState(t *testing.T) {
	r, stored := oneCell(t), checkpoint.New()
	r.load.preload = r.ends(0, 5)
	r.open(&piston{a: r.ends(0, 1), p: 3}).evaluate(r.stretch(0))
	r.Commit()
	r.Serialise(r.model.Space.Archive(stored))
	var file bytes.Buffer
	modeltest.Check(t, stored.Write(&file))

	loaded, err := checkpoint.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
	modeltest.Check(t, err)
	field := &piston{}
	r = oneCell(t).open(field)
	r.Serialise(r.model.Space.Archive(loaded))
	modeltest.Check(t, loaded.Err())
	near(t, "the load and the field", []float64{r.Load(), field.p}, 1, 3)
}
