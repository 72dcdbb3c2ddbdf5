package loads

import (
	"example.com/fem/bc"
	"example.com/fem/internal/discrete/geometry"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Points returns where the solver reads a condition's functions, on a layout of the whole mesh. Elsewhere they may be singular.
func Points(m *mesh.Mesh, l *model.Layout, c *bc.Condition) (points []tensor.Vec) {
	var walker geometry.Walker
	take := func(p *geometry.Point) { points = append(points, p.X) }
	switch kind, _ := m.Kind(c.Set); {
	case c.Kind == bc.Force && kind == mesh.RegionSet:
		elements, _ := m.Region(c.Set)
		for _, e := range elements {
			walker.Element(m, e, take)
		}
	case c.Kind == bc.Displacement || c.Kind == bc.Drained || c.Kind == bc.Force && kind == mesh.NodeSet:
		nodes, _ := m.NodeSet(c.Set)
		for _, n := range nodes {
			if l.HasNode(m, n) {
				points = append(points, m.Nodes()[n])
			}
		}
	default:
		faces, _ := m.Faces(c.Set)
		for _, f := range faces {
			walker.Face(m, f, take)
		}
	}
	return points
}
