package bc_test

import (
	"fmt"
	"log"

	"example.com/fem/bc"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// A pressure on a face of area 6 rises to 100 in one stage, and falls to 50 in the next.
func Example() {
	block, err := mesh.Box(mesh.BoxSettings{Size: tensor.Vec{2, 3, 1}, Cells: [3]int{2, 2, 2}})
	if err != nil {
		log.Fatal(err)
	}
	var lasting bc.Lasting
	for _, p := range []float64{100, 50} {
		stage, err := bc.NewSchedule(block, bc.Stage{
			Lasting:    lasting,
			Conditions: []bc.Condition{{Kind: bc.Pressure, Set: "zmax", Value: bc.Number(p)}},
		})
		if err != nil {
			log.Fatal(err)
		}
		for _, t := range []float64{0.5, 1} {
			forces, total := make([]float64, 3*len(block.Nodes())), 0.0
			if err := stage.AddLoads(forces, t); err != nil {
				log.Fatal(err)
			}
			for n := range block.Nodes() {
				total += forces[3*n+2]
			}
			fmt.Printf("t = %.1f: %.0f\n", t, total)
		}
		lasting, err = stage.End(1)
		if err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// t = 0.5: -300
	// t = 1.0: -600
	// t = 0.5: -450
	// t = 1.0: -300
}
