package analysis

import (
	"fmt"

	"example.com/fem/internal/memory"
)

// checkRoom refuses a model that the machine cannot hold.
func (m *Model) checkRoom() error {
	size, total, cure := m.size(), memory.Total(), "coarsen the mesh, or use its symmetry"
	need, whose := size.Memory*int64(m.world.OnHost()), ""
	if !m.part.IsWhole() {
		whose, cure = fmt.Sprintf(" for the %d ranks on one machine", m.world.OnHost()), "take more machines, with fewer ranks on each"
	}
	if total > 0 && need > total {
		return errorAt(m.definition.Origin, "the model's %d unknowns need about %.1f GB%s, and the machine has %.1f GB; %s",
			size.Unknowns, float64(need)/1e9, whose, float64(total)/1e9, cure)
	}
	return nil
}
