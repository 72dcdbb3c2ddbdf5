package poro

// drains sets, for each node of the part, whether it is drained and its excess pressure at time t.
func (l *Load) drains(pressure []float64, drained []bool, t float64) error {
	return l.onPart(pressure, drained, func(pressure []float64, drained []bool) error { return l.schedule.Drains(pressure, drained, t) })
}

// lastDrains sets the excess pressure that the stage before left prescribed, and zero elsewhere.
func (l *Load) lastDrains(pressure []float64) error {
	return l.onPart(pressure, make([]bool, len(pressure)), func(pressure []float64, _ []bool) error { return l.schedule.LastDrains(pressure) })
}

// onPart takes the part's share of what set gives. The schedule lists its drains
// by the nodes of the whole mesh, since every rank calls their functions at all their points.
func (l *Load) onPart(pressure []float64, drained []bool, set func([]float64, []bool) error) error {
	part := l.model.Part
	if part.IsWhole() {
		return set(pressure, drained)
	}
	wholePressure, wholeDrained := make([]float64, len(part.Whole.Nodes())), make([]bool, len(part.Whole.Nodes()))
	err := set(wholePressure, wholeDrained)
	for n := range pressure {
		whole := part.WholeNode(int32(n))
		pressure[n], drained[n] = wholePressure[whole], wholeDrained[whole]
	}
	return err
}
