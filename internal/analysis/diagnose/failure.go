package diagnose

import (
	"fmt"
	"strings"

	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/nonlinear/limit"
)

// NotConverged says that a stage found no equilibrium. The model is left at its
// last converged state, and its pending stages are dropped.
type NotConverged struct {
	Origin, Stage string
	Step, Steps   int
	Progress      float64 // the part of the stage's load that was reached
	Reached       string  // in words
	Cause         string  // why the last try failed
	Where         string  // where its residual was largest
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

// Cause says in the user's words why an attempt failed.
func Cause(f *nonlinear.Failure) string {
	switch f.Reason {
	case nonlinear.Overflowed:
		return "the forces overflowed"
	case nonlinear.Unbounded:
		return fmt.Sprintf("the displacements grew without bound, with a residual of %.3g of the forces", f.Residual)
	case nonlinear.Diverged:
		return fmt.Sprintf("the iteration diverged, to a residual of %.3g of the forces", f.Residual)
	case nonlinear.Stagnated:
		return fmt.Sprintf("the residual was still %.3g of the forces after %d iterations", f.Residual, f.Iterations)
	case nonlinear.Inaccurate:
		return fmt.Sprintf("the residual stayed at %.3g of the forces", f.Residual)
	case nonlinear.Rounding:
		return fmt.Sprintf("rounding kept the residual at %.3g of the forces, which is too much for an equilibrium", f.Residual)
	default:
		return f.Error()
	}
}

// Circumstances are those of a stage that has failed.
type Circumstances struct {
	Traits         model.Traits // of its laws
	OwnLaw         bool         // one of them is from outside the module
	Inertial       bool
	SeeksLimit     bool
	OnlyMoves      bool // the increment moves supports, and changes no load
	SolverChosen   bool // the user has chosen the linear method or preconditioner
	TightTolerance bool // it is below the default
}

// Advice returns what to try after a failure.
func Advice(f *nonlinear.Failure, c Circumstances) (advice []string) {
	if c.OwnLaw {
		advice = append(advice, "Check that a law of your own gives a finite stress and its exact tangent for every time step, 0 and 1e30 included.")
	}
	if f.Reason == nonlinear.Rounding {
		return []string{
			"Make a very stiff part only 1e4 times as stiff as its neighbours, or put bc.rigid in its place.",
			"If supports carry the body far, prescribe only their motion relative to one another.",
		}
	}
	if f.Reason == nonlinear.LinearSolve || f.Reason == nonlinear.Inaccurate {
		if c.SolverChosen {
			advice = append(advice, `Leave solver.method and solver.preconditioner at "auto".`)
		}
		advice = append(advice, "Look for a part that is barely held, or for very flat elements.")
	}
	switch {
	case c.Inertial:
		advice = append(advice, "Take shorter steps, in which inertia counts for more.")
	case c.Traits.Plastic && c.OnlyMoves:
		advice = append(advice, "The body may give way suddenly as its supports move. Look at eqps in the last state for a shear band; "+
			"try another number of steps, or model:dynamic, which follows a jump.")
	case c.Traits.Plastic && !c.SeeksLimit:
		advice = append(advice, "The load may be more than the body can carry. Look at eqps in the last state for a mechanism; "+
			"model:collapse and model:safety find the limit.")
	}
	if c.Traits.Softens {
		advice = append(advice, "A material softens, so the body may snap back, and the answer then depends on the mesh.")
	}
	if c.Traits.Plastic && c.OnlyMoves {
		advice = append(advice, "If the residual is at the edge of a support or in soil with no confinement, add a little cohesion there.")
	} else if c.Traits.Plastic {
		advice = append(advice, "If the residual is at a loaded node or in soil with no confinement, spread the load, or add a little cohesion there.")
	}
	if c.TightTolerance {
		advice = append(advice, "The tolerance is tighter than the default, and rounding may not allow it.")
	}
	if advice == nil {
		advice = append(advice, "Check the units of the materials and the loads.")
	}
	return advice
}

// WarnOfLimit tells of each doubt about a limit that was read at a point. noun is what the factor is called.
func (s Stage) WarnOfLimit(m *model.Model, noun string, l limit.Limit, at limit.Point) {
	if l.Caveats.Creeps {
		cause := "the mesh resists the mechanism, so the true limit is likely to be lower; refine the mesh there, with quadratic elements"
		if m.Definition.Finite {
			cause += ", unless it is the change of shape that stiffens the body"
		}
		s.Warn(m, "a mechanism has formed, but the %s creeps up with the movement, from %.4g to perhaps %.4g; it was read as %.4g at a movement of %.3g; %s",
			noun, l.Bracket[0], l.Bracket[1], l.Factor, at.Movement, cause)
	}
	if l.Caveats.Hardens {
		s.Warn(m, "the material that flows is still hardening, and can gain %.3g%% more, so the %s of %.4g is that at a movement of %.3g, and no limit; "+
			"judge it by the movement that the design allows, or give a constant strength", 100*at.Reserve, noun, l.Factor, at.Movement)
	}
	if l.Caveats.PathDependent {
		s.Warn(m, "the flow is non-associated or softens, so the %s depends on the path and the mesh; "+
			"for a unique limit use associated flow and a constant strength, as davis = true does for dilation in model:safety", noun)
	}
}
