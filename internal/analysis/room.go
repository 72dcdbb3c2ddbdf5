package analysis

import (
	"fmt"

	"example.com/fem/internal/base/memory"
)

// checkRoom refuses a model that the machine cannot hold.
func (m *Model) checkRoom() error { return m.checkFits(m.size()) }

func (m *Model) checkFits(size Size) error {
	shortage := &memory.Shortage{
		What: fmt.Sprintf("a model of %d unknowns", size.Unknowns), Bytes: size.Memory,
		Cure: "coarsen the mesh, use its symmetry, or give the run more memory",
	}
	if !m.part.IsWhole() {
		shortage.What, shortage.Cure = "each rank of "+shortage.What, "take more machines, with fewer ranks on each"
	}
	if !memory.Fits(size.Memory, m.world.OnHost()) {
		return errorAt(m.definition.Origin, "%w", shortage)
	}
	return nil
}

// checkRoomClosely refuses what Check would, but spares a model far from the limit the cost of measuring.
func (m *Model) checkRoomClosely() error {
	if m.started() || !m.part.IsWhole() || memory.Fits(2*m.size().Memory, 1) {
		return nil
	}
	size, err := m.measuredSize()
	if err != nil {
		return err
	}
	return m.checkFits(size)
}
