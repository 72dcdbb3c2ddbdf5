// Command algebra times one task of linear algebra on the matrix of cube.lua, for
// the benchmarks. It prints each figure after its name, as the peers' drivers do.
//
//	algebra product|ldl|lu|ldl-single|lu-single N
package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/base/memory"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

const young, poisson, traction = 200e9, 0.3, 1e6

var factorisations = map[string]factor.Settings{
	"ldl": {Symmetric: true}, "lu": {}, "ldl-single": {Symmetric: true, Single: true}, "lu-single": {Single: true},
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "algebra:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	usage := errors.New("usage: algebra product|ldl|lu|ldl-single|lu-single N")
	if len(args) != 2 {
		return usage
	}
	settings, factorise := factorisations[args[0]]
	n, err := strconv.Atoi(args[1])
	if err != nil || !factorise && args[0] != "product" {
		return usage
	}
	cube, err := mesh.Box(mesh.BoxSettings{Size: tensor.Vec{1, 1, 1}, Cells: [3]int{n, n, n}, Element: mesh.Hex8})
	if err != nil {
		return err
	}
	system, err := assemble(cube)
	if err != nil {
		return err
	}
	if !factorise {
		return timeProduct(system.Matrix(), cube.Nodes())
	}
	clamp, err := bc.NewSchedule(cube, bc.Stage{Conditions: []bc.Condition{{Kind: bc.Fix, Set: "zmin", Axes: [3]bool{true, true, true}}}})
	if err != nil {
		return err
	}
	system.Hold(clamp)
	return timeFactor(system.Matrix(), cube.Nodes(), topLoad(cube.Nodes(), n), settings)
}

func assemble(cube *mesh.Mesh) (*assembly.System, error) {
	elements, regionErr := cube.Region("all")
	steel, err := constitutive.NewElastic(constitutive.Young(young, poisson))
	if err := errors.Join(regionErr, err); err != nil {
		return nil, err
	}
	body, err := assembly.NewBody(cube, []assembly.Part{{Elements: elements, Material: steel}})
	if err != nil {
		return nil, err
	}
	if err := body.Start(nil); err != nil {
		return nil, err
	}
	return assembly.NewSystem(body)
}

// topLoad gives each node of the top face the traction on its share of the area.
func topLoad(nodes []tensor.Vec, n int) []float64 {
	h, load := 1/float64(n), make([]float64, 3*len(nodes))
	width := func(x float64) float64 { return min(x+h/2, 1) - max(x-h/2, 0) }
	for i, x := range nodes {
		if x[2] > 1-h/2 {
			force := traction * width(x[0]) * width(x[1])
			load[3*i], load[3*i+2] = force, -force
		}
	}
	return load
}

// timeProduct takes the best of many, as STREAM does, and counts each byte of the matrix and of the two vectors once.
func timeProduct(a *linsolve.Matrix, nodes []tensor.Vec) error {
	u, force := memory.Make[float64](a.Size()), memory.Make[float64](a.Size())
	for i, x := range nodes {
		u[3*i] = x[0]
	}
	best := math.Inf(1)
	for range 100 {
		began := time.Now()
		a.MulVec(force, u)
		best = min(best, time.Since(began).Seconds())
	}
	// A unit strain along x has u'Ku = λ + 2μ.
	const modulus = young * (1 - poisson) / ((1 + poisson) * (1 - 2*poisson))
	if got := floats.Dot(u, force); !(math.Abs(got/modulus-1) < 1e-8) {
		return fmt.Errorf("u'Ku is %g, and should be %g", got, modulus)
	}
	const perBlock, perNode = 9*8 + 4, 2*3*8 + 4
	bytes := perBlock*(len(a.Values())/9) + perNode*len(nodes)
	fmt.Printf("product %g s  bandwidth %g GB/s\n", best, 1e-9*float64(bytes)/best)
	return nil
}

func timeFactor(m *linsolve.Matrix, nodes []tensor.Vec, load []float64, settings factor.Settings) error {
	a := &block.Matrix{Start: []int32{0}, Val: m.Values()}
	for i := range nodes {
		columns, _ := m.Row(i)
		a.Col = append(a.Col, columns...)
		a.Start = append(a.Start, int32(len(a.Col)))
	}
	began := time.Now()
	plan := factor.Analyse(a, nodes)
	fmt.Printf("analysis %g s  entries %g\n", time.Since(began).Seconds(), plan.Cost(settings).Entries)
	f := factor.New(plan, a, settings)
	// The second finds its memory mapped, as in a Newton loop.
	for _, name := range []string{"factor", "refactor"} {
		began = time.Now()
		if err := f.Refresh(); err != nil {
			return err
		}
		fmt.Printf("%s %g s\n", name, time.Since(began).Seconds())
	}
	u := make([]float64, len(load))
	began = time.Now()
	f.Apply(u, load)
	fmt.Printf("solve %g s\n", time.Since(began).Seconds())
	var sway float64
	for i := 0; i < len(u); i += 3 {
		sway += u[i] * load[i] / traction
	}
	fmt.Printf("sway %g\n", sway)
	return nil
}
