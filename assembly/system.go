package assembly

import (
	"cmp"
	"errors"
	"slices"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/kernel"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/parallel"
	"example.com/fem/linsolve"
	"example.com/fem/tensor"
)

const valuesPerTask = 1 << 14

// System is a body's tangent matrix, refilled in place.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Build a model with package [example.com/fem], add its stages, and call Solve.
type System struct {
	body   *Body
	matrix *linsolve.Matrix
	// elastic is the stiffness of the constant parts. It is cached if the tangent
	// can change, so that of those parts only the elements that flow are visited again.
	elastic     []float64
	scale       []float64 // by node: the size of its diagonal when elastic
	supportRows supportRows
}

// NewSystem returns the body's elastic stiffness in its committed state.
//
// Deprecated: This is the solver's plumbing, and it keeps working.
// Build a model with package [example.com/fem], add its stages, and call Solve.
func NewSystem(b *Body) (*System, error) {
	matrix, err := b.NewMatrix()
	if err != nil {
		return nil, err
	}
	s := &System{body: b, matrix: matrix}
	s.zero() // a page that is read before it is written faults twice
	s.addElastic(false)
	if b.moved != nil {
		s.addElastic(true)
	} else if slices.ContainsFunc(b.parts, func(p part) bool { return p.traits.Plastic || !p.constant }) {
		s.elastic = memory.Make[float64](len(matrix.Values()))
		copyScaled(s.elastic, matrix.Values(), 1)
		s.addElastic(true)
	}
	s.findScale()
	return s, nil
}

// Matrix returns the matrix that Assemble and Hold fill.
func (s *System) Matrix() *linsolve.Matrix { return s.matrix }

// Assemble sets the matrix to the derivative of the body's last Forces, plus
// shift times its elastic stiffness. A material's failure is a *PointError.
func (s *System) Assemble(shift float64) error {
	b, values := s.body, s.matrix.Values()
	if b.increment == nil {
		return errors.New("assembly: Assemble must follow Forces")
	}
	if b.moved != nil {
		s.zero()
		return b.order.run(func(id int, e int32) error { return s.addFinite(b.workers[id], e, shift) })
	}
	if s.elastic == nil {
		s.zero()
		s.addElastic(false)
		if shift != 0 {
			copyScaled(values, values, 1+shift)
		}
		return nil
	}
	copyScaled(values, s.elastic, 1+shift)
	return b.order.run(func(id int, e int32) error {
		if b.departs(e) {
			return s.addDeparture(b.workers[id], e, shift)
		}
		return nil
	})
}

func (s *System) zero() {
	values := s.matrix.Values()
	parallel.Range(len(values), valuesPerTask, func(lo, hi int) { clear(values[lo:hi]) })
}

func copyScaled(dst, src []float64, factor float64) {
	parallel.Range(len(dst), valuesPerTask, func(lo, hi int) {
		if factor == 1 {
			copy(dst[lo:hi], src[lo:hi])
		} else {
			kernel.Axpby(dst[lo:hi], factor, src[lo:hi], 0)
		}
	})
}

// addElastic adds the elastic stiffness of the parts that are not constant, or of the others.
func (s *System) addElastic(variable bool) {
	b := s.body
	b.Each(func(id int, e int32) {
		w, p := b.workers[id], &b.parts[b.partOf[e]]
		if p.constant == variable {
			return
		}
		if b.isIncompatible(e) {
			s.addIncompatibleElastic(w, e)
			return
		}
		w.gather(b.mesh, e, nil)
		w.measure()
		w.beginMatrix()
		for q := range w.rule.Points {
			w.tangent = tensor.Tangent{}
			p.addElastic(&w.tangent, b.State(e, q), 1)
			w.addPoint(q, &w.tangent)
		}
		w.addMatrix(s.matrix)
	})
}

// departs reports whether an element's tangent differs from its share of the cached elastic stiffness.
func (b *Body) departs(e int32) bool { return b.flowed[e] || !b.parts[b.partOf[e]].constant }

// addDeparture adds that difference.
func (s *System) addDeparture(w *worker, e int32, shift float64) error {
	b := s.body
	if b.isIncompatible(e) {
		return s.addIncompatible(w, e, b.parts[b.partOf[e]].elasticInDeparture(shift))
	}
	err := b.findDeparture(w, b.increment, e, shift)
	if err == nil {
		w.addMatrix(s.matrix)
	}
	return err
}

// findDeparture gives the worker the points of that difference, after an increment.
func (b *Body) findDeparture(w *worker, increment []float64, e int32, shift float64) error {
	p := &b.parts[b.partOf[e]]
	w.gather(b.mesh, e, increment)
	w.measure()
	w.findStrains()
	w.beginMatrix()
	w.spare = slices.Grow(w.spare[:0], p.stateSize)[:p.stateSize]
	for q := range w.rule.Points {
		committed := b.State(e, q)
		flowed, err := p.Material.Update(w.spare, committed, &w.strain[q], b.timeStep, &w.tangent)
		if err != nil {
			return b.pointError(w, e, q, err)
		}
		if !flowed && p.constant {
			continue
		}
		p.addElastic(&w.tangent, committed, p.elasticInDeparture(shift))
		w.addPoint(q, &w.tangent)
	}
	return nil
}

// findScale reads the diagonal. A node outside the body gets the largest.
func (s *System) findScale() {
	s.scale = make([]float64, s.matrix.Size()/3)
	parallel.Range(len(s.scale), rowsPerTask, func(lo, hi int) {
		for node := lo; node < hi; node++ {
			diagonal := block.At(s.matrix, int32(node), int32(node))
			s.scale[node] = (diagonal[0] + diagonal[4] + diagonal[8]) / 3
		}
	})
	largest := cmp.Or(slices.Max(s.scale), 1)
	for node, scale := range s.scale {
		if scale <= 0 {
			s.scale[node] = largest
		}
	}
}

// Scale returns, for each node, the mean of its diagonal when the system was made.
func (s *System) Scale() []float64 { return s.scale }
