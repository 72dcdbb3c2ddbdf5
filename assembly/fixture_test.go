package assembly_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// warp bends a mesh of the unit cube, and curves its quadratic edges.
func warp(t *testing.T, m *mesh.Mesh) *mesh.Mesh {
	t.Helper()
	check(t, m.Map(func(p tensor.Vec) (tensor.Vec, error) {
		x, y, z := p[0], p[1], p[2]
		return tensor.Vec{1.3*x + 0.2*y*z + 0.1*y*y, 0.9*y + 0.25*x*z - 0.1*z*z, z + 0.15*x*x + 0.2*x*y*z}, nil
	}))
	_, err := m.Validate()
	check(t, err)
	return m
}

func eachType(t *testing.T, cells int, test func(t *testing.T, m *mesh.Mesh)) {
	for _, kind := range meshtest.Types {
		t.Run(kind.String(), func(t *testing.T) { test(t, meshtest.Cube(kind, cells)) })
	}
	t.Run("incompatible", func(t *testing.T) { test(t, formed(meshtest.Cube(mesh.Hex8, cells), mesh.Incompatible)) })
	t.Run("full", func(t *testing.T) { test(t, formed(meshtest.Cube(mesh.Hex20, cells), mesh.FullIntegration)) })
}

// The materials have a shear modulus of one, and flow at a shear stress near 0.01.
func moduli(nu float64) constitutive.Elasticity { return constitutive.Young(2*(1+nu), nu) }

func elastic(t *testing.T, nu float64) constitutive.Material {
	t.Helper()
	material, err := constitutive.NewElastic(moduli(nu))
	check(t, err)
	return material
}

func metal(t *testing.T, nu float64) constitutive.Material {
	t.Helper()
	material, err := constitutive.NewVonMises(constitutive.VonMises{
		Elasticity: moduli(nu), Yield: constitutive.Voce{From: 0.017, To: 0.025, Rate: 20},
	})
	check(t, err)
	return material
}

func soil(t *testing.T, nu float64) constitutive.Material {
	t.Helper()
	material, err := constitutive.NewDruckerPrager(constitutive.DruckerPrager{
		Elasticity: moduli(nu), Alpha: 0.2, K: constitutive.Constant(0.01), AlphaP: constitutive.Constant(0.05),
	})
	check(t, err)
	return material
}

// newSystem deals the elements to the materials in turn, and starts each point
// at a small stress of its own.
func newSystem(t *testing.T, m *mesh.Mesh, materials ...constitutive.Material) (*assembly.Body, *assembly.System) {
	t.Helper()
	parts := make([]assembly.Part, len(materials))
	for e := range m.NumElements() {
		p := &parts[e%len(parts)]
		p.Material, p.Elements, p.Density = materials[e%len(parts)], append(p.Elements, int32(e)), 2
	}
	body, err := assembly.NewBody(m, parts)
	check(t, err)
	check(t, body.Start(func(e int32, q int) tensor.Sym {
		return tensor.Sym(noise(uint64(100*int(e)+q), 6, 0.003))
	}))
	system, err := assembly.NewSystem(body)
	check(t, err)
	return body, system
}

func noise(seed uint64, n int, size float64) []float64 {
	random, v := rand.New(rand.NewPCG(seed, 1)), make([]float64, n)
	for i := range v {
		v[i] = size * (2*random.Float64() - 1)
	}
	return v
}

// shear returns a simple shear by gamma, roughened by noise.
func shear(m *mesh.Mesh, gamma, roughness float64) []float64 {
	u := noise(7, 3*len(m.Nodes()), roughness)
	for n, x := range m.Nodes() {
		u[3*n] += gamma * (0.6*x[1] + 0.8*x[2])
	}
	return u
}

func forces(t *testing.T, body *assembly.Body, increment []float64) []float64 {
	t.Helper()
	f := make([]float64, len(increment))
	_, err := body.Forces(f, increment, 1)
	check(t, err)
	return f
}

func product(system *assembly.System, x []float64) []float64 {
	y := make([]float64, len(x))
	system.Matrix().MulVec(y, x)
	return y
}

func expectClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s: entry %d is %.12g, want %.12g", what, i, got[i], want[i])
		}
	}
}
