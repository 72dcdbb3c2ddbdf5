package system_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// checkTangent solves for the fall of the residual along a direction, which must give that direction back.
func (r *rig) checkTangent(t *rapid.T) {
	const h = 1e-5
	size, unknowns := r.Sizes()
	draw := func(n int, name string) []float64 {
		return rapid.SliceOfN(rapid.Float64Range(-1, 1), n, n).Draw(t, name)
	}
	u, q, du := draw(size, "u"), draw(unknowns, "q"), make([]float64, size)
	floats.AddConst(2, q)
	r.Expand(du, q)
	r.Reduce(q, du) // which clears its held entries
	r.MarkSecondary()
	at := func(length float64) []float64 {
		r.MoveSecondary(length, q)
		return slices.Clone(r.evaluate(floats.AddScaledTo(make([]float64, size), u, length, du)).Vector)
	}
	fall := at(-h)
	floats.Sub(fall, at(h))
	floats.Scale(0.5/h, fall)
	at(0)
	r.linearize(0, false)
	near(t, "the direction", r.solve(fall), q...)
}

func TestTheTangentIsTheDerivativeOfTheResidual(t *testing.T) {
	skew := meshtest.Cube(mesh.Hex8, 1)
	modeltest.Check(t, skew.Map(func(x tensor.Vec) (tensor.Vec, error) { return x.Add(tensor.Vec{0.3 * x[1]}), nil }))
	for _, method := range []linsolve.Method{linsolve.GMRES, linsolve.BiCGSTAB} {
		r := newRig(t, skew, nil, modeltest.Fix("zmin", "xyz"), bc.Condition{Kind: bc.Roller, Set: "xmin"}, platen)
		r.settings.Linear.Method = method
		field := &piston{a: r.ends(1, 2), storage: 1}
		r.open(r.springs(system.Internal, 3, 20), field, r.springs(system.Following, 2, 1),
			r.springs(system.Inertial, 7, 0), &piston{a: r.nodal(func(x tensor.Vec) tensor.Vec { return x }), storage: 3})
		rapid.Check(t, r.checkTangent)
		if field.fixed != (method == linsolve.BiCGSTAB) {
			t.Errorf("under %v the preconditioner is fixed: %v", method, field.fixed)
		}
	}
}

// step solves for a load of 25 on each top node, and returns the strain.
func (r *rig) step(shift float64, mayReuse bool) float64 {
	r.t.Helper()
	r.begin()
	r.evaluate(r.stretch(0))
	r.linearize(shift, mayReuse)
	return r.Largest(r.solve(r.ends(0, young/4)))
}

func (r *rig) expect(when string, strain, want float64, assemblies int) {
	r.t.Helper()
	near(r.t, when+": the strain and the assemblies", []float64{strain, float64(r.body.assemblies)}, want, float64(assemblies))
	r.body.assemblies = 0
}

func TestALinearSystemIsAssembledOnlyWhenItsMatrixIsStale(t *testing.T) {
	r := oneCell(t).open()
	r.Close()
	r.open()
	r.expect("with the matrix as it was made", r.step(0, false), 1, 0)
	r.expect("in the next increment", r.step(0, false), 1, 0)
	r.expect("in the next stage", r.open().step(0, false), 1, 1)
	r.expect("with a shift", r.step(1, false), 0.5, 1)
	r.expect("after a shift", r.step(0, false), 1, 1)
	r.expect("after that", r.step(0, false), 1, 0)
	modeltest.Check(t, r.Renew())
	r.expect("after a checkpoint", r.step(0, false), 1, 1)

	r = oneCell(t)
	mass := r.springs(system.Inertial, young/4, 0)
	r.expect("with a second tangent", r.open(mass).step(0, false), 0.5, 1)
	r.expect("at the same revision", r.step(0, false), 0.5, 0)
	mass.k, mass.properties.Revision = 3*mass.k, 1
	r.expect("at a new one", r.step(0, false), 0.25, 1)
	r.expect("at that one again", r.step(0, false), 0.25, 0)
}

func TestANonlinearTangentIsReusedOnlyUnderADominantTerm(t *testing.T) {
	r := oneCell(t)
	term := r.springs(system.Internal, 0, 1)
	r.open(term).step(0, false)
	r.expect("with none", r.step(0, true), 1, 2)
	term.properties.Dominant = true
	r.expect("with one", r.step(0, true), 1, 0)
	r.expect("unless Newton's method forbids it", r.step(0, false), 1, 1)
	term.properties.Revision++
	r.expect("or it is revised", r.step(0, true), 1, 1)
}

func TestTheTangentAtRestLeavesOutTheTrialStateAndFollowingLoads(t *testing.T) {
	r := oneCell(t)
	r.open(r.springs(system.Internal, young/4, 1000), r.springs(system.Following, 10, 0)).evaluate(r.stretch(0.5))
	modeltest.Check(t, r.LinearizeAtRest())
	near(t, "the response", r.solve(r.ends(0, young/4)), r.stretch(0.5)...)
}

// The base is lifted by 0.1, with the top where it was.
func TestAPrescribedIncrementIsCarriedToTheUnknowns(t *testing.T) {
	r := newRig(t, meshtest.Cube(mesh.Hex8, 1), nil, modeltest.Fix("zmin", "xy"), driven("zmin"))
	r.load.preload, r.motion = r.ends(0, 1), r.ends(0.1, 0)
	field := &piston{a: r.ends(2, 0), inflow: 5}
	r.open(field, r.constant(system.Released, 4)).evaluate(r.stretch(0))
	r.linearize(0, false)
	got := slices.Repeat([]float64{9}, r.Unknowns().Size())
	r.Carry(got, r.motion)
	near(t, "the residual", got, append(r.ends(0, 1+4+2.5), 5-4*2*0.1)...)
	r.TangentLoad(got, r.motion)
	near(t, "the tangent load", got, append(r.ends(0, 1+2.5), 0)...)
}

func TestAnInterruptedAssemblyLeavesTheMatrixStale(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r := oneCell(t).open()
	r.step(0, false)
	r.body.ctx = ctx
	_, made := system.NewMatrix(ctx, r.model.Body)
	if err := r.Linearize(1, false); !errors.Is(err, context.Canceled) || !errors.Is(made, context.Canceled) {
		t.Errorf("%v, and %v", err, made)
	}
	r.body.ctx = t.Context()
	r.expect("after it", r.step(0, false), 1, 2)
}

func TestAMatrixFitsOnlyItsOwnBody(t *testing.T) {
	r := oneCell(t)
	if none := (*system.Matrix)(nil); !r.matrix.Fits(r.model) || r.matrix.Fits(oneCell(t).model) || none.Fits(r.model) {
		t.Error("it does not")
	}
}
