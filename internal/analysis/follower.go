package analysis

import (
	"example.com/fem/assembly"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
)

// follower is the change that pressures make by following their faces.
type follower struct {
	finite.Follower
	body   *assembly.Body
	change []float64
	points []int // the part's, among those of all the pressed faces
	own    []float64
}

// newFollower returns nil if no pressure follows.
func (r *stageRun) newFollower() *follower {
	pressed := r.loading.pressed
	if pressed == nil {
		return nil
	}
	f := &follower{Follower: finite.Follower{Mesh: r.mesh, Faces: r.part.Faces(pressed)}, body: r.body, change: r.newVector()}
	next := 0
	for _, face := range pressed {
		for range facePoints(r.whole, face) {
			if r.part.Element(face.Element) != partition.None {
				f.points = append(f.points, next)
			}
			next++
		}
	}
	f.own = make([]float64, len(f.points))
	return f
}

func facePoints(m *mesh.Mesh, f mesh.Face) int {
	kind, _ := m.Element(f.Element)
	return kind.Shape().Sides[f.Side].Facet.Rule.Points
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

func (f *follower) addTo(tangent *linsolve.Matrix, pressures, increment []float64) {
	f.AddTangent(tangent, f.pick(pressures), f.body.Moved(), increment)
}
