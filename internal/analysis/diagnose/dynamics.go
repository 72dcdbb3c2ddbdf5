package diagnose

import (
	"math"

	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// WarnOfDroppedSupport finds an absorbing boundary that has taken the place of a loaded support.
// jump is the force that acts at once as the stage begins.
func (s Stage) WarnOfDroppedSupport(m *model.Model, absorbing []mesh.Face, jump []float64) {
	var walker geometry.Walker
	dropped := 0.0
	for _, f := range m.Part.Faces(absorbing) {
		walker.Face(m.Mesh, f, func(p *geometry.Point) {
			for _, n := range p.Nodes {
				if int(n) < m.Part.Owned {
					dropped = max(dropped, -tensor.Vec(m.Now.Reaction[3*n:]).Dot(tensor.Vec(jump[3*n:])))
				}
			}
		})
	}
	if m.Now.Inertial == nil && math.Sqrt(m.World.Max(dropped)) > 0.01*m.Space.Largest(m.Now.Reaction) {
		s.Warn(m, "an absorbing boundary carries no static load, so the support released there "+
			"starts a wave; put its reaction back with bc.pressure or bc.traction")
	}
}

// MonitorEnergy returns a function that warns if the stage has made energy since,
// as the trapezoidal rule does when a step turns a stiff body far.
func (s Stage) MonitorEnergy(m *model.Model) (end func()) {
	if !m.Definition.Finite || m.Layout.Traits().VariableModuli {
		return func() {}
	}
	// The elastic energy that the work of the stresses does not account for.
	spurious := func() float64 { return m.ElasticEnergy() - m.Now.Work.Internal }
	before := spurious()
	return func() {
		kinetic, err := m.KineticEnergy()
		if share := (spurious() - before) / (kinetic + m.ElasticEnergy()); err == nil && share > 0.02 && kinetic > 0 {
			s.Warn(m, "the time steps made %.2g%% of the body's energy; it turns or stretches too far in each, so take more steps", 100*share)
		}
	}
}
