package meshfile

import (
	"fmt"

	"example.com/fem/mesh"
)

// Validate makes a mesh fit to solve on, and tells the user what it turned or let pass.
// Errors and remarks begin with source.
func Validate(m *mesh.Mesh, source string, user Listener) error {
	turned, err := m.Validate()
	if err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	if turned > 0 {
		user.Note(fmt.Sprintf("%s: turned %d of %d elements, whose nodes were in mirror order", source, turned, m.NumElements()))
	}
	for _, warning := range m.Warnings() {
		user.Warn(source + ": " + warning)
	}
	return nil
}
