package assembly_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// everyLaw yields at elastic strains of several per cent, so that the stress terms count.
func everyLaw(t *testing.T) map[string]constitutive.Material {
	must := func(law constitutive.Material, err error) constitutive.Material {
		check(t, err)
		return law
	}
	type constant = constitutive.Constant
	e, back := moduli(0.3), []constitutive.Kinematic{{C: 0.5, Gamma: 4}, {C: 0.1}}
	cone := constitutive.DruckerPrager{Elasticity: e, Alpha: 0.1, K: constant(0.06)}
	loose := cone
	loose.AlphaP, loose.Kinematic = constant(0.02), back
	laws := map[string]constitutive.Material{
		"elastic":        elastic(t, 0.3),
		"von_mises":      must(constitutive.NewVonMises(constitutive.VonMises{Elasticity: e, Yield: constitutive.Voce{From: 0.1, To: 0.15, Rate: 5}})),
		"backstress":     must(constitutive.NewVonMises(constitutive.VonMises{Elasticity: e, Yield: constant(0.1), Kinematic: back})),
		"drucker_prager": must(constitutive.NewDruckerPrager(cone)),
		"non-associated": must(constitutive.NewDruckerPrager(loose)),
		"mohr_coulomb":   must(constitutive.NewMohrCoulomb(constitutive.MohrCoulomb{Elasticity: e, Cohesion: constant(0.05), Friction: constant(20)})),
		"cap":            must(constitutive.NewCap(constitutive.Cap{Cone: cone, Pc: 0.06, R: 0.8, Lambda: 0.2, Kappa: 0.05})),
		"cam_clay":       must(constitutive.NewCamClay(constitutive.CamClay{M: 1, Lambda: 0.4, Kappa: 0.1, E0: 1, Pc: 0.1, Nu: 0.3})),
	}
	for _, name := range []string{"von_mises", "backstress", "mohr_coulomb", "cam_clay"} {
		laws["viscous "+name] = must(constitutive.NewViscous(laws[name], 0.5))
	}
	return laws
}

var (
	prestress = tensor.Sym{-0.05, -0.06, -0.07, 0.01, -0.005, 0.008}
	// Two large steps that are not coaxial.
	firstStep  = tensor.Mat{{1.1, 0.4, 0}, {-0.2, 0.9, 0.1}, {0.1, 0, 0.92}}
	secondStep = tensor.Mat{{1, 0.5, 0.3}, {-0.3, 0.8, 0.1}, {0.2, -0.2, 0.95}}
	unmoved    = tensor.Mat{{1}, {1: 1}, {2: 1}}
)

func newFinite(t *testing.T, m *mesh.Mesh, law constitutive.Material, stress tensor.Sym) (*assembly.Body, *assembly.System) {
	t.Helper()
	part := assembly.Part{Material: law}
	for e := range int32(m.NumElements()) {
		part.Elements = append(part.Elements, e)
	}
	body, err := assembly.NewFiniteBody(m, []assembly.Part{part})
	check(t, err)
	check(t, body.Start(func(int32, int) tensor.Sym { return stress }))
	system, err := assembly.NewSystem(body)
	check(t, err)
	return body, system
}

// towards returns the increment that takes a body to f X, roughened by noise.
func towards(m *mesh.Mesh, body *assembly.Body, f tensor.Mat, roughness float64) []float64 {
	u := noise(3, 3*len(m.Nodes()), roughness)
	for n, x := range m.Nodes() {
		floats.Add(u[3*n:3*n+3], new(f.MulVec(x).Sub(x))[:])
	}
	floats.Sub(u, body.Moved())
	return u
}

// expectSlopes compares a matrix with central differences of a force, along a few random directions.
func expectSlopes(t *testing.T, system *assembly.System, u []float64, force func([]float64) []float64) {
	t.Helper()
	const h = 1e-7
	for seed := range uint64(3) {
		v := noise(seed, len(u), 1)
		slope := force(floats.AddScaledTo(make([]float64, len(u)), u, h, v))
		floats.Sub(slope, force(floats.AddScaledTo(make([]float64, len(u)), u, -h, v)))
		floats.Scale(0.5/h, slope)
		expectClose(t, "slope", product(system, v), slope, 2e-6)
	}
}

func expectFiniteTangent(t *testing.T, body *assembly.Body, system *assembly.System, u []float64) (skew float64) {
	t.Helper()
	forces(t, body, u)
	check(t, system.Assemble(0))
	expectSlopes(t, system, u, func(u []float64) []float64 { return forces(t, body, u) })
	forces(t, body, u)
	body.Commit()
	x, y := noise(8, len(u), 1), noise(9, len(u), 1)
	return math.Abs(floats.Dot(x, product(system, y)) - floats.Dot(y, product(system, x)))
}

func TestFiniteTangentIsTheDerivativeOfTheForces(t *testing.T) {
	for name, law := range everyLaw(t) {
		t.Run(name, func(t *testing.T) {
			eachType(t, 1, func(t *testing.T, m *mesh.Mesh) {
				body, system := newFinite(t, warp(t, m), law, prestress)
				expectFiniteTangent(t, body, system, towards(m, body, firstStep, 0.01))
				skew := expectFiniteTangent(t, body, system, towards(m, body, secondStep, 0.005))
				traits := law.Traits()
				if traits.Plastic && body.State(0, 0).Eqps() == 0 {
					t.Error("nothing flowed")
				}
				if traits.Symmetric && (skew > 1e-11) != (traits.Kinematic || traits.VariableModuli) {
					t.Errorf("the skew part is %g", skew)
				}
			})
		})
	}
}

func TestFiniteTangentAtEqualStretches(t *testing.T) {
	for name, law := range everyLaw(t) {
		t.Run(name, func(t *testing.T) {
			for _, f := range []tensor.Mat{unmoved, {{0.999}, {1: 0.999}, {2: 0.999}}, {{0.7}, {1: 1.15}, {2: 1.15}}, {{0, -1.15}, {1.15 + 1e-13}, {2: 0.7}}} {
				m := warp(t, meshtest.Cube(mesh.Hex8, 1))
				body, system := newFinite(t, m, law, tensor.Sym{-0.05, -0.05, -0.05})
				expectFiniteTangent(t, body, system, towards(m, body, f, 0))
			}
		})
	}
}

func TestFollowerTangentIsTheDerivativeOfItsForces(t *testing.T) {
	eachType(t, 1, func(t *testing.T, m *mesh.Mesh) {
		body, system := newFinite(t, warp(t, m), elastic(t, 0.3), tensor.Sym{})
		follower := finite.Follower{Mesh: m}
		kind, _ := m.Element(0)
		for side := range kind.Shape().Sides {
			follower.Faces = append(follower.Faces, mesh.Face{Side: uint8(side)})
		}
		pressures, moved, u := noise(4, 200, 1), towards(m, body, firstStep, 0.02), shear(m, 0.3, 0.02)
		clear(system.Matrix().Values())
		follower.AddTangent(system.Matrix(), pressures, moved, u)
		expectSlopes(t, system, u, func(u []float64) []float64 {
			f := make([]float64, len(u))
			follower.AddChange(f, pressures, moved, u)
			floats.Scale(-1, f)
			return f
		})
	})
}

// The second step is taken twice: as it is, and with a turn of 120 degrees laid over it.
func TestARotationTurnsTheForcesAndChangesNoState(t *testing.T) {
	turn := tensor.Mat{{2: 1}, {1}, {1: 1}}
	for name, law := range everyLaw(t) {
		m := warp(t, meshtest.Mixed(2))
		body, _ := newFinite(t, m, law, prestress)
		forces(t, body, towards(m, body, firstStep, 0.005))
		body.Commit()
		want := forces(t, body, towards(m, body, secondStep, 0))
		state := slices.Clone(body.Trial(0, 0))
		for n := range m.Nodes() {
			*(*tensor.Vec)(want[3*n:]) = turn.MulVec(tensor.Vec(want[3*n:]))
		}
		expectClose(t, name+" forces", forces(t, body, towards(m, body, turn.Mul(&secondStep), 0)), want, 1e-11)
		expectClose(t, name+" state", body.Trial(0, 0), state, 1e-11)
	}
}

func TestAClosedElasticCycleLeavesTheFirstStress(t *testing.T) {
	eachType(t, 1, func(t *testing.T, m *mesh.Mesh) {
		body, _ := newFinite(t, warp(t, m), elastic(t, 0.3), prestress)
		for i, f := range []tensor.Mat{firstStep, secondStep, firstStep.Mul(&secondStep), unmoved} {
			forces(t, body, towards(m, body, f, 0.003*float64(3-i)))
			body.Commit()
		}
		rotation, swelling := body.Deformation(0, 0)
		stress := finite.Transform(&rotation, *body.State(0, 0).Stress()).Scale(1 / swelling)
		expectClose(t, "stress", stress[:], prestress[:], 1e-12)
	})
}

// The tangent for continued loading is the limit of a small step that flows.
func TestPushForwardGivesTheJaumannRate(t *testing.T) {
	const h = 1e-7
	m, law := meshtest.Cube(mesh.Hex8, 1), everyLaw(t)["backstress"]
	body, _ := newFinite(t, m, law, prestress)
	for _, f := range []tensor.Mat{firstStep, secondStep} {
		forces(t, body, towards(m, body, f, 0))
		body.Commit()
	}
	kirchhoff := func(rotation tensor.Mat, s constitutive.State) tensor.Sym {
		return finite.Transform(&rotation, *s.Stress())
	}
	rotation, _ := body.Deformation(0, 0)
	before := kirchhoff(rotation, body.State(0, 0))
	stretching := finite.Transform(&rotation, body.State(0, 0).Stress().Sub(constitutive.Backstress(law, body.State(0, 0))).Dev()).Add(prestress).Scale(10)
	step := tensor.Sym{1, 1, 1}.Add(stretching.Scale(h)).Mat()
	forces(t, body, towards(m, body, step.Mul(&secondStep), 0))
	var c tensor.Tangent
	constitutive.Continuum(law, body.Trial(0, 0), true, &c)
	rate := kirchhoff(body.PushForward(0, 0, &c), body.Trial(0, 0)).Sub(before).Scale(1 / h)
	expectClose(t, "rate", new(c.Apply(stretching))[:], rate[:], 1e-5)
}

func TestAnElementInsideOutIsAnError(t *testing.T) {
	eachType(t, 1, func(t *testing.T, m *mesh.Mesh) {
		body, _ := newFinite(t, m, elastic(t, 0.3), tensor.Sym{})
		u := towards(m, body, tensor.Mat{{-0.1}, {1: 1}, {2: 1}}, 0)
		if _, err := body.Forces(make([]float64, len(u)), u, 1); !errors.Is(err, assembly.ErrInverted) {
			t.Errorf("got %v", err)
		}
	})
}

func TestFiniteLoopsDoNotAllocateByTheElement(t *testing.T) {
	setWorkers(t, 1)
	for name, law := range everyLaw(t) {
		m := meshtest.Mixed(3)
		body, system := newFinite(t, m, law, prestress)
		u, f := towards(m, body, firstStep, 0), make([]float64, 3*len(m.Nodes()))
		allocations := testing.AllocsPerRun(1, func() {
			_, err := body.Forces(f, u, 1)
			check(t, errors.Join(err, system.Assemble(0)))
			body.CommittedForces(f)
		})
		if allocations > 16 {
			t.Errorf("%s: %v allocations for %d elements", name, allocations, m.NumElements())
		}
	}
}
