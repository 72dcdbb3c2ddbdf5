package assembly_test

import (
	"testing"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/mesh"
)

// sheared returns a share of the active elements, with its forces and tangent after plastic flow.
func sheared(t *testing.T, p *partition.Part, law constitutive.Material, active []bool, finite bool) ([]float64, *assembly.System) {
	t.Helper()
	part := assembly.Part{Material: law}
	for e := range int32(p.Mesh.NumElements()) {
		if active == nil || active[p.WholeElement(e)] {
			part.Elements = append(part.Elements, e)
		}
	}
	body, err := assembly.NewBodyWithin(p, []assembly.Part{part}, finite)
	check(t, err)
	check(t, body.Start(nil))
	system, err := assembly.NewSystem(body)
	check(t, err)
	f := forces(t, body, meshtest.Within(p, shear(p.Whole, 0.03, 0.001)))
	check(t, system.Assemble(0))
	return f, system
}

func TestAShareIsCompleteAtItsOwnNodes(t *testing.T) {
	m, law := warp(t, meshtest.Mixed(3)), soil(t, 0.3)
	x, alone := noise(3, 3*len(m.Nodes()), 1), make([]bool, m.NumElements())
	alone[0] = true // which leaves most ranks no element
	for _, active := range [][]bool{nil, alone} {
		for _, finite := range []bool{false, true} {
			wantForces, whole := sheared(t, partition.New(nil, m), law, active, finite)
			wantProduct := product(whole, x)
			rankstest.Run(t, 5, func(w *ranks.World) {
				p := partition.New(w, m)
				f, system := sheared(t, p, law, active, finite)
				expectClose(t, "forces", f, meshtest.Within(p, wantForces)[:3*p.Owned], 1e-15)
				expectClose(t, "tangent", product(system, meshtest.Within(p, x)), meshtest.Within(p, wantProduct)[:3*p.Owned], 1e-13)
			})
		}
	}
}

func TestAShareIsHeldAsTheWholeIs(t *testing.T) {
	m, law := warp(t, meshtest.Cube(mesh.Hex8, 3)), soil(t, 0.3)
	schedule, err := bc.NewSchedule(m, bc.Stage{Conditions: []bc.Condition{
		{Kind: bc.Roller, Set: "xmin"}, {Kind: bc.Rigid, Set: "zmax", Axes: [3]bool{2: true}},
	}})
	check(t, err)
	_, whole := sheared(t, partition.New(nil, m), law, nil, false)
	want, x := whole.Hold(schedule), noise(3, 3*len(m.Nodes()), 1)
	wantProduct := product(whole, x)
	rankstest.Run(t, 4, func(w *ranks.World) {
		p := partition.New(w, m)
		_, system := sheared(t, p, law, nil, false)
		got, own := system.Hold(schedule.Within(p)), 3*p.Owned
		expectClose(t, "matrix", product(system, meshtest.Within(p, x)), meshtest.Within(p, wantProduct)[:own], 1e-13)
		expectClose(t, "column", got.Columns[0], meshtest.Within(p, want.Columns[0])[:own], 1e-13)
		expectClose(t, "row", got.Rows[0], meshtest.Within(p, want.Rows[0])[:own], 1e-13)
		expectClose(t, "corner", got.Corner[0], want.Corner[0], 1e-13)
	})
}

func TestOnlyAShareMayBeEmpty(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 1)
	if _, err := assembly.NewBodyWithin(partition.New(nil, m), nil, false); err == nil {
		t.Error("a whole body has no elements")
	}
	rankstest.Run(t, 1, func(w *ranks.World) {
		f, system := sheared(t, partition.New(w, m), soil(t, 0.3), []bool{false}, false)
		expectClose(t, "forces", f, make([]float64, 24), 0)
		// Its nodes are all held, so the matrix must be regular on that alone.
		for n, scale := range system.Scale() {
			if !(scale > 0) {
				t.Errorf("node %d would be held by %v", n, scale)
			}
		}
	})
}
