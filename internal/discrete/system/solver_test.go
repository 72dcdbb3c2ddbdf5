package system_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// The piston's equations are p = E ε and ε + storage p = inflow.
func TestAFieldIsSolvedWithTheDisplacement(t *testing.T) {
	r := oneCell(t, platen)
	r.settings.Linear.Method = linsolve.GMRES
	field := &piston{a: r.ends(0, 0.25), storage: 0.02, inflow: 0.3}
	residual := r.open(field).evaluate(r.stretch(0))
	if p := r.Properties(); !p.Saddle || p.Secondary != 1 || r.FirstMethod() != "gmres" {
		t.Errorf("%+v, by %s", p, r.FirstMethod())
	}
	r.linearize(0, false)
	x, u := r.solve(residual.Vector), r.model.Space.NewVector()
	r.Expand(u, x)
	near(t, "the displacement", u, r.stretch(0.1)...)
	near(t, "the pressure", r.Rows(field, x), 10)
	r.MoveSecondary(1, x)
	near(t, "the residual", []float64{r.evaluate(u).Norm}, 0)
	modeltest.Check(t, r.Renew())
	if field.renewals != 1 {
		t.Errorf("it was renewed %d times", field.renewals)
	}
}

func TestSolveWithBorrowsTheMatrixUnderTheConstraints(t *testing.T) {
	r := oneCell(t).open()
	x := r.Unknowns().NewVector()
	modeltest.Check(t, r.SolveWith(t.Context(), func(k *linsolve.Matrix) {
		for i := range k.Size() {
			*diagonal(k, i) += 4
		}
	}, "", x, r.ends(0, 2)))
	near(t, "the solution", x, r.ends(0, 0.5)...)
	r.expect("after it", r.step(0, false), 1, 1)
}

// isReduced solves, and reports whether that left the whole matrix free of the constraints.
func (r *rig) isReduced() bool {
	r.evaluate(r.stretch(0))
	r.linearize(0, false)
	before, b := slices.Clone(r.matrix.Matrix().Values()), r.Unknowns().NewVector()
	r.Reduce(b, r.ends(0, 1))
	r.solve(b)
	return slices.Equal(before, r.matrix.Matrix().Values())
}

func TestOnlyABodyWhoseNodesEachHaveOneAxisIsReduced(t *testing.T) {
	column, auto := modeltest.Fix("all", "xy"), system.LinearSettings{MayReduce: true}
	for name, c := range map[string]struct {
		conditions []bc.Condition
		settings   system.LinearSettings
		want       bool
	}{
		"a column":                {[]bc.Condition{column}, auto, true},
		"without leave":           {[]bc.Condition{column}, system.LinearSettings{}, false},
		"a chosen preconditioner": {[]bc.Condition{column}, system.LinearSettings{MayReduce: true, Preconditioner: linsolve.Jacobi}, false},
		"a platen":                {[]bc.Condition{column, platen}, auto, false},
		"two axes":                {[]bc.Condition{modeltest.Fix("all", "x")}, auto, false},
		"free nodes":              {[]bc.Condition{modeltest.Fix("zmax", "xy")}, auto, false},
	} {
		r := newRig(t, meshtest.Cube(mesh.Hex8, 2), nil, append(c.conditions, modeltest.Fix("zmin", "xyz"))...)
		r.settings.Linear = c.settings
		if r.open().isReduced() != c.want {
			t.Errorf("%s: reduced is %v", name, !c.want)
		}
	}
}

// The cases have 4, 8 and 12 unknowns, which leave 1, 2 and 0 in the last block.
func TestTheReducedSystemHasTheSameTangent(t *testing.T) {
	for cells := 1; cells <= 3; cells++ {
		column, err := mesh.Box(mesh.BoxSettings{Size: tensor.Vec{1, 1, 1}, Cells: [3]int{1, 1, cells}, Element: mesh.Hex8})
		modeltest.Check(t, err)
		r := newRig(t, column, nil, modeltest.Fix("zmin", "xyz"), modeltest.Fix("xmin", "xy"), modeltest.Fix("xmax", "yz"))
		r.settings.Linear.MayReduce = true
		if !r.open(r.springs(system.Internal, 3, 20)).isReduced() {
			t.Fatal("it is not reduced")
		}
		modeltest.Check(t, r.Renew())
		rapid.Check(t, r.checkTangent)
	}
}

func TestAMidsideNodeLiesAtTheMeanOfItsParents(t *testing.T) {
	for _, kind := range meshtest.Types {
		m := meshtest.Cube(kind, 2)
		s := system.LinearSettings{FavoursFactor: true}.On(m, true)
		if quadratic := kind.Shape().Corners < len(kind.Shape().Parents); !s.Symmetric || !s.NearlySingular || quadratic != (s.Parents != nil) {
			t.Fatalf("%v: %+v", kind, s)
		}
		for n, parents := range s.Parents {
			var mean tensor.Vec
			for _, p := range parents {
				mean = mean.Add(s.Coordinates[p].Scale(1 / float64(len(parents))))
				if s.Parents[p] != nil {
					t.Errorf("%v: the parent %d has parents", kind, p)
				}
			}
			if parents != nil {
				near(t, "the mean", mean[:], s.Coordinates[n][:]...)
			}
		}
	}
}
