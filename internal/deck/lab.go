package deck

import (
	"errors"
	"fmt"

	"example.com/fem/constitutive"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/hook"
	"example.com/fem/internal/lab"
	"example.com/fem/tensor"
)

// laboratory is what the tests of one run share.
type laboratory struct {
	warned map[doubtSite]bool
	trying int // the fits that are trying values, whose doubts do not concern the user
}

type doubtSite struct {
	where  string
	reason constitutive.Doubt
}

func (r *runner) labSection() schema.Section {
	return schema.Section{
		Title: "Laboratory",
		Text: "A test drives one material point, with no mesh, and returns a list of rows: the initial state at zero strain, then each step.\n" +
			"[The laboratory](../how-to/laboratory.md) lists a row's fields, and has examples.",
		Functions: []schema.Function{r.labPath(), r.labTriaxial(), r.labOedometer(), r.labFit()},
	}
}

func durationKey() schema.Key {
	return schema.Key{Name: "duration", Type: schema.Above(0), Default: 1.0, Doc: "The time that it takes, which matters with `viscosity`."}
}

func initialStressKey() schema.Key {
	return schema.Key{Name: "stress", Type: tensorType(), Absent: "zero", Doc: "The initial stress."}
}

func axialKeys() schema.Table {
	return schema.Table{Keys: []schema.Key{
		{Name: "axial_strain", Type: schema.Number(), Required: true, Doc: "The final strain along z, negative in compression."},
		{Name: "steps", Type: countType(), Default: 100, Doc: "Equal steps, each a row."},
		durationKey(),
	}}
}

// labTest declares lab.NAME, with a material and the test's own keys.
func (r *runner) labTest(name, doc string, keys schema.Table, test func(constitutive.Material, schema.Values) lab.Test) schema.Function {
	common := schema.Table{Keys: []schema.Key{{Name: "material", Type: materialType(), Required: true, Doc: "The sample's. A `pc` that is a function is read at the origin."}}}
	name = "lab." + name
	return schema.Function{Name: name, Doc: doc, Table: schema.Takes(common.With(keys)), Run: func(c *schema.Call) (any, error) {
		sample := schema.Read[*deckMaterial](c.Values, "material")
		t := test(sample.Law, c.Values)
		t.Start = func(s constitutive.State, stress tensor.Sym) error { return sample.start(s, stress, tensor.Vec{}) }
		if sample.Biot != nil {
			t.Biot = *sample.Biot
		}
		if len(t.Legs) == 0 {
			return nil, errors.New("the path has no leg: add one such as { steps = 100, strain = { xx = 0.01 } }")
		}
		result, err := t.Run(r.ctx)
		if _, stalled := errors.AsType[*lab.Stalled](err); stalled || r.ctx.Err() != nil {
			return nil, r.stopped(c.Where, name, err)
		}
		r.warnOfDoubts(c.Where, name, result.Doubts)
		return schema.Sequence{Length: len(result.Rows), Item: func(i int) any { return rowRecord(&result.Rows[i]) }}, err
	}}
}

func (r *runner) warnOfDoubts(where, function string, doubts []lab.Doubt) {
	for _, doubt := range doubts {
		site := doubtSite{where, doubt.Reason}
		if r.lab.trying > 0 || r.lab.warned[site] {
			continue
		}
		if r.lab.warned == nil {
			r.lab.warned = map[doubtSite]bool{}
		}
		r.lab.warned[site] = true
		meaning := "the plastic dissipation is negative, against the second law of thermodynamics: the dilation is too negative for this stress, or above the friction"
		if doubt.Reason == constitutive.NotUnique {
			meaning = "the stress is not unique, since the active yield surfaces interact singularly: the rows show one of several answers"
		}
		r.Host.Warn(fmt.Sprintf("%s: %s: first in leg %d, step %d, at the stress %s, %s", where, function, doubt.Leg, doubt.Step, lab.Describe(doubt.Stress), meaning))
	}
}

func legType() schema.Type {
	names := hook.ComponentNames(6)
	var components schema.Table
	for _, name := range names {
		components.Keys = append(components.Keys, schema.Key{Name: name, Type: schema.Number()})
	}
	some := components.Type().Called("some components of a tensor").Brief()
	keys := schema.Table{Keys: []schema.Key{
		{Name: "steps", Type: countType(), Default: 1, Doc: "Equal steps, each a row."},
		{Name: "strain", Type: some, Doc: "The total strains to ramp to. Shears are tensor components."},
		{Name: "stress", Type: some, Doc: "The stresses to ramp to."},
		durationKey(),
	}}
	return schema.Convert(keys.Type().Called("a leg"), func(v schema.Values) (lab.Leg, error) {
		leg := lab.Leg{Steps: schema.Read[int](v, "steps"), Duration: v.Number("duration")}
		strain, stress := schema.Read[schema.Values](v, "strain"), schema.Read[schema.Values](v, "stress")
		for i, name := range names {
			switch {
			case strain.Has(name) && stress.Has(name):
				return leg, fmt.Errorf("%s is given both as a strain and as a stress; a leg can control only one", name)
			case strain.Has(name):
				leg.Control[i], leg.Target[i] = lab.Strain, strain.Number(name)
			case stress.Has(name):
				leg.Control[i], leg.Target[i] = lab.Stress, stress.Number(name)
			}
		}
		return leg, nil
	})
}

func (r *runner) labPath() schema.Function {
	return r.labTest("path", "Follows legs under mixed control. A component that a leg does not name keeps its stress. "+
		"Where stresses leave the strain undetermined, the smallest increment is taken.",
		schema.Table{Keys: []schema.Key{initialStressKey()}, Items: &schema.Key{Name: "leg", Type: legType(), Doc: "The legs, in order."}},
		func(m constitutive.Material, v schema.Values) lab.Test {
			return lab.Test{Material: m, Stress: schema.Read[tensor.Sym](v, "stress"), Legs: schema.Items[lab.Leg](v)}
		})
}

func (r *runner) labTriaxial() schema.Function {
	keys := schema.Table{Keys: []schema.Key{
		{Name: "confining", Type: schema.Number(), Required: true, Doc: "The cell pressure, positive in compression, at which the test starts."},
		{Name: "drained", Type: schema.Bool(), Default: true, Doc: "If false, the volume and the total lateral stress are kept, and `pore_pressure` changes."},
	}}
	return r.labTest("triaxial", "Loads along z at a constant cell pressure, and keeps both lateral strains equal.", keys.With(axialKeys()),
		func(m constitutive.Material, v schema.Values) lab.Test {
			return lab.Triaxial(m, v.Number("confining"), v.Number("axial_strain"), schema.Read[int](v, "steps"), v.Number("duration"), schema.Read[bool](v, "drained"))
		})
}

func (r *runner) labOedometer() schema.Function {
	return r.labTest("oedometer", "Loads along z with no lateral strain.", schema.Table{Keys: []schema.Key{initialStressKey()}}.With(axialKeys()),
		func(m constitutive.Material, v schema.Values) lab.Test {
			return lab.Oedometer(m, schema.Read[tensor.Sym](v, "stress"), v.Number("axial_strain"), schema.Read[int](v, "steps"), v.Number("duration"))
		})
}

func rowRecord(row *lab.Row) *schema.Record {
	sym := func(name string, t tensor.Sym) any {
		return fieldValue(name, new(t.Components())[:])
	}
	return &schema.Record{Name: "a row", Members: []schema.Entry[any]{
		{Name: "time", Value: row.Time},
		{Name: "strain", Value: sym("strain", row.Strain)},
		{Name: "stress", Value: sym("stress", row.Stress)},
		{Name: "p", Value: 0 + row.Stress.P()},
		{Name: "q", Value: row.Stress.Q()},
		{Name: "plastic_strain", Value: sym("plastic_strain", row.PlasticStrain)},
		{Name: "eqps", Value: row.Eqps},
		{Name: "backstress", Value: sym("backstress", row.Backstress)},
		{Name: "pc", Value: row.Pc},
		{Name: "pore_pressure", Value: row.PorePressure},
		{Name: "work", Value: row.Work},
		{Name: "plastic_work", Value: row.PlasticWork},
		{Name: "second_order_work", Value: row.SecondOrderWork},
		{Name: "hill", Value: row.Hill},
		{Name: "localization", Value: row.Localization},
		{Name: "band_normal", Value: fieldValue("band_normal", row.BandNormal[:])},
		{Name: "flutter", Value: row.Flutter},
		{Name: "achronicity", Value: row.Achronicity},
	}}
}
