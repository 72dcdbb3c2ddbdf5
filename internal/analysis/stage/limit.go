package stage

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/constitutive"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/discrete/accuracy"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/nonlinear/limit"
	"example.com/fem/internal/physics/solids"
	"example.com/fem/tensor"
)

// limitProcedure is what collapse and safety each bring to the search for a limit.
type limitProcedure interface {
	nonlinear.LimitProblem
	dof.Serialiser
	// elasticPart returns the distance along the path and the largest movement that the elastic displacement stands for.
	elasticPart() (distance, movement float64)
}

// limitRun is what they share.
type limitRun struct {
	run       *run
	procedure limitProcedure
	noun      string // what messages call the factor
	path      *nonlinear.ArcLength
	search    *nonlinear.LimitSearch
	origin    []float64 // the displacement at the path's first point
}

// start makes the model's state the first point of the path. The search gives up at a bound on the factor.
func (l *limitRun) start(bound float64) PathPoint {
	r, finite := l.run, l.run.model.Definition.Finite
	l.origin = slices.Clone(r.model.Now.Displacement)
	l.search = nonlinear.NewLimitSearch(l.path, l.procedure, nonlinear.LimitSettings{
		MayPeak: r.traits.Softens || finite, MayBranch: finite, Conservative: r.traits.Symmetric, Bound: bound,
	})
	return l.notePoint()
}

// find follows the path to its limit, and gives the stage its bracket and its caveats.
func (l *limitRun) find() (factor float64, err error) {
	r := l.run
	if err := r.rejoin(l.procedure); err != nil {
		return 0, err
	}
	switch err := l.search.Run(); {
	case errors.Is(err, nonlinear.ErrNoLimit):
		return 0, l.noLimit()
	case err != nil:
		return 0, r.stoppedAt(err, fmt.Sprintf("the body stands at a %s of %.5g, but no mechanism has formed, so that is only a lower bound",
			l.noun, l.search.Curve.Highest()))
	}
	found := l.search.Limit()
	r.result.Bracket, r.result.Caveats = found.Bracket, found.Caveats
	r.stage.label().WarnOfLimit(r.model, l.noun, found, l.search.Point)
	return found.Factor, l.procedure.Report(true)
}

// noLimit is the failure of a path whose factor goes on rising.
func (l *limitRun) noLimit() error {
	r := l.run
	r.result.Caveats.Hardens = l.search.Limit().Caveats.Hardens
	advice := "The supports may confine the body so that it cannot fail, or its elements may lock; use quadratic ones."
	if r.result.Caveats.Hardens {
		advice = "The material that flows is still hardening. One that hardens without end has no limit; let its curve level off."
	}
	return &diagnose.NotConverged{
		Origin: r.stage.Origin, Stage: r.stage.Name, Step: r.result.Steps + 1, Progress: r.result.Progress,
		Reached: fmt.Sprintf("the %s is %.5g and still rising", l.noun, l.search.Curve.Highest()),
		Cause:   "equilibrium was found, but no mechanism has formed", Advice: []string{advice},
	}
}

// notePoint adds the model's state to the stage's curve.
func (l *limitRun) notePoint() PathPoint {
	m := l.run.model
	point := PathPoint{Factor: l.path.Factor, Movement: m.Space.MaxOverNodes(func(n int32) float64 {
		return tensor.Vec(m.Now.Displacement[3*n:]).Sub(tensor.Vec(l.origin[3*n:])).Norm()
	})}
	l.run.result.Curve = append(l.run.result.Curve, point)
	return point
}

// elasticResponse returns the elastic displacement under a nodal force.
func (l *limitRun) elasticResponse(force []float64) ([]float64, error) {
	r := l.run
	if err := r.system.LinearizeAtRest(); err != nil {
		return nil, err
	}
	response := r.model.Space.NewVector()
	return response, r.newton.Respond(response, force)
}

// Begin implements nonlinear.Parameter.
func (l *limitRun) Begin() error { return l.run.system.Begin(l.run.result.Progress, l.run.relaxed()) }

// MayHaveStiffened implements nonlinear.Parameter. At finite strain a change of shape can
// make the body stiffer, while a snap-back begins where a material softens.
//
// At small strain a body in which nothing flows has no falling path, whatever a rough solve suggests.
// If it can soften, though, such an iterate may be one that has overshot a snap-back.
func (l *limitRun) MayHaveStiffened() bool {
	m := l.run.model
	flows := func(_ constitutive.Material, prev, next constitutive.State) bool {
		return next.PlasticStrain() != prev.PlasticStrain()
	}
	if !m.Definition.Finite {
		return !l.run.traits.Softens && !m.AnyPoint(flows)
	}
	softens := func(law constitutive.Material, prev, next constitutive.State) bool {
		return law.Traits().Softens && flows(law, prev, next)
	}
	return !l.run.traits.Softens || !m.AnyPoint(softens)
}

// Commit implements nonlinear.LimitProblem.
func (l *limitRun) Commit() limit.Point {
	r := l.run
	point := limit.Point{Factor: l.path.Factor, Flow: solids.MeasureFlow(r.model)}
	r.commit(pathProgress(r.result.Steps + 1))
	r.loading.Target.Set(r.loading.Reached)
	point.Movement = l.notePoint().Movement
	point.Elastic, point.ElasticMovement = l.procedure.elasticPart()
	return point
}

// LastMovement implements nonlinear.LimitProblem.
func (l *limitRun) LastMovement() float64 {
	curve := l.run.result.Curve
	return curve[len(curve)-1].Movement - curve[len(curve)-2].Movement
}

// Pause implements nonlinear.LimitProblem.
func (l *limitRun) Pause() error { return l.run.pause(l.procedure) }

// Scatter implements nonlinear.LimitProblem, alike on any number of ranks.
func (l *limitRun) Scatter(dst []float64) {
	for i := range dst {
		whole := int(l.run.model.Space.Global(dof.Local(i)))
		dst[i] = accuracy.Scattered(whole*whole%1_000_003) - 0.5
	}
}

// Bifurcated implements nonlinear.LimitProblem.
func (l *limitRun) Bifurcated(factor float64) {
	l.run.warn("at a load factor of %.4g the body can buckle, and the path goes on in an unstable "+
		"equilibrium, so a higher factor is unsafe; give the body an imperfection, or a small load in the direction of buckling", factor)
}

func (l *limitRun) serialise(a dof.Archive) {
	l.search.Serialise(a)
	a.Vector("origin", l.origin)
}

// pathProgress stands for the part done of a path whose length is not known.
func pathProgress(points int) float64 { return float64(points) / float64(points+20) }
