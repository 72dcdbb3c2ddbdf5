// Package diagnose finds what is doubtful in a model or its state, and says so in the user's terms:
// the checks before solving, the stability monitor, and the advice after a failure.
package diagnose

import (
	"fmt"

	"example.com/fem/internal/discrete/model"
)

// Stage names one in a message.
type Stage struct{ Name, Origin string }

// Warn gives a warning about the stage, once for a model.
func (s Stage) Warn(m *model.Model, format string, args ...any) {
	m.Log.WarnOnce(s.Origin, fmt.Sprintf("stage %q: ", s.Name)+fmt.Sprintf(format, args...))
}
