// Package termtest puts small models into known states, and checks the terms of their balance.
package termtest

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Must returns a fixture that cannot fail to be made.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Near fails the test unless got is within a distance of want.
func Near(tb testing.TB, what string, got, want, distance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= distance) {
		tb.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

// AllNear is Near for every entry. It reports the first that is off.
func AllNear(tb testing.TB, what string, got, want []float64, distance float64) {
	tb.Helper()
	if len(got) != len(want) {
		tb.Fatalf("%s has %d entries, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= distance) {
			tb.Errorf("%s: entry %d is %.12g, want %.12g", what, i, got[i], want[i])
			return
		}
	}
}

// Metal returns von Mises plasticity with a bulk modulus of 3 and a shear modulus of 1.
func Metal(yield constitutive.Curve, backstresses ...constitutive.Kinematic) constitutive.Material {
	return Must(constitutive.NewVonMises(constitutive.VonMises{
		Elasticity: constitutive.Elasticity{Bulk: 3, Shear: 1}, Yield: yield, Kinematic: backstresses,
	}))
}

// Foreign hides all of a law but the Material interface, as if another package had written it.
func Foreign(law constitutive.Material) constitutive.Material {
	return struct{ constitutive.Material }{law}
}

// Cube defines the unit cube, of one law and of unit density.
func Cube(kind mesh.Type, cells int, law constitutive.Material) model.Definition {
	return modeltest.Uniform(meshtest.Cube(kind, cells), &model.Material{Law: law, Density: 1})
}

// Layers defines the unit cube with the regions "lower" and "upper", which meet at z = 1/2. cells is even.
func Layers(kind mesh.Type, cells int, lower, upper *model.Material) model.Definition {
	cube := meshtest.Cube(kind, cells)
	for name, above := range map[string]bool{"lower": false, "upper": true} {
		if err := cube.SelectRegion(name, func(x tensor.Vec) (bool, error) { return x[2] > 0.5 == above, nil }); err != nil {
			panic(err)
		}
	}
	return model.Definition{Mesh: cube, Materials: []model.Assignment{{Region: "lower", Material: lower}, {Region: "upper", Material: upper}}}
}

// Nodal returns a function's values at the nodes of the model's part.
func Nodal(m *model.Model, f func(x tensor.Vec) tensor.Vec) []float64 {
	v := m.Space.NewVector()
	for n, x := range m.Mesh.Nodes() {
		*(*tensor.Vec)(v[3*n:]) = f(x)
	}
	return v
}

// Affine returns the displacement with a uniform gradient.
func Affine(m *model.Model, gradient tensor.Mat) []float64 { return Nodal(m, gradient.MulVec) }

// Random returns a nodal vector whose entries are up to a size.
func Random(m *model.Model, seed uint64, size float64) []float64 {
	random, v := rand.New(rand.NewPCG(seed, 1)), m.Space.NewVector()
	for i := range v {
		v[i] = size * (2*random.Float64() - 1)
	}
	return v
}

// Resultant returns the sum of a nodal force over all ranks.
func Resultant(m *model.Model, force []float64) (sum tensor.Vec) {
	for i := range sum {
		sum[i] = m.Space.Dot(force, Nodal(m, func(tensor.Vec) (unit tensor.Vec) {
			unit[i] = 1
			return unit
		}))
	}
	return sum
}

// Try takes the body's points to their trial states, in unit time, and returns the internal forces.
func Try(tb testing.TB, m *model.Model, increment []float64) []float64 {
	tb.Helper()
	force := m.Space.NewVector()
	_, err := m.Body.Forces(force, increment, 1)
	modeltest.Check(tb, err)
	return force
}

// Deform commits an increment, with the work of the stresses by the trapezoidal rule.
func Deform(tb testing.TB, m *model.Model, increment []float64) {
	tb.Helper()
	force := Try(tb, m, increment)
	m.Body.Commit()
	work := (m.Space.Dot(m.Now.Internal, increment) + m.Space.Dot(force, increment)) / 2
	m.Now.Work.Internal, m.Now.Work.External, m.Now.Internal = m.Now.Work.Internal+work, m.Now.Work.External+work, force
	vector.AddScaled(m.Now.Displacement, 1, increment)
}

// Remove takes regions out of the body, and returns the change in its internal forces.
func Remove(tb testing.TB, m *model.Model, regions ...string) []float64 {
	tb.Helper()
	plan, placed, err := m.WholeLayout.After(m.Whole, regions, nil)
	modeltest.Check(tb, err)
	change, err := m.Construct(plan, placed, nil)
	modeltest.Check(tb, err)
	return change
}

// Copy passes a state from one part to another through the bytes of a checkpoint, on one process.
func Copy(tb testing.TB, space *dof.Space, to, from dof.Serialiser) {
	tb.Helper()
	var file bytes.Buffer
	stored := checkpoint.New()
	from.Serialise(space.Archive(stored))
	modeltest.Check(tb, stored.Write(&file))
	loaded, err := checkpoint.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
	modeltest.Check(tb, err)
	to.Serialise(space.Archive(loaded))
	modeltest.Check(tb, loaded.Err())
}

// CheckTangent compares a term's tangent with central differences of its force, along some
// random directions. It checks the symmetry that the term claims too.
func CheckTangent(tb testing.TB, m *model.Model, term system.Term, at system.Increment) {
	tb.Helper()
	const step, tolerance = 1e-7, 1e-5
	force := func(direction []float64, length float64) []float64 {
		moved := at
		moved.Displacement = slices.Clone(at.Displacement)
		vector.AddScaled(moved.Displacement, length, direction)
		f, err := term.Force(moved)
		modeltest.Check(tb, err)
		return slices.Clone(f)
	}
	k, err := system.NewMatrix(tb.Context(), m.Body)
	modeltest.Check(tb, err)
	properties, sign := term.Properties(), 1.0
	if properties.Kind != system.Internal {
		clear(k.Matrix().Values())
	}
	if properties.Kind == system.Following {
		sign = -1
	}
	force(nil, 0)
	modeltest.Check(tb, term.AddTangent(k, at, 0))
	var directions, products [2][]float64
	for i := range directions {
		directions[i], products[i] = Random(m, uint64(100+i), 1), m.Space.NewVector()
		k.Matrix().MulVec(products[i], directions[i])
		miss := m.Space.NewVector()
		vector.SetSum(miss, force(directions[i], step), -1, force(directions[i], -step))
		vector.SetSum(miss, products[i], -sign/(2*step), miss)
		if off := m.Space.Norm(miss) / m.Space.Norm(products[i]); !(off < tolerance) {
			tb.Errorf("the tangent is off its finite difference by %g of its size", off)
		}
	}
	if properties.Symmetric {
		Near(tb, "a K b", m.Space.Dot(directions[0], products[1]), m.Space.Dot(directions[1], products[0]), 1e-10*m.Space.Norm(products[0]))
	}
}
