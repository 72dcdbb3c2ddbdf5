package deck

import (
	"errors"

	"example.com/fem"
	"example.com/fem/constitutive"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/hook"
	"example.com/fem/tensor"
)

const materialClass = "material"

func (r *runner) materialSection() schema.Section {
	laws := []schema.Function{elastic(), vonMises(), druckerPrager(), mohrCoulomb(), capModel(), camClay()}
	for i := range laws {
		laws[i].Run = r.warningOfRadians(laws[i].Run)
	}
	return schema.Section{
		Title: "Materials",
		Text: "A parameter that is a curve over `eqps` gives hardening, softening or decaying dilatancy. One material may serve many regions and models.\n" +
			"[Materials](../theory/materials.md) has the laws in full.",
		Functions: laws,
		Classes:   []schema.Class{{Name: materialClass}},
	}
}

// deckMaterial is a material as a deck holds it.
type deckMaterial struct {
	*fem.Material
	start hook.StartFunc // for the laboratory
}

// materialType reads a *deckMaterial.
func materialType() schema.Type { return schema.Instance[*deckMaterial]("a material") }

// assignmentsType reads a []fem.Assignment.
func assignmentsType() schema.Type {
	return schema.Convert(schema.Map[*deckMaterial]("a table of REGION = material", materialType()),
		func(entries []schema.Entry[*deckMaterial]) (assignments []fem.Assignment, _ error) {
			for _, entry := range entries {
				assignments = append(assignments, fem.Assignment{Region: entry.Name, Material: entry.Value.Material})
			}
			return assignments, nil
		})
}

// pcKeys are a compacting law's keys for its initial pc.
func pcKeys(doc string) schema.Table {
	return schema.Table{Keys: []schema.Key{
		{Name: "pc", Type: schema.OneOf(schema.Above(0), schema.Func("x, y, z")), Absent: "from `ocr`", Doc: doc},
		{Name: "ocr", Type: schema.AtLeast(1), Absent: "none",
			Doc: "Makes `pc` this multiple of the one that puts the initial stress on the surface, or the `pc` given where that is more."},
	}}
}

// uniformPc returns the pc to build a law with. Where it varies, each point is given its own.
func uniformPc(v schema.Values) (float64, error) {
	if !v.Has("pc") && !v.Has("ocr") {
		return 0, errors.New("pc is required, unless ocr is given")
	}
	if pc, ok := schema.Read[any](v, "pc").(float64); ok {
		return pc, nil
	}
	return 1, nil
}

// varyingPc returns pc by position, or nil if the law's own serves.
func varyingPc(v schema.Values) func(tensor.Vec) (float64, error) {
	switch pc := schema.Read[any](v, "pc").(type) {
	case *schema.Callback:
		return func(x tensor.Vec) (float64, error) { return schema.Result[float64](pc, schema.Above(0), x[:]...) }
	case float64:
		if v.Has("ocr") {
			return func(tensor.Vec) (float64, error) { return pc, nil }
		}
	}
	return nil
}

// material declares the plastic law material.NAME, with its own keys and those of every plastic material.
func material(name, doc string, keys schema.Table, law func(schema.Values) (constitutive.Material, error)) schema.Function {
	keys = keys.With(schema.Table{Keys: []schema.Key{
		{Name: "viscosity", Type: schema.AtLeast(0), Default: 0.0, Doc: "The time over which stress outside the yield surface relaxes (Duvaut-Lions)."},
	}})
	return anyMaterial(name, doc, keys, func(v schema.Values) (constitutive.Material, error) {
		inviscid, err := law(v)
		if err != nil {
			return nil, err
		}
		return constitutive.NewViscous(inviscid, v.Number("viscosity"))
	})
}

// anyMaterial declares material.NAME, with the law's own keys and those of every material.
func anyMaterial(name, doc string, keys schema.Table, law func(schema.Values) (constitutive.Material, error)) schema.Function {
	return schema.Function{
		Name: "material." + name,
		Doc:  doc,
		Table: schema.Takes(keys.With(schema.Table{Keys: []schema.Key{
			{Name: "density", Type: schema.AtLeast(0), Default: 0.0, Doc: "Mass per volume, of the whole mixture if there is water."},
			{Name: "biot", Type: fractionType(), Default: 1.0,
				Doc: "The part of the pore pressure that acts on the skeleton; 0 makes it non-porous."},
			{Name: "permeability", Type: schema.AtLeast(0), Absent: "no excess pore pressure", Doc: "Hydraulic conductivity over the water's unit weight."},
			{Name: "storage", Type: schema.AtLeast(0), Default: 0.0, Doc: "One over Biot's modulus."},
		}})),
		Run: func(c *schema.Call) (any, error) {
			built, err := law(c.Values)
			if err != nil {
				return nil, err
			}
			m := &fem.Material{
				Law: built, Density: c.Number("density"),
				Permeability: optional[float64](c.Values, "permeability"), Storage: c.Number("storage"),
				Biot: optional[float64](c.Values, "biot"), Pc: varyingPc(c.Values), OCR: c.Number("ocr"),
			}
			start, err := hook.SetSource(m, hook.Source{Text: name + c.Given(), Origin: c.Where, DefaultDilation: hasDefaultDilation(c.Values)})
			return schema.Object{Class: materialClass, Value: &deckMaterial{m, start}}, err
		},
	}
}

// elasticKeys are the keys that elasticity reads.
func elasticKeys() schema.Table {
	return schema.Table{Either: []schema.Either{{{
		{Name: "E", Type: schema.Above(0), Required: true, Doc: "Young's modulus."},
		{Name: "nu", Type: schema.Between(-1, 0.5), Required: true, Doc: "Poisson's ratio."},
	}, {
		{Name: "K", Type: schema.Above(0), Required: true, Doc: "Bulk modulus."},
		{Name: "G", Type: schema.Above(0), Required: true, Doc: "Shear modulus."},
	}}}}
}

func elasticity(v schema.Values) constitutive.Elasticity {
	if v.Has("E") {
		return constitutive.Young(v.Number("E"), v.Number("nu"))
	}
	return constitutive.Elasticity{Bulk: v.Number("K"), Shear: v.Number("G")}
}

// curveOf returns a key of the type numberOrCurve, or nil.
func curveOf(v schema.Values, name string) constitutive.Curve {
	return schema.Read[constitutive.Curve](v, name)
}

func elastic() schema.Function {
	return anyMaterial("elastic", "Isotropic linear elasticity.", elasticKeys(),
		func(v schema.Values) (constitutive.Material, error) { return constitutive.NewElastic(elasticity(v)) })
}
