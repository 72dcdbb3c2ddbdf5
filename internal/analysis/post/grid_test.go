package post

import (
	"strings"
	"testing"

	"example.com/fem/constitutive"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
)

func TestTheGridLetsStressJumpBetweenMaterials(t *testing.T) {
	for size := 1; size <= 2; size++ {
		rankstest.Run(t, size, func(w *ranks.World) {
			grid := termtest.Must(bent(t, mesh.Hex20, w).Grid([]string{"displacement", "stress"}))
			termtest.Near(t, "the number of cells", w.Sum(float64(len(grid.Types))), 8, 0)
			for i, p := range grid.Nodes {
				x, young := grid.Points[p], []float64{1: 2, 2: 6}[grid.CellLabels[0].Values[i/20]]
				got := []float64{grid.PointFields[0].Values[3*p+2], grid.PointFields[1].Values[6*p+2]}
				termtest.AllNear(t, "the displacement and the stress", got, []float64{x[0] * x[2], young * x[0]}, 1e-12)
			}
		})
	}
}

func TestTheGridFollowsConstruction(t *testing.T) {
	v := bent(t, mesh.Hex8, nil)
	before := termtest.Must(v.Grid(nil))
	termtest.Remove(t, v.model, "upper")
	if after := termtest.Must(v.Grid(nil)); len(before.Points) != 36 || len(after.Points) != 18 {
		t.Errorf("%d points, and then %d", len(before.Points), len(after.Points))
	}
	if uses := v.Materials(); uses[0].Elements != 4 || uses[1].Elements != 0 || uses[1].Regions[0] != "upper" {
		t.Errorf("got %+v", uses)
	}
}

func TestDefaultFieldsFollowTheModel(t *testing.T) {
	moving := NewView(modeltest.Start(t, termtest.Cube(mesh.Hex8, 1, termtest.Metal(constitutive.Constant(1), constitutive.Kinematic{C: 1})), nil))
	moving.Moves = true
	for want, v := range map[string]*View{
		"displacement stress strain p q":                                         bent(t, mesh.Hex8, nil),
		"displacement velocity stress strain p q plastic_strain eqps backstress": moving,
	} {
		var names []string
		for _, f := range termtest.Must(v.Grid(nil)).PointFields {
			names = append(names, f.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("got %s", got)
		}
	}
}

// By the divergence theorem, a closed surface that faces outwards has ∮ x · n dA = 3 V.
func TestTheSurfaceEnclosesTheBody(t *testing.T) {
	for size := 1; size <= 2; size++ {
		rankstest.Run(t, size, func(w *ranks.World) {
			v := bent(t, mesh.Tet10, w)
			termtest.Remove(t, v.model, "upper")
			s, volume := v.Surface(), 0.0
			if w.Rank() != 0 {
				return
			}
			for _, face := range s.Faces {
				for k := 2; k < len(face); k++ {
					volume += s.Points[face[0]].Dot(s.Points[face[k-1]].Cross(s.Points[face[k]])) / 6
				}
			}
			termtest.Near(t, "the volume", volume, 0.5, 1e-13)
			termtest.Near(t, "the number of points", float64(len(s.Points)), 5*5*3-3*3, 0)
			for p, x := range s.Points {
				termtest.AllNear(t, "q and the displacement", []float64{s.Values[p], s.Displacement[p][2]}, []float64{2 * x[0], x[0] * x[2]}, 1e-12)
			}
		})
	}
}
