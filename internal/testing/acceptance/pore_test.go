package acceptance_test

import "testing"

func TestMistakesWithPoreWater(t *testing.T) {
	const cube = `local function cube(k, settings)
  settings = settings or {}
  settings.mesh = mesh.box{ size = { 1, 1, 1 }, cells = { 2, 2, 2 } }
  settings.materials, settings.output = { all = material.elastic{ E = 1e4, nu = 0.3, permeability = k } }, false
  model = fem.model(settings)
  model:static{ bc.roller("xmin"), bc.roller("xmax"), bc.roller("ymin"), bc.roller("ymax"), bc.roller("zmin") }
  return model
end
`
	for cause, source := range map[string]string{
		"no material has a permeability": `cube():consolidate{}`,
		"indefinite":                     `cube(1, { solver = { method = "cg" } }):consolidate{}`,
		"lost in rounding":               `cube(1):consolidate{ steps = 100, growth = 2 }`,
		"different pore pressures":       `cube(1):consolidate{ bc.drained("zmax", 5), bc.drained("xmax") }`,
		"water is incompressible":        `cube(1):static{ drained = false, bc.displacement("zmax", { z = -0.01 }) }`,
		"no undrained test": `lab.triaxial{ material = material.elastic{ E = 1, nu = 0, biot = 0 }, ` +
			`confining = 1, axial_strain = -0.1, drained = false }`,
	} {
		wantError(t, cube+source+" model:solve()", ".lua:9", cause)
	}
}
