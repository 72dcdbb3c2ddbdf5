package model_test

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/internal/mpi/ranks/rankstest"
	"example.com/fem/internal/testing/lawtest"
	"example.com/fem/internal/testing/modeltest"
	"example.com/fem/internal/testing/termtest"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

func uniform(s tensor.Sym) func(tensor.Vec) (tensor.Sym, error) {
	return func(tensor.Vec) (tensor.Sym, error) { return s, nil }
}

// level is a ground stress that is the same everywhere.
type level tensor.Sym

func (l level) At(int32, tensor.Vec) tensor.Sym { return tensor.Sym(l) }

func (level) Describe(int32, tensor.Sym) (origin, name string) { return "deck.lua:9", "K0" }

func TestTheLastInitialStressHoldsOverTheGrounds(t *testing.T) {
	for size := 1; size <= 2; size++ {
		rankstest.Run(t, size, func(w *ranks.World) {
			m := termtest.Must(model.New(layers(t, mesh.Tet4), w, modeltest.Quiet{}))
			modeltest.Check(t, m.AddInitialStress("upper", uniform(tensor.Sym{2: 100}), ""))
			modeltest.Check(t, m.AddInitialStress("upper", uniform(tensor.Sym{2: -3}), ""))
			modeltest.Check(t, m.Start(level{2: -1}, model.Water{}))
			termtest.Near(t, "the mean stress", m.Space.Dot(m.Now.Internal, termtest.Affine(m, tensor.Mat{2: {2: 1}})), -2, 1e-13)
			termtest.Near(t, "the energy", m.Now.Work.Internal, (1.0/2+9.0/6)/4, 1e-13)
			termtest.Near(t, "the residual", m.Residual(), m.Now.LargestForce, 0)
		})
	}
}

func TestARefusedStressNamesItsSource(t *testing.T) {
	m := termtest.Must(model.New(termtest.Cube(mesh.Hex8, 1, termtest.Metal(constitutive.Constant(1))), nil, modeltest.Quiet{}))
	refuses(t, m.Start(level{5}, model.Water{}), "deck.lua:9: K0: element 1")
	refuses(t, m.AddInitialStress("nowhere", nil, "deck.lua:3"), "deck.lua:3: initial_stress")
	modeltest.Check(t, m.AddInitialStress("all", uniform(tensor.Sym{5}), "deck.lua:4"))
	err := m.Start(level{}, model.Water{})
	refuses(t, err, "deck.lua:4: initial_stress: element 1")
	if !errors.Is(err, constitutive.ErrOutsideSurface) {
		t.Errorf("got %v", err)
	}
}

var clay = termtest.Must(constitutive.NewCamClay(constitutive.CamClay{M: 1, Lambda: 0.2, Kappa: 0.04, E0: 1, Pc: 100, Nu: 0.3}))

// The ellipse through a stress has pc = p + q² / (M² p).
func TestPcIsTheGreaterOfThatGivenAndThatOfTheOCR(t *testing.T) {
	material := model.Material{Law: clay, OCR: 2, Pc: func(x tensor.Vec) (float64, error) { return x[0], nil }}
	rapid.Check(t, func(r *rapid.T) {
		p, q, given := rapid.Float64Range(1, 50).Draw(r, "p"), rapid.Float64Range(0, 20).Draw(r, "q"), rapid.Float64Range(0, 200).Draw(r, "pc")
		state, want := make(constitutive.State, clay.StateSize()), max(given, 2*(p+q*q/p))
		err := material.Start(state, tensor.Sym{q/3 - p, q/3 - p, -2*q/3 - p}, tensor.Vec{given})
		if got := constitutive.Pc(clay, state); err != nil || math.Abs(got/want-1) > 1e-10 {
			r.Fatalf("got %g and %v, want %g", got, err, want)
		}
	})
}

func TestEveryRankCallsTheUsersFunctionAtEveryPoint(t *testing.T) {
	rankstest.Run(t, 3, func(w *ranks.World) {
		m, calls := termtest.Must(model.New(termtest.Cube(mesh.Hex8, 5, lawtest.Orthotropic()), w, modeltest.Quiet{})), 0
		modeltest.Check(t, m.AddInitialStress("all", func(tensor.Vec) (tensor.Sym, error) {
			calls++
			return tensor.Sym{}, nil
		}, ""))
		modeltest.Check(t, m.Start(nil, model.Water{}))
		if calls != 8*125 {
			t.Errorf("rank %d made %d calls", w.Rank(), calls)
		}
	})
}
