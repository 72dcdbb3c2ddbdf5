package constitutive

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/fem/tensor"
)

// law is a material with an independent statement of its surfaces.
type law struct {
	name string
	// build returns the material with every stress multiplied by unit.
	build func(unit float64) Material
	// yield and potential take a stress less its backstress, with the history in s.
	yield, potential func(stress tensor.Sym, s State) float64
	// elastic returns the stress after an elastic strain; nil for Hooke's law.
	elastic func(stress, strain tensor.Sym) tensor.Sym
}

// respond returns the stress after an elastic strain.
func (l *law) respond(stress, strain tensor.Sym) tensor.Sym {
	if l.elastic == nil {
		return stress.Add(elasticStress(strain))
	}
	return l.elastic(stress, strain)
}

// yieldStrain is about the strain at which the suite's laws first flow.
const yieldStrain = 1e-3

// step is one update, with its results.
type step struct {
	prev, next State
	strain     tensor.Sym
	tangent    tensor.Tangent
	flowed     bool
}

// size returns the size of the stresses that the step handles.
func (s *step) size() float64 { return s.prev.Stress().Norm() + 3*moduli.Bulk*s.strain.Norm() }

// flow returns the step's plastic strain.
func (s *step) flow() tensor.Sym { return s.next.PlasticStrain().Sub(s.prev.PlasticStrain()) }

func hydrostatic(mean float64) tensor.Sym { return tensor.Sym{mean, mean, mean} }

func started(t testing.TB, m Material, stress tensor.Sym) State {
	t.Helper()
	s := make(State, m.StateSize())
	if err := m.Start(s, stress); err != nil {
		t.Fatal(err)
	}
	return s
}

// advance takes one step into a state full of NaN, so that nothing can be left unwritten.
func advance(t testing.TB, m Material, prev State, strain tensor.Sym) *step {
	t.Helper()
	s := &step{prev: prev, next: make(State, len(prev)), strain: strain}
	for i := range s.next {
		s.next[i] = math.NaN()
	}
	var err error
	s.flowed, err = m.Update(s.next, prev, &s.strain, 1, &s.tangent)
	if err != nil {
		t.Fatalf("from %v by %v: %v", prev, strain, err)
	}
	return s
}

// randomStrain has a size of 0.03 to 1,000 yield strains, most often a few.
func randomStrain(rng *rand.Rand) tensor.Sym {
	var e tensor.Sym
	for i := range e {
		e[i] = rng.NormFloat64()
	}
	decades := 2.5*rng.Float64() - 1.5
	if rng.IntN(5) == 0 {
		decades = 3 * rng.Float64()
	}
	return e.Scale(yieldStrain * math.Pow(10, decades) / e.Norm())
}

// randomSteps returns the steps of seeded paths that start under pressure.
func randomSteps(t testing.TB, m Material) []*step {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	var steps []*step
	for range 60 {
		state := started(t, m, hydrostatic(-1-100*rng.Float64()))
		for range 8 {
			strain := randomStrain(rng)
			if m.Traits().VariableModuli { // the pressure is exponential in the volume
				strain = strain.Dev().Add(hydrostatic(yieldStrain * math.Tanh(strain.Trace()/(3*yieldStrain))))
			}
			s := advance(t, m, state, strain)
			steps, state = append(steps, s), s.next
		}
	}
	return steps
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s = %.12g, want %.12g ± %.2g", what, got, want, tolerance)
	}
}

func nearSym(t testing.TB, what string, got, want tensor.Sym, tolerance float64) {
	t.Helper()
	if !(got.Sub(want).Norm() <= tolerance) {
		t.Fatalf("%s = %.12g, want %.12g ± %.2g", what, got, want, tolerance)
	}
}

// elasticStress is Hooke's law in its volumetric and deviatoric parts.
func elasticStress(strain tensor.Sym) tensor.Sym {
	return strain.Dev().Scale(2 * moduli.Shear).Add(hydrostatic(moduli.Bulk * strain.Trace()))
}

// rotated turns a tensor by a fixed rotation that mixes all its components.
func rotated(s tensor.Sym) tensor.Sym {
	r := tensor.Mat{{2. / 7, 3. / 7, 6. / 7}, {3. / 7, -6. / 7, 2. / 7}, {6. / 7, 2. / 7, -3. / 7}}
	m, back := s.Mat(), r.T()
	m = r.Mul(&m)
	m = m.Mul(&back)
	return m.Sym()
}
