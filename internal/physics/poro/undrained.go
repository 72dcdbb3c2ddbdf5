package poro

import (
	"math"

	"example.com/fem/internal/mpi/ranks"
)

// undrainedComponent is connected porous ground that no drain reaches, whose water is constant.
//
// In a long step the scaling of the equations would hide a loss of that water
// behind the flows, which cancel in the sum. So the sum, which is the residual's
// part along uniform, is taken without them, and magnified to its size in an undrained step.
type undrainedComponent struct {
	component
	uniform        []float64 // by row: the unknowns of a uniform pressure, of unit norm over all ranks
	length         float64   // their norm at unit pressure
	magnification  float64
	incompressible bool // it has no storage
}

func (t *step) findUndrained(stiffness []float64) {
	// Places among a component's sums.
	const drains, flowing, sealed, storage, width = 0, 1, 2, 3, 4
	components := t.components()
	sums := make([]float64, width*len(components))
	for k, c := range components {
		sum := sums[width*k:]
		for _, i := range c.rows {
			if t.scale[i] == 0 {
				sum[drains]++
				break
			}
			sum[flowing] += 1 / (t.scale[i] * t.scale[i])
			sum[sealed] += t.capacity(int(i)) / stiffness[t.Nodes[i]]
			sum[storage] += max(t.rows[i].storage, 0)
		}
	}
	t.part.World.Reduce(sums, ranks.Add)
	for k, c := range components {
		sum := sums[width*k:]
		if sum[drains] > 0 {
			continue
		}
		u := undrainedComponent{
			component: c, length: math.Sqrt(sum[flowing]), magnification: math.Sqrt(sum[flowing] / sum[sealed]), incompressible: sum[storage] == 0,
		}
		for _, i := range c.rows {
			u.uniform = append(u.uniform, 1/(t.scale[i]*u.length))
		}
		t.undrained = append(t.undrained, u)
	}
	t.sums = make([]float64, len(t.undrained))
}

// sumEach returns, for each undrained component, the sum of a term over its rows on all ranks. k counts this rank's.
func (t *step) sumEach(term func(c *undrainedComponent, k int, row int32) float64) []float64 {
	if len(t.undrained) == 0 {
		return nil
	}
	clear(t.sums)
	for j := range t.undrained {
		for k, row := range t.undrained[j].rows {
			t.sums[j] += term(&t.undrained[j], k, row)
		}
	}
	t.part.World.Reduce(t.sums, ranks.Add)
	return t.sums
}

// magnify adds a multiple of what a residual lacks, given the water that each row has stored.
func (t *step) magnify(dst []float64, multiple float64) {
	for j, stored := range t.sumEach(func(_ *undrainedComponent, _ int, row int32) float64 { return t.stored[row] }) {
		c := &t.undrained[j]
		c.addUniform(dst, multiple*(c.magnification-1)*stored/c.length)
	}
}

// shrink undoes the magnification.
func (t *step) shrink(r []float64) {
	for j, along := range t.sumEach(func(c *undrainedComponent, k int, row int32) float64 { return c.uniform[k] * r[row] }) {
		c := &t.undrained[j]
		c.addUniform(r, (1/c.magnification-1)*along)
	}
}

func (c *undrainedComponent) addUniform(dst []float64, multiple float64) {
	for k, i := range c.rows {
		dst[i] += multiple * c.uniform[k]
	}
}

// eachIncompressible visits each undrained component that has no storage, and so cannot change its volume,
// with one of its nodes in the whole mesh. It sets push to the nodal forces of a unit pressure there.
func (t *step) eachIncompressible(push []float64, visit func(node int32)) {
	unit := make([]float64, len(t.Nodes))
	for _, c := range t.undrained {
		if !c.incompressible {
			continue
		}
		clear(push)
		clear(unit)
		for _, i := range c.rows {
			unit[i] = 1
		}
		for i, p := range t.withHalo(unit) {
			t.rows[i].addForces(push, p)
		}
		visit(c.first)
	}
}
