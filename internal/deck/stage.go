package deck

import (
	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/internal/deck/schema"
)

// stages lists the kinds of stage.
func (r *runner) stages() []schema.Function {
	return []schema.Function{r.static(), r.geostatic(), r.collapse(), r.safety(), r.dynamic(), r.consolidate()}
}

// stage declares model:NAME, with the keys of every stage and the kind's own.
func (r *runner) stage(name, doc string, keys schema.Table, kind func(schema.Values) (fem.Kind, error)) schema.Function {
	common := schema.Table{
		Keys: []schema.Key{
			{Name: "name", Type: schema.Name(), Absent: "`" + name + "`, `" + name + "2`, ..", Doc: "Its name in `s.stages` and in messages."},
			{Name: "steps", Type: countType(), Default: 1, Doc: "Equal steps, each a row of the history."},
			{Name: "duration", Type: schema.Above(0), Default: 1.0, Doc: "The time `t` at the stage's end."},
			{Name: "ramp", Type: schema.Bool(), Absent: "`true`, but `false` in `dynamic` and `consolidate`", Doc: "Numbers ramp over the stage, unless this is false: then they act at once."},
			{Name: "reset_displacement", Type: schema.Bool(), Default: false,
				Doc: "Zeroes displacement and strain at the start; stresses and supports stay as they are."},
			{Name: "remove", Type: regionList(), Absent: "none", Doc: "Regions to take away. The forces that they exerted are released over the stage."},
			{Name: "add", Type: assignmentsType(), Absent: "none",
				Doc: "Regions to place, free of stress, with their materials. Their weight ramps. One that is there is replaced."},
			{Name: "water", Type: waterType(), Absent: "as it was", Doc: "A water table, which lasts. A new level ramps."},
			{Name: "solver", Type: solverType().Brief(), Absent: "the model's", Doc: "As in `fem.model`. What it leaves out comes from the model."},
		},
		Items: &schema.Key{Type: schema.Instance[bc.Condition]("a condition"), Doc: "[Supports and loads](#conditions)."},
	}
	return schema.Function{
		Name: name, Doc: doc, Table: schema.Takes(common.With(keys)),
		Run: func(c *schema.Call) (any, error) {
			own, err := kind(c.Values)
			if err != nil {
				return nil, err
			}
			conditions := schema.Items[bc.Condition](c.Values)
			m := schema.Self[*model](c)
			m.conditions = append(m.conditions, conditions...)
			for _, condition := range conditions {
				r.conditionTaken[condition.Origin] = true
			}
			return nil, fromModel(m.Add(fem.Stage{
				Kind: own, Name: c.Text("name"),
				Steps: schema.Read[int](c.Values, "steps"), Duration: c.Number("duration"), Ramp: rampOf(c.Values),
				Conditions: conditions, Solver: schema.Read[fem.Solver](c.Values, "solver"),
				ResetDisplacement: schema.Read[bool](c.Values, "reset_displacement"),
				Remove:            schema.Read[[]string](c.Values, "remove"), Add: schema.Read[[]fem.Assignment](c.Values, "add"),
				Water: schema.Read[*fem.Water](c.Values, "water"),
			}))
		},
	}
}

func (r *runner) static() schema.Function {
	return r.stage("static", "Equilibrium along the load path.", drainedKey(),
		func(v schema.Values) (fem.Kind, error) {
			return fem.Static{Undrained: !schema.Read[bool](v, "drained")}, nil
		})
}

func regionList() schema.Type { return schema.List[string]("a list of regions", schema.Name(), 0) }

// waterType reads a *fem.Water.
func waterType() schema.Type {
	table := schema.Table{Keys: []schema.Key{
		{Name: "level", Type: schema.Number(), Required: true, Doc: "Its height; up is opposite to gravity. Pore pressure is zero above it."},
		{Name: "unit_weight", Type: schema.AtLeast(0), Required: true, Doc: "The water's weight per volume."},
		{Name: "dry", Type: regionList(), Absent: "none",
			Doc: "Removed regions that free water stays out of. Elsewhere it presses on exposed faces whose normal is not held, and on a free `bc.rigid` face."},
	}}
	return schema.Convert(table.Type(), func(v schema.Values) (*fem.Water, error) {
		return &fem.Water{Level: v.Number("level"), UnitWeight: v.Number("unit_weight"), Dry: schema.Read[[]string](v, "dry")}, nil
	})
}

func (r *runner) geostatic() schema.Function {
	everywhere := schema.Convert(schema.AtLeast(0), func(k0 float64) ([]fem.RegionK0, error) {
		return []fem.RegionK0{{Region: "all", K0: k0}}, nil
	})
	byRegion := schema.Convert(schema.Map[float64]("a table of REGION = number", schema.AtLeast(0)),
		func(entries []schema.Entry[float64]) ([]fem.RegionK0, error) {
			ratios := []fem.RegionK0{}
			for _, entry := range entries {
				ratios = append(ratios, fem.RegionK0{Region: entry.Name, K0: entry.Value})
			}
			return ratios, nil
		})
	return r.stage("geostatic", "The ground at rest under its weight, with displacements then zero. As a first stage, what it removes is "+
		"absent from the start. See [Ground](../how-to/ground.md).",
		schema.Table{Keys: []schema.Key{{Name: "K0", Type: schema.OneOf(everywhere, byRegion), Absent: "gravity loading",
			Doc: "Horizontal over vertical effective stress, the vertical being the weight above. Only in a first stage."}}},
		func(v schema.Values) (fem.Kind, error) {
			return fem.Geostatic{K0: schema.Read[[]fem.RegionK0](v, "K0")}, nil
		})
}

func (r *runner) collapse() schema.Function {
	return r.stage("collapse", "Scales the stage's change of load, but not gravity, until a mechanism forms; `1 / steps` is its first "+
		"increment. Every converged point is a step, and the last state stays. See [Collapse and safety](../how-to/limits.md).", drainedKey(),
		func(v schema.Values) (fem.Kind, error) {
			return fem.Collapse{Undrained: !schema.Read[bool](v, "drained")}, nil
		})
}

func (r *runner) safety() schema.Function {
	return r.stage("safety", "Reduces strength until a mechanism forms, writes the mechanism, and puts the state back. It is one row of the history. "+
		"See [Collapse and safety](../how-to/limits.md).",
		schema.Table{Keys: []schema.Key{{Name: "davis", Type: schema.Bool(), Default: false,
			Doc: "Replaces a non-associated soil by an associated one, by Davis's approach B."}}},
		func(v schema.Values) (fem.Kind, error) {
			return fem.Safety{Davis: schema.Read[bool](v, "davis")}, nil
		})
}

func (r *runner) dynamic() schema.Function {
	rayleigh := schema.Table{Keys: []schema.Key{
		{Name: "mass", Type: schema.AtLeast(0), Default: 0.0, Doc: "The multiple of the mass, per unit of time."},
		{Name: "stiffness", Type: schema.AtLeast(0), Default: 0.0, Doc: "The multiple of the elastic stiffness, a time."},
	}}
	return r.stage("dynamic", "Implicit dynamics, by the generalised-alpha method. See [Dynamics](../how-to/dynamics.md).",
		schema.Table{Keys: []schema.Key{
			{Name: "rho_inf", Type: fractionType(), Default: 0.9, Doc: "The factor by which a step multiplies a mode too fast for it; 1 has no numerical damping."},
			{Name: "mass", Type: schema.Choice("consistent", "lumped"), Default: "consistent", Doc: "The mass matrix."},
			{Name: "rayleigh", Type: rayleigh.Type(), Absent: "no damping", Doc: "Viscous damping."},
		}},
		func(v schema.Values) (fem.Kind, error) {
			damping := schema.Read[schema.Values](v, "rayleigh")
			return fem.Dynamic{
				RhoInf: new(v.Number("rho_inf")), Lumped: v.Text("mass") == "lumped",
				MassDamping: damping.Number("mass"), StiffnessDamping: damping.Number("stiffness"),
			}, nil
		})
}

func drainedKey() schema.Table {
	return schema.Table{Keys: []schema.Key{{Name: "drained", Type: schema.Bool(), Default: true,
		Doc: "Excess pore pressure dissipates over the stage. If false, no water moves, and it builds up."}}}
}

func (r *runner) consolidate() schema.Function {
	return r.stage("consolidate", "Coupled flow and deformation in time. Boundaries are sealed unless drained. See [Consolidation](../how-to/consolidation.md).",
		schema.Table{Keys: []schema.Key{{Name: "growth", Type: schema.Above(0), Default: 1.0, Doc: "The length of each step over that of the last."}}},
		func(v schema.Values) (fem.Kind, error) {
			return fem.Consolidate{Growth: v.Number("growth")}, nil
		})
}
