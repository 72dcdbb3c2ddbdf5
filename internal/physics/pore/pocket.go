package pore

import (
	"math"
	"slices"
)

// pocket is connected porous ground that no drain reaches, whose water is constant.
//
// In a long step the scaling of the equations would hide a loss of that water
// behind the flows, which cancel in the sum. So the sum, which is the residual's
// part along uniform, is taken without them, and magnified to its size in an undrained step.
type pocket struct {
	rows          []int32
	uniform       []float64 // the unknowns of a uniform pressure, of unit norm
	length        float64   // their norm at unit pressure
	magnification float64
}

func (t *Step) findPockets(stiffness []float64) {
	seen := make([]bool, len(t.rows))
	for first := range t.rows {
		if seen[first] {
			continue
		}
		rows := []int32{int32(first)}
		seen[first] = true
		for next := 0; next < len(rows); next++ {
			for _, l := range t.rows[rows[next]].links {
				if !seen[l.to] && (l.lumping != 0 || l.conductance != 0) {
					seen[l.to], rows = true, append(rows, l.to)
				}
			}
		}
		if !slices.ContainsFunc(rows, func(i int32) bool { return t.scale[i] == 0 }) {
			t.pockets = append(t.pockets, t.newPocket(rows, stiffness))
		}
	}
}

func (t *Step) newPocket(rows []int32, stiffness []float64) pocket {
	var flowing, undrained float64
	for _, i := range rows {
		flowing += 1 / (t.scale[i] * t.scale[i])
		undrained += t.capacity(int(i)) / stiffness[t.Nodes[i]]
	}
	p := pocket{rows: rows, length: math.Sqrt(flowing), magnification: math.Sqrt(flowing / undrained)}
	for _, i := range rows {
		p.uniform = append(p.uniform, 1/(t.scale[i]*p.length))
	}
	return p
}

// magnify adds a multiple of what a residual lacks, given the water that each row stores.
func (p *pocket) magnify(dst []float64, multiple float64, stored []float64) {
	var sum float64
	for _, i := range p.rows {
		sum += stored[i]
	}
	p.add(dst, multiple*(p.magnification-1)*sum/p.length)
}

// shrink undoes the magnification.
func (p *pocket) shrink(r []float64) {
	var part float64
	for k, i := range p.rows {
		part += p.uniform[k] * r[i]
	}
	p.add(r, (1/p.magnification-1)*part)
}

func (p *pocket) add(dst []float64, multiple float64) {
	for k, i := range p.rows {
		dst[i] += multiple * p.uniform[k]
	}
}

// EachRigidPocket visits each part that is sealed and has no storage, and so cannot
// change its volume, with one of its nodes. It sets push to the nodal forces of a unit pressure there.
func (t *Step) EachRigidPocket(push []float64, visit func(node int32)) {
	for _, p := range t.pockets {
		if slices.ContainsFunc(p.rows, func(i int32) bool { return t.rows[i].storage > 0 }) {
			continue
		}
		clear(push)
		for _, i := range p.rows {
			t.rows[i].addForces(push, 1)
		}
		visit(t.Nodes[p.rows[0]])
	}
}
