// Package timing sums the process's wall-clock time by phase, for reports only.
package timing

import (
	"sync/atomic"
	"time"
)

// Phase is a kind of work. Phases do not nest.
type Phase int

// The phases.
const (
	Mesh           Phase = iota // reading, making and checking meshes
	Setup                       // initial states, conditions and checks
	Forces                      // stress updates and internal forces
	Tangent                     // the pattern and the stiffness
	Preconditioner              // ordering, factorising, building multigrid
	Product                     // the linear iterations' products with the matrix
	Precondition                // their use of the preconditioner
	Krylov                      // the rest of them
	Patches                     // all the work of local iterations
	Stability                   // the stability measures
	Output                      // the time that the solve waits for records and files
	phases
)

func (p Phase) String() string {
	return [phases]string{"mesh", "setup", "forces", "tangent", "preconditioner", "krylov products", "krylov preconditioning", "krylov other", "patches", "stability", "output"}[p]
}

var spent [phases]atomic.Int64

// Add adds time to a phase.
func (p Phase) Add(d time.Duration) { spent[p].Add(int64(d)) }

// Since adds to a phase the time from began until now, as in defer p.Since(time.Now()).
func (p Phase) Since(began time.Time) { p.Add(time.Since(began)) }

// Totals is the time of each phase.
type Totals [phases]time.Duration

// Now returns the totals so far.
func Now() (t Totals) {
	for p := range t {
		t[p] = time.Duration(spent[p].Load())
	}
	return t
}
