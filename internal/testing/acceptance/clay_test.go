package acceptance_test

import "testing"

func TestCamClayNeedsAnAdmissibleInitialStress(t *testing.T) {
	deck := func(initial string) string {
		return `local clay = material.cam_clay{ M = 1.2, lambda = 0.2, kappa = 0.04, e0 = 1, pc = 60, G = 1e3 }
local model = fem.model{ mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, materials = { all = clay }, output = false }
` + initial + `
model:static{ bc.fix("zmin", "xyz") }
model:solve()`
	}
	wantError(t, deck(""), "cam_clay needs a pressure p above zero", "p = 0")
	wantError(t, deck(`model:initial_stress("all", { xx = -80, yy = -80, zz = -80 })`), "outside the yield surface", "pc of at least 80")
}
