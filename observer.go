package fem

import (
	"cmp"
	"fmt"
	"log/slog"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/stage"
)

// messages logs notes and warnings.
type messages struct {
	logger   *slog.Logger
	warnings []string
}

func (m *messages) Note(message string) { cmp.Or(m.logger, slog.Default()).Info(message) }

func (m *messages) Warn(message string) {
	m.warnings = append(m.warnings, message)
	cmp.Or(m.logger, slog.Default()).Warn(message)
}

// callbacks is the observer of a Go program's model. It makes no checkpoints.
type callbacks struct {
	*messages
	model               *Model
	onStep, onMechanism func(*State) error
	unfinished          string // the latest stage, unless it reached its end
}

func (c *callbacks) call(f func(*State) error, now *analysis.State) error {
	if f == nil {
		return nil
	}
	s := c.model.newState(now)
	defer s.expire()
	return f(s)
}

func (c *callbacks) Started(s *analysis.State) error { return c.call(c.onStep, s) }

func (c *callbacks) StageStarted(stage stage.Result) {
	if c.unfinished != "" {
		c.Warn(fmt.Sprintf("%s: stage %q starts from where stage %q stopped, short of its end", c.model.origin, stage.Name, c.unfinished))
	}
	c.unfinished = stage.Name
}

func (c *callbacks) Stepped(s *analysis.State, _ stage.Step) error { return c.call(c.onStep, s) }

func (c *callbacks) Mechanism(s *analysis.State, _ stage.Result) error {
	return c.call(c.onMechanism, s)
}

func (c *callbacks) StageEnded(s *analysis.State, stage stage.Result) error {
	c.model.updateResults(s)
	if stage.Converged {
		c.unfinished = ""
	}
	return nil
}

func (*callbacks) Iterated(stage.Iteration)              {}
func (*callbacks) Traced(stage.PathPoint)                {}
func (*callbacks) Checkpoints() analysis.CheckpointStore { return nil }
