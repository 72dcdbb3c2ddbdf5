package assembly_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// eachOutsideLaw runs a test on laws whose tangent without flow is not that of their Moduli.
// They leave their linear range at about the given strain.
func eachOutsideLaw(t *testing.T, strain float64, test func(*testing.T, constitutive.Material)) {
	orthotropic := lawtest.Orthotropic()
	plastic := lawtest.Plastic{Elastic: orthotropic, K: strain}
	stiffening := lawtest.Stiffening{Elastic: orthotropic, Rate: 0.05 / (strain * strain)}
	for name, law := range map[string]constitutive.Material{
		"orthotropic":          orthotropic,
		"declared linear":      lawtest.Declared{Material: orthotropic, Says: constitutive.Traits{Linear: true}},
		"unsymmetric":          lawtest.Unsymmetric(false),
		"unsymmetric linear":   lawtest.Unsymmetric(true),
		"nonlinear":            stiffening,
		"nonlinear, declared":  lawtest.Declared{Material: stiffening, Says: constitutive.Traits{VariableModuli: true}},
		"viscoelastic":         lawtest.Maxwell{Elastic: orthotropic, Time: 2},
		"plastic":              plastic,
		"plastic with viscous": must(constitutive.NewViscous(plastic, 0.5)),
	} {
		t.Run(name, func(t *testing.T) { test(t, law) })
	}
}

func TestTangentOfAnyLaw(t *testing.T) {
	eachOutsideLaw(t, 0.02, func(t *testing.T, law constitutive.Material) {
		eachType(t, 1, func(t *testing.T, m *mesh.Mesh) {
			body, system := newSystem(t, warp(t, m), law)
			// The second step unloads some of the points that flowed in the first.
			for _, u := range [][]float64{shear(m, 0.02, 1e-3), noise(5, 3*len(m.Nodes()), 5e-4)} {
				expectFiniteTangent(t, body, system, u)
			}
			if law.Traits().Plastic && flowedShare(m, body) == 0 {
				t.Error("nothing flowed")
			}
		})
	})
}

func TestTangentOfAnyLawAtFiniteStrain(t *testing.T) {
	eachOutsideLaw(t, 0.4, func(t *testing.T, law constitutive.Material) {
		eachType(t, 1, func(t *testing.T, m *mesh.Mesh) {
			body, system := newFinite(t, warp(t, m), law, prestress)
			expectFiniteTangent(t, body, system, towards(m, body, firstStep, 0.01))
			expectFiniteTangent(t, body, system, towards(m, body, secondStep, 0.005))
		})
	})
}

func TestTangentOfAnyLawAmongOthers(t *testing.T) {
	eachOutsideLaw(t, 0.01, func(t *testing.T, law constitutive.Material) {
		m := warp(t, meshtest.Mixed(2))
		body, system := newSystem(t, m, law, metal(t, 0.3), elastic(t, 0.2))
		expectFiniteTangent(t, body, system, shear(m, 0.01, 3e-4))
	})
}

// Under no stress the tangent is the elastic stiffness, so a new system holds it, and the shift adds it.
func TestElasticStiffnessOfAnyLaw(t *testing.T) {
	eachOutsideLaw(t, 0.02, func(t *testing.T, law constitutive.Material) {
		eachType(t, 1, func(t *testing.T, m *mesh.Mesh) {
			body := must(assembly.NewBody(warp(t, m), []assembly.Part{{Elements: must(m.Region("all")), Material: law}}))
			check(t, body.Start(nil))
			system, still := must(assembly.NewSystem(body)), make([]float64, 3*len(m.Nodes()))
			instant := func(u []float64) []float64 {
				f := make([]float64, len(u))
				must(body.Forces(f, u, 0))
				return f
			}
			expectSlopes(t, system, still, instant)
			if !law.Traits().Symmetric && m.Formulation(0) == mesh.Incompatible {
				return // there the symmetric part is added
			}
			x := noise(1, len(still), 1)
			want := product(system, x)
			floats.Scale(1.25, want)
			instant(still)
			check(t, system.Assemble(0.25))
			expectClose(t, "stiffened", product(system, x), want, 1e-6)
		})
	})
}

// A bar under a uniform tension along x, off the material's axes, stretches by 1/E and shears.
func TestOrthotropicBarOffItsAxes(t *testing.T) {
	eachType(t, 2, func(t *testing.T, m *mesh.Mesh) {
		body := must(assembly.NewBody(m, []assembly.Part{{Elements: must(m.Region("all")), Material: lawtest.Orthotropic()}}))
		check(t, body.Start(nil))
		// The exact displacement is linear. One end is held to it, and the other carries the traction.
		strain := lawtest.Compliance.Apply(tensor.Sym{1}).Mat()
		u, load := make([]float64, 3*len(m.Nodes())), make([]float64, 3*len(m.Nodes()))
		for _, n := range must(m.NodeSet("xmin")) {
			*(*tensor.Vec)(u[3*n:]) = strain.MulVec(m.Nodes()[n])
		}
		schedule := must(bc.NewSchedule(m, bc.Stage{Conditions: []bc.Condition{
			{Kind: bc.Fix, Set: "xmin", Axes: [3]bool{true, true, true}},
			{Kind: bc.Pressure, Set: "xmax", Value: bc.Number(-1)},
		}}))
		check(t, schedule.AddLoads(load, 1))
		floats.Sub(load, forces(t, body, u))
		schedule.Project(load)
		system := must(assembly.NewSystem(body))
		system.Hold(schedule)
		correction := make([]float64, len(u))
		solver := must(linsolve.NewSolver(system.Matrix(), linsolve.Settings{Symmetric: true, NearNull: body.RigidModes(schedule)}))
		must(solver.Solve(context.Background(), correction, load, 1e-12))
		floats.Add(u, correction)
		for n, x := range m.Nodes() {
			expectClose(t, "displacement", u[3*n:], new(strain.MulVec(x))[:], 1e-9)
			if x == (tensor.Vec{1}) {
				expectClose(t, "stretch", u[3*n:], []float64{1 / lawtest.YoungAlongX()}, 1e-9)
			}
		}
	})
}

// The stress xx = z gives the strain z S, and so the displacement z S x - (x·S x / 2) e_z.
func TestIncompatibleOrthotropicBrickBendsExactly(t *testing.T) {
	m := formed(must(mesh.Box(mesh.BoxSettings{Size: [3]float64{10, 2, 1}, Origin: tensor.Vec{-5, -1, -0.5}, Cells: [3]int{1, 1, 1}})), mesh.Incompatible)
	body := must(assembly.NewBody(m, []assembly.Part{{Elements: []int32{0}, Material: lawtest.Orthotropic()}}))
	check(t, body.Start(nil))
	strain := lawtest.Compliance.Apply(tensor.Sym{1}).Mat()
	var u []float64
	for _, x := range m.Nodes() {
		image := strain.MulVec(x)
		u = append(u, new(image.Scale(x[2]).Sub(tensor.Vec{2: image.Dot(x) / 2}))[:]...)
	}
	forces(t, body, u)
	positions, _ := new(assembly.Probe).Points(m, 0)
	for q, x := range positions {
		expectClose(t, "stress", body.Trial(0, q).Stress()[:], []float64{x[2], 0, 0, 0, 0, 0}, 1e-11)
	}
}

func TestNonlinearElasticForcesDoNotDependOnThePath(t *testing.T) {
	eachType(t, 1, func(t *testing.T, m *mesh.Mesh) {
		body, _ := newSystem(t, warp(t, m), lawtest.Stiffening{Elastic: lawtest.Orthotropic(), Rate: 500})
		u, detour := shear(m, 0.02, 5e-3), noise(4, 3*len(m.Nodes()), 0.02)
		want := forces(t, body, u)
		forces(t, body, detour)
		body.Commit()
		floats.Sub(u, detour)
		expectClose(t, "forces", forces(t, body, u), want, 1e-10)
	})
}

// Along the material's third axis the waves are pure, and polarised along its axes.
func TestDashpotsOfAnOrthotropicFace(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	body, _ := newSystem(t, m, lawtest.Orthotropic())
	matrix := must(body.NewMatrix())
	body.AddDashpots(matrix, must(m.Faces("zmax")))
	sin, cos := math.Sincos(lawtest.Angle)
	for velocity, modulus := range map[tensor.Vec]float64{{cos, sin}: lawtest.G13, {-sin, cos}: lawtest.G23, {2: 1}: lawtest.Stiffness[2][2]} {
		force, total := make([]float64, matrix.Size()), tensor.Vec{}
		matrix.MulVec(force, slices.Repeat(velocity[:], len(m.Nodes())))
		for n := range m.Nodes() {
			total = total.Add(tensor.Vec(force[3*n:]))
		}
		expectClose(t, "force", total[:], new(velocity.Scale(math.Sqrt(2 * modulus)))[:], 1e-12)
	}
}
