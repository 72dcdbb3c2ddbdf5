// Package assembly runs the element loops of solid mechanics: internal
// forces, the consistent tangent, and weight.
//
// Nodal vectors hold x, y and z for each node of the mesh in turn. The loops are
// threaded, allocate nothing, and repeat to the bit on the same number of
// threads. A Body or a System serves one goroutine at a time, except where noted.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// A program builds a model with package [example.com/fem], adds its stages, calls Solve
// and queries the state. It can give that model a [constitutive.Material] of its own.
package assembly

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/constitutive"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/mpi/partition"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Part is a set of elements of one material.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Build a model with package [example.com/fem], add its stages, and call Solve.
type Part struct {
	Elements []int32
	Material constitutive.Material
	Density  float64
}

// Body is some of a mesh's elements, with a committed and a trial material
// state at each integration point.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Build a model with package [example.com/fem], add its stages, and call Solve.
type Body struct {
	share     *partition.Part
	mesh      *mesh.Mesh
	parts     []part
	partOf    []int32 // by element; -1 outside the body
	firstSlot []int   // by element: where its states begin
	committed []float64
	trial     []float64
	flowed    []bool    // by element, in the last Forces
	moved     []float64 // the committed displacement; nil at small strain
	increment []float64
	timeStep  float64
	hasModes  bool // an element is incompatible

	order   *order
	workers []*worker
}

// PointError is a material's failure at one integration point.
type PointError struct {
	Element int // its number in the mesh file
	At      tensor.Vec
	Err     error
}

func (e *PointError) Error() string {
	return fmt.Sprintf("element %d at %s: %v", e.Element, humanize.Point(e.At), e.Err)
}

// Unwrap returns the material's error.
func (e *PointError) Unwrap() error { return e.Err }

// NewBody returns the body made of the parts. Call Start before using it.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Build a model with package [example.com/fem], add its stages, and call Solve.
func NewBody(m *mesh.Mesh, parts []Part) (*Body, error) {
	return NewBodyWithin(partition.New(nil, m), parts, false)
}

// NewBodyWithin returns one rank's share of a body, which may be empty. It is for the solver's own use.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Build a model with package [example.com/fem], add its stages, and call Solve.
func NewBodyWithin(share *partition.Part, parts []Part, finiteStrain bool) (*Body, error) {
	m, extra := share.Mesh, 0
	if finiteStrain {
		extra = finite.Size
	}
	b := &Body{share: share, mesh: m, partOf: make([]int32, m.NumElements()), firstSlot: make([]int, m.NumElements())}
	if err := b.assign(parts, extra); err != nil {
		return nil, err
	}
	if finiteStrain {
		b.moved = memory.Make[float64](3 * len(m.Nodes()))
	}
	var elements []int32
	slots := 0
	for e, p := range b.partOf {
		if p >= 0 {
			elements, b.firstSlot[e] = append(elements, int32(e)), slots
			slots += b.slots(int32(e))
		}
	}
	if elements == nil && share.IsWhole() {
		return nil, errors.New("the body has no elements")
	}
	b.committed, b.trial = memory.Make[float64](slots), memory.Make[float64](slots)
	b.flowed = make([]bool, m.NumElements())
	b.order = newOrder(m, elements)
	b.hasModes = slices.ContainsFunc(elements, b.isIncompatible)
	for range parallel.Workers() {
		w := new(worker)
		if b.hasModes {
			w.incompatible = new(incompatible)
		}
		b.workers = append(b.workers, w)
	}
	return b, nil
}

func (b *Body) assign(parts []Part, extra int) error {
	for e := range b.partOf {
		b.partOf[e] = -1
	}
	for i, p := range parts {
		if p.Material == nil {
			return fmt.Errorf("part %d has no material", i)
		}
		b.parts = append(b.parts, newPart(p, extra))
		for _, e := range p.Elements {
			if e < 0 || int(e) >= len(b.partOf) || b.partOf[e] >= 0 {
				return fmt.Errorf("part %d holds element index %d, which is not in the mesh or is in a part already", i, e)
			}
			b.partOf[e] = int32(i)
		}
	}
	return nil
}

// Start gives every point a virgin state. Unless stress is nil, it is asked for
// the stress at each point, from many goroutines. A failure is a *PointError.
func (b *Body) Start(stress func(e int32, q int) tensor.Sym) error {
	err := b.order.run(func(id int, e int32) error {
		material := b.parts[b.partOf[e]].Material
		for q := range b.Points(e) {
			var initial tensor.Sym
			if stress != nil {
				initial = stress(e, q)
			}
			if err := material.Start(b.State(e, q), initial); err != nil {
				return b.pointError(b.workers[id], e, q, err)
			}
		}
		return nil
	})
	if err == nil {
		b.Settle()
	}
	return err
}

// Settle derives the initial deformation and the loads on the modes from the initial states. It must follow
// any change to those, other than by Start, if the body is at finite strain or has incompatible modes.
func (b *Body) Settle() {
	if b.moved != nil || b.hasModes {
		b.Each(func(id int, e int32) { b.finishStart(b.workers[id], e) })
	}
}

func (b *Body) finishStart(w *worker, e int32) {
	w.gather(b.mesh, e, nil)
	w.measure()
	for q := 0; b.moved != nil && q < w.rule.Points; q++ {
		b.finitePoint(b.committed, e, q).Start(b.parts[b.partOf[e]].Material, b.State(e, q), w.volume[q])
	}
	if b.isIncompatible(e) {
		b.startModes(w, e)
	}
}

// Points returns how many integration points an element has.
func (b *Body) Points(e int32) int {
	kind, _ := b.mesh.Element(e)
	return b.mesh.Formulation(e).Shape(kind).Stiffness.Points
}

// slots counts the numbers of an element's history.
func (b *Body) slots(e int32) int {
	count := b.Points(e) * b.parts[b.partOf[e]].stride
	if b.isIncompatible(e) {
		count += hexPoints * element.ModeNumbers(b.moved != nil)
	}
	return count
}

// Material returns the law that a part follows now.
func (b *Body) Material(part int) constitutive.Material { return b.parts[part].Material }

// State returns the committed state of a point, as a view that lasts until
// Commit. It is safe from many goroutines.
func (b *Body) State(e int32, q int) constitutive.State { return b.slot(b.committed, e, q) }

// Trial returns the state that the last Forces gave a point, as a view that
// lasts until Commit. It is safe from many goroutines.
func (b *Body) Trial(e int32, q int) constitutive.State { return b.slot(b.trial, e, q) }

func (b *Body) slot(states []float64, e int32, q int) constitutive.State {
	p := &b.parts[b.partOf[e]]
	first := b.firstSlot[e] + q*p.stride
	return states[first : first+p.stateSize : first+p.stateSize]
}

// States returns all the committed states, incompatible modes included, as a view that lasts until Commit.
func (b *Body) States() []float64 { return b.committed }

// Substitute has each part follow another law, or for nil its own again. The
// laws must have the same elasticity, and be able to go on from its states.
func (b *Body) Substitute(laws []constitutive.Material) error {
	if laws != nil && len(laws) != len(b.parts) {
		return fmt.Errorf("%d laws are given for %d parts", len(laws), len(b.parts))
	}
	for i, law := range laws {
		if law.StateSize() > b.parts[i].stateSize {
			return fmt.Errorf("the law for part %d needs a larger state than the part has", i)
		}
	}
	for i := range b.parts {
		if p := &b.parts[i]; laws == nil {
			p.Material = p.own
		} else {
			p.Material = laws[i]
		}
	}
	return nil
}

// Commit makes the trial states of the last successful Forces the committed ones.
func (b *Body) Commit() {
	b.committed, b.trial = b.trial, b.committed
	for i := range b.moved {
		b.moved[i] += b.increment[i]
	}
	b.increment = nil
}

// Each visits the body's elements from many goroutines, numbered from 0. Two
// that share a node are never visited at once, and always in the same order.
func (b *Body) Each(visit func(goroutine int, e int32)) {
	_ = b.order.run(func(id int, e int32) error {
		visit(id, e)
		return nil
	})
}

func (b *Body) pointError(w *worker, e int32, q int, err error) error {
	var positions [element.MaxPoints]tensor.Vec
	w.gather(b.mesh, e, nil)
	w.positions(positions[:])
	return &PointError{Element: b.mesh.ElementID(e), At: positions[q], Err: err}
}
