package system_test

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/discrete/system"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/nonlinear"
	"example.com/fem/internal/testing/meshtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// young is the cube's modulus. It has no Poisson effect, so it is also its stiffness along z.
const young = 100

// rig is an elastic unit cube with toy terms. It is its own Loading.
type rig struct {
	*system.System
	t        *testing.T
	model    *model.Model
	set      *constraint.Set
	matrix   *system.Matrix
	body     *body
	load     *springs
	motion   []float64 // the prescribed increment
	settings system.Settings
}

func newRig(t *testing.T, cube *mesh.Mesh, w *ranks.World, conditions ...bc.Condition) *rig {
	t.Helper()
	r := &rig{t: t, model: modeltest.Start(t, modeltest.Uniform(cube, modeltest.Elastic(t, young, 0)), w)}
	_, r.set = modeltest.Schedule(t, r.model, conditions...)
	var err error
	r.matrix, err = system.NewMatrix(t.Context(), r.model.Body)
	modeltest.Check(t, err)
	r.body = &body{ctx: t.Context(), model: r.model, force: r.model.Space.NewVector()}
	r.load, r.motion = r.constant(system.External, 0), r.model.Space.NewVector()
	return r
}

// oneCell returns a cube of one element on a fixed base.
func oneCell(t *testing.T, more ...bc.Condition) *rig {
	t.Helper()
	return newRig(t, meshtest.Cube(mesh.Hex8, 1), nil, append(more, modeltest.Fix("zmin", "xyz"))...)
}

var platen = bc.Condition{Kind: bc.Rigid, Set: "zmax", Axes: [3]bool{2: true}}

func driven(set string) bc.Condition {
	return bc.Condition{Kind: bc.Displacement, Set: set, Vector: [3]bc.Value{2: bc.Number(1)}}
}

// open makes the system of the body, the load and more terms, and begins an increment.
func (r *rig) open(more ...system.Term) *rig {
	r.t.Helper()
	s, err := system.New(context.Background(), r.model, r.matrix, r.set, r, append([]system.Term{r.body, r.load}, more...), r.settings)
	modeltest.Check(r.t, err)
	r.t.Cleanup(s.Close)
	r.System = s
	r.begin()
	return r
}

func (r *rig) begin() { modeltest.Check(r.t, r.Begin(1, 1)) }

func (r *rig) ChangeOfLoad(dst []float64) {
	floats.SubTo(dst, r.load.preload, r.model.Now.External)
	r.set.Project(dst)
}

func (r *rig) PrescribedIncrement(dst []float64) { copy(dst, r.motion) }

func (r *rig) nodal(at func(x tensor.Vec) tensor.Vec) (v []float64) {
	for _, x := range r.model.Mesh.Nodes() {
		value := at(x)
		v = append(v, value[:]...)
	}
	return v
}

// stretch returns the displacement of a uniform strain along z.
func (r *rig) stretch(strain float64) []float64 {
	return r.nodal(func(x tensor.Vec) tensor.Vec { return tensor.Vec{2: strain * x[2]} })
}

// ends returns a vector along z that has one value at each node of the base, and one at each of the top.
func (r *rig) ends(base, top float64) []float64 {
	return r.nodal(func(x tensor.Vec) tensor.Vec { return tensor.Vec{2: map[float64]float64{0: base, 1: top}[x[2]]} })
}

func (r *rig) evaluate(increment []float64) (residual nonlinear.Residual) {
	r.t.Helper()
	modeltest.Check(r.t, r.Evaluate(&residual, increment))
	return residual
}

func (r *rig) linearize(shift float64, mayReuse bool) {
	r.t.Helper()
	modeltest.Check(r.t, r.Linearize(shift, mayReuse))
}

func (r *rig) solve(b []float64) []float64 {
	r.t.Helper()
	x := r.Unknowns().NewVector()
	_, err := r.Solve(r.t.Context(), x, b, 1e-12)
	modeltest.Check(r.t, err)
	return x
}

func near(t interface {
	Helper()
	Errorf(string, ...any)
}, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-7) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// body is the first term. It counts its tangents, and has the stress that a test gives it.
type body struct {
	ctx        context.Context
	model      *model.Model
	force      []float64
	assemblies int

	stress   float64
	summands system.Summands
	flows    bool
}

func (b *body) Properties() system.Properties {
	return system.Properties{Kind: system.Internal, Linear: true, Symmetric: true, Convex: true}
}

func (b *body) Force(at system.Increment) ([]float64, error) {
	_, err := b.model.Body.Forces(b.force, at.Displacement, at.TimeStep)
	return b.force, err
}

func (b *body) AddTangent(k *system.Matrix, _ system.Increment, shift float64) error {
	b.assemblies++
	return k.Fill(b.ctx, shift)
}

func (b *body) Begin(system.Increment) error               { return nil }
func (b *body) Commit(system.Increment)                    { b.model.Body.Commit() }
func (b *body) StressAt(int32, func(float64) bool) float64 { return b.stress }
func (b *body) CanFlow() bool                              { return b.flows }
func (b *body) FlowsAt(int32) bool                         { return b.flows }
func (b *body) Summands(system.Increment) system.Summands  { return b.summands }

// springs is the force preload + k u + c u³, entry by entry.
type springs struct {
	model      *model.Model
	properties system.Properties
	preload    []float64
	k, c       float64
	err        error
	commits    float64
}

// constant returns a force along z on each node of the top.
func (r *rig) constant(kind system.Kind, top float64) *springs {
	return &springs{model: r.model, properties: system.Constant(kind), preload: r.ends(0, top)}
}

func (r *rig) springs(kind system.Kind, k, c float64) *springs {
	p := system.Properties{Kind: kind, Linear: c == 0, Symmetric: true, Convex: kind != system.Following}
	return &springs{model: r.model, properties: p, preload: r.model.Space.NewVector(), k: k, c: c}
}

func (s *springs) Properties() system.Properties { return s.properties }
func (s *springs) Begin(system.Increment) error  { return s.err }
func (s *springs) Commit(system.Increment)       { s.commits++ }

func (s *springs) Force(at system.Increment) (force []float64, err error) {
	for i, du := range at.Displacement {
		u := s.model.Now.Displacement[i] + du
		force = append(force, s.preload[i]+s.k*u+s.c*u*u*u)
	}
	return force, s.err
}

func (s *springs) AddTangent(k *system.Matrix, at system.Increment, _ float64) error {
	sign := 1.0
	if s.properties.Kind == system.Following {
		sign = -1
	}
	for i, du := range at.Displacement {
		u := s.model.Now.Displacement[i] + du
		*diagonal(k.Matrix(), i) += sign * (s.k + 3*s.c*u*u)
	}
	return s.err
}

func diagonal(k *linsolve.Matrix, i int) *float64 {
	columns, blocks := k.Row(i / 3)
	at := 0
	for int(columns[at]) != i/3 {
		at++
	}
	return &blocks[9*at+4*(i%3)]
}

// piston is a field of one unknown p. It pushes with p a, and obeys a·Δu + storage p = inflow.
type piston struct {
	system.Stateless
	a                          []float64
	storage, inflow, p, marked float64
	renewals                   int
	fixed                      bool // as its preconditioner was last told
}

func (*piston) Properties() system.Properties                              { return system.Constant(system.External) }
func (*piston) AddTangent(*system.Matrix, system.Increment, float64) error { return nil }
func (*piston) Unknowns() (size, owned int)                                { return 1, 1 }

func (f *piston) Force(system.Increment) ([]float64, error) {
	return floats.ScaleTo(make([]float64, len(f.a)), f.p, f.a), nil
}

func (f *piston) Residual(rows []float64, at system.Increment) {
	rows[0] = f.inflow - floats.Dot(f.a, at.Displacement) - f.storage*f.p
}

func (f *piston) Imbalance(rows []float64, allowed func(int32, float64) float64) float64 {
	return math.Abs(rows[0]) / allowed(0, 1)
}

func (f *piston) AddMotion(rows, motion []float64)               { rows[0] -= floats.Dot(f.a, motion) }
func (f *piston) Mark()                                          { f.marked = f.p }
func (f *piston) Move(length float64, x []float64)               { f.p = f.marked + length*x[0] }
func (f *piston) Renew()                                         { f.renewals++ }
func (f *piston) AddForce(dst []float64, m float64, x []float64) { floats.AddScaled(dst, -m*x[0], f.a) }
func (f *piston) Multiply(rows, u, x []float64)                  { rows[0] = floats.Dot(f.a, u) + f.storage*x[0] }
func (f *piston) Serialise(a dof.Archive)                        { a.Numbers("piston", &f.p) }

func (f *piston) Precondition(x, rows []float64, fixed bool) {
	x[0], f.fixed = rows[0]/f.storage, fixed
}
