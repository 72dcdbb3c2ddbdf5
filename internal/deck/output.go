package deck

import (
	"errors"
	"slices"

	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/hook"
)

// outputKey reads an Output.
func outputKey() schema.Key {
	field := schema.Convert(schema.String().Called("a field's name"), func(name string) (string, error) {
		return name, hook.CheckField(name)
	})
	table := schema.Table{Keys: []schema.Key{
		{Name: "every", Type: countType(), Default: 1, Doc: "Writes every so many steps."},
		{Name: "fields", Type: schema.List[string]("a list of field names", field, 1), Absent: "all that the model has", Doc: "From the [fields](#results)."},
	}}
	chosen := schema.Convert(table.Type(), func(v schema.Values) (Output, error) {
		fields := schema.Read[[]string](v, "fields")
		if len(slices.Compact(slices.Sorted(slices.Values(fields)))) < len(fields) {
			return Output{}, errors.New("a field is named twice")
		}
		return Output{Every: schema.Read[int](v, "every"), Fields: fields}, nil
	})
	switched := schema.Convert(schema.Bool(), func(on bool) (Output, error) { return Output{Off: !on}, nil })
	return schema.Key{Name: "output", Type: schema.OneOf(chosen, switched), Absent: "`true`", Doc: "`false` writes no field files."}
}

func (o Output) withDefaults() Output {
	o.Every = max(o.Every, 1)
	return o
}
