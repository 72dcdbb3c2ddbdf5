package acceptance_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"example.com/fem"
)

// limitDeck is a cube on three rollers, then the stages.
func limitDeck(solid, stages string) string {
	return "local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, materials = { all = " + solid + " } }\n" +
		`model:static{ bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin") }` + "\n" + stages + "\nmodel:solve()"
}

const (
	perfectMetal   = "material.von_mises{ E = 1000, nu = 0.3, yield = 2 }"
	hardeningMetal = "material.von_mises{ E = 1000, nu = 0.3, yield = curve.linear{ from = 2, slope = 50 } }"
	pullOnCube     = `bc.traction("xmax", { x = 1 })`
	allRound       = `bc.pressure("xmax", 1), bc.pressure("ymax", 1), bc.pressure("zmax", 1)`
)

func TestNoLimitIsNoResult(t *testing.T) {
	for name, source := range map[string]string{
		"hardening collapse": limitDeck(hardeningMetal, "model:collapse{ "+pullOnCube+" }"),
		"confined collapse":  limitDeck(perfectMetal, `model:collapse{ bc.roller("ymax"), bc.roller("zmax"), `+pullOnCube+" }"),
		"elastic collapse":   limitDeck(perfectMetal, "model:collapse{ "+allRound+" }"),
		"hardening safety":   limitDeck(hardeningMetal, "model:safety{ "+pullOnCube+" }"),
		"unsheared safety":   limitDeck(perfectMetal, "model:safety{ "+allRound+" }"),
		"unloaded safety":    limitDeck(perfectMetal, "model:safety{}"),
	} {
		t.Run(name, func(t *testing.T) {
			outcome := runSource(t, source)
			if _, ok := errors.AsType[*fem.NotConverged](outcome.Err); !ok {
				t.Fatalf("got %v", outcome.Err)
			}
			wantParts(t, outcome.Err.Error(), "deck.lua:3", "no mechanism")
			if summary := outcome.Read(t, "summary.json"); strings.Contains(summary, `"safety_factor"`) || strings.Contains(summary, `"load_factor"`) {
				t.Errorf("a factor is reported:\n%s", summary)
			}
		})
	}
}

func TestLimitMistakes(t *testing.T) {
	const elastic = "material.elastic{ E = 1, nu = 0 }"
	wantError(t, limitDeck(elastic, "model:collapse{ "+pullOnCube+" }"), "deck.lua:3", "elastic")
	wantError(t, limitDeck(elastic, "model:safety{}"), "deck.lua:3", "elastic")
	wantError(t, limitDeck(perfectMetal, `model:collapse{ bc.displacement("xmax", { x = 1 }) }`), "deck.lua:3", "nothing to scale")
	wantError(t, limitDeck("material.cam_clay{ M = 1, lambda = 0.1, kappa = 0.02, e0 = 1, pc = 2, nu = 0.3 }",
		`model:initial_stress("all", { xx = -1, yy = -1, zz = -1 }) model:safety{}`), "deck.lua:3", `region "all"`, "cam_clay")
	wantError(t, limitDeck("material.drucker_prager{ E = 1, nu = 0, k = 1, alpha = 0.2, alpha_p = 0 }", "model:safety{ davis = true }"),
		"deck.lua:3", "davis works on angles")
}

func TestSafetyWritesItsMechanismAndPutsTheStateBack(t *testing.T) {
	outcome := runSource(t, limitDeck(perfectMetal, "model:static{ "+pullOnCube+" } model:safety{}"))
	if outcome.Err != nil {
		t.Fatal(outcome.Err)
	}
	var summary struct {
		Models []struct {
			Stages []struct {
				Factor    float64 `json:"safety_factor"`
				Bracket   [2]float64
				Curve     []struct{ Factor, Movement float64 }
				Mechanism string
			}
		}
	}
	if err := json.Unmarshal([]byte(outcome.Read(t, "summary.json")), &summary); err != nil {
		t.Fatal(err)
	}
	stage := summary.Models[0].Stages[2]
	if stage.Factor != stage.Bracket[0] || stage.Factor < 1.999 || stage.Bracket[1] > 2.005 || stage.Curve[len(stage.Curve)-1].Movement <= 0 {
		t.Errorf("the strength is twice the load, but the stage is %+v", stage)
	}
	fields := func(file string) string {
		_, after, found := strings.Cut(outcome.Read(t, file), "<PointData")
		if !found {
			t.Fatalf("%s has no fields", file)
		}
		return after
	}
	before := fields("model_0002.vtu")
	if fields(stage.Mechanism) == before {
		t.Error("the mechanism is the state before the stage")
	}
	if fields("model_0003.vtu") != before {
		t.Error("the state is not put back to the bit")
	}
}
