package zone

import (
	"errors"
	"math/rand/v2"
	"testing"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/algebra/vector"
)

const nodes = 100

// chain is springs in a row, held at both ends. Spring i joins nodes i-1 and i.
type chain struct{ block.Matrix }

func newChain() *chain {
	c := &chain{block.Matrix{Start: []int32{0}}}
	for i := range int32(nodes) {
		for j := max(i-1, 0); j <= min(i+1, nodes-1); j++ {
			c.Col = append(c.Col, j)
		}
		c.Start = append(c.Start, int32(len(c.Col)))
	}
	c.Val = make([]float64, 9*len(c.Col))
	c.fill(1, 0, 0)
	return c
}

// fill makes the springs from lo to hi-1 a thousand times softer than the rest.
func (c *chain) fill(stiffness float64, lo, hi int) {
	spring := func(i int) float64 {
		if i >= lo && i < hi {
			return stiffness / 1000
		}
		return stiffness
	}
	for i := range nodes {
		for k := c.Start[i]; k < c.Start[i+1]; k++ {
			j, b := int(c.Col[k]), c.Block(int(k))
			v := -spring(max(i, j))
			if i == j {
				v = spring(i) + spring(i+1)
			}
			b[0], b[4], b[8] = v, v, v
		}
	}
}

func (c *chain) preconditioner(t *testing.T, s Settings) *Preconditioner {
	t.Helper()
	reference := factor.New(factor.Analyse(&c.Matrix, nil), &c.Matrix, factor.Settings{Symmetric: true})
	if err := reference.Refresh(); err != nil {
		t.Fatal(err)
	}
	if s.Fits == nil {
		s.Fits = func(int64) bool { return true }
	}
	return New(&c.Matrix, reference, s)
}

func refresh(t *testing.T, p *Preconditioner) {
	t.Helper()
	if err := p.RefreshContext(t.Context()); err != nil {
		t.Fatal(err)
	}
}

func random(seed uint64) []float64 {
	rng, v := rand.New(rand.NewPCG(seed, 0)), make([]float64, 3*nodes)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func applied(p *Preconditioner, r []float64) []float64 {
	x := random(9) // must be ignored
	p.Apply(x, r)
	return x
}

func TestAMotionWithinTheZoneOrOfAMultipleIsFoundAtOnce(t *testing.T) {
	for _, soft := range []int{0, 20} {
		c := newChain()
		p := c.preconditioner(t, Settings{})
		c.fill(3, 40, 40+soft)
		refresh(t, p)
		want, r := random(1), make([]float64, 3*nodes)
		if soft > 0 {
			clear(want[:3*39])
			clear(want[3*60:])
		}
		new(block.Multiplier).MulVec(r, &c.Matrix, want)
		bounds := []float64{1e-3}
		if soft > 0 { // in 16 bits each spring adds a rounding error, until the factor is tightened
			bounds = []float64{float64(soft) * 0x1p-11, 1e-3}
		}
		for _, bound := range bounds {
			x := applied(p, r)
			vector.AddScaled(x, -1, want)
			if e := vector.Largest(x); e > bound || p.Nodes() != soft+min(soft, 1) {
				t.Errorf("%d soft springs: the error is %g, with a zone of %d nodes", soft, e, p.Nodes())
			}
			p.Tighten()
			refresh(t, p)
		}
	}
}

func TestTheZoneFollowsTheMatrix(t *testing.T) {
	c := newChain()
	p := c.preconditioner(t, Settings{})
	for _, step := range []struct {
		stiffness     float64
		lo, hi, nodes int
		outdated      bool
	}{
		{1, 10, 40, 31, true},
		{2, 10, 40, 31, false},
		{1, 10, 41, 32, true},
		{1, 12, 41, 32, true}, // a little too large, and kept
		{1, 70, 75, 6, true},
		{1e-200, 70, 75, 6, false},
		{1, 0, 0, 0, true},
	} {
		c.fill(step.stiffness, step.lo, step.hi)
		outdated := p.Outdated()
		refresh(t, p)
		if outdated != step.outdated || p.Nodes() != step.nodes {
			t.Errorf("%+v: outdated is %v, with %d nodes", step, outdated, p.Nodes())
		}
	}
}

func TestTighteningEndsAtTheExactFactor(t *testing.T) {
	c := newChain()
	p := c.preconditioner(t, Settings{})
	if p.Tighten() {
		t.Error("an empty zone was tightened")
	}
	c.fill(1, 10, 40)
	refresh(t, p)
	for times := 0; p.Tighten(); times++ {
		if times == 5 {
			t.Fatal("it goes on tightening")
		}
		refresh(t, p)
	}
	if want := p.plan.Cost(p.factorSettings()).Entries; p.Spent().Entries != want {
		t.Errorf("it keeps %v of %v entries", p.Spent().Entries, want)
	}
}

func TestAZoneThatDoesNotFitIsRefused(t *testing.T) {
	c := newChain()
	p := c.preconditioner(t, Settings{Fits: func(int64) bool { return false }})
	c.fill(1, 10, 40)
	if err := p.RefreshContext(t.Context()); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestAZoneOfMostOfTheMatrixIsRefused(t *testing.T) {
	c := newChain()
	p := c.preconditioner(t, Settings{})
	c.fill(1, 0, 80)
	if err := p.RefreshContext(t.Context()); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
