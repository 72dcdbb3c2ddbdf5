package analysis

import (
	"fmt"
	"math"

	"example.com/fem/constitutive"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/nonlinear/convergence"
)

// newton takes the body from one equilibrium to the next.
type newton struct {
	balance
	traits    constitutive.Traits
	predictor predictor
	path      *path // while one is followed

	lag       []float64 // motion of the supports that the increment lacks
	unknowns  []float64
	direction []float64
	from      []float64 // the increment before the line search

	extent     float64 // of the mesh
	goal       float64 // the residual that the next correction should reach
	firstMoved float64 // the norm of the last try's first guess or correction
	iterations int     // of the last try
	failures   int     // of recent tries; each that converges takes one off
	damping    damping
}

const (
	// With this much stiffening the correction is itself a guess, not worth solving closely.
	roughStiffening, roughSolve = 1e-3, 0.1
	// leastOnPath keeps the tangent regular along a mechanism.
	leastOnPath  = 1e-8
	loosestSolve = 0.02
	preciseSolve = 1e-6
	patience     = 25
	easy         = 20 // iterations
)

func newNewton(r *stageRun) (*newton, error) {
	l := &r.plan
	if safety, ok := r.stage.Kind.(Safety); ok {
		laws, err := safety.laws(l, 1)
		if err != nil {
			return nil, err
		}
		l = l.with(laws)
	}
	traits := l.traits()
	linear, err := r.linearFor(r.schedule, r.newLinearChoices(r.stage, l, r.loading.pressed != nil))
	if err != nil {
		return nil, err
	}
	r.result.Method = linear.firstMethod()
	unknowns := 3*len(r.mesh.Nodes()) + len(r.schedule.Platens())
	var water *seepage
	if r.stage.Kind.manner().drainage.coupled() {
		if water, err = newSeepage(r, linear, unknowns); err != nil {
			return nil, err
		}
		unknowns += len(r.loading.excess.Nodes)
	}
	lo, hi := r.whole.Bounds()
	return &newton{
		extent: hi.Sub(lo).Norm(), traits: traits, lag: r.newVector(), direction: r.newVector(), from: r.newVector(), unknowns: memory.Make[float64](unknowns),
		balance: balance{
			seepage: water, follower: r.newFollower(),
			run: r, linear: linear, areas: r.newNodeAreas(), reached: r.newDrive(), target: r.newDrive(),
			increment: r.newVector(), internal: r.newVector(), work: r.newVector(), residual: memory.Make[float64](unknowns),
		},
	}, nil
}

func (n *newton) isLinear() bool {
	return n.traits.Linear && !n.run.definition.Finite
}

// isConvex reports whether an increment minimises an energy.
func (n *newton) isConvex() bool { return n.linear.choices.symmetric && !n.run.definition.Finite }

// wasEasy reports whether a larger increment than the last is worth trying.
func (n *newton) wasEasy() bool { return n.iterations <= easy }

// patience returns how many iterations may pass with no new least residual. A
// smaller increment is the better cure at first, but not for a jump to another
// branch, which is as long however small the increment.
func (n *newton) patience() int {
	if n.isConvex() {
		return patience
	}
	return patience << min(n.failures, 4)
}

// advance finds equilibrium under the target, and leaves it to be kept. Until
// then, and after a *failure, the model is as it was.
func (n *newton) advance(progress, timeStep float64) error {
	n.timeStep, n.iterations = timeStep, 0
	if n.inertia == nil {
		n.predictor.guess(&n.balance, n.lag, !n.isLinear())
	} else if err := n.inertia.guess(&n.balance, n.lag, progress*n.run.stage.Duration); err != nil {
		return err
	}
	return n.converge(Iteration{Step: n.run.result.Steps + 1, Progress: progress})
}

// keepIncrement commits what advance has found.
func (n *newton) keepIncrement(progress float64) {
	n.predictor.remember(n.increment)
	n.run.examine(progress)
	n.commit()
}

func (n *newton) converge(report Iteration) (err error) {
	defer func() {
		n.failures++
		if err == nil {
			n.failures = max(min(n.failures-2, 4), 0)
		} else if !n.isLinear() {
			n.damping.on = true
		}
	}()
	n.damping.begin()
	if n.seepage != nil {
		if err := n.seepage.begin(report.Progress, n.timeStep); err != nil {
			return err
		}
	}
	n.measureLoad()
	lagging := n.absorbLag()
	if err := n.evaluate(); err != nil {
		return err
	}
	var course course
	for {
		report.Number, report.Residual = n.iterations, n.relative()
		n.run.observer.Iterated(report)
		if !lagging {
			course.note(n.size, n.run.norm(n.increment))
			n.firstMoved = course.firstMoved
			if done, err := n.converged(&course); done || err != nil {
				return err
			}
			if err := n.hopeless(&course); err != nil {
				return err
			}
		}
		if err := n.iterate(&course, lagging, &report); err != nil {
			return err
		}
		lagging = false
	}
}

// absorbLag reports whether the lag must be carried through the tangent, so that
// the elements beside a support do not yield falsely. Otherwise it adds it now.
func (n *newton) absorbLag() bool {
	if lag := n.run.largest(n.lag); !n.isLinear() && lag > 1e-9*n.run.largest(n.increment) {
		return true
	}
	addScaled(n.increment, 1, n.lag)
	return false
}

// course is the history of the residual in one try.
type course struct {
	first, last, before float64
	firstMoved, moved   float64 // the size of the increment
	least               float64
	sinceLeast          int
}

func (c *course) note(size, moved float64) {
	if c.moved = moved; c.firstMoved == 0 {
		c.firstMoved = moved
	}
	if c.first == 0 {
		c.first, c.least, c.last = size, math.Inf(1), math.Inf(1)
	}
	c.before, c.last = c.last, size
	if c.sinceLeast++; size < 0.9*c.least {
		c.least, c.sinceLeast = size, 0
	}
}

// converged judges the evaluated state. Its error says that no iterate can do better.
func (n *newton) converged(c *course) (bool, error) {
	var verdict convergence.Verdict
	verdict, n.goal = n.tolerance().Judge(n.norms(), n.size >= 0.5*c.before, &n.balance)
	switch verdict {
	case convergence.Excused:
		n.warnOfRounding()
	case convergence.Drowned:
		if c.sinceLeast > 2 {
			f := n.fail("rounding kept the residual at %.3g of the forces, which is too much for an equilibrium", n.relative())
			f.rounding = true
			return false, f
		}
	default:
	}
	return verdict == convergence.Converged || verdict == convergence.Excused, nil
}

func (n *newton) warnOfRounding() {
	if n.size > convergence.MostExcused*n.reference || n.size <= max(defaultTolerance, n.run.stage.Solver.Tolerance)*n.reference {
		return
	}
	cause := "the model is very slender, or its stiffnesses differ widely"
	if n.inertia != nil {
		cause = "the body moves far more than it deforms in a step"
	}
	n.run.warnOnce(n.run.stage.Origin, fmt.Sprintf("stage %q: rounding keeps the residual above the tolerance (below %g); %s",
		n.run.stage.Name, convergence.MostExcused, cause))
}

func (n *newton) hopeless(c *course) error {
	switch {
	case c.moved > 1e4*c.firstMoved && n.run.largest(n.increment) > n.extent:
		f := n.fail("the body ran away, with a residual of %.3g of the forces", n.relative())
		f.ranAway = true
		return f
	case n.size > 1e6*c.least:
		return n.fail("the residual grew to %.3g of the forces", n.relative())
	case n.iterations >= 6*n.patience() || c.sinceLeast > n.patience() || n.isLinear() && c.sinceLeast > 2:
		if n.isLinear() {
			f := n.fail("the residual stayed at %.3g of the forces", n.relative())
			f.linear = true
			return f
		}
		return n.fail("the residual was still %.3g of the forces after %d iterations", n.relative(), n.iterations)
	}
	return nil
}

// iterate makes one correction, and evaluates it.
func (n *newton) iterate(c *course, lagging bool, report *Iteration) error {
	if err := n.run.ctx.Err(); err != nil {
		return err
	}
	n.iterations++
	n.run.count(1, 0, 0)
	report.Stiffening, report.LinearIterations = 0, 0
	if !lagging {
		report.Stiffening = n.damping.at(n.size / c.first)
	}
	if n.path != nil {
		report.Stiffening = max(report.Stiffening, leastOnPath)
	}
	if err := n.findDirection(c, lagging, report); err != nil {
		return err
	}
	memory.Copy(n.from, n.increment)
	if n.path != nil {
		n.path.from = n.path.change
	}
	if n.seepage != nil {
		copy(n.seepage.from, n.seepage.pressure)
	}
	// The water's equations are linear, so a whole first correction meets them for good.
	if report.StepLength = 1; lagging || n.isLinear() || n.seepage != nil && n.iterations == 1 {
		return n.move(1)
	}
	o, err := n.search()
	report.StepLength = o.length
	n.damping.learn(report.Stiffening, o, n.isConvex())
	return err
}

// move takes a part of the correction, and evaluates it.
func (n *newton) move(length float64) error {
	setSum(n.increment, n.from, length, n.direction)
	if n.seepage != nil {
		n.seepage.move(length, n.unknowns)
	}
	if p := n.path; p != nil {
		p.change = p.from + length*p.step
		if err := p.set(p.factor + p.change); err != nil {
			return err
		}
	}
	return n.evaluate()
}

func (n *newton) findDirection(c *course, lagging bool, report *Iteration) error {
	if !n.tangentServes(c, lagging) {
		if err := n.assemble(report.Stiffening); err != nil {
			return err
		}
	}
	right := n.residual
	if lagging {
		right = n.unknowns
		n.linear.system.Matrix().MulVec(n.work, n.lag)
		clear(right)
		n.linear.reduce(right, n.work)
		setSum(right, n.residual, -1, right)
		if s := n.seepage; s != nil {
			s.AddSwelling(right[s.first:], n.lag)
		}
	}
	tolerance := n.forcing(c, lagging)
	if report.Stiffening > roughStiffening {
		tolerance = roughSolve
	}
	if n.path != nil && n.path.precise {
		tolerance = preciseSolve
	}
	if err := n.solve(n.unknowns, right, tolerance, report); err != nil {
		return err
	}
	n.linear.expand(n.direction, n.unknowns)
	if lagging {
		addScaled(n.direction, 1, n.lag)
	}
	if n.path != nil {
		return n.steer(n.path, tolerance, report)
	}
	return nil
}

// assemble fills the matrix with the tangent at the evaluated state.
func (n *newton) assemble(stiffening float64) error {
	if err := n.run.materialFailure(n.linear.assemble(stiffening, n.isLinear())); err != nil {
		return err
	}
	if n.follower != nil {
		n.follower.addTo(n.linear.system.Matrix(), n.target.pressures, n.increment)
	}
	return nil
}

// tangentServes reports whether the matrix need not be assembled again. Where
// mass outweighs stiffness an old tangent gains digits as fast as a new one.
func (n *newton) tangentServes(c *course, lagging bool) bool {
	if n.isLinear() {
		return n.linear.elastic
	}
	const fastFall = 0.02
	return n.inertia != nil && n.inertia.resolvesAll() && n.linear.holding && !lagging && !n.damping.on && c.last < fastFall*c.before
}

// solve accepts a linear solve that falls short, if it has made headway.
func (n *newton) solve(x, right []float64, tolerance float64, report *Iteration) error {
	result, err := n.linear.solve(n.run.ctx, x, right, tolerance)
	report.LinearIterations += result.Iterations
	n.run.count(0, result.Iterations, 0)
	n.run.result.Method, n.run.result.Preconditioner = n.linear.solver.Names(result)
	if err := n.run.ctx.Err(); err != nil {
		return err
	}
	if err == nil {
		return nil
	}
	n.damping.on = !n.isLinear()
	if result.Residual > 0.5 && n.size > n.Rounding().Noise {
		f := n.fail("%v", err)
		f.linear = true
		return f
	}
	return nil
}

// elasticResponse sets dst to the elastic displacement under a nodal force.
func (n *newton) elasticResponse(dst, force []float64) error {
	clear(n.increment)
	if _, err := n.run.forces(n.work, n.increment, 0); err != nil {
		return err
	}
	if err := n.run.materialFailure(n.linear.assemble(0, false)); err != nil {
		return err
	}
	clear(n.unknowns)
	n.linear.reduce(n.unknowns, force)
	err := n.solve(n.unknowns, n.unknowns, 1e-8, new(Iteration))
	n.linear.expand(dst, n.unknowns)
	return err
}

// forcing returns how far to solve: Eisenstat and Walker's second choice, and
// no further than the tolerance needs.
func (n *newton) forcing(c *course, lagging bool) float64 {
	const tightest = 1e-13
	if lagging {
		return 1e-4
	}
	enough := max(n.goal/n.size, tightest)
	if n.isLinear() {
		return min(0.9*enough, loosestSolve)
	}
	eta := 0.01
	if n.inertia != nil && n.inertia.resolvesAll() {
		return max(1e-4, min(0.5*enough, loosestSolve))
	}
	if !math.IsInf(c.before, 1) {
		fall := c.last / c.before
		eta = 0.5 * fall * fall
	}
	if eta < 30*enough {
		eta = 0
	}
	return min(max(eta, 0.5*enough), loosestSolve)
}
