package acceptance_test

import (
	"math"
	"strings"
	"testing"
)

// With the exact tangent, r falls as r² once the plastic zone has settled.
func TestNewtonConvergesQuadratically(t *testing.T) {
	for name, solid := range map[string]string{
		"von_mises": `material.von_mises{ E = 1000, nu = 0.3, yield = curve.voce{ from = 1, to = 2, rate = 50, slope = 20 } }`,
		"non-associated": `material.drucker_prager{ E = 1000, nu = 0.3, alpha = 0.1, alpha_p = 0.03,
			k = curve.linear{ from = 0.6, slope = 50 } }`,
	} {
		outcome := runSource(t, `local m = mesh.box{ size = { 2, 1, 1 }, cells = { 4, 2, 2 }, element = "hex20" }
local model = fem.model{ mesh = m, materials = { all = `+solid+` }, solver = { tolerance = 1e-12 }, output = false }
model:static{ bc.fix("xmin"), bc.displacement("xmax", { x = -0.02, y = 0.01 }) }
model:solve()`)
		if outcome.Err != nil {
			t.Fatal(outcome.Err)
		}
		var residuals []float64
		for _, i := range outcome.Iterations {
			if i.Number > 0 && i.Residual > 1e-12 {
				residuals = append(residuals, i.Residual)
			}
		}
		n := len(residuals)
		if n < 3 || n > 8 {
			t.Fatalf("%s: residuals %.2g", name, residuals)
		}
		if order := math.Log(residuals[n-1]/residuals[n-2]) / math.Log(residuals[n-2]/residuals[n-3]); order < 1.7 {
			t.Errorf("%s: order %.2f from the residuals %.2g", name, order, residuals)
		}
	}
}

func TestAStageThatOnlyMovesSupportsBlamesNoLoad(t *testing.T) {
	err := runSource(t, `local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, strain = "finite",
  materials = { all = material.von_mises{ E = 1000, nu = 0.3, yield = 1 } }, output = false }
model:static{ bc.fix("zmin"), bc.displacement("zmax", { x = 0, y = 0, z = -1.5 }) }
model:solve()`).Err
	if err == nil || strings.Contains(err.Error(), "load") {
		t.Fatalf("crushing a cube flat gave: %v", err)
	}
	wantParts(t, err.Error(), "% of its motion", "as its supports move")
}
