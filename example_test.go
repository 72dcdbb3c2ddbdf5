package fem_test

import (
	"context"
	"fmt"
	"log"

	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A steel bar of 100 mm² is stretched by 1%. With linear hardening H, its stress is
// (yield + H strain) E / (E + H) = 270 / 1.01 MPa.
func Example() {
	bar, err := mesh.Box(mesh.BoxSettings{Size: tensor.Vec{10, 10, 100}, Cells: [3]int{1, 1, 4}})
	check(err)
	steel, err := constitutive.NewVonMises(constitutive.VonMises{
		Elasticity: constitutive.Young(200e3, 0.3),
		Yield:      constitutive.Linear{From: 250, Slope: 2000},
	})
	check(err)
	model, err := fem.New(fem.Definition{
		Mesh:      bar,
		Materials: []fem.Assignment{{Region: "all", Material: &fem.Material{Law: steel}}},
	})
	check(err)
	check(model.Add(fem.Stage{Steps: 5, Conditions: []bc.Condition{
		{Kind: bc.Roller, Set: "xmin"},
		{Kind: bc.Roller, Set: "ymin"},
		{Kind: bc.Roller, Set: "zmin"},
		{Kind: bc.Displacement, Set: "zmax", Vector: [3]bc.Value{2: bc.Number(1)}},
	}}))
	state, err := model.Solve(context.Background())
	check(err)
	force, err := state.Reaction("zmax")
	check(err)
	fmt.Printf("force %.0f N\n", force[2])
	// Output: force 26733 N
}

// A column of clay, 4 m high, is left standing when the ground beside it is dug away, and
// then carries 40 kPa. Its strength is 2 c = 100 kPa. The clay is so light that its weight
// adds only 0.04 kPa, so the factor of safety is 100 / 40, and the load can rise by 60 kPa.
func Example_ground() {
	ground, err := mesh.Box(mesh.BoxSettings{Size: tensor.Vec{2, 1, 4}, Cells: [3]int{2, 1, 4}})
	check(err)
	check(ground.SelectRegion("pit", func(x tensor.Vec) (bool, error) { return x[0] > 1, nil }))
	check(ground.SelectSurface("top", func(x tensor.Vec) (bool, error) { return x[0] < 1.001 && x[2] > 3.999, nil }))
	tresca, err := constitutive.NewMohrCoulomb(constitutive.MohrCoulomb{
		Elasticity: constitutive.Young(5e4, 0.3),
		Cohesion:   constitutive.Constant(50),
		Friction:   constitutive.Constant(0),
	})
	check(err)
	model, err := fem.New(fem.Definition{
		Mesh:      ground,
		Materials: []fem.Assignment{{Region: "all", Material: &fem.Material{Law: tresca, Density: 0.001}}},
		Gravity:   tensor.Vec{0, 0, -10},
	})
	check(err)

	load := func(pressure float64) []bc.Condition {
		return []bc.Condition{{Kind: bc.Pressure, Set: "top", Value: bc.Number(pressure)}}
	}
	var sides []bc.Condition
	for _, side := range []string{"xmin", "xmax", "ymin", "ymax", "zmin"} {
		sides = append(sides, bc.Condition{Kind: bc.Roller, Set: side})
	}
	check(model.Add(fem.Stage{Kind: fem.Geostatic{K0: []fem.RegionK0{{Region: "all", K0: 0.5}}}, Conditions: sides}))
	check(model.Add(fem.Stage{Name: "dig", Remove: []string{"pit"}}))
	check(model.Add(fem.Stage{Name: "build", Conditions: load(40)}))
	check(model.Add(fem.Stage{Kind: fem.Safety{}}))
	check(model.Add(fem.Stage{Kind: fem.Collapse{}, Conditions: load(50)})) // scales the 10 kPa that it adds
	state, err := model.Solve(context.Background())
	check(err)

	stages := state.Stages()
	fmt.Printf("factor of safety %.1f\n", stages[3].SafetyFactor)
	fmt.Printf("collapse at %.0f kPa\n", 40+10*stages[4].LoadFactor)
	// Output:
	// factor of safety 2.5
	// collapse at 100 kPa
}
