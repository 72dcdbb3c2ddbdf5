package poro

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/physics/solids"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
)

func saturated(material *model.Material, storage float64) *model.Material {
	material.Biot, material.Permeability, material.Storage = new(0.8), new(0.01), storage
	return material
}

func drain(set string, value bc.Value) bc.Condition {
	return bc.Condition{Kind: bc.Drained, Set: set, Value: value}
}

// supportsOnly is a loading that applies no force, and takes the whole of the supports' motion.
type supportsOnly struct{ constraints *constraint.Set }

func (supportsOnly) ChangeOfLoad(dst []float64) { clear(dst) }

func (s supportsOnly) PrescribedIncrement(dst []float64) {
	if err := s.constraints.Prescribed(dst, 1); err != nil {
		panic(err)
	}
}

// fixture is a stage of unit duration.
type fixture struct {
	model       *model.Model
	constraints *constraint.Set
	load        *Load
}

func newFixture(t *testing.T, m *model.Model, stage Stage, conditions ...bc.Condition) fixture {
	t.Helper()
	schedule, constraints := modeltest.Schedule(t, m, conditions...)
	stage.Duration, stage.Ramps, stage.NewSolver, stage.Blame = 1, true, newPlainCG, func(err error) error { return err }
	load, err := NewLoad(t.Context(), m, schedule, stage, &Matrices{})
	check(t, err)
	return fixture{m, constraints, load}
}

func (f fixture) biot(t *testing.T) (*Biot, *system.Matrix) {
	t.Helper()
	k, err := system.NewMatrix(t.Context(), f.model.Body)
	check(t, err)
	b, err := NewBiot(f.load, k, f.constraints, supportsOnly{f.constraints})
	check(t, err)
	return b, k
}

// The solution x of the tangent for a random right-hand side must lower the residual by just that, in every row:
// those of the nodes, of the platen and of the water.
func TestCoupledTangentMatchesDifferences(t *testing.T) {
	for _, kind := range []mesh.Type{mesh.Hex8, mesh.Hex20, mesh.Tet10} {
		for name, drainage := range map[string]Drainage{"undrained": Undrained, "consolidating": Consolidating} {
			t.Run(fmt.Sprint(kind, " ", name), func(t *testing.T) {
				law, err := constitutive.NewVonMises(constitutive.VonMises{Elasticity: constitutive.Young(100, 0.3), Yield: constitutive.Linear{From: 0.01, Slope: 20}})
				check(t, err)
				m := modeltest.Start(t, modeltest.Uniform(meshtest.Cube(kind, 2), saturated(&model.Material{Law: law}, 1e-4)), nil)
				platen := bc.Condition{Kind: bc.Rigid, Set: "zmax", Axes: [3]bool{2: true}}
				f := newFixture(t, m, Stage{Drainage: drainage}, modeltest.Fix("zmin", "xyz"), platen, drain("xmax", bc.Number(0.1)))
				b, k := f.biot(t)
				if want := kind != mesh.Hex8 && drainage == Undrained; (b.penalty != nil) != want {
					t.Fatalf("the volumetric penalty should be there: %v", want)
				}
				terms := []system.Term{solids.New(t.Context(), m, m.Layout.Traits()), b}
				s, err := system.New(context.Background(), m, k, f.constraints, b.loading, terms, system.Settings{Linear: system.LinearSettings{Method: linsolve.GMRES}})
				check(t, err)
				defer s.Close()
				check(t, s.Begin(1, 1))
				checkTangent(t, s, b)
				if m.Body.Trial(0, 0).PlasticStrain() == m.Body.State(0, 0).PlasticStrain() {
					t.Error("nothing flows")
				}
			})
		}
	}
}

func checkTangent(t *testing.T, s *system.System, b *Biot) {
	t.Helper()
	rng := rand.New(rand.NewPCG(5, 6))
	nodal, unknowns := s.Sizes()
	// admissible returns a random vector with no part on a support or a drain.
	admissible := func() []float64 {
		v := random(rng, unknowns)
		s.Reduce(v, slices.Clone(v[:nodal]))
		for i, scale := range b.step.scale {
			if scale == 0 {
				s.Rows(b, v)[i] = 0
			}
		}
		return v
	}
	increment := make([]float64, nodal)
	residualAt := func(length float64, x []float64) []float64 {
		u := make([]float64, nodal)
		s.Expand(u, x)
		for i := range u {
			u[i] = increment[i] + length*u[i]
		}
		s.MoveSecondary(length, x)
		var r nonlinear.Residual
		check(t, s.Evaluate(&r, u))
		return slices.Clone(r.Vector)
	}
	s.MarkSecondary()
	residualAt(0.01, admissible())
	copy(increment, s.Increment().Displacement)
	s.MarkSecondary()

	check(t, s.Linearize(0, false))
	right, x := admissible(), make([]float64, unknowns)
	_, err := s.Solve(t.Context(), x, right, 1e-11)
	check(t, err)
	const h = 1e-7
	before, after := residualAt(-h, x), residualAt(h, x)
	for i, want := range right {
		if got := (before[i] - after[i]) / (2 * h); !(math.Abs(got-want) < 1e-5) {
			t.Fatalf("row %d of %d falls by %g, not %g", i, unknowns, got, want)
		}
	}
}

func TestSupportsMayNotSqueezeIncompressibleWater(t *testing.T) {
	squeeze := bc.Condition{Kind: bc.Displacement, Set: "zmax", Vector: [3]bc.Value{2: bc.Number(-0.01)}}
	for name, c := range map[string]struct {
		storage  float64
		drainage Drainage
		held     string
		refused  bool
	}{
		"confined":       {0, Undrained, "xy", true},
		"with storage":   {1e-3, Undrained, "xy", false},
		"with a drain":   {0, Consolidating, "xy", false},
		"free to spread": {0, Undrained, "y", false},
	} {
		test := func(w *ranks.World) {
			m := modeltest.Start(t, modeltest.Uniform(meshtest.Cube(mesh.Hex8, 3), saturated(modeltest.Elastic(t, 100, 0.3), c.storage)), w)
			b, _ := newFixture(t, m, Stage{Drainage: c.drainage}, modeltest.Fix("zmin", "z"), modeltest.Fix("all", c.held), squeeze, drain("zmax", bc.Number(0))).biot(t)
			err := b.Begin(system.Increment{Progress: 1, TimeStep: 1})
			if (err != nil) != c.refused || c.refused && !strings.Contains(err.Error(), "sealed ground at "+humanize.Point(m.Whole.Nodes()[0])) {
				t.Errorf("%s, on rank %d of %d: %v", name, w.Rank(), w.Size(), err)
			}
		}
		test(nil)
		rankstest.Run(t, 3, test)
	}
}

// What Newton's method and the control of error decide by must be alike on all ranks.
func TestNormsAreOverAllRanks(t *testing.T) {
	norms := func(w *ranks.World) map[string]float64 {
		m := modeltest.Start(t, modeltest.Uniform(meshtest.Cube(mesh.Hex8, 4), saturated(modeltest.Elastic(t, 100, 0.3), 1e-3)), w)
		b, _ := newFixture(t, m, Stage{Drainage: Consolidating}, modeltest.Fix("zmin", "xyz"), drain("zmin", bc.Number(2))).biot(t)
		check(t, b.Begin(system.Increment{Progress: 1, TimeStep: 3}))
		x := site{m.Part, b.step.operators}.unknowns(1)
		b.Mark()
		b.Move(1, x)
		rows := make([]float64, len(x))
		pressure := b.TimeError(rows)
		return map[string]float64{
			"change": pressure.Change, "size": pressure.Size, "norm": b.Norm(x), "error": b.Norm(rows),
			"imbalance": b.Imbalance(x, func(_ int32, stress float64) float64 { return stress }),
		}
	}
	want := norms(nil)
	rankstest.Run(t, 3, func(w *ranks.World) {
		for name, got := range norms(w) {
			if !(math.Abs(got/want[name]-1) < 1e-10) {
				t.Errorf("on rank %d the %s is %g, and in one process %g", w.Rank(), name, got, want[name])
			}
		}
	})
}
