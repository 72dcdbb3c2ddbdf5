package stage

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/fem/constitutive"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/physics/loads"
	"example.com/fem/internal/physics/poro"
	"example.com/fem/mesh"
)

// Safety finds the factor by which strength must fall for a mechanism to form.
//
// The factor is an unknown, and steps are measured by movement, so the answer is
// where the curve of factor against movement levels off. No failure to converge
// has a part in it.
type Safety struct {
	quasiStatic
	Davis bool
}

// Factors are sought between these.
const leastSafety, mostSafety = 1.0 / 64, 100

// Name implements Procedure.
func (Safety) Name() string { return "safety" }

// Drainage implements Procedure.
func (Safety) Drainage() poro.Drainage { return poro.Frozen }

// Postpones implements Procedure.
func (Safety) Postpones() bool { return true }

// Fingerprint implements Procedure.
func (s Safety) Fingerprint(k *checkpoint.Fingerprinter, _ *mesh.Mesh) { k.Flag("davis", s.Davis) }

func (Safety) timeSteps(int) TimeSteps { return TimeSteps{} }

func (Safety) refuseFinite() error { return notAtFiniteStrain("model:safety") }

func (s Safety) check(_ *model.Model, l *model.Layout, _ bool) error {
	if !l.Traits().Plastic {
		return errors.New("every material is elastic, so there is no strength to reduce")
	}
	_, err := s.laws(l, 1)
	return cmp.Or(err, diagnose.CheckLimitLaws(l))
}

// laws returns the materials' at a factor.
func (s Safety) laws(l *model.Layout, factor float64) ([]constitutive.Material, error) {
	laws := l.Laws()
	for i := range laws {
		law, err := constitutive.Reduced(laws[i], constitutive.Reduction{Factor: factor, Davis: s.Davis})
		if err == nil {
			laws[i] = law
		} else if l.Used[i] {
			return nil, fmt.Errorf("region %q: %w", l.Regions[i], err)
		}
	}
	return laws, nil
}

// strengthReduction is a safety stage on its way.
type strengthReduction struct {
	limitRun
	settings Safety
	before   model.Snapshot // the state as the stage began
	load     loads.State    // the load that it is in equilibrium with

	elastic         float64 // the norm of the displacement that the stresses stand for
	elasticMovement float64 // its largest entry
}

func (s Safety) run(r *run) error {
	m := r.model
	r.loadPart, r.trial, r.postponed = new(1.0), true, true
	laws, err := s.laws(&m.Layout, 1)
	if err != nil {
		return r.stage.Blame(err)
	}
	if err := r.compose(laws); err != nil {
		return err
	}
	copy(m.Now.External, r.loading.Reached.External())
	reduction := &strengthReduction{
		limitRun: limitRun{run: r, noun: "factor of safety"}, settings: s, before: m.Snapshot(), load: r.loading.Reached.Clone(),
	}
	reduction.procedure = reduction
	err = reduction.findFactor()
	if err == nil {
		m.ShowMotion(reduction.path.Last)
		err = m.World.Agree(r.runner.observer.Mechanism(*r.result))
	}
	reduction.putBack()
	if err == nil && (r.stage.Constructs() || r.stage.Water != nil) {
		err = reduction.construct()
	}
	m.Now.Water = r.water.TableAt(1)
	if err != nil {
		return err
	}
	r.reach(1)
	return r.record(false)
}

// putBack returns to the state and the load with which the stage began.
func (s *strengthReduction) putBack() {
	s.run.model.Restore(s.before)
	s.run.loading.Reached.Set(s.load)
	s.run.extrapolation.Forget()
}

func (s *strengthReduction) finalLoad() (loads.State, error) {
	end := s.run.loading.NewState()
	return end, s.run.loading.At(end, 1, 0)
}

// construct takes the body through the stage on its own strength, as a static stage would:
// the state before does not fit a body or a water table that has changed.
func (s *strengthReduction) construct() error {
	r := s.run
	if r.result.SafetyFactor > 1 {
		end, err := s.finalLoad()
		if err != nil {
			return err
		}
		r.trial = false
		if _, err := r.moveTo(end, nonlinear.SmallestIncrement, r.errorControl(1, false)...); !nonlinear.IsFailure(err) {
			r.postponed = false
			return err
		}
		s.putBack()
	}
	r.warn("on its own strength the body has no equilibrium after this stage's remove, add or water, " +
		"so the stresses are those before it, and the next stage applies the change; give that stage the support that the body needs")
	return nil
}

func (s *strengthReduction) findFactor() error {
	r, m := s.run, s.run.model
	factor, err := s.stand()
	if err != nil {
		return r.stoppedAt(err, fmt.Sprintf("the body does not stand even at %g times its strength", 1/factor))
	}
	s.path = nonlinear.NewArcLength(r.newton, s, factor)
	elastic, err := s.elasticResponse(m.Now.Internal)
	if err != nil {
		return r.stopped(err)
	}
	stiffest := m.World.Max(vector.Largest(r.matrix.Scale()[:m.Part.Owned]))
	s.elastic, s.elasticMovement = max(m.Space.Norm(elastic), 1e-3*m.Now.LargestForce/stiffest), m.Space.Largest(elastic)
	r.runner.observer.Traced(s.start(mostSafety))
	r.result.SafetyFactor, err = s.find()
	return err
}

// stand brings the body to the stage's loads, on a strength that can carry them.
func (s *strengthReduction) stand() (factor float64, err error) {
	r := s.run
	end, err := s.finalLoad()
	if err != nil {
		return 1, err
	}
	carried, err := s.carries(end)
	if err != nil {
		return 1, err
	}
	factor, smallest := 0.5, 0.2
	if carried {
		factor, smallest = 1, 1 // no load changes, so a smaller step would be the same step
	}
	for ; ; factor /= 2 {
		err = s.Set(factor)
		if err == nil {
			_, err = r.moveTo(end, smallest)
		}
		if !nonlinear.IsFailure(err) || factor <= leastSafety {
			r.loading.Target.Set(r.loading.Reached)
			return factor, err
		}
		s.putBack()
	}
}

// carries reports whether the body is already in equilibrium under a load.
func (s *strengthReduction) carries(load loads.State) (bool, error) {
	r := s.run
	r.loading.Target.Set(load)
	residual, err := r.system.ResidualAtRest()
	return r.model.Space.Largest(load.Motion()) == 0 && residual.Norm <= 2*r.stage.Solver.Tolerance*residual.Reference+r.leftover, err
}

// Set implements nonlinear.Parameter.
func (s *strengthReduction) Set(factor float64) error {
	m := s.run.model
	laws, err := s.settings.laws(&m.Layout, factor)
	if err != nil {
		return &nonlinear.Failure{Reason: nonlinear.Undefined, Err: fmt.Errorf("a factor of %.4g made a material impossible, in %w", factor, err)}
	}
	return m.Body.Substitute(laws)
}

// Slope implements nonlinear.Parameter by a finite difference, whose error only slows Newton's last digits.
func (s *strengthReduction) Slope(dst []float64, factor float64) error {
	step := 1e-7 * factor
	if err := s.Set(factor + step); err != nil {
		return err
	}
	return s.run.solids.ForceSlope(dst, s.run.system.Increment(), step)
}

// Aim implements nonlinear.LimitProblem.
func (s *strengthReduction) Aim() {
	p, space := s.path, s.run.model.Space
	multiple := 1.0 // the step's length over that of the path so far
	if p.LastChange > 0.02*p.Factor && s.run.newton.Iterations() <= 12 {
		multiple = 2 // the mechanism is still far off
	}
	p.Rise, p.Length, p.Normal = 0.2*p.Factor, max(0.05*s.elastic, multiple*s.search.Curve.Reach()), nil
	if p.Last != nil && space.Norm(p.Last) > 1e-6*s.elastic {
		p.Normal = space.NewVector()
		vector.AddScaled(p.Normal, 1/space.Norm(p.Last), p.Last)
	}
}

// Distance implements nonlinear.LimitProblem.
func (s *strengthReduction) Distance() float64 {
	return s.run.model.Space.Norm(s.run.newton.Increment())
}

// Precision implements nonlinear.LimitProblem.
func (*strengthReduction) Precision(factor float64) float64 { return 0.004 * min(factor, 1) }

// Report implements nonlinear.LimitProblem.
func (s *strengthReduction) Report(bool) error {
	result := s.run.result
	result.Progress = pathProgress(4 * len(s.search.Curve.Along))
	s.run.runner.observer.Traced(result.Curve[len(result.Curve)-1])
	return nil
}

func (s *strengthReduction) elasticPart() (distance, movement float64) {
	return s.elastic, s.elasticMovement
}

// Serialise implements dof.Serialiser.
func (s *strengthReduction) Serialise(a dof.Archive) {
	s.serialise(a)
	a.Numbers("safety", &s.search.Scale, &s.search.Hidden, &s.elastic)
}
