package convergence

import "testing"

// node is a model with one light node of unit area, in a body whose mean stress is 1e4.
type node struct {
	residual, stress float64
	rounding         Rounding
	unstressed       bool
}

func (n node) Imbalance(b Bound) float64 { return n.residual / b.At(1, n.stress, 1e4) }
func (n node) Rounding() Rounding        { return n.rounding }
func (n node) Unstressed() bool          { return n.unstressed }

func TestJudge(t *testing.T) {
	noisy := Rounding{Noise: 1e9}
	for name, c := range map[string]struct {
		norms   Norms
		stalled bool
		node    node
		want    Verdict
	}{
		"small against all":           {Norms{1e-4, 1e9, 10}, false, node{residual: 1e-4, stress: 20}, Converged},
		"large against the whole":     {Norms{100, 1e9, 1e9}, false, node{stress: 1e9}, Unconverged},
		"large against its load":      {Norms{5, 1e9, 10}, true, node{stress: 1e9}, Unconverged},
		"large against its part":      {Norms{5, 1e9, 1e9}, true, node{residual: 5, stress: 20}, Unconverged},
		"a part that carries nothing": {Norms{5, 1e9, 1e9}, false, node{residual: 1e-4}, Converged},
		"a load lost in rounding":     {Norms{5, 1e9, 1e-6}, false, node{stress: 1e9}, Converged},
		"rounding, still falling":     {Norms{1e3, 1e9, 1e9}, false, node{rounding: noisy}, Unconverged},
		"rounding, stalled":           {Norms{1e3, 1e9, 1e9}, true, node{rounding: noisy}, Excused},
		"stalled above rounding":      {Norms{1e3, 1e9, 1e9}, true, node{rounding: Rounding{Noise: 1}}, Unconverged},
		"rounding of half the forces": {Norms{5e8, 1e9, 1e9}, true, node{rounding: noisy}, Drowned},
		"rounding of half a part":     {Norms{10, 1e9, 1e9}, true, node{residual: 10, stress: 20, rounding: noisy}, Drowned},
		"carried with no force":       {Norms{5e8, 1e9, 1e9}, true, node{rounding: noisy, unstressed: true}, Excused},
		"held by inertia":             {Norms{5e8, 1e9, 1e9}, true, node{rounding: Rounding{1e9, 1e13}}, Excused},
	} {
		got, target := Tolerance(1e-8).Judge(c.norms, c.stalled, c.node)
		if got != c.want || got == Unconverged && target >= c.norms.Residual {
			t.Errorf("%s: verdict %d with the target %g, want %d", name, got, target, c.want)
		}
	}
}

func TestALooserToleranceIsNeverStricter(t *testing.T) {
	last := 0.0
	for tolerance := Tolerance(1e-14); tolerance < 1; tolerance *= 3 {
		local := tolerance.Local()
		if local < last || local < float64(tolerance) {
			t.Errorf("the local tolerance at %g is %g, after %g", tolerance, local, last)
		}
		last = local
	}
}
