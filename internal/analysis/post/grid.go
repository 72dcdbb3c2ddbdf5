package post

import (
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/io/vtk"
	"example.com/fem/tensor"
)

// nodalMap numbers the points of the result files: a node has one for each
// material that meets there, so that fields may jump between materials.
type nodalMap struct {
	body     *assembly.Body
	grid     vtk.Grid // without fields; never changed
	node     []int32  // by point
	material []int32  // by point
	elements []int32  // by point: how many share it
	first    []int    // by element: where its points begin in links
	links    []int32  // grid.Nodes, and then the halo's, with -1 for a point that is not in the grid
}

// newNodalMap covers this rank's own elements.
func newNodalMap(m *model.Model) *nodalMap {
	p := &nodalMap{body: m.Body, first: make([]int, len(m.Layout.Of))}
	points := newPointTable(m.Mesh)
	var labels []int32
	for _, own := range []bool{true, false} {
		p.grid.Nodes = p.links
		for e, i := range m.Layout.Of {
			if i == model.Absent || m.Part.Owns(int32(e)) != own {
				continue
			}
			kind, nodes := m.Mesh.Element(int32(e))
			number := points.find
			p.first[e] = len(p.links)
			if own {
				p.grid.Types, labels, number = append(p.grid.Types, kind), append(labels, i+1), points.add
			}
			for _, n := range nodes {
				p.links = append(p.links, number(n, i))
			}
		}
	}
	p.node, p.material, p.elements = points.node, points.material, make([]int32, len(points.node))
	for _, point := range p.links {
		if point >= 0 {
			p.elements[point]++
		}
	}
	p.grid.Points = make([]tensor.Vec, len(p.node))
	for point, n := range p.node {
		p.grid.Points[point] = m.Mesh.Nodes()[n]
	}
	p.grid.CellLabels = []vtk.Label{{Name: "material", Values: labels}}
	if !m.Part.IsWhole() {
		p.grid.CellLabels = append(p.grid.CellLabels, vtk.Label{Name: "rank", Values: slices.Repeat([]int32{int32(m.World.Rank())}, len(labels))})
	}
	return p
}

// Grid returns this rank's own elements with the named fields, or with all that it has for nil.
// The grid does not change as the model does.
func (v *View) Grid(names []string) (*vtk.Grid, error) {
	m := v.model
	chosen, err := v.chooseFields(names)
	if err != nil {
		return nil, err
	}
	if v.nodal == nil || v.nodal.body != m.Body {
		v.nodal = newNodalMap(m)
	}
	grid := v.nodal.grid
	var inside, stresses []gridField
	width := 0
	for _, f := range chosen {
		values := make([]float64, f.Components*len(grid.Points))
		grid.PointFields = append(grid.PointFields, vtk.Field{Name: f.Name, Components: f.Components, Values: values})
		switch {
		case f.atNodes != nil:
			for point, n := range v.nodal.node {
				f.atNodes(m, n, v.nodal.material[point], values[point*f.Components:])
			}
		case f.toNodes == critical:
			for point, n := range v.nodal.node {
				*(*tensor.Vec)(values[3*point:]) = bandNormalAt(m, n, v.nodal.material[point])
			}
		case v.admits(f):
			stresses = append(stresses, gridField{Field: f, values: values})
		default:
			inside, width = append(inside, gridField{f, values, width}), width+f.Components
		}
	}
	var all []float64
	if stresses != nil {
		all = make([]float64, recoveredSize*len(grid.Points))
		inside, width = append(inside, gridField{&recoveredField, all, width}), width+recoveredSize
	}
	if inside != nil {
		v.extrapolate(inside, width)
	}
	v.admitAll(stresses, all)
	return &grid, nil
}

// admitAll fills fields from the recovered stress at each of the grid's points.
func (v *View) admitAll(stresses []gridField, all []float64) {
	parallel.Range(len(all)/recoveredSize, 256, func(lo, hi int) {
		for point := lo; point < hi; point++ {
			r := (*recovered)(all[point*recoveredSize:])
			r.admit(v.model, v.nodal.material[point], v.nodal.node[point])
			for _, f := range stresses {
				copy(f.values[point*f.Components:], f.ofStress.in(r))
			}
		}
	})
}

// HasFields returns an error if the model lacks one of the fields.
func (v *View) HasFields(names []string) error {
	_, err := v.chooseFields(names)
	return err
}

func (v *View) chooseFields(names []string) (chosen []*Field, err error) {
	for _, name := range names {
		f, err := LookupField(name)
		if err == nil {
			err = f.check(v.model)
		}
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, f)
	}
	if names != nil {
		return chosen, nil
	}
	for i := range fields {
		if f := &fields[i]; f.byDefault == nil || f.byDefault(v) {
			chosen = append(chosen, f)
		}
	}
	return chosen, nil
}

// gridField is a field of the integration points on its way to the grid's.
type gridField struct {
	*Field
	values []float64
	column int
}

// extrapolate takes all the fields to the nodes in one product for each element.
func (v *View) extrapolate(inside []gridField, width int) {
	m := v.model
	type scratch struct {
		probe           assembly.Probe
		points, atNodes []float64
	}
	scratches := make([]scratch, parallel.Workers())
	for i := range scratches {
		scratches[i].points, scratches[i].atNodes = make([]float64, element.MaxPoints*width), make([]float64, element.MaxNodes*width)
	}
	m.Body.Each(func(id int, e int32) {
		w := &scratches[id]
		for _, f := range inside {
			f.atPoints(m, e, &w.probe, w.points[f.column:], width)
		}
		_, nodes := m.Mesh.Element(e)
		points := m.Body.Points(e)
		kernel.Product(len(nodes), width, points, model.Reference(m.Mesh, e).Extrapolate, points, 1, w.points, width, w.atNodes, width)
		for _, f := range inside {
			if f.toNodes == bounded {
				least, greatest := bounds(w.points[f.column:], points, width)
				for at := f.column; at < len(nodes)*width; at += width {
					w.atNodes[at] = min(max(w.atNodes[at], least), greatest)
				}
			}
		}
		for a, point := range v.nodal.links[v.nodal.first[e]:][:len(nodes)] {
			if point < 0 {
				continue
			}
			share := 1 / float64(v.nodal.elements[point])
			for _, f := range inside {
				sum := f.values[int(point)*f.Components:][:f.Components]
				for i, v := range w.atNodes[a*width+f.column:][:len(sum)] {
					sum[i] += share * v
				}
			}
		}
	})
	for _, f := range inside {
		for i := 0; f.notNegative && i < len(f.values); i++ {
			f.values[i] = max(f.values[i], 0)
		}
	}
}
