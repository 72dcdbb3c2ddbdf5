package solids

import (
	"math"
	"time"

	"example.com/fem/assembly"
	"example.com/fem/constitutive"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/discrete/accuracy"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// StressErrors estimates the error of each point's stress in the increment from the committed states to the trial ones.
type StressErrors struct {
	model   *model.Model
	inexact bool                  // some law flows, or depends on the rate
	history *strainHistory        // nil unless the flow can localize
	traits  []constitutive.Traits // by material
	squares [3][]float64          // by element: of the stress's error, change and size
	workers []errorWorker
}

// NewStressErrors returns the estimator for one stage.
func NewStressErrors(m *model.Model) *StressErrors {
	traits := m.Layout.Traits()
	c := &StressErrors{model: m, inexact: traits.Plastic || traits.RateDependent, workers: make([]errorWorker, parallel.Workers())}
	for i := range c.squares {
		c.squares[i] = make([]float64, len(m.Layout.Of))
	}
	if traits.Plastic && MayLocalize(m) {
		c.history = newStrainHistory(m)
	}
	for _, material := range m.Layout.Materials {
		c.traits = append(c.traits, material.Law.Traits())
	}
	return c
}

// Remember takes the increment, of a length, as the one that the next goes on from. It must come before the commit.
func (c *StressErrors) Remember(length float64) { c.history.remember(length) }

// Forget says that the next increment does not go on from the last.
func (c *StressErrors) Forget() {
	if c.history != nil {
		c.history.length = 0
	}
}

// Serialise covers the last increment.
func (c *StressErrors) Serialise(a dof.Archive) {
	if h := c.history; h != nil {
		a.Numbers("accuracy.length", &h.length)
		a.Spread("accuracy.strains", h.strains, c.model.OverPoints(func(int32) int { return 6 }))
	}
}

type errorWorker struct {
	accuracy.Estimator
	assembly.Probe
	errors [element.MaxPoints]tensor.Sym
}

// Estimate returns the norms by material, and sets residual to the nodal forces that the errors leave out of balance.
// length is that of the increment, as a part of the stage.
func (c *StressErrors) Estimate(residual []float64, length, timeStep float64) []accuracy.Field {
	defer timing.Forces.Since(time.Now())
	memory.Clear(residual)
	if !c.inexact {
		return nil
	}
	c.model.Body.Each(func(id int, e int32) {
		w, i := &c.workers[id], c.model.Layout.Of[e]
		var squares [3]float64
		errs, erred := w.errors[:c.model.Body.Points(e)], false
		for q := range errs {
			prev, next := c.model.Body.State(e, q), c.model.Body.Trial(e, q)
			step := accuracy.Step{Prev: prev, Next: next, Time: timeStep}
			c.history.recall(&step, e, q, length)
			found := w.Error(c.model.Layout.Materials[i].Law, c.traits[i], &step)
			errs[q], erred = found.Bent, erred || found.Bent != tensor.Sym{}
			before, after := *prev.Stress(), *next.Stress()
			change := after.Sub(before)
			squares[0] += max(found.Straight.Dot(found.Straight), found.Hardening*found.Hardening)
			if c.model.Definition.Finite && next.PlasticStrain() != prev.PlasticStrain() {
				squares[0] += math.Pow(c.spinError(e, q), 2)
			}
			squares[1] += change.Dot(change)
			squares[2] += max(before.Dot(before), after.Dot(after))
		}
		for k := 0; k < len(squares) && c.model.Part.Owns(e); k++ {
			c.squares[k][e] = squares[k]
		}
		if erred {
			c.subtractForces(residual, w, e, errs)
		}
	})
	sums := make([]float64, 3*len(c.traits))
	for k, squares := range c.squares {
		for e, square := range squares {
			if i := c.model.Layout.Of[e]; i != model.Absent {
				sums[3*int(i)+k] += square
			}
		}
	}
	c.model.World.Reduce(sums, ranks.Add)
	fields := make([]accuracy.Field, len(c.traits))
	for i := range fields {
		fields[i] = accuracy.Field{Error: math.Sqrt(sums[3*i]), Change: math.Sqrt(sums[3*i+1]), Size: math.Sqrt(sums[3*i+2])}
	}
	return fields
}

// spinError estimates the error of a stress whose material turns as it flows, as in simple shear:
// the step takes the flow along the axes of its whole stretch, which lag those of its last rate.
func (c *StressErrors) spinError(e int32, q int) float64 {
	before, _ := c.model.Body.Deformation(e, q)
	after, back := c.model.Body.PushForward(e, q), before.T()
	turn := after.Mul(&back)
	angle := math.Sqrt(max(3-turn[0][0]-turn[1][1]-turn[2][2], 0))
	prev, next := c.model.Body.State(e, q), c.model.Body.Trial(e, q)
	return 0.25 * next.Stress().Dev().Norm() * min(angle, next.PlasticStrain().Sub(prev.PlasticStrain()).Norm())
}

// subtractForces takes ∫ Bᵀσ dV off dst. At finite strain it follows the element's rotation, but not its stretch.
func (c *StressErrors) subtractForces(dst []float64, w *errorWorker, e int32, stresses []tensor.Sym) {
	kind, nodes := c.model.Mesh.Element(e)
	gradients, volumes := w.Gradients(c.model.Mesh, e)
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
		if c.model.Definition.Finite {
			rotation, _ := c.model.Body.Deformation(e, q)
			traction = rotation.Mul(&traction)
		}
		for a, node := range nodes {
			at := (*tensor.Vec)(dst[3*node:])
			*at = at.Sub(traction.MulVec(gradients[q*len(nodes)+a]))
		}
	}
}
