package deck

import (
	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/hook"
	"example.com/fem/tensor"
)

// mostCount bounds steps, cells and the like, well inside an int32.
const mostCount = 1_000_000

const anySet = "A region, a surface or a node set."

func countType() schema.Type { return schema.Integer(1, mostCount) }

func fractionType() schema.Type {
	return schema.NumberThat("a number from 0 to 1", func(x float64) bool { return x >= 0 && x <= 1 })
}

// triple reads { 1, 2, 3 } or { z = 3 } as a [3]T.
func triple[T any](text string, component schema.Type) schema.Type {
	return schema.Convert(schema.Components[T](text, component, hook.ComponentNames(3)...),
		func(parts []T) ([3]T, error) { return [3]T(parts), nil })
}

// vectorType reads a tensor.Vec.
func vectorType() schema.Type {
	return schema.Convert(triple[float64]("a vector", schema.Number()),
		func(v [3]float64) (tensor.Vec, error) { return v, nil })
}

// tensorType reads a tensor.Sym. It takes no list, since programs disagree on the order of shears.
func tensorType() schema.Type {
	var table schema.Table
	for _, name := range hook.ComponentNames(6) {
		table.Keys = append(table.Keys, schema.Key{Name: name, Type: schema.Number(), Default: 0.0})
	}
	return schema.Convert(table.Type().Called("a tensor").Brief(), func(v schema.Values) (tensor.Sym, error) {
		var components [6]float64
		for i, key := range table.Keys {
			components[i] = v.Number(key.Name)
		}
		return tensor.FromComponents(components), nil
	})
}

// nameKey is a required name.
func nameKey(name, doc string) schema.Key {
	return schema.Key{Name: name, Type: schema.Name(), Required: true, Doc: doc}
}

// optional returns a key's value, or nil if it is absent.
func optional[T any](v schema.Values, name string) *T {
	if !v.Has(name) {
		return nil
	}
	return new(schema.Read[T](v, name))
}
