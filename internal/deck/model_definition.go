package deck

import (
	"errors"
	"fmt"

	"example.com/fem"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/hook"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func (r *runner) femModel() schema.Function {
	return schema.Function{
		Name: "fem.model",
		Doc:  "A body at rest, with no stages.",
		Table: schema.Takes(schema.Table{Keys: []schema.Key{
			{Name: "mesh", Type: schema.Instance[*deckMesh]("a mesh"), Required: true, Doc: "From `mesh.read` or `mesh.box`. Several models may share one."},
			{Name: "materials", Type: assignmentsType(), Required: true,
				Doc: "A named region overrides `all`. Any other overlap, or an element with no material, is an error."},
			{Name: "name", Type: schema.Name(), Absent: "`model`, `model2`, ..", Doc: "Names the [result files](results.md)."},
			{Name: "gravity", Type: vectorType(), Absent: "none", Doc: "An acceleration, on each material's `density`. It acts from the first stage on, and ramps like any number."},
			{Name: "strain", Type: schema.Choice("small", "finite"), Default: "small", Doc: "See [Finite strain](../how-to/finite-strain.md)."},
			{Name: "formulation", Type: formulationsType(), Absent: "the mesh file's",
				Doc: "`\"incompatible\"` gives hex8 incompatible modes, for bending, and `\"full\"` gives hex20 27 points. " +
					"A named region overrides `all`. See [Formulations](meshes.md#formulations)."},
			{Name: "stability", Type: schema.Bool(), Default: false,
				Doc: "Finds the [stability fields](../how-to/stability.md) at each step, and reports where each condition first fails."},
			{Name: "solver", Type: solverType(), Doc: "Holds for every stage."},
			outputKey(),
		}}),
		Run: r.newModel,
	}
}

func formulationsType() schema.Type {
	names := schema.Choice(mesh.Incompatible, mesh.FullIntegration, mesh.DefaultFormulation)
	return schema.Convert(schema.Map[mesh.Formulation](`a table of REGION = "incompatible", "full" or "default"`, names),
		func(entries []schema.Entry[mesh.Formulation]) (given []fem.RegionFormulation, _ error) {
			for _, entry := range entries {
				given = append(given, fem.RegionFormulation{Region: entry.Name, Formulation: entry.Value})
			}
			return given, nil
		})
}

func (r *runner) newModel(c *schema.Call) (any, error) {
	m := &model{origin: c.Where, stageIndex: map[string]int{}, mesh: schema.Read[*deckMesh](c.Values, "mesh")}
	if err := r.nameModel(m, c.Text("name")); err != nil {
		return nil, err
	}
	if err := r.validate(m.mesh); err != nil {
		return nil, err
	}
	output := schema.Read[Output](c.Values, "output").withDefaults()
	observer, err := r.Host.Observe(m.name, output)
	if err != nil {
		return nil, &Error{Kind: Internal, Message: c.Where + ": fem.model: " + err.Error(), Cause: err}
	}
	definition := fem.Definition{
		Mesh: m.mesh.Mesh, Materials: schema.Read[[]fem.Assignment](c.Values, "materials"),
		Gravity: schema.Read[tensor.Vec](c.Values, "gravity"), Solver: schema.Read[fem.Solver](c.Values, "solver"),
		FiniteStrain: c.Text("strain") == "finite", Stability: schema.Read[bool](c.Values, "stability"),
		Formulations: schema.Read[[]fem.RegionFormulation](c.Values, "formulation"),
	}
	for _, a := range definition.Materials {
		if _, err := m.mesh.Canonical(a.Region); err != nil && a.Region == "1" {
			return nil, errors.New("materials must be a table of REGION = material, as in { all = steel }, and the mesh has no region \"1\"")
		}
	}
	built, controls, err := hook.NewModel(definition, hook.Host{
		Name: m.name, Observer: observer, Cluster: r.Cluster, Where: r.lua.Where, Hold: r.Hold, Wrap: passOn,
	})
	if err != nil {
		return nil, fromModel(err)
	}
	m.Model, m.Controls = built.(*fem.Model), controls
	if err := m.HasFields(output.Fields); err != nil {
		return nil, fmt.Errorf("output: %w", err)
	}
	return r.register(m), nil
}
