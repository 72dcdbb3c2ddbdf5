package dynamics

import (
	"slices"

	"example.com/fem/assembly"
	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

// dampers is C: Rayleigh's two terms, and the absorbing boundaries.
type dampers struct {
	mass   *assembly.Mass
	ofMass float64
	matrix *linsolve.Matrix // all but the multiple of the mass, or nil
	rows   []int            // those of it that are not zero; nil if it has the stiffness in it
	work   []float64
}

func newDampers(m *model.Model, d Settings, mass *assembly.Mass) (c dampers, err error) {
	c = dampers{mass: mass, ofMass: d.MassDamping}
	faces := m.Part.Faces(d.Absorbing)
	switch {
	case d.StiffnessDamping != 0:
		elastic, err := assembly.NewSystem(m.Body)
		if err != nil {
			return c, err
		}
		c.matrix, c.work = elastic.Matrix(), m.Space.NewVector()
		values := c.matrix.Values()
		for i := range values {
			values[i] *= d.StiffnessDamping
		}
		m.Body.AddDashpots(c.matrix, faces)
	case d.Absorbing != nil:
		c.matrix, err = m.Body.NewMatrix()
		if err != nil {
			return c, err
		}
		m.Body.AddDashpots(c.matrix, faces)
		for row := range m.Mesh.Nodes() {
			if _, blocks := c.matrix.Row(row); slices.ContainsFunc(blocks, func(v float64) bool { return v != 0 }) {
				c.rows = append(c.rows, row)
			}
		}
	}
	return c, nil
}

func (c *dampers) act() bool { return c.ofMass != 0 || c.matrix != nil }

// force sets dst to C v.
func (c *dampers) force(dst, v []float64) {
	if c.ofMass == 0 {
		memory.Clear(dst)
	} else {
		c.mass.MulVec(dst, v)
		for i := range dst {
			dst[i] *= c.ofMass
		}
	}
	if c.work != nil {
		c.matrix.MulVec(c.work, v)
		vector.AddScaled(dst, 1, c.work)
	}
	for _, row := range c.rows {
		columns, blocks := c.matrix.Row(row)
		for at, column := range columns {
			for i := range 3 {
				dst[3*row+i] += tensor.Vec(blocks[9*at+3*i:]).Dot(tensor.Vec(v[3*column:]))
			}
		}
	}
}

// addTo adds a multiple of C to a tangent.
func (c *dampers) addTo(tangent *linsolve.Matrix, multiple float64) {
	if c.ofMass != 0 {
		c.mass.AddTo(tangent, multiple*c.ofMass)
	}
	if c.matrix != nil {
		vector.AddScaled(tangent.Values(), multiple, c.matrix.Values())
	}
}
