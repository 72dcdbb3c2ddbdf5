package analysis

import (
	"context"
	"fmt"
	"slices"

	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/linsolve"
)

// Cluster is the ranks that a model is spread over. The zero value is one process, with its own solvers.
//
// Each rank's nodal vectors cover its part of the mesh. A motion is right at all
// those nodes, and a force at least at the nodes that the rank owns.
type Cluster struct {
	World     *ranks.World
	NewSolver func(rows.System) LinearSolver
}

// LinearSolver is what Newton's method needs of a linsolve.Solver, or of its distributed twin.
type LinearSolver interface {
	SetBorder(*linsolve.Border)
	Changed()
	Solve(ctx context.Context, x, b []float64, tolerance float64) (linsolve.Result, error)
	// Names returns the method and the preconditioner that gave a result.
	Names(linsolve.Result) (method, preconditioner string)
	// Share gives the halo of a nodal vector its owners' values.
	Share(v []float64)
	Close()
}

type ownSolver struct{ *linsolve.Solver }

func (ownSolver) Names(r linsolve.Result) (method, preconditioner string) {
	return r.Method.String(), r.Preconditioner.String()
}

func (ownSolver) Share([]float64) {}

func (ownSolver) Close() {}

// checkSpread refuses by name what is not built for several ranks.
func (m *Model) checkSpread(stage *Stage) error {
	if what := stage.seepageFeature(); what != "" && !m.part.IsWhole() {
		return fmt.Errorf("%s does not run over MPI, which has no flow of pore water; run this deck without mpirun", what)
	}
	return nil
}

// setLayout takes a layout of the whole mesh.
func (m *Model) setLayout(l layout) { m.plan, m.layout = l, l.within(m.part) }

// wholeDisplacement returns that of every node of the whole mesh, or nil if it is zero.
func (m *Model) wholeDisplacement() []float64 {
	u := m.now.displacement
	if m.part.IsWhole() {
		return u
	}
	if m.largest(u) == 0 {
		return nil
	}
	whole := make([]float64, 0, 3*len(m.whole.Nodes()))
	m.part.Nodal().Walk(u, func(part []float64) { whole = append(whole, part...) })
	return whole
}

// eachNumber shows every rank the whole of an array that is spread as s says, or that is whole if s is nil.
func eachNumber(s *ranks.Spread, local []float64, visit func(part []float64)) {
	if s == nil {
		visit(local)
	} else {
		s.Walk(local, visit)
	}
}

// wholeMarks returns, for each element of the whole mesh, whether its owner marks it.
func (m *Model) wholeMarks(marked func(e int32) bool) (marks []bool) {
	local := make([]float64, m.mesh.NumElements())
	for e := range local {
		if marked(int32(e)) {
			local[e] = 1
		}
	}
	eachNumber(m.part.Elemental(func(int32) int { return 1 }), local, func(part []float64) {
		marks = slices.Grow(marks, len(part))
		for _, mark := range part {
			marks = append(marks, mark != 0)
		}
	})
	return marks
}

// points counts the integration points of an element of the whole mesh.
func (m *Model) points(whole int32) int {
	return reference(m.formulations.formed, whole).Stiffness.Points
}

// overPoints returns how an array is spread that has so many numbers at each integration point of an element of the whole mesh.
func (m *Model) overPoints(numbers func(whole int32) int) *ranks.Spread {
	return m.part.Elemental(func(e int32) int { return m.points(e) * numbers(e) })
}
