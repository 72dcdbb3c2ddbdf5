package deck

import (
	"example.com/fem/internal/deck/schema"
	"example.com/fem/tensor"
)

// spatialType reads a value, or a function of position that returns one, as a func(tensor.Vec) (T, error).
func spatialType[T any](value schema.Type) schema.Type {
	type field = func(tensor.Vec) (T, error)
	uniform := schema.Convert(value, func(v T) (field, error) {
		return func(tensor.Vec) (T, error) { return v, nil }, nil
	})
	return schema.OneOf(uniform, varyingType[T](value))
}

// varyingType is spatialType for a function alone.
func varyingType[T any](value schema.Type) schema.Type {
	return schema.Convert(schema.Func("x, y, z"), func(f *schema.Callback) (func(tensor.Vec) (T, error), error) {
		return func(x tensor.Vec) (T, error) { return schema.Result[T](f, value, x[:]...) }, nil
	})
}

// velocityType is a function that returns a vector, or a vector of numbers and functions.
func velocityType() schema.Type {
	type field = func(tensor.Vec) (tensor.Vec, error)
	byComponent := schema.Convert(triple[func(tensor.Vec) (float64, error)]("a vector", spatialType[float64](schema.Number())),
		func(components [3]func(tensor.Vec) (float64, error)) (field, error) {
			return func(x tensor.Vec) (v tensor.Vec, err error) {
				for i, component := range components {
					if component != nil && err == nil {
						v[i], err = component(x)
					}
				}
				return v, err
			}, nil
		})
	return schema.OneOf(byComponent, varyingType[tensor.Vec](vectorType()))
}

func initialVelocity() schema.Function {
	return schema.Function{
		Name: "initial_velocity",
		Doc:  "Sets the velocity at the start of the next dynamic stage to be run. Supports keep their own.",
		Arguments: []schema.Key{
			nameKey("region", "Where sets overlap, the later call holds."),
			{Name: "velocity", Type: velocityType(), Required: true,
				Doc: "A function returns a vector. Each component of a vector may be a function too."},
		},
		Run: func(c *schema.Call) (any, error) {
			velocity := schema.Read[func(tensor.Vec) (tensor.Vec, error)](c.Values, "velocity")
			return nil, fromModel(schema.Self[*model](c).InitialVelocity(c.Text("region"), velocity))
		},
	}
}

func initialStress() schema.Function {
	return schema.Function{
		Name: "initial_stress",
		Doc: "Sets the stress at the start, before the first `solve()`. Give the conditions that support it in the first stage, with `ramp = false`. " +
			"A stress that is on the yield surface to four digits is returned to it; one further out is an error.",
		Arguments: []schema.Key{
			nameKey("region", "Where regions overlap, the later call holds."),
			{Name: "stress", Type: spatialType[tensor.Sym](tensorType()), Required: true, Doc: "A function returns a tensor."},
		},
		Run: func(c *schema.Call) (any, error) {
			stress := schema.Read[func(tensor.Vec) (tensor.Sym, error)](c.Values, "stress")
			return nil, fromModel(schema.Self[*model](c).InitialStress(c.Text("region"), stress))
		},
	}
}
