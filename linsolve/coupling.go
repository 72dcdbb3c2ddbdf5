package linsolve

import "time"

// Coupling joins a second field to the matrix and its border, making the system
//
//	| A   C |
//	| R'  D |
//
// with the second field's unknowns last. A's size must be a multiple of 3, and
// the method GMRES or BiCGSTAB. The preconditioner is block triangular.
type Coupling interface {
	// Size returns the number of unknowns in the second field.
	Size() int
	// AddForce adds multiple times C p to dst.
	AddForce(dst []float64, multiple float64, p []float64)
	// Multiply sets dst to R' x + D p.
	Multiply(dst, x, p []float64)
	// Precondition sets dst to about (D - R' A⁻¹ C)⁻¹ r.
	Precondition(dst, r []float64)
}

// SetCoupling joins a second field to the system, or with nil takes it away.
func (s *Solver) SetCoupling(c Coupling) { s.coupling = c }

func (s *Solver) coupled() int {
	if s.coupling == nil {
		return 0
	}
	return s.coupling.Size()
}

// multiply applies the whole system's matrix.
func (s *Solver) multiply(dst, x []float64) {
	defer addSince(&s.spent.Multiplying, time.Now())
	n := len(x) - s.coupled()
	s.multiplyBordered(dst[:n], x[:n])
	if s.coupling != nil {
		s.coupling.AddForce(dst[:n], 1, x[n:])
		s.coupling.Multiply(dst[n:], x[:n], x[n:])
	}
}

// precondition applies the whole system's preconditioner.
func (s *Solver) precondition(dst, r []float64) {
	defer addSince(&s.spent.Preconditioning, time.Now())
	if s.coupling == nil {
		s.preconditionBordered(dst, r)
		return
	}
	n := len(r) - s.coupled()
	s.coupling.Precondition(dst[n:], r[n:])
	s.relieved = append(s.relieved[:0], r[:n]...)
	s.coupling.AddForce(s.relieved, -1, dst[n:])
	s.preconditionBordered(dst[:n], s.relieved)
}
