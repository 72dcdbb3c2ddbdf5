package analysis

import (
	"fmt"
	"strings"

	"example.com/fem/internal/base/spell"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// NotConverged says that a stage found no equilibrium. The model is left at its
// last converged state, and its pending stages are dropped.
type NotConverged struct {
	Origin, Stage string
	Step, Steps   int
	Progress      float64 // the part of the stage's load that was reached
	Reached       string  // in words
	Cause         string  // why the last try failed
	Where         string  // where its residual sat
	Advice        []string
}

func (e *NotConverged) Error() string {
	var b strings.Builder
	if e.Origin != "" {
		b.WriteString(e.Origin + ": ")
	}
	fmt.Fprintf(&b, "stage %q did not converge", e.Stage)
	if e.Steps > 0 {
		fmt.Fprintf(&b, " in step %d of %d", e.Step, e.Steps)
	}
	fmt.Fprintf(&b, "; %s.\n", e.Reached)
	fmt.Fprintf(&b, "  On the last try, %s.", e.Cause)
	if e.Where != "" {
		fmt.Fprintf(&b, "\n  %s.", e.Where)
	}
	b.WriteString("\n  What to try:")
	for _, advice := range e.Advice {
		b.WriteString("\n  - " + advice)
	}
	return b.String()
}

// errorAt returns an error that begins with its origin, if there is one.
func errorAt(origin, format string, args ...any) error {
	if origin == "" {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s: "+format, append([]any{origin}, args...)...)
}

func describeElement(m *mesh.Mesh, e int32) string {
	_, nodes := m.Element(e)
	var centre tensor.Vec
	for _, n := range nodes {
		centre = centre.Add(m.Nodes()[n].Scale(1 / float64(len(nodes))))
	}
	return fmt.Sprintf("element %d at %s", m.ElementID(e), spell.Point(centre))
}
