package system_test

import (
	"math"
	"strings"
	"testing"

	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/nonlinear/convergence"
	"example.com/fem/internal/testing/modeltest"
)

// imbalance judges the evaluated state as the convergence test does, with a local tolerance of 1e-4.
func (r *rig) imbalance() float64 {
	spy := &spy{System: r.System}
	convergence.Tolerance(1e-8).Judge(convergence.Norms{}, false, spy)
	return spy.imbalance
}

type spy struct {
	*system.System
	imbalance float64
}

func (s *spy) Imbalance(b convergence.Bound) float64 {
	s.imbalance = s.System.Imbalance(b)
	return s.imbalance
}

// Each node of the cell stands for an area of 1/8, so that forces of this norm make a mean stress of 1000.
var meanOf1000 = 1000 * math.Sqrt(8) / 8

// A node is allowed 1e-4 of its area times its stress. The stress has a floor of 1e-3 of the mean, or 1e-6 where the material flows.
func TestAResidualIsJudgedByTheStressBesideIt(t *testing.T) {
	for name, c := range map[string]struct {
		force, stress float64
		flows         bool
		want          float64
	}{
		"no residual":       {0, 0, false, 0},
		"under the floor":   {1e-5, 0, false, 0},
		"over the floor":    {1e-4, 0, false, 8},
		"beside a stress":   {1e-4, 3, false, 2},
		"flowing":           {1e-5, 0, true, 800},
		"flowing, stressed": {1e-4, 3.999, true, 2},
	} {
		r := oneCell(t)
		r.load.preload, r.model.Now.LargestForce = r.ends(0, c.force), meanOf1000
		r.body.stress, r.body.flows = c.stress, c.flows
		r.open().evaluate(r.stretch(0))
		near(t, name, []float64{r.imbalance()}, c.want)
	}
}

func TestAPlatenIsAllowedTheSumOfItsNodesAndAFieldJudgesItself(t *testing.T) {
	r := oneCell(t, platen)
	field := &piston{a: r.ends(0, 1)}
	r.load.preload[3*r.set.Platens()[0].Nodes[0]+2], r.model.Now.LargestForce, r.body.stress = -4e-4, meanOf1000, 3
	r.open(field).evaluate(r.stretch(0))
	near(t, "the platen's", []float64{r.imbalance()}, 2)
	field.inflow = 1e-4
	r.evaluate(r.stretch(0))
	near(t, "the field's", []float64{r.imbalance()}, 4)
}

// By symmetry, every diagonal entry of the cell's stiffness is the same.
func TestRoundingGrowsWithTheSummandsAndTheMotionUpToABound(t *testing.T) {
	const eight = 8 * 0x1p-52
	r := oneCell(t, driven("zmax")).open()
	diagonal := *diagonal(r.matrix.Matrix(), 0)
	noise := func(increment []float64) []float64 {
		r.begin()
		r.evaluate(increment)
		return []float64{r.Rounding().Noise / eight}
	}
	near(t, "that of a motion", noise(r.stretch(3)), 2*3*diagonal)
	r.model.Now.LargestForce, r.body.summands.Largest = 1, 5
	near(t, "that of the summands", noise(r.stretch(0)), 5*math.Sqrt(8))
	r.body.summands.Largest = 1e30
	near(t, "the bound", noise(r.stretch(0)), 1e-5/eight)
	r.body.summands.Inertia = 20
	near(t, "the bound under inertia, and that inertia", append(noise(r.stretch(0)), r.Rounding().Inertia), 1e-3*20/eight, 20)
	r.body.summands, r.motion = system.Summands{}, r.ends(0, 7)
	near(t, "that of moving supports", noise(r.stretch(0)), 7*math.Sqrt(8)*diagonal)

	for stress, want := range map[float64]bool{0: true, 1e-10: true, 1e-6: false} {
		r.body.stress = stress
		if r.Unstressed() != want {
			t.Errorf("at %g, unstressed is %v", stress, !want)
		}
	}
}

func TestLocateNamesTheNodeOfTheLargestFreeForce(t *testing.T) {
	r := oneCell(t).open()
	r.evaluate(r.stretch(0))
	if where := r.Locate(); where != "" {
		t.Errorf("with no residual: %s", where)
	}
	r.load.preload = r.ends(100, 1)
	corner, err := r.model.Mesh.NodeSet("zmax")
	modeltest.Check(t, err)
	copy(r.load.preload[3*corner[3]:], []float64{3, 0, -4})
	r.evaluate(r.stretch(0))
	if where := r.Locate(); !strings.Contains(where, "force, 5, is on node") || !strings.HasSuffix(where, `at (1, 1, 1), in region "all"`) {
		t.Error(where)
	}
}
