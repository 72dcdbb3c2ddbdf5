package analysis

// equilibrium is the nodal side of the last converged state.
type equilibrium struct {
	time         float64
	water        Water
	displacement []float64
	movement
	excess       []float64 // pore pressure, by node; nil if there is none
	following    []float64 // what pressures gain by following their faces; nil if none do
	work         work
	internal     []float64 // from the stresses
	external     []float64 // loads, weight, and forces still being handed over
	reaction     []float64 // with what is left of those of released supports
	largestForce float64   // the norm that the tolerance is relative to

	warnedOfStrain bool
	collapsed      bool // a path to a limit has moved the body, far and on purpose
}

// lastResidual returns the norm of the force that the state leaves out of balance.
func (m *Model) lastResidual() float64 {
	residual := m.newVector()
	setSum(residual, m.now.reaction, 1, m.now.external)
	addScaled(residual, 1, m.now.following)
	addScaled(residual, -1, m.now.internal)
	addScaled(residual, -1, m.now.inertial)
	return m.norm(residual)
}
