package nonlinear

const (
	// SmallestIncrement is the usual part of a step below which cutting back gives up.
	SmallestIncrement = 1.0 / 4096
	// Cutback multiplies the size of an increment that has failed.
	Cutback = 0.25
	// growth multiplies that of one that was easy.
	growth = 2
)

// enlargedRetries are the sizes to try when the smallest increment of a problem with no potential
// fails. The path may end at a fold there, which only a longer increment gets past.
var enlargedRetries = []float64{1, 0.3, 0.1, 0.03}

// Attempt is one try at a part of a step.
type Attempt struct {
	From, To float64 // parts of the step
	Final    bool    // it must not be rejected if it converges
}

// Size returns the part of the step that it covers.
func (a Attempt) Size() float64 { return a.To - a.From }

// Verdict is what becomes of an increment that has converged.
type Verdict struct {
	Rejected bool
	// Resize is the size of the next attempt over this one's: exactly if it is rejected, and otherwise at most.
	// A rejection needs 0.8 or less: above that, the rest would be a sliver, and the same attempt would come again.
	Resize float64
}

// Process is a step as a Stepper sees it.
type Process interface {
	// Try sets the load at the attempt's end, has Newton's method solve, and judges the result.
	Try(*Attempt) (Verdict, error)
	// Accept commits what Try has found.
	Accept()
	// Turn says that a corner has been passed, so that the next increment does not go on from the last.
	Turn()
}

// Stepper takes steps in increments. One that fails or is rejected is tried again
// at a smaller size, which grows again after an easy one.
type Stepper struct {
	Newton   *Newton
	Size     float64 // of the next increment, as a part of a step
	Smallest float64
}

// Take goes through a step, and returns the part of it that it finished.
// An increment ends at each of the corners, which are rising parts of the step.
func (s *Stepper) Take(p Process, corners []float64) (done float64, err error) {
	const apart = 1e-7 // two corners that are closer count as one
	n, retries := s.Newton, enlargedRetries
	var try Attempt
	for mayGrow := true; done < 1; {
		for len(corners) > 0 && corners[0] < done+apart {
			corners = corners[1:]
			p.Turn()
		}
		try.From, try.To = done, 1
		if len(corners) > 0 && corners[0] < 1-apart {
			try.To = corners[0]
		}
		if next := done + s.Size; next <= try.To-s.Size/4 { // or else it would leave a sliver
			try.To = next
		}
		shifted := n.shift.on
		verdict, err := p.Try(&try)
		failure, failed := AsFailure(err)
		switch properties := n.problem.Properties(); {
		case err == nil && verdict.Rejected:
			s.Size, n.shift.on = verdict.Resize*try.Size(), shifted
		case err == nil:
			p.Accept()
			if mayGrow && n.wasEasy() {
				s.Size = min(growth*s.Size, 1)
			}
			s.Size = min(s.Size, verdict.Resize*try.Size())
			done, mayGrow, try = try.To, true, Attempt{}
			continue
		case !failed || properties.Linear:
			return done, err
		case try.Size() > s.Smallest:
			s.Size = try.Size() * Cutback
		case !properties.Convex && failure.Reason != Unbounded && len(retries) > 0:
			s.Size, retries, try.Final = retries[0], retries[1:], true
		default:
			return done, err
		}
		mayGrow = false
		n.monitor.CutBack()
	}
	return done, nil
}

// Serialise covers the size of the next increment.
func (s *Stepper) Serialise(a Archive) { a.Numbers("stepper", &s.Size) }
