package analysis

import (
	"fmt"
	"math"
	"time"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/analysis/accuracy"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// errorControl estimates each increment's error of integrating in time.
//
// The laws give the error of each point's stress, and Darcy's law that of the water
// that has flowed. Both leave a residual, and one rough solve with the last tangent
// turns that into errors of displacement and pressure.
type errorControl struct {
	*stageRun
	accuracy.Control
	moved, drift []float64 // the displacement since the stage began, and the sum of its errors
	latest       []float64 // the displacement's error in the last estimate

	solved lastSolve

	history *strainHistory // nil unless the flow can localize

	traits  []constitutive.Traits // by material
	squares [3][]float64          // by element: of the stress's error, change and size
	workers []errorWorker
}

// lastSolve is what errorControl.latest stands for.
type lastSolve struct {
	residual, moved float64 // the norms of its residual and of its increment
	pausedAt        int     // no checkpoint holds it, so it lasts only until the next
	reuses          int     // that are left
}

const mostReuses = 3

type errorWorker struct {
	accuracy.Estimator
	assembly.Probe
	errors [element.MaxPoints]tensor.Sym
}

// newErrorControl returns nil unless the stage has an error to control.
func (r *stageRun) newErrorControl() *errorControl {
	how := r.stage.Kind.manner()
	if *r.stage.Solver.Accuracy == 0 || how.inertial || !r.newton.traits.Plastic && how.drainage != flowing {
		return nil
	}
	c := &errorControl{
		stageRun: r, Control: accuracy.NewControl(*r.stage.Solver.Accuracy, len(r.layout.materials)),
		moved: r.newVector(), drift: r.newVector(), latest: r.newVector(), workers: make([]errorWorker, parallel.Workers()),
	}
	c.Diffuses = how.drainage == flowing
	for i := range c.squares {
		c.squares[i] = make([]float64, len(r.layout.of))
	}
	if r.newton.traits.Plastic && r.mayLocalize() {
		c.history = r.newStrainHistory()
	}
	for _, material := range r.layout.materials {
		c.traits = append(c.traits, material.Law.Traits())
	}
	return c
}

// estimate fills in the norms of the increment that has just converged.
func (c *errorControl) estimate(e *accuracy.Estimate) error {
	n := c.newton
	e.Stresses = c.stressErrors(n.work, e.Share)
	right := n.unknowns
	clear(right)
	n.linear.reduce(right, n.work)
	if c.Diffuses {
		n.seepage.flowError(right, &e.Pressure)
	}
	setSum(n.work, c.moved, 1, n.increment)
	e.Displacement = accuracy.Field{Change: c.norm(n.increment), Size: c.norm(n.work)}
	switch residual := c.norm(right); {
	case residual <= n.goal: // which the tolerance allows, and is no error of time
		memory.Clear(c.latest)
		c.solved = lastSolve{}
	case !c.scalesLatest(*e, residual):
		if err := n.solveRoughly(right); err != nil {
			return err
		}
		n.linear.expand(c.latest, right)
		c.solved = lastSolve{residual, e.Displacement.Change, c.pausedAt, mostReuses}
		if c.Diffuses {
			e.Pressure.Error = n.seepage.pressureNorm(right)
		}
	}
	e.Displacement.Error = c.norm(c.latest)
	setSum(n.work, c.drift, 1, c.latest)
	e.Drift = c.norm(n.work)
	return nil
}

// scalesLatest spares the solve where whole steps are far within their allowance. It then
// scales the last error by the residual, and by the growth of the increment as the body softens.
func (c *errorControl) scalesLatest(e accuracy.Estimate, residual float64) bool {
	const margin = 5
	last := c.solved
	if last.reuses == 0 || last.pausedAt != c.pausedAt || !c.Steady || e.Part < 1 {
		return false
	}
	scale := residual / last.residual * max(e.Displacement.Change/last.moved, 1)
	e.Stresses, e.Displacement.Error = nil, margin*scale*c.norm(c.latest)
	if !(c.Ratio(e) <= 1) {
		return false
	}
	addScaled(c.latest, scale-1, c.latest)
	c.solved = lastSolve{residual, e.Displacement.Change, c.pausedAt, last.reuses - 1}
	return true
}

// accept enters the increment of the last estimate in the account.
func (c *errorControl) accept(e accuracy.Estimate) {
	c.Accept(e)
	c.history.remember(e.Share)
	addScaled(c.moved, 1, c.newton.increment)
	addScaled(c.drift, 1, c.latest)
}

// turn says that the next increment does not go on from the last. c may be nil.
func (c *errorControl) turn() {
	if c != nil && c.history != nil {
		c.history.length = 0
	}
}

// stressErrors sets residual to the nodal forces that the errors of the stresses leave out of balance.
func (c *errorControl) stressErrors(residual []float64, length float64) []accuracy.Field {
	defer timing.Forces.Since(time.Now())
	memory.Clear(residual)
	if !c.newton.traits.Plastic {
		return nil
	}
	c.body.Each(func(id int, e int32) {
		w, i := &c.workers[id], c.layout.of[e]
		var squares [3]float64
		errs, erred := w.errors[:c.body.Points(e)], false
		for q := range errs {
			prev, next := c.body.State(e, q), c.body.Trial(e, q)
			step := accuracy.Step{Prev: prev, Next: next, Time: c.newton.timeStep}
			c.history.recall(&step, e, q, length)
			found := w.Error(c.layout.materials[i].Law, c.traits[i], &step)
			errs[q], erred = found.Bent, erred || found.Bent != tensor.Sym{}
			before, after := *prev.Stress(), *next.Stress()
			change := after.Sub(before)
			squares[0] += max(found.Straight.Dot(found.Straight), found.Hardening*found.Hardening)
			if c.definition.Finite && next.PlasticStrain() != prev.PlasticStrain() {
				squares[0] += math.Pow(c.spinError(e, q), 2)
			}
			squares[1] += change.Dot(change)
			squares[2] += max(before.Dot(before), after.Dot(after))
		}
		for k := 0; k < len(squares) && c.part.Owns(e); k++ {
			c.squares[k][e] = squares[k]
		}
		if erred {
			c.subtractForces(residual, w, e, errs)
		}
	})
	sums := make([]float64, 3*len(c.traits))
	for k, squares := range c.squares {
		for e, square := range squares {
			if i := c.layout.of[e]; i != absent {
				sums[3*int(i)+k] += square
			}
		}
	}
	c.world.Reduce(sums, ranks.Add)
	fields := make([]accuracy.Field, len(c.traits))
	for i := range fields {
		fields[i] = accuracy.Field{Error: math.Sqrt(sums[3*i]), Change: math.Sqrt(sums[3*i+1]), Size: math.Sqrt(sums[3*i+2])}
	}
	return fields
}

// spinError estimates the error of a stress whose material turns as it flows, as in simple shear:
// the step takes the flow along the axes of its whole stretch, which lag those of its last rate.
func (c *errorControl) spinError(e int32, q int) float64 {
	before, _ := c.body.Deformation(e, q)
	after, back := c.body.PushForward(e, q), before.T()
	turn := after.Mul(&back)
	angle := math.Sqrt(max(3-turn[0][0]-turn[1][1]-turn[2][2], 0))
	prev, next := c.body.State(e, q), c.body.Trial(e, q)
	return 0.25 * next.Stress().Dev().Norm() * min(angle, next.PlasticStrain().Sub(prev.PlasticStrain()).Norm())
}

// subtractForces takes ∫ Bᵀσ dV off dst. At finite strain it follows the element's rotation, but not its stretch.
func (c *errorControl) subtractForces(dst []float64, w *errorWorker, e int32, stresses []tensor.Sym) {
	kind, nodes := c.mesh.Element(e)
	gradients, volumes := w.Gradients(c.mesh, e)
	if kind == mesh.Hex8 { // which resists only its mean pressure
		mean := 0.0
		for _, stress := range stresses {
			mean += stress.Trace() / float64(3*len(stresses))
		}
		for q := range stresses {
			stresses[q] = stresses[q].Dev().Add(tensor.Sym{mean, mean, mean})
		}
	}
	for q, stress := range stresses {
		traction := stress.Scale(volumes[q]).Mat()
		if c.definition.Finite {
			rotation, _ := c.body.Deformation(e, q)
			traction = rotation.Mul(&traction)
		}
		for a, node := range nodes {
			at := (*tensor.Vec)(dst[3*node:])
			*at = at.Sub(traction.MulVec(gradients[q*len(nodes)+a]))
		}
	}
}

// warnIfInaccurate tells of errors that smaller increments did not cure.
func (c *errorControl) warnIfInaccurate() {
	const slack = 3 // the estimate itself is good to a factor of about two
	if c.Error() > slack*c.Accuracy {
		c.warnOnce(c.stage.Origin, fmt.Sprintf("stage %q: the displacement's error from the size of the increments is about %.3g%% of its change, "+
			"and smaller ones did not bring it to the accuracy of %g%%; the body may be at its limit, or its flow may not be unique, "+
			"so compare a run with more steps", c.stage.Name, 100*c.Error(), 100*c.Accuracy))
	}
}

// solveRoughly overwrites a residual with its correction, to a digit or so, by the tangent of
// the increment that has just converged. It gives zero where the tangent is too near singular.
func (n *newton) solveRoughly(x []float64) error {
	const tolerance = 0.1
	if n.iterations == 0 {
		if err := n.assemble(leastOnPath); err != nil {
			return err
		}
	}
	result, err := n.linear.solve(n.run.ctx, x, x, tolerance)
	n.run.count(0, result.Iterations, 0)
	if err != nil && result.Residual > 0.5 {
		clear(x)
	}
	return n.run.ctx.Err()
}
