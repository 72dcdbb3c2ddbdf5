package constraint_test

import (
	"testing"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/mesh"
)

func TestAFaceIsHeldIfAllItsNodesAreAlongItsNormal(t *testing.T) {
	m := meshtest.Cube(mesh.Hex8, 2)
	conditions := []bc.Condition{roller("xmin"), modeltest.Fix("zmin", "z"), modeltest.Fix("ymin", "xz"), platen("ymax")}
	conditions[3].Axes = [3]bool{1: true}
	schedule, err := bc.NewSchedule(m, bc.Stage{Conditions: conditions})
	modeltest.Check(t, err)
	for _, platensMove := range []bool{true, false} { // in this order, which shows if the first changes the schedule
		held := constraint.NewHeldFaces(m, schedule, platensMove)
		for set, want := range map[string]bool{"xmin": true, "zmin": true, "ymin": false, "xmax": false, "zmax": false, "ymax": !platensMove} {
			faces, err := m.Faces(set)
			modeltest.Check(t, err)
			for _, f := range faces {
				if held.Holds(f) != want {
					t.Errorf("platens move %v: face %v of %s is held: %v", platensMove, f, set, !want)
				}
			}
		}
	}
}
