package assembly

import (
	"slices"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/tensor"
)

// Patch runs the element loops round some nodes, which move while the rest of the body stays
// where the last Forces put it. Its vectors hold only those nodes, without their held components.
// It changes the trial states, so the body's Forces must follow before they are used.
//
// Deprecated: This is the solver's plumbing, and for its own use.
type Patch struct {
	system *System
	nodes  []int32
	place  []int32 // by node of the mesh: where it is among nodes, or -1
	order  *order

	matrix     block.Matrix
	source     []int32 // by block: its place in the body's matrix
	firstBlock []int32 // by row of the body's matrix

	increment, force []float64   // nodal
	gradients        [][]float64 // by worker: those of an element's nodes that are in the patch
}

// NewPatch returns one of no nodes. It returns nil for an elastic body, at finite strain, or with incompatible modes.
//
// Deprecated: This is the solver's plumbing, and for its own use.
func (s *System) NewPatch() *Patch {
	if s.elastic == nil || s.body.hasModes {
		return nil
	}
	return &Patch{system: s}
}

// allocate waits for the first use, which many models never come to.
func (p *Patch) allocate() {
	nodes := len(p.system.scale)
	p.place, p.firstBlock = slices.Repeat([]int32{-1}, nodes), make([]int32, nodes+1)
	p.increment, p.force = make([]float64, 3*nodes), make([]float64, 3*nodes)
	for n := range nodes {
		columns, _ := p.system.matrix.Row(n)
		p.firstBlock[n+1] = p.firstBlock[n] + int32(len(columns))
	}
	for _, w := range p.system.body.workers {
		p.gradients = append(p.gradients, make([]float64, len(w.gradient)))
	}
}

// Cut makes it the patch of these ascending nodes, and returns the matrix that Assemble fills.
// It must follow the body's Forces, and a Hold of the stage's supports.
func (p *Patch) Cut(nodes []int32) *block.Matrix {
	if p.place == nil {
		p.allocate()
	}
	b := p.system.body
	for _, n := range p.nodes {
		p.place[n] = -1
	}
	p.nodes = append(p.nodes[:0], nodes...)
	touched := make([]bool, len(b.partOf))
	for i, n := range nodes {
		p.place[n] = int32(i)
		for _, e := range b.mesh.ElementsAt(n) {
			touched[e] = b.partOf[e] >= 0
		}
	}
	var elements []int32
	for e := range touched {
		if touched[e] {
			elements = append(elements, int32(e))
		}
	}
	p.order = newOrder(b.mesh, elements)
	p.layOut()
	return &p.matrix
}

func (p *Patch) layOut() {
	m := &p.matrix
	m.Start, m.Col, p.source = append(m.Start[:0], 0), m.Col[:0], p.source[:0]
	for _, n := range p.nodes {
		columns, _ := p.system.matrix.Row(int(n))
		for k, column := range columns {
			if i := p.place[column]; i >= 0 {
				m.Col, p.source = append(m.Col, i), append(p.source, p.firstBlock[n]+int32(k))
			}
		}
		m.Start = append(m.Start, int32(len(m.Col)))
	}
	m.Val = slices.Grow(m.Val[:0], 9*len(m.Col))[:9*len(m.Col)]
}

// Project removes the held components from one of the patch's vectors.
func (p *Patch) Project(v []float64) {
	for i, n := range p.nodes {
		if free := p.system.supportRows.free[n]; free != nil {
			*(*tensor.Vec)(v[3*i:]) = free.MulVec(tensor.Vec(v[3*i:]))
		}
	}
}

// Forces sets dst to the internal forces on the nodes, after they have moved further. A material's failure is a *PointError.
func (p *Patch) Forces(dst, motion []float64) error {
	b := p.system.body
	copy(p.increment, b.increment)
	for i, n := range p.nodes {
		at := (*tensor.Vec)(p.increment[3*n:])
		*at = at.Add(tensor.Vec(motion[3*i:]))
	}
	clear(p.force)
	err := p.order.run(func(id int, e int32) error { return b.smallForces(b.workers[id], p.force, p.increment, e) })
	for i, n := range p.nodes {
		copy(dst[3*i:3*i+3], p.force[3*n:])
	}
	p.Project(dst)
	return err
}

// Assemble sets the matrix to the derivative of the patch's last Forces, plus shift times its
// elastic stiffness, and applies the supports as Hold does. A material's failure is a *PointError.
func (p *Patch) Assemble(shift float64) error {
	s, b := p.system, p.system.body
	parallel.Range(len(p.source), valuesPerTask/9, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			to := p.matrix.Block(k)
			for i, v := range (*[9]float64)(s.elastic[9*int(p.source[k]):]) {
				to[i] = (1 + shift) * v
			}
		}
	})
	err := p.order.run(func(id int, e int32) error {
		if !b.departs(e) {
			return nil
		}
		w := b.workers[id]
		err := b.findDeparture(w, p.increment, e, shift)
		if err == nil {
			p.addMatrix(w, p.gradients[id])
		}
		return err
	})
	p.hold()
	return err
}

// addMatrix finishes the rows of an element's matrix that lie in the patch, and adds them.
func (p *Patch) addMatrix(w *worker, gradients []float64) {
	if w.meanDilatation {
		w.addMean()
	}
	var inside [maxNodes]int // the element's own numbers, in the order of their columns
	n, count := len(w.nodes), 0
	for a, node := range w.nodes {
		if p.place[node] < 0 {
			continue
		}
		i := count
		for ; i > 0 && w.nodes[inside[i-1]] > node; i-- {
			inside[i] = inside[i-1]
		}
		inside[i], count = a, count+1
	}
	for i, a := range inside[:count] {
		for row := range w.rows {
			gradients[row*count+i] = w.gradient[row*n+a]
		}
	}
	kernel.Product(count, 9*n, w.rows, gradients, 1, count, w.response[:], 9*n, w.matrix[:], 9*n)
	for i, a := range inside[:count] {
		at := int(p.matrix.Start[p.place[w.nodes[a]]])
		for _, b := range inside[:count] {
			for column := p.place[w.nodes[b]]; p.matrix.Col[at] != column; {
				at++
			}
			to := p.matrix.Block(at)
			for k, v := range (*[9]float64)(w.matrix[9*(n*i+b):]) {
				to[k] += v
			}
		}
	}
}

func (p *Patch) hold() {
	m, free := &p.matrix, p.system.supportRows.free
	for i, n := range p.nodes {
		for k := int(m.Start[i]); k < int(m.Start[i+1]); k++ {
			projectBlock(m.Block(k), free[n], free[p.nodes[m.Col[k]]])
		}
		if free[n] != nil {
			p.system.addSpring(m.Block(m.Find(i, i)), n)
		}
	}
}
