package analysis

import (
	"fmt"
	"math"

	"example.com/fem/assembly"
	"example.com/fem/internal/analysis/accuracy"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/base/spell"
	"example.com/fem/internal/physics/pore"
	"example.com/fem/linsolve"
)

// pores is the water's matrices for one body.
type pores struct {
	*pore.System
	body  *assembly.Body
	traps bool
}

// poresFor returns the matrices, or nil if the stage has no excess pressure to deal with.
func (m *Model) poresFor(stage *Stage, drains bool) (*pore.System, error) {
	coupled := stage.Kind.manner().drainage.coupled()
	if !m.layout.any((*Material).isPorous) || !coupled && m.now.excess == nil && !drains {
		m.now.excess = nil
		return nil, nil
	}
	// The stabilisation follows the moduli.
	if traps := m.trapsAnyWater(stage); m.pores.body != m.body || coupled && (m.layout.traits().VariableModuli || traps != m.pores.traps) {
		system, err := pore.New(m.mesh, m.body, m.mediaIn(stage))
		if err != nil {
			return nil, err
		}
		m.pores = pores{system, m.body, traps}
	}
	if m.now.excess == nil {
		m.now.excess = make([]float64, len(m.mesh.Nodes()))
	}
	m.pores.Spread(m.now.excess)
	return m.pores.System, nil
}

func (m *Model) medium(e int32) pore.Medium {
	material := m.layout.materials[m.layout.of[e]]
	if !material.isPorous() {
		return pore.Medium{}
	}
	medium := pore.Medium{Biot: material.biot(), Permeability: *material.Permeability, Storage: material.Storage}
	for q := range m.body.Points(e) {
		bulk, shear := material.Law.Moduli(m.body.State(e, q))
		medium.Modulus += (bulk + 4.0/3*shear) / float64(m.body.Points(e))
	}
	return medium
}

// seepage makes the excess pore pressure an unknown, after the nodes and the platens.
type seepage struct {
	*stageRun
	*pore.Step
	linear  *linearSystem
	first   int // of its unknowns
	drained []bool
	trapped *trapped // or nil
	table   Water    // at the end of this increment

	pressure, from []float64 // in this increment, and before its correction
	rise           []float64 // of the hydrostatic pressure, in this increment
	change         []float64
	push, work     []float64 // the nodal forces of the pressure that the drive lacks, and scratch
	reduced        []float64
}

func newSeepage(r *stageRun, linear *linearSystem, first int) (*seepage, error) {
	trapped, err := r.newTrapped()
	if err != nil {
		return nil, err
	}
	if trapped != nil {
		linear.extra = trapped.AddTangent
	}
	nodes := len(r.mesh.Nodes())
	return &seepage{
		stageRun: r, linear: linear, first: first, drained: make([]bool, nodes), push: r.newVector(), work: r.newVector(), reduced: make([]float64, first),
		trapped: trapped, pressure: make([]float64, nodes), from: make([]float64, nodes), rise: make([]float64, nodes), change: make([]float64, nodes),
	}, nil
}

// begin starts an increment that ends at a part of the stage.
func (s *seepage) begin(progress, timeStep float64) (err error) {
	if s.stage.Kind.manner().drainage == sealed {
		timeStep = 0
	} else if err := s.schedule.Drains(s.pressure, s.drained, progress*s.stage.Duration); err != nil {
		return err
	}
	if s.loadPart != nil { // a path's first increment takes the whole of a new table
		progress = 1
	}
	s.table = s.loading.water(progress)
	up := s.up()
	for n, x := range s.mesh.Nodes() {
		if s.rise[n] = s.table.pressure(up.Dot(x)) - s.now.water.pressure(up.Dot(x)); !s.drained[n] {
			s.pressure[n] = s.now.excess[n]
		}
	}
	if !s.Serves(timeStep, s.drained) {
		if s.Step, err = s.loading.excess.NewStep(timeStep, s.drained, s.linear.system.Scale()); err != nil {
			return s.stage.blame(err)
		}
	}
	s.linear.solver.(ownSolver).SetCoupling(coupling{s})
	return s.stage.blame(s.checkSqueeze())
}

// checkSqueeze refuses supports that change the volume of water that has nowhere to go.
func (s *seepage) checkSqueeze() (err error) {
	motion := s.push // which evaluate sets anew
	if setSum(motion, s.newton.target.motion, -1, s.newton.reached.motion); largestEntry(motion) == 0 {
		return nil
	}
	s.EachRigidPocket(s.work, func(node int32) {
		s.linear.reduce(s.reduced, s.work)
		if small := 1e-9 * s.norm(s.work); s.norm(s.reduced) <= small && math.Abs(s.dot(s.work, motion)) > small*s.norm(motion) {
			err = fmt.Errorf("the supports change the volume of the sealed ground at %s, whose water is incompressible; "+
				"free a face, drain one in model:consolidate, or give the material a storage", spell.Point(s.mesh.Nodes()[node]))
		}
	})
	return err
}

// evaluate sets the water's part of the residual, and returns its forces on the skeleton.
func (s *seepage) evaluate(residual, increment []float64) []float64 {
	for n, p := range s.pressure {
		s.change[n] = p - s.now.excess[n] + s.rise[n]
	}
	s.Residual(residual[s.first:], increment, s.change, s.pressure)
	if memory.Clear(s.push); s.trapped != nil {
		addScaled(s.push, -1, s.trapped.evaluate(increment, s.change))
	}
	setSum(s.change, s.pressure, -1, s.loading.excess.start)
	s.AddForces(s.push, s.change)
	return s.push
}

func (s *seepage) move(length float64, unknowns []float64) {
	copy(s.pressure, s.from)
	s.AddPressure(s.pressure, length, unknowns[s.first:])
}

// flowError sets the water's part of a residual to what the trapezoidal rule would
// change in this increment's balance, -Δt H Δp / 2, and gives the pressure's norms.
func (s *seepage) flowError(residual []float64, f *accuracy.Field) {
	var change, before, after float64
	for _, n := range s.Nodes {
		p, last := s.pressure[n], s.now.excess[n]
		s.change[n] = (last - p) / 2
		change, before, after = change+(p-last)*(p-last), before+last*last, after+p*p
	}
	f.Change, f.Size = math.Sqrt(change), math.Sqrt(max(before, after))
	clear(s.from)
	memory.Clear(s.work)
	s.Residual(residual[s.first:], s.work, s.from, s.change)
}

// pressureNorm returns that of the pressures that a correction's unknowns stand for.
func (s *seepage) pressureNorm(unknowns []float64) float64 {
	clear(s.change)
	s.AddPressure(s.change, 1, unknowns[s.first:])
	return math.Sqrt(localDot(s.change, s.change))
}

func (s *seepage) commit() {
	if s.trapped != nil {
		copy(s.trapped.committed, s.trapped.trial)
	}
	s.now.water = s.table
	copy(s.now.excess, s.pressure)
	s.Spread(s.now.excess)
	addScaled(s.now.external, 1, s.push)
}

// coupling shows the water to the linear solver, through the supports.
type coupling struct{ s *seepage }

func (c coupling) Size() int { return c.s.Size() }

func (c coupling) AddForce(dst []float64, multiple float64, p []float64) {
	memory.Clear(c.s.work)
	c.s.AddPush(c.s.work, -multiple, p)
	if t := c.s.trapped; t != nil {
		clear(t.pressure)
		c.s.AddPressure(t.pressure, multiple, p)
		t.AddForces(c.s.work, t.pressure)
	}
	c.s.linear.reduce(c.s.reduced, c.s.work)
	addScaled(dst, 1, c.s.reduced)
}

func (c coupling) Multiply(dst, x, p []float64) {
	c.s.linear.expand(c.s.work, x)
	c.s.Multiply(dst, c.s.work, p)
}

func (c coupling) Precondition(dst, r []float64) {
	tolerance := 0.02
	if c.s.linear.choices.method == linsolve.BiCGSTAB { // which needs the same operator every time
		tolerance = 1e-10
	}
	c.s.Precondition(c.s.ctx, dst, r, tolerance)
}
