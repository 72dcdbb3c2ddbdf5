package analysis

import (
	"fmt"

	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// stageMarks stands for a stage as far as so many steps, on the layout that it makes.
func (m *Model) stageMarks(stage *Stage, l *layout, launches []launch, steps int) []checkpoint.Mark {
	construction := checkpoint.NewMarker("what it removes or adds")
	construction.Sets(m.whole, stage.Remove...)
	m.markAssignments(construction, stage.Add)
	if _, ground := stage.Kind.(Geostatic); ground { // whose own lists a first one has used up
		construction.Indices(l.of)
		for _, material := range l.materials {
			construction.Text(material.Description)
		}
	}
	m.markAddedPc(construction, stage, l)
	velocity := checkpoint.NewMarker("its initial velocity")
	for i := 0; i < len(launches) && stage.Kind.manner().inertial; i++ {
		velocity.Indices(launches[i].nodes)
		for _, v := range launches[i].velocities {
			velocity.Sample(v[:]...)
		}
	}
	count := checkpoint.NewMarker("its number of conditions")
	count.Numbers(float64(len(stage.Conditions)))
	marks := []checkpoint.Mark{m.settingsMark(stage), construction.Mark(), velocity.Mark(), count.Mark()}
	times := sampleTimes(stage, steps)
	for i := range stage.Conditions {
		marks = append(marks, m.conditionMark(&stage.Conditions[i], l, times))
	}
	return marks
}

func (m *Model) markAddedPc(k *checkpoint.Marker, stage *Stage, l *layout) {
	var probe assembly.Probe
	for _, a := range stage.Add {
		elements, _ := m.whole.Region(a.Region)
		for _, e := range elements {
			if a.Material.Pc == nil || l.materials[l.of[e]] != a.Material {
				continue
			}
			positions, _ := probe.Points(m.whole, e)
			for _, x := range positions {
				pc, _ := a.Material.Pc(x)
				k.Sample(pc)
			}
		}
	}
}

func (m *Model) settingsMark(stage *Stage) checkpoint.Mark {
	k, how := checkpoint.NewMarker("its kind or settings"), stage.Kind.manner()
	k.Text(how.name)
	k.Numbers(float64(stage.Steps), stage.Duration, stage.Solver.Tolerance)
	k.Flag("at once", !stage.Ramp.Or(true))
	k.Flag("reset", stage.ResetDisplacement)
	k.Flag("undrained", how.drainage == sealed)
	k.Setting("accuracy", *stage.Solver.Accuracy-defaultAccuracy)
	k.Setting("growth", how.growth)
	if stage.Solver.Method != nil {
		k.Text("method " + stage.Solver.Method.String())
	}
	if stage.Solver.Preconditioner != nil {
		k.Text("preconditioner " + stage.Solver.Preconditioner.String())
	}
	if w := stage.Water; w != nil {
		k.Numbers(w.Level, w.UnitWeight)
		k.Sets(m.whole, w.Dry...)
	}
	switch kind := stage.Kind.(type) {
	case Geostatic:
		for _, ratio := range kind.K0 {
			k.Sets(m.whole, ratio.Region)
			k.Numbers(ratio.K0)
		}
	case Safety:
		k.Flag("davis", kind.Davis)
	case Dynamic:
		k.Setting("rho_inf", kind.RhoInf)
		k.Flag("lumped", kind.Lumped)
		k.Setting("mass", kind.MassDamping)
		k.Setting("stiffness", kind.StiffnessDamping)
	}
	return k.Mark()
}

// sampleTimes returns the ends of so many steps: a function need not be valid beyond them.
func sampleTimes(stage *Stage, steps int) []float64 {
	how := stage.Kind.manner()
	if how.openEnded {
		return []float64{stage.Duration}
	}
	if how.inertial {
		steps += 3 // the supports' differences look ahead
	}
	return stepEnds(stage, min(steps, stage.Steps))
}

// sampleStride returns how many points lie between two that are read at one time. A
// function may cost more than the solve, so it gets a small part of the solver's calls again.
func sampleStride(points, times int) int {
	calls := points * times
	return min(1+calls/min(max(calls/16, 500), 10_000), points)
}

func (m *Model) conditionMark(c *bc.Condition, l *layout, times []float64) checkpoint.Mark {
	k := checkpoint.NewMarker(c.String())
	k.Sets(m.whole, c.Set)
	k.Text(fmt.Sprint(c.Axes, c.Ends))
	k.Flag("ramped", c.Ramp == bc.Ramped)
	k.Flag("at once", c.Ramp == bc.AtOnce)
	for _, v := range []bc.Value{c.Value, c.Vector[0], c.Vector[1], c.Vector[2]} {
		var points []tensor.Vec
		switch k.Text(v.String()); v.String() {
		case "curve":
			points = make([]tensor.Vec, 1)
		case "function":
			points = m.pointsOf(c, l)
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
	return k.Mark()
}

// pointsOf returns where the solver reads a condition's functions. Elsewhere they may be singular.
func (m *Model) pointsOf(c *bc.Condition, l *layout) (points []tensor.Vec) {
	var walker geometry.Walker
	take := func(p *geometry.Point) { points = append(points, p.X) }
	switch kind, _ := m.whole.Kind(c.Set); {
	case c.Kind == bc.Force && kind == mesh.RegionSet:
		elements, _ := m.whole.Region(c.Set)
		for _, e := range elements {
			walker.Element(m.whole, e, take)
		}
	case c.Kind == bc.Displacement || c.Kind == bc.Drained || c.Kind == bc.Force && kind == mesh.NodeSet:
		nodes, _ := m.whole.NodeSet(c.Set)
		for _, n := range nodes {
			if l.hasNode(m.whole, n) {
				points = append(points, m.whole.Nodes()[n])
			}
		}
	default:
		faces, _ := m.whole.Faces(c.Set)
		for _, f := range faces {
			walker.Face(m.whole, f, take)
		}
	}
	return points
}
