package deck

import (
	"errors"

	"example.com/fem"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/linsolve"
)

// solverType reads a fem.Solver. Its keys have no defaults here, so that
// what a stage leaves out comes from the model.
func solverType() schema.Type {
	table := schema.Table{Keys: []schema.Key{
		{Name: "tolerance", Type: schema.Between(0, 1),
			Absent: "`1e-8`", Doc: "Bounds the out-of-balance force, relative to the largest forces so far. It is also [judged locally](../theory/newton.md#convergence)."},
		{Name: "accuracy", Type: accuracyType(), Absent: "`0.01`",
			Doc: "In `static`, `geostatic` and `consolidate`, increments are cut until the estimated [error in time](../theory/error-control.md) is below this share of the stage's change. `false` takes the steps as they come."},
		{Name: "method", Type: schema.Choice(linsolve.Auto, linsolve.CG, linsolve.GMRES, linsolve.BiCGSTAB),
			Absent: "`\"auto\"`", Doc: "`auto` is `cg` where every tangent is symmetric and nothing softens, and `gmres` otherwise."},
		{Name: "preconditioner", Type: schema.Choice(linsolve.AutoPreconditioner, linsolve.AMG, linsolve.Factor, linsolve.ILU, linsolve.Jacobi),
			Absent: "`\"auto\"`", Doc: "`amg` is smoothed-aggregation multigrid, and `factor` a sparse factorisation; `auto` [chooses between them](../theory/linear-solvers.md#preconditioners). `ilu` and `jacobi` work on 3x3 blocks."},
	}}
	return schema.Convert(table.Type(), func(v schema.Values) (fem.Solver, error) {
		return fem.Solver{
			Tolerance:      v.Number("tolerance"),
			Accuracy:       optional[float64](v, "accuracy"),
			Method:         optional[linsolve.Method](v, "method"),
			Preconditioner: optional[linsolve.Preconditioner](v, "preconditioner"),
		}, nil
	})
}

// accuracyType reads a share, or 0 for false.
func accuracyType() schema.Type {
	off := schema.Convert(schema.Bool().Called("false"), func(on bool) (float64, error) {
		if on {
			return 0, errors.New("give a share, such as 0.01, or false")
		}
		return 0, nil
	})
	return schema.OneOf(schema.Between(0, 1), off)
}
