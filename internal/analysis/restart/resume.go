package restart

import (
	"fmt"

	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/checkpoint"
)

// AdoptFormulations has the model ignore those of the mesh's file, if the checkpoints to resume from did.
// It must come before the model is started.
func (l *Log) AdoptFormulations() error {
	m := l.model
	if l.store == nil || !m.FormulatedByFile() {
		return nil
	}
	for _, span := range l.store.Earlier(0) {
		a, err := l.store.Open(span)
		if err != nil {
			return err
		}
		if a == nil {
			continue
		}
		if ignored, _ := model.StoredFormulations(a); !ignored {
			return nil
		}
		m.Log.WarnOnce(m.Definition.Origin, "the checkpoint was made with C3D8I and C3D8R read as C3D8, and C3D20 as C3D20R, so the model "+
			"goes on with those elements; C3D8 is far too stiff in bending, so run without --resume for the elements that the file names")
		return m.IgnoreFileFormulations()
	}
	return nil
}

// Resume restores as many of the stages as an earlier run left, and returns the
// others. Its error is a *diagnose.NotConverged if one of them failed.
func (l *Log) Resume(stages []stage.Stage) (rest []stage.Stage, err error) {
	l.span, l.partway = l.bookmark(), nil
	for l.store != nil && len(stages) > 0 {
		span, a, c, err := l.find(stages)
		if err != nil || a == nil {
			return stages, err
		}
		if span.Partway {
			l.partway = a
			break
		}
		if err := l.load(span, a, c, stages); err != nil {
			return nil, err
		}
		if c.Failure != nil {
			c.Failure.Origin = stages[len(c.Stages)-1].Origin
			return nil, c.Failure
		}
		l.limitSpan()
		stages = stages[len(c.Stages):]
	}
	return stages, nil
}

// find returns the checkpoint that gets furthest from the model's state, if there is any.
func (l *Log) find(stages []stage.Stage) (Span, *checkpoint.Archive, *contents, error) {
	origin := l.model.Definition.Origin
	for _, span := range l.store.Earlier(len(l.runner.Results)) {
		a, err := l.store.Open(span)
		if err != nil {
			return span, nil, nil, err
		}
		if a == nil {
			continue
		}
		c := new(contents)
		a.Value("contents", c)
		if a.Err() != nil || len(c.Stages) == 0 || len(c.Stages) != len(c.Entries) {
			return span, nil, nil, l.refuse(origin, "its checkpoint lists no stages")
		}
		if what := checkpoint.Changed(c.Fingerprints, l.fingerprints); what != "" {
			return span, nil, nil, l.refuse(origin, what+" changed since the checkpoint")
		}
		// A stage that failed counts as finished once the deck has gone on from it.
		wentOn := l.store.WentOn(span.To)
		switch err := l.compare(c, stages); {
		case err == nil:
			return span, a, c, nil
		case !span.Partway && (c.Failure == nil || wentOn):
			return span, nil, nil, err
		}
	}
	return Span{}, nil, nil, nil
}

func (l *Log) refuse(origin, reason string) error {
	return model.ErrorAt(origin, "cannot resume the model %q: %s; put that back, or run without --resume to start afresh", l.model.Definition.Name, reason)
}

// compare returns an error unless the stages begin with those of the checkpoint.
func (l *Log) compare(c *contents, stages []stage.Stage) (err error) {
	m := l.model
	layout, velocities := m.WholeLayout, l.runner.Velocities
	for i := range c.Stages {
		was := &c.Stages[i]
		if i == len(stages) {
			return l.refuse(stages[i-1].Origin, fmt.Sprintf("the finished stage %q no longer follows in this solve()", was.Name))
		}
		s := &stages[i]
		if s.Name != was.Name {
			return l.refuse(s.Origin, fmt.Sprintf("the stage %q stands in place of the finished stage %q", s.Name, was.Name))
		}
		layout, _, err = layout.After(m.Whole, s.Remove, s.Add)
		if err != nil {
			return s.Blame(err)
		}
		if what := checkpoint.Changed(c.Entries[i].Fingerprints, stageFingerprints(m, s, &layout, velocities, sampledSteps(was, c.Failure))); what != "" {
			return l.refuse(s.Origin, fmt.Sprintf("in the finished stage %q, %s changed since the checkpoint", s.Name, what))
		}
		if s.Procedure.Inertial() {
			velocities = nil
		}
	}
	return nil
}

// load takes the model to the end of a checkpoint's stages.
func (l *Log) load(span Span, a *checkpoint.Archive, c *contents, stages []stage.Stage) error {
	since, constructed := l.bookmark(), false
	for i, e := range c.Entries {
		if err := l.replay(&stages[i], e); err != nil {
			return err
		}
		constructed = constructed || stages[i].Constructs()
	}
	l.runner.DropCaches()
	if constructed {
		if err := l.model.RenewBody(); err != nil {
			return err
		}
	}
	l.runner.Results = append(l.runner.Results, c.Stages...)
	l.serialise(a, since, nil)
	if err := l.adopt(span, a, c); err != nil || c.Failure != nil {
		return err
	}
	return l.checkRecords(c)
}

// replay leaves the layout and the conditions as a stage did.
func (l *Log) replay(s *stage.Stage, e entry) error {
	m := l.model
	layout, _, err := m.WholeLayout.After(m.Whole, s.Remove, s.Add)
	if err != nil {
		return s.Blame(err)
	}
	m.SetLayout(layout)
	// Lasting conditions ask only whether a set's nodes had moved.
	moved := make([]float64, 3*len(m.Whole.Nodes()))
	for _, n := range e.Moved {
		moved[3*int(n)] = 1
	}
	schedule, err := s.Schedule(m.Whole, &layout, m.Lasting, moved)
	if err != nil {
		return err
	}
	if s.Procedure.Inertial() {
		l.runner.Velocities = nil
	}
	l.entries = append(l.entries, e)
	l.noteDriven(s)
	if s.Procedure.Postpones() && !e.Applied {
		schedule.Postpone()
	}
	m.Lasting, err = schedule.End(e.EndedAt)
	return err
}

// adopt repeats the notes and warnings of the stages that were loaded, and has the store take up their results.
func (l *Log) adopt(span Span, a *checkpoint.Archive, c *contents) error {
	m := l.model
	if err := m.World.Agree(a.Err()); err != nil {
		return model.ErrorAt(m.Definition.Origin, "cannot resume the model %q, as its checkpoint does not fit: %w", m.Definition.Name, err)
	}
	for _, remark := range c.Remarks {
		m.Log.Repeat(remark)
	}
	return m.World.Agree(l.store.Adopt(span, a))
}

// checkRecords compares them only on as many ranks as made the checkpoint. On others sums
// have another order, and a record that is only rounding would seem to have been edited.
func (l *Log) checkRecords(c *contents) error {
	return l.history.CheckLastRow(c.Followers == l.model.World.Size()-1)
}

// Partway implements stage.Checkpoints.
func (l *Log) Partway() *checkpoint.Archive { return l.partway }

// Rejoin implements stage.Checkpoints.
func (l *Log) Rejoin(parts []dof.Serialiser, recorded bool) error {
	a, c, results := l.partway, new(contents), l.runner.Results
	l.partway = nil
	a.Value("contents", c)
	results[len(results)-1] = c.Stages[0]
	l.serialise(a, l.stage, parts)
	if err := l.adopt(Span{l.stage.stages, len(results), true}, a, c); err != nil {
		return err
	}
	if recorded {
		if err := l.checkRecords(c); err != nil {
			return err
		}
	}
	return l.model.World.Agree(l.store.Proceed())
}
