// Package system sums a list of terms into a residual and a tangent, applies the
// constraints, and owns the matrix and its solver. It is the nonlinear.Problem of a stage.
package system

// Kind is the part that a term's force has in the balance
//
//	External + Released + Following - Internal - Inertial = 0.
type Kind uint8

// The kinds. When an increment is committed, the forces of each are summed into the model's state.
const (
	External  Kind = iota // loads that do not depend on the displacement
	Released              // what is left of the reactions of released supports
	Following             // loads that do depend on it
	Internal              // the forces of the stresses
	Inertial              // the forces of inertia and damping
)

func (k Kind) resists() bool { return k == Internal || k == Inertial }

// Properties say what the system may assume of a term. Apart from Kind, the zero value assumes nothing.
type Properties struct {
	Kind      Kind
	Linear    bool // its tangent does not depend on the increment
	Symmetric bool
	Convex    bool // it derives from a convex potential
	NoTangent bool // its force does not depend on the displacement
	// Dominant says that its tangent is constant, and outweighs the others' at every node.
	Dominant bool
	// Revision rises whenever a linear term's tangent changes, as with the time step.
	Revision int
}

// Constant returns the properties of a force that does not depend on the displacement.
func Constant(kind Kind) Properties {
	return Properties{Kind: kind, Linear: true, Symmetric: true, Convex: true, NoTangent: true}
}

// Increment is the one under way.
type Increment struct {
	Progress float64 // the part of the stage that it ends at
	TimeStep float64
	// Displacement is its latest iterate, since the last converged state. Begin does not get it.
	Displacement []float64
}

// Term is one force in the balance. Its methods are collective.
//
// A term may also be a Field, a Stressed, a Rounded or a dof.Serialiser.
type Term interface {
	// Properties is asked again after each Begin.
	Properties() Properties
	// Begin comes before each attempt at an increment.
	Begin(Increment) error
	// Force returns the nodal force, as a view that lasts until the next call.
	// Its error is a *nonlinear.Failure if a smaller increment may succeed.
	Force(Increment) ([]float64, error)
	// AddTangent adds the derivative of the last Force by the displacement: as it is for a kind that
	// resists, and with its sign turned for a load. The first term fills the matrix instead, and adds
	// shift times its elastic stiffness.
	AddTangent(k *Matrix, at Increment, shift float64) error
	// Commit makes the state of the last Force the term's own. The model's forces are still the old ones.
	Commit(Increment)
}

// Stateless gives a term that has no state of its own the methods that it does not need.
type Stateless struct{}

// Begin does nothing.
func (Stateless) Begin(Increment) error { return nil }

// Commit does nothing.
func (Stateless) Commit(Increment) {}

// Field is a term with unknowns and linear equations of its own, beside the displacement.
// Slices named rows or x hold only those.
type Field interface {
	Term
	// Unknowns counts this rank's, and the leading ones of them that it owns. The distributed
	// solver takes no others, so a field exchanges its own halo.
	Unknowns() (size, owned int)
	// Residual sets the rows, after Force.
	Residual(rows []float64, at Increment)
	// AddMotion adds to the rows what a further nodal motion gives them.
	AddMotion(rows, motion []float64)
	// Mark notes the field's values, and Move sets them to those plus a multiple of the correction x.
	Mark()
	Move(length float64, x []float64)
	// Imbalance returns the greatest ratio, on any rank, of a row to the force that is allowed at its node under a stress.
	Imbalance(rows []float64, allowed func(node int32, stress float64) float64) float64
	// Renew frees its solvers, and so drops what they have learnt.
	Renew()

	// The tangent of the system is | A C ; Rᵀ D |, with the field last.

	// AddForce adds a multiple of C x to a nodal vector.
	AddForce(dst []float64, multiple float64, x []float64)
	// Multiply sets the rows to Rᵀ motion + D x.
	Multiply(rows, motion, x []float64)
	// Precondition sets x to about (D - Rᵀ A⁻¹ C)⁻¹ rows. With fixed, that must be the same operator at every call.
	Precondition(x, rows []float64, fixed bool)
}

// Stressed is a term with stresses, against which the residual near them is judged. Many goroutines call it.
type Stressed interface {
	// StressAt returns the largest beside a node, before or after the increment. It may stop at one that is enough.
	StressAt(n int32, enough func(stress float64) bool) float64
	// CanFlow reports whether FlowsAt can ever be true.
	CanFlow() bool
	// FlowsAt reports whether the material beside a node flows in the increment.
	FlowsAt(n int32) bool
}

// Rounded is a term whose force is a sum of parts that may be far larger than itself.
type Rounded interface {
	// Summands returns their sizes at the last Force.
	Summands(Increment) Summands
}

// Summands are the sizes that rounding is in proportion to.
type Summands struct {
	Largest float64 // force of one of this rank's elements on one node
	Inertia float64 // the norm of the force with which mass resists the increment
}
