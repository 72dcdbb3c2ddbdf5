package poro

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// plainCG stands in for PETSc. It solves to rounding, whatever the tolerance.
type plainCG struct{ rows.Scalar }

func newPlainCG(a rows.Scalar) rows.ScalarSolver { return plainCG{a} }

func (plainCG) Close() {}

func (a plainCG) Solve(_ context.Context, x, b []float64, _ float64) (linsolve.Result, error) {
	halo := a.World.NewHalo(len(x), a.Numbers[len(x):])
	dot := func(u, v []float64) (sum float64) {
		for i := range x {
			sum += u[i] * v[i]
		}
		return a.World.Sum(sum)
	}
	r, p, q := slices.Clone(b), make([]float64, len(a.Numbers)), make([]float64, len(x))
	copy(p, r)
	clear(x)
	square := dot(r, r)
	for goal := 1e-28 * square; square > goal; {
		halo.Share(p, 1)
		clear(q)
		for i := range q {
			for k := a.Start[i]; k < a.Start[i+1]; k++ {
				q[i] += a.Values[k] * p[a.Columns[k]]
			}
		}
		step, last := square/dot(p, q), square
		for i := range x {
			x[i], r[i] = x[i]+step*p[i], r[i]-step*q[i]
		}
		square = dot(r, r)
		for i := range x {
			p[i] = r[i] + square/last*p[i]
		}
	}
	return linsolve.Result{}, nil
}

// site is ground of 9 by 3 by 1 cells. Its water is in a U that crosses the ranks twice, with a drain
// on the tip of one arm; in a sealed piece with storage; and in one without. Its far end is dry:
//
//	U U U U U . . . .
//	. . . . U . . R .
//	U U U U U . S . .
//
// S and R touch along an edge, and so are one component if joined is set. Otherwise S is dry.
type site struct {
	part   *partition.Part
	system *operators
}

func newSite(t *testing.T, w *ranks.World, whole *mesh.Mesh, joined bool) site {
	part := partition.New(w, whole)
	law, err := constitutive.NewElastic(constitutive.Young(5, 0.3))
	check(t, err)
	all := make([]int32, part.Mesh.NumElements())
	for e := range all {
		all[e] = int32(e)
	}
	body, err := assembly.NewBodyWithin(part, []assembly.Part{{Elements: all, Material: law}}, false)
	check(t, err)
	system, err := newOperators(part, body, func(e int32) medium {
		_, nodes := part.Mesh.Element(e)
		var centre tensor.Vec
		for _, n := range nodes {
			centre = centre.Add(part.Mesh.Nodes()[n].Scale(1 / float64(len(nodes))))
		}
		switch x, y := int(centre[0]), int(centre[1]); {
		case x == 4 || x < 4 && y != 1, joined && x == 6 && y == 0:
			return clay
		case x == 7 && y == 1:
			return medium{Biot: 1, Permeability: 2, Modulus: 3}
		}
		return medium{}
	}, newPlainCG)
	check(t, err)
	return site{part, system}
}

// field samples a function that looks random, with so many numbers a node.
func (s site) field(seed float64, width int) (v []float64) {
	for _, x := range s.part.Mesh.Nodes() {
		for i := range width {
			v = append(v, math.Sin(seed*(1+float64(i))+7*x[0]+13*x[1]*x[0]+29*x[2]))
		}
	}
	return v
}

func (s site) unknowns(seed float64) (x []float64) {
	byNode := s.field(seed, 1)
	for _, n := range s.system.Nodes {
		x = append(x, byNode[n])
	}
	return x
}

// outcome is what each operation gave, by its name and a node of the whole mesh.
type outcome map[string]float64

func (o outcome) note(s site, name string, v []float64, width, nodes int) {
	for i, value := range v[:width*nodes] {
		o[fmt.Sprintf("%s %d at node %d", name, i%width, s.part.WholeNode(int32(i/width)))] = value
	}
}

func (o outcome) noteUnknowns(s site, name string, x []float64) {
	for i, n := range s.system.Nodes {
		o[fmt.Sprintf("%s at node %d", name, s.part.WholeNode(n))] = x[i]
	}
}

// exercise runs every operation. Pressures are noted in the halo too, and forces only where they are owned.
func (s site) exercise(t *testing.T, drains bool) outcome {
	o, nodes, owned := outcome{}, len(s.part.Mesh.Nodes()), s.part.Owned
	drained, stiffness := make([]bool, nodes), s.field(1, 1)
	for n, x := range s.part.Mesh.Nodes() {
		drained[n], stiffness[n] = drains && x[0] == 0 && x[1] <= 1, 3+stiffness[n]
		if n >= owned {
			stiffness[n] = math.NaN() // a halo's is incomplete
		}
	}
	p := s.field(2, 1)
	check(t, s.system.Steady(t.Context(), p, drained))
	o.note(s, "steady", p, 1, nodes)

	step, err := s.system.newStep(40, drained, stiffness)
	check(t, err)
	defer step.Close()
	o["undrained components"] = float64(len(step.undrained))
	r, force := make([]float64, step.Size()), make([]float64, 3*nodes)
	step.Residual(r, s.field(3, 3), s.field(4, 1), s.field(5, 1))
	step.AddSwelling(r, s.field(6, 3))
	o.noteUnknowns(s, "residual", r)
	step.Multiply(r, s.field(7, 3), s.unknowns(8))
	o.noteUnknowns(s, "product", r)
	step.Precondition(t.Context(), r, s.unknowns(9), 1e-13)
	o.noteUnknowns(s, "preconditioned", r)
	step.AddPressure(p, 2, s.unknowns(10))
	s.system.Spread(p)
	o.note(s, "pressure", p, 1, nodes)
	step.AddPush(force, 3, s.unknowns(11))
	s.system.AddForces(force, p)
	o.note(s, "force", force, 3, owned)
	step.eachIncompressible(force, func(node int32) {
		o["incompressible components"]++
		o.note(s, fmt.Sprint("unit force of ", node), force, 3, owned)
	})
	return o
}

func TestRanksAgreeWithOneProcess(t *testing.T) {
	for _, c := range []struct {
		kind                      mesh.Type
		drains, joined            bool
		undrained, incompressible float64
	}{
		{mesh.Hex8, true, false, 1, 1},
		{mesh.Hex8, false, true, 2, 0},
		{mesh.Hex20, true, true, 1, 0},
		{mesh.Tet10, false, false, 2, 1},
	} {
		whole, err := mesh.Box(mesh.BoxSettings{Element: c.kind, Lines: [3][]float64{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {0, 1, 2, 3}, {0, 1}}})
		check(t, err)
		want := newSite(t, nil, whole, c.joined).exercise(t, c.drains)
		near(t, "the count of undrained components", want["undrained components"], c.undrained)
		near(t, "the count of incompressible components", want["incompressible components"], c.incompressible)
		for _, size := range []int{1, 2, 3, 9, 29} {
			t.Run(fmt.Sprint(c.kind, " on ", size), func(t *testing.T) {
				got := make([]outcome, size)
				rankstest.Run(t, size, func(w *ranks.World) { got[w.Rank()] = newSite(t, w, whole, c.joined).exercise(t, c.drains) })
				seen := map[string]bool{}
				for rank, o := range got {
					for name, value := range o {
						near(t, fmt.Sprintf("on rank %d, %s", rank, name), value, want[name])
						seen[name] = true
					}
				}
				if len(seen) != len(want) {
					t.Errorf("the ranks have %d values, and one process %d", len(seen), len(want))
				}
			})
		}
	}
}
