package patch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

const cells = 10

func nodeAt(m *mesh.Mesh, x tensor.Vec) int32 {
	return int32(slices.IndexFunc(m.Nodes(), func(y tensor.Vec) bool { return y.Sub(x).Norm() < 1e-9 }))
}

// rough returns a faint residual on every node, with large ones at some points.
func rough(m *mesh.Mesh, peaks ...tensor.Vec) []float64 {
	random, r := rand.New(rand.NewPCG(1, 2)), make([]float64, 3*len(m.Nodes()))
	for i := range r {
		r[i] = 1e-4 * random.NormFloat64()
	}
	for _, x := range peaks {
		r[3*nodeAt(m, x)+1] = 1
	}
	return r
}

func TestAPatchIsTheElementsRoundThePeaks(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, cells)
	c := chooser{mesh: m}
	nodes, left := c.choose(rough(m, tensor.Vec{0.5, 0.5, 0.5}, tensor.Vec{}), 2)
	if len(nodes) != 27+8 || !slices.IsSorted(nodes) || !slices.Contains(nodes, nodeAt(m, tensor.Vec{0.1, 0.1, 0.1})) {
		t.Errorf("the nodes are %v", nodes)
	}
	if want := math.Sqrt(2 * spill); math.Abs(left/want-1) > 0.01 {
		t.Errorf("it leaves %v, want %v", left, want)
	}
}

func TestNoPatchIsChosenThatDoesNotPay(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, cells)
	c := chooser{mesh: m}
	for name, try := range map[string]struct {
		residual []float64
		price    float64
	}{
		"spread out": {rough(m), 1},
		"dear":       {rough(m, tensor.Vec{0.5, 0.5, 0.5}), 50},
		"zero":       {make([]float64, 3*len(m.Nodes())), 1},
	} {
		if nodes, _ := c.choose(try.residual, try.price); len(nodes) > 0 {
			t.Errorf("%s: it has %d nodes", name, len(nodes))
		}
	}
}

// dented returns the equations of soil on rollers, one node of which is pushed aside, and the residual of that state.
func dented(ctx context.Context, t *testing.T) (q *Equations, increment, residual []float64) {
	t.Helper()
	m := meshtest.Cube(mesh.Hex8, cells)
	soil, err := constitutive.NewDruckerPrager(constitutive.DruckerPrager{
		Elasticity: constitutive.Young(1, 0.3), Alpha: 0.2, K: constitutive.Constant(0.002), AlphaP: constitutive.Constant(0.1),
	})
	modeltest.Check(t, err)
	part := assembly.Part{Material: soil}
	for e := range int32(m.NumElements()) {
		part.Elements = append(part.Elements, e)
	}
	body, err := assembly.NewBody(m, []assembly.Part{part})
	modeltest.Check(t, err)
	modeltest.Check(t, body.Start(nil))
	system, err := assembly.NewSystem(body)
	modeltest.Check(t, err)
	held, err := bc.NewSchedule(m, bc.Stage{Conditions: []bc.Condition{{Kind: bc.Roller, Set: "zmin"}}})
	modeltest.Check(t, err)
	system.Hold(held)
	increment, residual = make([]float64, 3*len(m.Nodes())), make([]float64, 3*len(m.Nodes()))
	increment[3*nodeAt(m, tensor.Vec{0.5, 0.5, 0})] = 0.001
	_, err = body.Forces(residual, increment, 1)
	modeltest.Check(t, err)
	floats.Scale(-1, residual)
	held.Project(residual)
	return New(ctx, m, system.NewPatch(), false), increment, residual
}

func TestNewtonsMethodOnAPatchUndoesADent(t *testing.T) {
	q, increment, whole := dented(t.Context(), t)
	residual, _ := q.Choose(whole, 1)
	motion, correction := make([]float64, len(residual)), make([]float64, len(residual))
	for range 12 {
		if !q.Correct(correction, residual, 0) {
			t.Fatal("it found no correction")
		}
		floats.Add(motion, correction)
		if !q.Evaluate(residual, motion) {
			t.Fatal("the residual is not defined")
		}
	}
	q.Add(increment, motion)
	if left := floats.Norm(increment, math.Inf(1)); left > 1e-12 {
		t.Errorf("the unloaded body is still displaced by %v", left)
	}
}

func TestAnInterruptEndsAPatch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	q, _, whole := dented(ctx, t)
	residual, _ := q.Choose(whole, 1)
	cancel()
	if q.Correct(make([]float64, len(residual)), residual, 0) {
		t.Error("it went on")
	}
}
