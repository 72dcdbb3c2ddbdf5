package poro

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
)

var clay = medium{Biot: 0.8, Permeability: 0.3, Storage: 0.05, Modulus: 7, Penalty: 4}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-8*(1+math.Abs(want))) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

// eachSystem runs a test on the unit cube in every element type, and in mixtures.
func eachSystem(t *testing.T, test func(t *testing.T, m *mesh.Mesh, body *assembly.Body, s *operators)) {
	meshes := map[string]*mesh.Mesh{"mixed": meshtest.Mixed(2), "hex20+wedge15": meshtest.MixedQuadratic(2), "tet10+wedge15": meshtest.Layered(2)}
	for _, kind := range meshtest.Types {
		meshes[kind.String()] = meshtest.Cube(kind, 2)
	}
	for name, m := range meshes {
		t.Run(name, func(t *testing.T) {
			law, err := constitutive.NewElastic(constitutive.Young(5, 0.3))
			check(t, err)
			all, err := m.Region("all")
			check(t, err)
			body, err := assembly.NewBody(m, []assembly.Part{{Elements: all, Material: law}})
			check(t, err)
			s, err := newOperators(partition.New(nil, m), body, func(int32) medium { return clay }, nil)
			check(t, err)
			test(t, m, body, s)
		})
	}
}

func random(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func TestTangentMatchesDifferences(t *testing.T) {
	eachSystem(t, func(t *testing.T, m *mesh.Mesh, _ *assembly.Body, s *operators) {
		rng, nodes := rand.New(rand.NewPCG(1, 2)), len(m.Nodes())
		for _, open := range []bool{false, true} {
			drained := make([]bool, nodes)
			drained[s.Nodes[0]] = open
			step, err := s.newStep(2, drained, slices.Repeat([]float64{3}, nodes))
			check(t, err)
			u, p, du, x := random(rng, 3*nodes), random(rng, nodes), random(rng, 3*nodes), random(rng, step.Size())
			// The equations are linear, so a whole step is an exact difference.
			before, after, fall := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
			forces := make([]float64, 3*nodes)
			step.Residual(before, u, p, p)
			s.AddForces(forces, p)
			step.AddPressure(p, 1, x)
			step.Residual(after, u, p, p)
			step.AddSwelling(after, du)
			step.Multiply(fall, du, x)
			for i := range u {
				u[i] += du[i]
			}
			moved := make([]float64, len(x))
			step.Residual(moved, u, p, p)
			for i := range fall {
				near(t, "the fall of the residual", fall[i], before[i]-moved[i])
				near(t, "the residual with its swelling", after[i], moved[i])
			}
			want := make([]float64, 3*nodes)
			step.AddPush(forces, 1, x)
			s.AddForces(want, p)
			for i := range want {
				near(t, "a force", forces[i], want[i])
			}
		}
	})
}

// Under u = (2x, y, -z/2) and p = z, the cube gains biot * 2.5 + storage / 2 of water, and p does biot * 2.5 / 2 of work.
func TestWaterGainedIsTheIntegral(t *testing.T) {
	eachSystem(t, func(t *testing.T, m *mesh.Mesh, _ *assembly.Body, s *operators) {
		var u, p []float64
		for _, x := range m.Nodes() {
			u, p = append(u, 2*x[0], x[1], -x[2]/2), append(p, x[2])
		}
		step, err := s.newStep(0, make([]bool, len(p)), slices.Repeat([]float64{1}, len(p)))
		check(t, err)
		residual, forces := make([]float64, step.Size()), make([]float64, len(u))
		step.Residual(residual, u, p, p)
		s.AddForces(forces, p)
		var water, work float64
		for i, r := range residual {
			water += r / step.scale[i]
		}
		for i, f := range forces {
			work += f * u[i]
		}
		near(t, "the water", water, 2.5*clay.Biot+clay.Storage/2)
		near(t, "the work", work, 1.25*clay.Biot)
	})
}

func TestSteadySeepageIsLinear(t *testing.T) {
	eachSystem(t, func(t *testing.T, m *mesh.Mesh, _ *assembly.Body, s *operators) {
		p, drained := make([]float64, len(m.Nodes())), make([]bool, len(m.Nodes()))
		for n, x := range m.Nodes() {
			drained[n] = x[0] == 0 || x[0] == 1
			if drained[n] {
				p[n] = 1 + 3*x[0]
			}
		}
		check(t, s.Steady(t.Context(), p, drained))
		for n, x := range m.Nodes() {
			near(t, "the pressure", p[n], 1+3*x[0])
		}
	})
}

func TestVolumetricPenalty(t *testing.T) {
	eachSystem(t, func(t *testing.T, m *mesh.Mesh, body *assembly.Body, _ *operators) {
		penalty, err := newVolumetricPenalty(m, body, func(int32) medium { return clay })
		check(t, err)
		tangent, err := body.NewMatrix()
		check(t, err)
		penalty.addTangent(tangent)
		// A uniform squeeze with the pressure that it causes costs nothing, so only du counts.
		du := random(rand.New(rand.NewPCG(3, 4)), 3*len(m.Nodes()))
		u := slices.Clone(du)
		for n, x := range m.Nodes() {
			u[3*n] -= x[0]
		}
		want := make([]float64, len(u))
		got := penalty.forces(u, slices.Repeat([]float64{clay.Biot / clay.Storage}, len(m.Nodes())))
		tangent.MulVec(want, du)
		for i := range got {
			near(t, "a force", got[i], want[i])
		}
	})
}
