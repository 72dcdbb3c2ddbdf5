package mesh_test

import (
	"math/rand/v2"
	"testing"

	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func TestAReflectedMeshIsTurnedWithItsSurfaces(t *testing.T) {
	eachCube(t, func(t *testing.T, m *mesh.Mesh) {
		before := m.Snapshot()
		move(m, func(x tensor.Vec) tensor.Vec { return tensor.Vec{x[1], x[0], x[2]} })
		equal(t, "the number turned", must(m.Validate()), m.NumElements())
		for name, want := range map[string]tensor.Vec{"xmin": {0, -1, 0}, "ymax": {1, 0, 0}, "zmax": {0, 0, 1}} {
			near(t, "the error in the area of "+name, areaVector(m, name).Sub(want).Norm(), 0, 1e-12)
		}
		move(m, func(x tensor.Vec) tensor.Vec { return x })
		equal(t, "the number turned again", must(m.Validate()), 0)
		checkBlock(t, before, tensor.Vec{}, tensor.Vec{1, 1, 1})
	})
}

func TestOneElementInMirrorOrderIsTurned(t *testing.T) {
	b := row(3, func(id int, n []int) {
		if id == 30 {
			n[1], n[3], n[5], n[7] = n[3], n[1], n[7], n[5]
		}
	})
	b.AddToSurface("end", rowSection(3))
	m := must(b.Build())
	equal(t, "the number turned", must(m.Validate()), 1)
	equal(t, "the end's area", areaVector(m, "end"), tensor.Vec{1, 0, 0})
}

func TestATangledElementIsNamed(t *testing.T) {
	m := must(row(3, func(id int, n []int) {
		if id == 20 {
			n[2], n[3], n[6], n[7] = n[3], n[2], n[7], n[6]
		}
	}).Build())
	wantError(t, errorOf(m.Validate()), "element 20 (hex8, near (1.5, 0.5, 0.5)) is tangled", "1 of the 3")
}

func TestAnElementPushedInsideOutIsNotTurned(t *testing.T) {
	m := must(row(3, nil).Build())
	move(m, func(x tensor.Vec) tensor.Vec {
		x[0] = []float64{0, 2, 1, 3}[int(x[0])]
		return x
	})
	wantError(t, errorOf(m.Validate()), "element 20", "inside out")
}

func TestFlatElementsAreRefusedAndThinOnesAreNot(t *testing.T) {
	eachCube(t, func(t *testing.T, m *mesh.Mesh) {
		for _, unit := range []float64{1e-9, 1, 1e9} {
			thin, flat := m.Snapshot(), m.Snapshot()
			move(thin, func(x tensor.Vec) tensor.Vec { return tensor.Vec{x[0] + 1e5, x[1], 1e-5 * x[2]}.Scale(unit) })
			equal(t, "the number turned", must(thin.Validate()), 0)
			move(flat, func(x tensor.Vec) tensor.Vec { return tensor.Vec{x[0], x[1], 0.3*x[0] + 0.7*x[1]}.Scale(unit) })
			wantError(t, errorOf(flat.Validate()), "tangled or flat")
		}
	})
}

// Validate skips the points of a hex8 that it can bound; this tries them all.
func TestRandomHexahedraAreJudgedByEveryPoint(t *testing.T) {
	rng, cube, rule := rand.New(rand.NewPCG(1, 1)), meshtest.Cube(mesh.Hex8, 1), &mesh.Hex8.Shape().Stiffness
	refused := 0
	for range 2000 {
		m, reach := cube.Snapshot(), rng.Float64()
		move(m, func(x tensor.Vec) tensor.Vec { return x.Add(randomVec(rng).Scale(reach)) })
		var x []tensor.Vec
		for _, xi := range mesh.Hex8.Shape().Natural {
			x = append(x, position(m, 0, xi))
		}
		positive := 0
		for q := range rule.Points {
			if jacobian := element.Jacobian(x, rule.DN[24*q:]); jacobian.Det() > 0 {
				positive++
			}
		}
		_, err := m.Validate()
		equal(t, "whether it is refused", err != nil, positive%8 != 0)
		if err != nil {
			refused++
		}
	}
	if refused == 0 {
		t.Error("no sample was tangled")
	}
}

// hexOnHex20 is a hex8 on the top face of a hex20, whose edge there is curved.
func hexOnHex20() *mesh.Mesh {
	var b mesh.Builder
	var lower []int
	for a, xi := range mesh.Hex20.Shape().Natural {
		if xi == (tensor.Vec{0, -1, 1}) {
			xi[1] = -1.25
		}
		succeed(b.AddNode(a, xi))
		lower = append(lower, a)
	}
	for a, xi := range mesh.Hex8.Shape().Natural[4:] {
		succeed(b.AddNode(20+a, xi.Add(tensor.Vec{0, 0, 2})))
	}
	succeed(b.AddElement(1, mesh.Hex20, lower))
	succeed(b.AddElement(2, mesh.Hex8, []int{4, 5, 6, 7, 20, 21, 22, 23}))
	return must(b.Build())
}

func TestHangingNodesAreRefused(t *testing.T) {
	wantError(t, errorOf(hexOnHex20().Validate()), "element 1 (hex20", "element 2 (hex8", "order = 2")
}
