package system

import (
	"slices"
	"time"

	"example.com/fem/internal/algebra/vector"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/timing"
	"example.com/fem/linsolve"
)

// Linearize implements nonlinear.Problem. The shift multiplies the elastic stiffness.
func (s *System) Linearize(shift float64, mayReuse bool) error {
	k := s.matrix
	if s.properties.Linear {
		if k.current && shift == 0 {
			return nil
		}
	} else if mayReuse && s.properties.Dominant && k.constrained {
		return nil
	}
	if err := s.assemble(s.terms, s.increment, shift); err != nil {
		return err
	}
	k.current = s.properties.Linear && shift == 0
	return nil
}

// LinearizeAtRest forms the elastic stiffness of the committed state, without that of loads that follow it.
func (s *System) LinearizeAtRest() error {
	at := Increment{Displacement: s.model.Space.NewVector()}
	terms := slices.DeleteFunc(slices.Clone(s.terms), func(t term) bool { return t.kind == Following })
	for _, t := range terms {
		if t.kind != Internal {
			continue
		}
		if _, err := t.Force(at); err != nil {
			return err
		}
	}
	return s.assemble(terms, at, 0)
}

func (s *System) assemble(terms []term, at Increment, shift float64) error {
	if err := s.pardon(); err != nil {
		return err
	}
	if set := s.solver.setReference; set != nil {
		s.solver.setReference = nil
		if err := set(s.ctx, func() error { return s.fillElastic(terms, at) }); err != nil {
			return err
		}
	}
	return s.addTangents(terms, at, shift)
}

// fillElastic hands the solver the elastic stiffness. A huge shift gives that without disturbing the trial state.
func (s *System) fillElastic(terms []term, at Increment) error {
	const shift = 0x1p30
	if err := s.addTangents(terms, at, shift); err != nil {
		return err
	}
	values := s.matrix.Matrix().Values()
	vector.Scale(values, 1.0/shift)
	s.solver.take()
	return nil
}

func (s *System) addTangents(terms []term, at Increment, shift float64) error {
	defer timing.Tangent.Since(time.Now())
	s.matrix.invalidate()
	for _, t := range terms {
		if err := t.AddTangent(s.matrix, at, shift); err != nil {
			return err
		}
	}
	return nil
}

// Carry implements nonlinear.Problem. It needs the matrix without its constraints, so it must come
// between a Linearize that assembles and Solve. That of a linear system may not assemble.
func (s *System) Carry(dst, prescribed []float64) {
	s.matrix.Matrix().MulVec(s.scratch, prescribed)
	clear(dst)
	s.constraints.Reduce(dst, s.scratch)
	vector.SetSum(dst, s.residual.Vector, -1, dst)
	for _, f := range s.fields {
		f.AddMotion(f.place.Of(dst), prescribed)
	}
}

// TangentLoad sets dst to the right-hand side whose solution is what the tangent adds to a prescribed
// increment under the change of load: Tᵀ (Δf - K prescribed). It needs the matrix as Carry does.
func (s *System) TangentLoad(dst, prescribed []float64) {
	push := dst[:len(s.scratch)]
	s.matrix.Matrix().MulVec(push, prescribed)
	s.loading.ChangeOfLoad(s.scratch)
	vector.AddScaled(s.scratch, -1, push)
	clear(dst)
	s.constraints.Reduce(dst, s.scratch)
}

// coupling shows the fields to the linear solver, through the constraints.
type coupling struct {
	system  *System
	nodal   []float64
	reduced []float64 // on the displacement and the platens
}

func (s *System) newCoupling() *coupling {
	return &coupling{s, s.model.Space.NewVector(), make([]float64, s.unknowns.Size()-s.properties.Secondary)}
}

// each visits the fields, with their places among the fields' unknowns alone.
func (c *coupling) each(visit func(f Field, from, to int)) {
	from := 0
	for _, f := range c.system.fields {
		size, _ := f.Unknowns()
		visit(f.Field, from, from+size)
		from += size
	}
}

func (c *coupling) Size() int { return c.system.properties.Secondary }

func (c *coupling) AddForce(dst []float64, multiple float64, p []float64) {
	memory.Clear(c.nodal)
	c.each(func(f Field, from, to int) { f.AddForce(c.nodal, multiple, p[from:to]) })
	c.system.constraints.Reduce(c.reduced, c.nodal)
	vector.AddScaled(dst, 1, c.reduced)
}

func (c *coupling) Multiply(dst, x, p []float64) {
	c.system.constraints.Expand(c.nodal, x)
	c.each(func(f Field, from, to int) { f.Multiply(dst[from:to], c.nodal, p[from:to]) })
}

func (c *coupling) Precondition(dst, r []float64) {
	fixed := c.system.settings.Linear.Method == linsolve.BiCGSTAB // GMRES is flexible
	c.each(func(f Field, from, to int) { f.Precondition(dst[from:to], r[from:to], fixed) })
}
