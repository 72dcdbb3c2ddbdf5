package deck

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/tensor"
)

const conditionClass = "condition"

//go:embed text/conditions.md
var conditionText string

func (r *runner) conditionSection() schema.Section {
	set, surface := nameKey("set", anySet), nameKey("surface", "A surface, or a node set that covers exposed faces.")
	vector := func(doc string) schema.Key {
		return schema.Key{Name: "vector", Type: triple[bc.Value]("a vector of values", valueType()), Required: true, Doc: doc}
	}
	kinds := schema.Choice(bc.Fix, bc.Displacement, bc.Roller, bc.Rigid, bc.Pressure, bc.Traction, bc.Force, bc.Absorbing, bc.Drained)
	return schema.Section{
		Title: "Conditions",
		Text:  conditionText,
		Functions: []schema.Function{
			r.condition(bc.Fix, "Holds those components where they are now.", set, axesKey("xyz")),
			r.condition(bc.Roller, "Holds the normal component where it is now, on a plane or curved surface. "+
				"Faces that meet at over 30 degrees each hold their own normal.", surface),
			r.condition(bc.Rigid, "Makes those components move as one, as under a platen. A `bc.force` there is their total.", set, axesKey("z")),
			r.condition(bc.Displacement, "Moves the nodes from where they are to a total displacement.", set, vector("Components that are left out stay free.")),
			r.condition(bc.Pressure, "Pushes on a surface.", surface,
				schema.Key{Name: "value", Type: valueType(), Required: true, Doc: "Positive in compression."}),
			r.condition(bc.Traction, "Loads a surface in a fixed direction.", surface, vector("Force per area.")),
			r.condition(bc.Force, "Spreads a force by area on a surface, by volume in a region, or equally over a node set.", set, vector("The total force.")),
			r.condition(bc.Absorbing, "A viscous boundary that lets waves leave, in dynamic stages. It carries no static load.", surface),
			r.condition(bc.Drained, "Prescribes the excess pore pressure, in stages that let water move.", nameKey("surface", anySet),
				schema.Key{Name: "value", Type: valueType(), Absent: "0", Doc: "Positive in compression."}),
			r.condition(bc.Release, "Ends the set's earlier conditions. Their reactions and loads ramp to zero.", set,
				schema.Key{Name: "kind", Type: kinds, Absent: "every kind", Doc: "Ends only that kind."}),
		},
		Classes: []schema.Class{{Name: conditionClass}},
	}
}

// condition declares bc.KIND. The first argument names the set.
func (r *runner) condition(kind bc.Kind, doc string, arguments ...schema.Key) schema.Function {
	options := schema.Table{Keys: []schema.Key{{Name: "ramp", Type: schema.Bool()}}}
	return schema.Function{
		Name:      "bc." + kind.String(),
		Doc:       doc,
		Arguments: slices.Concat(arguments, []schema.Key{{Name: "options", Type: options.Type().Brief(), Doc: "`{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`."}}),
		Run: func(c *schema.Call) (any, error) {
			if _, seen := r.conditionTaken[c.Where]; !seen {
				r.conditionPlaces, r.conditionTaken[c.Where] = append(r.conditionPlaces, c.Where), false
			}
			value := bc.Number(0)
			if c.Has("value") {
				value = schema.Read[bc.Value](c.Values, "value")
			}
			return schema.Object{Class: conditionClass, Value: bc.Condition{
				Kind: kind, Origin: c.Where, Set: c.Text(arguments[0].Name),
				Axes:   axesOf(c.Text("components")),
				Value:  value,
				Vector: schema.Read[[3]bc.Value](c.Values, "vector"),
				Ends:   schema.Read[bc.Kind](c.Values, "kind"),
				Ramp:   rampOf(schema.Read[schema.Values](c.Values, "options")),
			}}, nil
		},
	}
}

// valueType reads a bc.Value.
func valueType() schema.Type {
	return schema.OneOf(
		schema.Convert(schema.Number(), func(x float64) (bc.Value, error) { return bc.Number(x), nil }),
		schema.Convert(curveType("a curve over t"), func(c constitutive.Curve) (bc.Value, error) {
			return bc.OfTime(func(t float64) float64 {
				value, _ := c.At(t)
				return value
			}).WithCorners(constitutive.Kinks(c)), nil
		}),
		schema.Convert(schema.Func("x, y, z, t"), func(f *schema.Callback) (bc.Value, error) {
			return bc.Function(func(x tensor.Vec, t float64) (float64, error) {
				return f.Sample(x[0], x[1], x[2], t)
			}), nil
		}),
	)
}

func axesKey(otherwise string) schema.Key {
	const text = "some of the letters x, y and z"
	letters := schema.Convert(schema.String().Called(text), func(given string) (string, error) {
		lower := strings.ToLower(given)
		valid := lower != ""
		for _, letter := range lower {
			valid = valid && strings.ContainsRune("xyz", letter) && strings.Count(lower, string(letter)) == 1
		}
		if !valid {
			return "", fmt.Errorf(`%q must be %s, each once, such as "xz"`, given, text)
		}
		return lower, nil
	})
	return schema.Key{Name: "components", Type: letters, Default: otherwise, Doc: "Such as `\"xz\"`."}
}

func axesOf(letters string) [3]bool {
	return [3]bool{strings.Contains(letters, "x"), strings.Contains(letters, "y"), strings.Contains(letters, "z")}
}

func rampOf(v schema.Values) bc.Ramp {
	switch {
	case !v.Has("ramp"):
		return bc.DefaultRamp
	case schema.Read[bool](v, "ramp"):
		return bc.Ramped
	}
	return bc.AtOnce
}
