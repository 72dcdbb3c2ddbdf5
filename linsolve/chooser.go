package linsolve

import (
	"context"
	"math"

	"example.com/fem/internal/algebra/amg"
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/factor"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/algebra/reuse"
	"example.com/fem/internal/algebra/zone"
	"example.com/fem/internal/base/memory"
)

// Costs are counted in products with the matrix, from sizes alone, so that the
// same input always makes the same choices. The constants are empirical estimates of this
// package's own kernels. They decide which preconditioner is used, and never the accuracy.
const (
	// flopsPerByte is what one lane of single-precision arithmetic does while a product reads a byte.
	flopsPerByte = 0.35
	// bytesPerEntry is the traffic of filling and updating an entry of a factor.
	bytesPerEntry = 40

	multigridIteration = 3 // with two passes over its finest level
	multigridPass      = 0.5
	multigridRefresh   = 25
	multigridFirst     = 90  // set-up and a first solve, if all goes well
	multigridHard      = 130 // one of many solves that are nearly singular
	// A solve with a factor that is kept for as long as it pays takes about this
	// many iterations and this share of a refresh.
	factorIterations, factorShare = 4, 0.7
	// singleRate is the iterations a digit above which single precision has lost the soft modes.
	singleRate = 6
	// zoneRate is the same for what the factor of a zone leaves out.
	zoneRate = 20

	smallSystem, largeSystem = 4e5, 1e7 // blocks
	// memoryShare is the part of the machine that the matrix and a factor may take by choice.
	memoryShare = 0.5
)

// chooser picks the preconditioner. Under AutoPreconditioner it starts with the
// one that looks cheaper, and changes from multigrid to a factor once the time
// lost would have paid for the change, or when multigrid stalls.
type chooser struct {
	choice
	a        *Matrix
	settings *Settings

	zone      *zone.Preconditioner // stands for plain multigrid, if there is a reference
	reference *amg.Hierarchy       // the zone's multigrid
	zoneBytes int64                // the most that its factor has been allowed

	passes int // of multigrid over its finest level; 0 until it is built

	excessCost float64 // the cost of multigrid so far, above a factor's
	tooLarge   bool
	planned    bool // it has asked for the ordering; one that another solver left must not affect the choice
}

// begin makes the first choice, unless the context ends.
func (c *chooser) begin(ctx context.Context) {
	switch cheaper := c.factorLooksCheaper(ctx); {
	case cheaper && c.fits(false):
		c.kind = Factor
	case ctx.Err() == nil:
		c.kind = AMG
	}
}

// factorLooksCheaper is false for a large system, which tries multigrid before it pays for an ordering.
func (c *chooser) factorLooksCheaper(ctx context.Context) bool {
	blocks := len(c.a.blocks.Col)
	if c.settings.NearlySingular {
		return blocks < largeSystem && c.plan(ctx) && c.factorSolveCost() < multigridHard
	}
	return blocks < smallSystem && c.plan(ctx) && c.refreshCost(false)+3*c.iterationCost(false) < multigridFirst
}

// factorSolveCost is the mean cost of one of many solves.
func (c *chooser) factorSolveCost() float64 {
	if c.zone != nil { // whose matrix changes too much for a factor to be kept
		return c.refreshCost(false)
	}
	return factorShare*c.refreshCost(false) + factorIterations*c.iterationCost(false)
}

// plan orders the matrix, as the costs of a factor need. It reports false if the context ends first.
func (c *chooser) plan(ctx context.Context) bool {
	if c.a.plan == nil {
		c.a.plan, _ = factor.AnalyseContext(ctx, &c.a.blocks, c.settings.Coordinates)
	}
	c.planned = c.a.plan != nil
	return c.planned
}

func (c *chooser) factorSettings(double bool) factor.Settings {
	return factor.Settings{Symmetric: c.settings.Symmetric, Single: !double}
}

func (c *chooser) factorCost(double bool) factor.Cost { return c.a.plan.Cost(c.factorSettings(double)) }

func (c *chooser) triangles() float64 {
	if c.settings.Symmetric {
		return 1
	}
	return 2
}

func (c *chooser) matrixBytes() float64 { return block.Bytes * float64(len(c.a.blocks.Col)) }

func widthOf(double bool) float64 {
	if double {
		return 2
	}
	return 1
}

func (c *chooser) refreshCost(double bool) float64 {
	return c.refreshCostOf(c.factorCost(double), double)
}

func (c *chooser) refreshCostOf(cost factor.Cost, double bool) float64 {
	return 2 + widthOf(double)*(cost.Flops/(flopsPerByte*kernel.SingleLanes())+bytesPerEntry*cost.Entries)/c.matrixBytes()
}

func (c *chooser) iterationCost(double bool) float64 {
	return 1.3 + widthOf(double)*4*c.factorCost(double).Entries*2/c.triangles()/c.matrixBytes()
}

// multigridCost is that of an iteration.
func (c *chooser) multigridCost() float64 {
	return multigridIteration + multigridPass*float64(max(c.passes-2, 0))
}

// setupCost returns about how many iterations take as long as a refresh.
func (c *chooser) setupCost() float64 {
	switch c.kind {
	case AMG:
		if c.zone != nil {
			return c.zoneSetupCost()
		}
		return multigridRefresh / c.multigridCost()
	case ILU:
		return 10
	case Factor:
		return c.refreshCost(c.double) / c.iterationCost(c.double)
	default:
		return 0
	}
}

func (c *chooser) zoneSetupCost() float64 {
	cost := c.zone.Spent()
	return c.refreshCostOf(cost, false) / (c.multigridCost() + 2 + 4*cost.Entries/c.matrixBytes())
}

// zoneFits counts only what a larger zone adds, since it takes over the memory of the last.
func (c *chooser) zoneFits(bytes int64) bool {
	if bytes > c.zoneBytes && !c.hasRoom(bytes+bytes/4) {
		return false
	}
	c.zoneBytes = max(c.zoneBytes, bytes)
	return true
}

func (c *chooser) fits(double bool) bool { return c.hasRoom(c.factorCost(double).Bytes) }

func (c *chooser) hasRoom(bytes int64) bool {
	total := float64(memory.Total())
	if total == 0 {
		total = 8e9
	}
	// Only where the run would otherwise end does the choice depend on what else is in memory.
	return float64(bytes)+3*c.matrixBytes() < memoryShare*total && memory.Spare(bytes)
}

// Memory estimates the bytes of the preconditioner and the work space that the
// solver starts with. A later change to a factor takes more.
func (s *Solver) Memory() int64 {
	s.choose(context.Background())
	c, vectors := &s.chooser, 9.0
	if s.firstMethod() == GMRES {
		vectors += shortestBasis
	}
	if s.recycles() {
		vectors += 2 * mostRecycled
	}
	bytes := vectors * 8 * float64(s.a.size)
	switch c.kind {
	case AMG:
		settings := amg.Settings{Symmetric: s.settings.Symmetric, Parents: s.settings.Parents, Polynomial: s.settings.Symmetric}
		bytes += float64(amg.Bytes(s.a.blocks.Rows(), len(s.a.blocks.Col), settings))
	case ILU:
		bytes += c.matrixBytes()
	case Factor:
		c.plan(context.Background())
		bytes += float64(c.factorCost(c.double).Bytes)
	default:
	}
	return int64(bytes)
}

// checkRoom refuses a factor that would end the process.
func (c *chooser) checkRoom(ctx context.Context) error {
	if !c.plan(ctx) {
		return ctx.Err()
	}
	need := c.factorCost(c.double).Bytes
	if need+int64(c.matrixBytes()) > memory.Limit() || !memory.Spare(need) {
		return &memory.Shortage{What: "the factor", Bytes: need, Cure: `leave solver.preconditioner at "auto", or coarsen the mesh`}
	}
	return nil
}

func (c *chooser) mayFactorise() bool {
	return c.settings.Preconditioner == AutoPreconditioner && c.kind == AMG && !c.tooLarge
}

// escalationLimit returns the iterations after which one solve should ask to escalate.
func (c *chooser) escalationLimit(reduction float64) int {
	switch {
	case c.kind == Factor && !c.double:
		return int(singleRate*reuse.Digits(reduction) + c.setupCost())
	case c.zone != nil && c.zone.Nodes() > 0:
		return int(zoneRate*reuse.Digits(reduction) + c.setupCost())
	case !c.mayFactorise():
		return math.MaxInt32
	case !c.planned:
		return 60 // most solves end sooner, and an ordering costs little beside so many iterations
	}
	return int((multigridFirst + c.refreshCost(false)) / c.multigridCost())
}

// record notes a solve by multigrid, and may choose a factor for the next.
func (c *chooser) record(ctx context.Context, iterations int, refreshed bool) {
	if !c.mayFactorise() {
		return
	}
	c.excessCost += c.multigridCost() * float64(iterations)
	if refreshed {
		c.excessCost += multigridRefresh
	}
	if !c.planned && c.excessCost < 2*multigridFirst || !c.plan(ctx) {
		return
	}
	c.excessCost = max(c.excessCost-c.factorSolveCost(), 0)
	if c.excessCost > c.refreshCost(false) {
		c.changeToFactor()
	}
}

// changeToFactor reports false, and is not tried again, if the factor does not fit.
func (c *chooser) changeToFactor() bool {
	c.tooLarge = !c.fits(false)
	if !c.tooLarge {
		c.kind, c.zone, c.reference = Factor, nil, nil
	}
	return !c.tooLarge
}

// escalate moves to a stronger preconditioner, if there is one and it fits.
func (c *chooser) escalate(ctx context.Context, unbuildable bool) bool {
	switch {
	case c.zone != nil && !unbuildable && c.zone.Tighten():
		c.tightened++
	case c.zone != nil && unbuildable:
		c.zone, c.reference = nil, nil
	case c.mayFactorise() && !c.plan(ctx):
		return false
	case c.kind == Factor && !c.double && c.fits(true):
		c.double = true
	case c.mayFactorise() && c.changeToFactor():
	case unbuildable && c.settings.Preconditioner == AutoPreconditioner && c.kind != ILU:
		c.choice = choice{kind: ILU}
	default:
		c.tooLarge = true
		return false
	}
	return true
}
