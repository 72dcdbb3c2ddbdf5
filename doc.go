// Package fem solves three-dimensional solids of metal, soil and rock by implicit
// finite elements. It does from Go what a Lua deck does, and decks are built on it.
//
// Make a [Model] with [New], declare its stages with [Model.Add], and call
// [Model.Solve], which returns the [State] to query. Meshes come from [ReadMesh]
// or package mesh, laws from package constitutive or your own code, and supports
// and loads from package bc.
//
// Units are any consistent set, angles are in degrees, and stress is positive in
// tension. The solver uses GOMAXPROCS threads.
//
// Notes and warnings go to [log/slog]'s default logger, unless [Definition] names
// another. Messages begin with the file and line that declared their subject. Those
// of the solver name settings as a deck does: "model:safety" is a [Safety] stage.
//
// The structs of this package may gain fields, so write their literals with keys.
package fem
