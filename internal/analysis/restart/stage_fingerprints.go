package restart

import (
	"fmt"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/physics/dynamics"
	"example.com/fem/internal/physics/loads"
	"example.com/fem/internal/physics/poro"
	"example.com/fem/tensor"
)

// stageFingerprints returns those of a stage as far as so many steps, on the layout that it makes.
func stageFingerprints(m *model.Model, s *stage.Stage, l *model.Layout, velocities []dynamics.InitialVelocity, steps int) []checkpoint.Fingerprint {
	construction := checkpoint.NewFingerprinter("what it removes or adds")
	construction.Sets(m.Whole, s.Remove...)
	addAssignments(m, construction, s.Add)
	if _, ground := s.Procedure.(stage.Geostatic); ground { // stage.Start has taken a first one's own lists
		construction.Indices(l.Of)
		for _, material := range l.Materials {
			construction.Text(material.Description)
		}
	}
	addPlacedPc(m, construction, s, l)
	velocity := checkpoint.NewFingerprinter("its initial velocity")
	for i := 0; i < len(velocities) && s.Procedure.Inertial(); i++ {
		velocity.Indices(velocities[i].Nodes)
		for _, v := range velocities[i].Velocities {
			velocity.Sample(v[:]...)
		}
	}
	count := checkpoint.NewFingerprinter("its number of conditions")
	count.Numbers(float64(len(s.Conditions)))
	all := []checkpoint.Fingerprint{settingsFingerprint(m, s), construction.Fingerprint(), velocity.Fingerprint(), count.Fingerprint()}
	times := sampleTimes(s, steps)
	for i := range s.Conditions {
		all = append(all, conditionFingerprint(m, &s.Conditions[i], l, times))
	}
	return all
}

func addPlacedPc(m *model.Model, k *checkpoint.Fingerprinter, s *stage.Stage, l *model.Layout) {
	var probe assembly.Probe
	for _, a := range s.Add {
		elements, _ := m.Whole.Region(a.Region)
		for _, e := range elements {
			if a.Material.Pc == nil || l.Materials[l.Of[e]] != a.Material {
				continue
			}
			positions, _ := probe.Points(m.Whole, e)
			for _, x := range positions {
				pc, _ := a.Material.Pc(x)
				k.Sample(pc)
			}
		}
	}
}

func settingsFingerprint(m *model.Model, s *stage.Stage) checkpoint.Fingerprint {
	k := checkpoint.NewFingerprinter("its kind or settings")
	k.Text(s.Procedure.Name())
	k.Numbers(float64(s.Steps), s.Duration, s.Solver.Tolerance)
	k.Flag("at once", !s.Ramp.Or(true))
	k.Flag("reset", s.ResetDisplacement)
	k.Flag("undrained", s.Procedure.Drainage() == poro.Undrained)
	k.Setting("accuracy", *s.Solver.Accuracy-stage.DefaultAccuracy)
	k.Setting("growth", s.TimeSteps().Growth)
	if s.Solver.Method != nil {
		k.Text("method " + s.Solver.Method.String())
	}
	if s.Solver.Preconditioner != nil {
		k.Text("preconditioner " + s.Solver.Preconditioner.String())
	}
	if w := s.Water; w != nil {
		k.Numbers(w.Level, w.UnitWeight)
		k.Sets(m.Whole, w.Dry...)
	}
	s.Procedure.Fingerprint(k, m.Whole)
	return k.Fingerprint()
}

// sampleTimes returns the ends of so many steps: a function need not be valid beyond them.
func sampleTimes(s *stage.Stage, steps int) []float64 {
	if s.TimeSteps().Count == 0 {
		return []float64{s.Duration}
	}
	if s.Procedure.Inertial() {
		steps += 3 // the supports' differences look ahead
	}
	return s.TimeSteps().Ends(s.Duration, steps)
}

// sampleStride returns how many points lie between two that are read at one time. A
// function may cost more than the solve, so it gets a small part of the solver's calls again.
func sampleStride(points, times int) int {
	calls := points * times
	return min(1+calls/min(max(calls/16, 500), 10_000), points)
}

func conditionFingerprint(m *model.Model, c *bc.Condition, l *model.Layout, times []float64) checkpoint.Fingerprint {
	k := checkpoint.NewFingerprinter(c.String())
	k.Sets(m.Whole, c.Set)
	k.Text(fmt.Sprint(c.Axes, c.Ends))
	k.Flag("ramped", c.Ramp == bc.Ramped)
	k.Flag("at once", c.Ramp == bc.AtOnce)
	for _, v := range []bc.Value{c.Value, c.Vector[0], c.Vector[1], c.Vector[2]} {
		var points []tensor.Vec
		k.Text(v.String())
		switch v.String() {
		case "curve":
			points = make([]tensor.Vec, 1)
		case "function":
			points = loads.Points(m.Whole, l, c)
		}
		// Each time reads other points, and the last reads all.
		stride := sampleStride(len(points), len(times))
		for i := 0; i < len(times) && stride > 0; i++ {
			if i == len(times)-1 {
				stride = 1
			}
			for p := i % stride; p < len(points); p += stride {
				if value, err := v.At(points[p], times[i]); err == nil {
					k.Sample(value)
				}
			}
		}
	}
	return k.Fingerprint()
}
