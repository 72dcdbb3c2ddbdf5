package loads

import (
	"example.com/fem/assembly"
	"example.com/fem/bc"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/physics/finite"
)

// follower is the change that pressures make by following their faces.
type follower struct {
	finite.Follower
	body        *assembly.Body
	wholePoints int   // on all the pressed faces; 0 if no pressure follows
	points      []int // the part's, among those
	own         []float64
	change      []float64
}

func newFollower(m *model.Model, schedule *bc.Schedule) *follower {
	if !m.Definition.Finite {
		return &follower{}
	}
	pressed := schedule.Pressed()
	f := &follower{Follower: finite.Follower{Mesh: m.Mesh, Faces: m.Part.Faces(pressed)}, body: m.Body, change: m.Space.NewVector()}
	for _, face := range pressed {
		kind, _ := m.Whole.Element(face.Element)
		for range kind.Shape().Sides[face.Side].Facet.Rule.Points {
			if m.Part.Element(face.Element) != partition.None {
				f.points = append(f.points, f.wholePoints)
			}
			f.wholePoints++
		}
	}
	f.own = make([]float64, len(f.points))
	return f
}

// pick returns the part's pressures.
func (f *follower) pick(pressures []float64) []float64 {
	for i, point := range f.points {
		f.own[i] = pressures[point]
	}
	return f.own
}

func (f *follower) evaluate(pressures, increment []float64) []float64 {
	memory.Clear(f.change)
	f.AddChange(f.change, f.pick(pressures), f.body.Moved(), increment)
	return f.change
}
