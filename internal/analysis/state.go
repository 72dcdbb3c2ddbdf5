package analysis

import (
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/post"
	"example.com/fem/internal/analysis/stage"
)

// State is a view of a model's last converged state, with its history. It changes as the model is solved.
type State struct {
	*post.View
	analysis *Model
}

// Definition returns what the model was made of.
func (s *State) Definition() Definition { return s.analysis.definition }

// History returns "time" and then each record, as read-only views.
func (s *State) History() []Column { return s.analysis.history.columns }

// Stages returns the stages run so far, the running one last.
func (s *State) Stages() []stage.Result { return s.analysis.runner.Results }

// Converged reports whether the latest stage reached its end.
func (s *State) Converged() bool {
	stages := s.Stages()
	return len(stages) == 0 || stages[len(stages)-1].Converged
}

// Findings returns the conditions of a well-posed model that have failed so far, in the order that they did.
func (s *State) Findings() []diagnose.Finding { return s.analysis.runner.Monitor.Findings() }

// Size returns how large the model is.
func (s *State) Size() diagnose.Size {
	size := diagnose.EstimateSize(s.analysis.model)
	size.Stages = len(s.analysis.pending)
	return size
}
