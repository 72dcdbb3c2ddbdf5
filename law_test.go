package fem_test

import (
	"math"
	"strings"
	"testing"

	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/tensor"
)

// ball is perfect plasticity within |stress| <= radius, with no Poisson effect. It uses only what other modules can.
type ball struct{ modulus, radius float64 }

func (ball) StateSize() int { return 14 }

func (ball) Start(s constitutive.State, stress tensor.Sym) error {
	clear(s)
	*s.Stress() = stress
	return nil
}

func (b ball) Update(next, prev constitutive.State, strain *tensor.Sym, _ float64, tangent *tensor.Tangent) (bool, error) {
	trial := prev.Stress().Add(strain.Scale(b.modulus))
	flowed, scale, normal := trial.Norm() > b.radius, 1.0, tensor.Sym{}
	if flowed {
		scale, normal = b.radius/trial.Norm(), trial.Scale(1/trial.Norm())
	}
	stress, flow := trial.Scale(scale), trial.Scale((1-scale)/b.modulus)
	copy(next, prev)
	*next.Stress(), *(*tensor.Sym)(next[6:]) = stress, prev.PlasticStrain().Add(flow)
	next[12] += math.Sqrt(2.0/3) * flow.Dev().Norm()
	next[13] += stress.Dot(flow)
	for i := 0; tangent != nil && i < 6; i++ {
		tangent[i] = normal.Scale(-scale * b.modulus * normal[i])
		tangent[i][i] += scale * b.modulus
	}
	return flowed, nil
}

func (b ball) Moduli(constitutive.State) (bulk, shear float64) { return b.modulus / 3, b.modulus / 2 }

func (ball) Traits() constitutive.Traits {
	return constitutive.Traits{Name: "ball", Plastic: true, Symmetric: true, Dilatant: true}
}

func (b ball) Reduced(r constitutive.Reduction) (constitutive.Material, error) {
	return ball{b.modulus, b.radius / r.Factor}, nil
}

func TestAPlasticLawOfOnesOwnReachesItsLimit(t *testing.T) {
	m := must(fem.New(bar(&fem.Material{Law: ball{1e4, 3}})))
	stages := must(solve(t, m,
		fem.Stage{Conditions: rollers(press(2))},
		fem.Stage{Kind: fem.Safety{}},
		fem.Stage{Kind: fem.Collapse{}, Conditions: []bc.Condition{press(2.5)}},
	)).Stages()
	wantNear(t, "the factor of safety", stages[1].SafetyFactor, 1.5)
	wantNear(t, "the load factor", stages[2].LoadFactor, 2)
}

func TestTheWorkDoneOnAnOrthotropicLaw(t *testing.T) {
	m := must(fem.New(bar(&fem.Material{Law: fibrous{matrix: 1000, fibres: 9000}})))
	energy := must(must(solve(t, m, fem.Stage{Conditions: rollers(press(10))})).Energy())
	const want = 10 * 10 / (2 * 1e4) * 8 // stress² / 2E, times the volume
	wantNear(t, "the external work", energy.External, want)
	wantNear(t, "the elastic energy", energy.Elastic, want)
}

// maxwell is a spring and a dashpot in series, with no Poisson effect. It never reports plastic flow.
type maxwell struct {
	ball
	time float64
}

func (maxwell) StateSize() int { return 6 }

func (maxwell) Traits() constitutive.Traits {
	return constitutive.Traits{Name: "maxwell", Symmetric: true, RateDependent: true}
}

func (m maxwell) Update(next, prev constitutive.State, strain *tensor.Sym, dt float64, tangent *tensor.Tangent) (bool, error) {
	left := 1 / (1 + dt/m.time)
	*next.Stress() = prev.Stress().Add(strain.Scale(m.modulus)).Scale(left)
	for i := 0; tangent != nil && i < 6; i++ {
		tangent[i] = tensor.Sym{}
		tangent[i][i] = left * m.modulus
	}
	return false, nil
}

func TestRelaxationIsAccurateInOneStep(t *testing.T) {
	m := must(fem.New(bar(&fem.Material{Law: maxwell{ball{modulus: 1e4}, 1}})))
	stretch := bc.Condition{Kind: bc.Displacement, Set: "zmax", Vector: [3]bc.Value{2: bc.Number(4e-4)}}
	stress := must(must(solve(t, m, fem.Stage{Ramp: bc.AtOnce, Conditions: rollers(stretch)})).Mean("stress_zz", "all"))[0]
	// One backward Euler step would give 1/2.
	if want := math.Exp(-1); math.Abs(stress-want) > 0.02 {
		t.Errorf("the stress is %v, want %v", stress, want)
	}
}

// yieldingMaxwell may flow, so only its response shows that it creeps before it does.
type yieldingMaxwell struct{ maxwell }

func (yieldingMaxwell) StateSize() int { return 14 }

func (m yieldingMaxwell) Traits() constitutive.Traits {
	traits := m.maxwell.Traits()
	traits.Plastic = true
	return traits
}

func TestALimitRefusesAViscoelasticLawByName(t *testing.T) {
	creeping := maxwell{ball{1e4, 3}, 1}
	for _, law := range []constitutive.Material{creeping, yieldingMaxwell{creeping}} {
		for _, kind := range []fem.Kind{fem.Collapse{}, fem.Safety{}} {
			d := bar(weak())
			mustDo(d.Mesh.SelectRegion("pad", func(x tensor.Vec) (bool, error) { return x[2] > 2, nil }))
			d.Materials = append(d.Materials, fem.Assignment{Region: "pad", Material: &fem.Material{Law: law}})
			wantError(t, second(solve(t, must(fem.New(d)), fem.Stage{Kind: kind, Conditions: rollers(press(0.5))})), `"pad" is viscoelastic`)
		}
	}
}

func TestALimitTakesAViscoplasticLawOfOnesOwn(t *testing.T) {
	m := must(fem.New(bar(&fem.Material{Law: must(constitutive.NewViscous(ball{1e4, 3}, 1))})))
	stages := must(solve(t, m, fem.Stage{Kind: fem.Collapse{}, Conditions: rollers(press(2))})).Stages()
	wantNear(t, "the load factor", stages[0].LoadFactor, 1.5)
}

func TestWhatALawOfOnesOwnLeavesUnknownIsWarnedOf(t *testing.T) {
	stiffening := lawtest.Stiffening{Elastic: lawtest.Orthotropic(), Rate: 30}
	for _, c := range []struct {
		law   constitutive.Material
		steps int
		words string
		warns bool
	}{
		{maxwell{ball{modulus: 1e4}, 1}, 1, "wrong for a viscoelastic law", true},
		{stiffening, 1, "needs more steps", true},
		{stiffening, 40, "needs more steps", false},
		{stiffening, 1, "judge only plastic flow", true},
		{ball{1e4, 3}, 1, "judge only plastic flow", false},
	} {
		d := bar(&fem.Material{Law: c.law})
		d.Stability = true
		m := must(fem.New(d))
		must(must(solve(t, m, fem.Stage{Steps: c.steps, Conditions: rollers(press(1))})).Energy())
		if strings.Contains(strings.Join(m.Warnings(), " "), c.words) != c.warns {
			t.Errorf("%q in %d steps: got %q", c.words, c.steps, m.Warnings())
		}
	}
}

func TestALawThatGivesNoNumberIsSuspected(t *testing.T) {
	m := must(fem.New(bar(&fem.Material{Law: maxwell{ball{modulus: 1e4}, 0}}))) // 0/0 under a sudden load
	wantError(t, second(solve(t, m, fem.Stage{Ramp: bc.AtOnce, Conditions: rollers(press(1))})), "a law of your own")
}
