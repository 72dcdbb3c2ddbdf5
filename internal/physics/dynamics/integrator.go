package dynamics

import (
	"math"

	"example.com/fem/internal/discrete/model"
)

// integrator is Chung and Hulbert's generalised-alpha method as Arnold and Brüls write it,
// with equilibrium at each step's end:
//
//	(1 - αm) a' + αm a = (1 - αf) ü' + αf ü,
//
// and Newmark's formulas on a, which is the acceleration a little earlier.
type integrator model.Integrator

func newIntegrator(rhoInf float64) integrator {
	m := integrator{AlphaM: (2*rhoInf - 1) / (rhoInf + 1), AlphaF: rhoInf / (rhoInf + 1)}
	m.Gamma = 0.5 - m.AlphaM + m.AlphaF
	m.Beta = (m.Gamma + 0.5) * (m.Gamma + 0.5) / 4
	return m
}

// hasStep allows for the rounding in a stage's times.
func (m integrator) hasStep(dt float64) bool { return math.Abs(dt-m.TimeStep) <= 1e-9*dt }

// share is dü/da.
func (m integrator) share() float64 { return (1 - m.AlphaM) / (1 - m.AlphaF) }
