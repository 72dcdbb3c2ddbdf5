package fem_test

import (
	"context"
	"fmt"

	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// fibrous is orthotropic elasticity: an isotropic matrix with no Poisson effect, and fibres along z.
// Its state is the stress alone.
type fibrous struct{ matrix, fibres float64 }

func (fibrous) StateSize() int { return 6 }

func (fibrous) Start(s constitutive.State, stress tensor.Sym) error {
	*s.Stress() = stress
	return nil
}

func (f fibrous) Update(next, prev constitutive.State, strain *tensor.Sym, _ float64, tangent *tensor.Tangent) (flowed bool, err error) {
	var stiffness tensor.Tangent // in the Mandel basis
	for i := range stiffness {
		stiffness[i][i] = f.matrix
	}
	stiffness[2][2] += f.fibres
	*next.Stress() = prev.Stress().Add(stiffness.Apply(*strain))
	if tangent != nil {
		*tangent = stiffness
	}
	return false, nil
}

func (f fibrous) Moduli(constitutive.State) (bulk, shear float64) { return f.matrix / 3, f.matrix / 2 }

func (fibrous) Traits() constitutive.Traits {
	return constitutive.Traits{Name: "fibrous", Symmetric: true}
}

// A unit cube of a law of our own is pulled equally along x and z. It stretches by
// 10 / 1000 across the fibres, and by 10 / (1000 + 9000) along them.
func Example_ownLaw() {
	cube, err := mesh.Box(mesh.BoxSettings{Size: tensor.Vec{1, 1, 1}, Cells: [3]int{2, 2, 2}})
	check(err)
	composite := &fem.Material{Law: fibrous{matrix: 1000, fibres: 9000}}
	model, err := fem.New(fem.Definition{Mesh: cube, Materials: []fem.Assignment{{Region: "all", Material: composite}}})
	check(err)
	check(model.Add(fem.Stage{Conditions: []bc.Condition{
		{Kind: bc.Roller, Set: "xmin"},
		{Kind: bc.Roller, Set: "ymin"},
		{Kind: bc.Roller, Set: "zmin"},
		{Kind: bc.Pressure, Set: "xmax", Value: bc.Number(-10)},
		{Kind: bc.Pressure, Set: "zmax", Value: bc.Number(-10)},
	}}))
	state, err := model.Solve(context.Background())
	check(err)
	u, err := state.At("displacement", tensor.Vec{1, 1, 1})
	check(err)
	fmt.Printf("across %.6f, along %.6f\n", u[0], u[2])
	// Output: across 0.010000, along 0.001000
}
