package abaqus

import (
	"strings"
	"testing"

	"example.com/fem/mesh"
)

func TestLettersChooseTheFormulation(t *testing.T) {
	for want, names := range map[mesh.Formulation]string{
		mesh.Incompatible:       "C3D8I C3D8IH C3D8R C3D8RH C3D8RP C3D8RT C3D8S",
		mesh.FullIntegration:    "C3D20 C3D20H C3D20P C3D20T C3D20PH",
		mesh.DefaultFormulation: "C3D8 C3D8H C3D8P C3D8T C3D20R C3D20RH C3D20RP C3D20RT C3D10 C3D10HS C3D27R",
	} {
		for name := range strings.FieldsSeq(names) {
			parts := solidName.FindStringSubmatch(name)
			if got := formulationOf(solids[parts[1]], parts[2]); got != want {
				t.Errorf("%s is %v, want %v", name, got, want)
			}
		}
	}
	if m, _ := mustRead(t, twoBricks); m.Formulation(0) != mesh.Incompatible || m.Formulation(1) != mesh.Incompatible {
		t.Error("an instance of a C3D8R is not incompatible")
	}
}
