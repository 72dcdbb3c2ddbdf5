package analysis

import (
	"fmt"
	"math"

	"example.com/fem/internal/files/checkpoint"
)

// resume restores as many of the stages as an earlier run left, and returns the
// others. Its error is a *NotConverged if one of them failed.
func (m *Model) resume(stages []Stage) (rest []Stage, err error) {
	j := m.journal
	j.span, j.partway = m.bookmark(), nil
	for j.keeper != nil && len(stages) > 0 {
		span, a, c, err := m.findCheckpoint(stages)
		if err != nil || a == nil {
			return stages, err
		}
		if span.Partway {
			j.partway = a
			break
		}
		if err := m.load(span, a, c, stages); err != nil {
			return nil, err
		}
		if c.Failure != nil {
			c.Failure.Origin = stages[len(c.Stages)-1].Origin
			return nil, c.Failure
		}
		m.limitSpan()
		stages = stages[len(c.Stages):]
	}
	return stages, nil
}

// findCheckpoint returns the one that gets furthest from the model's state, if there is any.
func (m *Model) findCheckpoint(stages []Stage) (Span, *checkpoint.Archive, *contents, error) {
	j := m.journal
	for _, span := range j.keeper.Earlier(len(m.stages)) {
		a, err := j.keeper.Open(span)
		if err != nil {
			return span, nil, nil, err
		}
		if a == nil {
			continue
		}
		c := new(contents)
		if a.Value("contents", c); a.Err() != nil || len(c.Stages) == 0 || len(c.Stages) != len(c.Entries) {
			return span, nil, nil, m.refuse(m.definition.Origin, "its checkpoint lists no stages")
		}
		if what := checkpoint.Changed(c.Marks, j.marks); what != "" {
			return span, nil, nil, m.refuse(m.definition.Origin, what+" changed since the checkpoint")
		}
		// A stage that failed counts as finished once the deck has gone on from it.
		wentOn := j.keeper.WentOn(span.To)
		switch err := m.compare(c, stages); {
		case err == nil:
			return span, a, c, nil
		case !span.Partway && (c.Failure == nil || wentOn):
			return span, nil, nil, err
		}
	}
	return Span{}, nil, nil, nil
}

func (m *Model) refuse(origin, reason string) error {
	return errorAt(origin, "cannot resume the model %q: %s; put that back, or run without --resume to start afresh", m.definition.Name, reason)
}

// compare returns an error unless the stages begin with those of the checkpoint.
func (m *Model) compare(c *contents, stages []Stage) (err error) {
	l, launches := m.plan, m.launches
	for i := range c.Stages {
		was := &c.Stages[i]
		if i == len(stages) {
			return m.refuse(stages[i-1].Origin, fmt.Sprintf("the finished stage %q no longer follows in this solve()", was.Name))
		}
		stage := &stages[i]
		if stage.Name != was.Name {
			return m.refuse(stage.Origin, fmt.Sprintf("the stage %q stands in place of the finished stage %q", stage.Name, was.Name))
		}
		if l, _, err = l.after(m.whole, stage); err != nil {
			return stage.blame(err)
		}
		if what := checkpoint.Changed(c.Entries[i].Marks, m.stageMarks(stage, &l, launches, sampledSteps(was, c.Failure))); what != "" {
			return m.refuse(stage.Origin, fmt.Sprintf("in the finished stage %q, %s changed since the checkpoint", stage.Name, what))
		}
		if stage.Kind.manner().inertial {
			launches = nil
		}
	}
	return nil
}

// load takes the model to the end of a checkpoint's stages.
func (m *Model) load(span Span, a *checkpoint.Archive, c *contents, stages []Stage) (err error) {
	since, rebuilt := m.bookmark(), false
	for i, e := range c.Entries {
		if err := m.replay(&stages[i], e); err != nil {
			return err
		}
		rebuilt = rebuilt || stages[i].Remove != nil || stages[i].Add != nil
	}
	if m.Rest(); rebuilt {
		m.body = nil // lets the old one go first
		if m.body, err = m.newBody(&m.layout); err != nil {
			return err
		}
	}
	m.stages = append(m.stages, c.Stages...)
	m.keep(a, since)
	if err := m.adopt(span, a, c); err != nil || c.Failure != nil {
		return err
	}
	return m.checkRecords(c)
}

// replay leaves the layout and the conditions as a stage did.
func (m *Model) replay(stage *Stage, e entry) error {
	l, _, err := m.plan.after(m.whole, stage)
	if err != nil {
		return stage.blame(err)
	}
	m.setLayout(l)
	// Lasting conditions ask only whether a set's nodes had moved.
	moved := make([]float64, 3*len(m.whole.Nodes()))
	for _, n := range e.Moved {
		moved[3*int(n)] = 1
	}
	schedule, err := m.schedule(stage, &m.plan, m.lasting, moved)
	if err != nil {
		return err
	}
	if stage.Kind.manner().inertial {
		m.launches = nil
	}
	m.journal.entries = append(m.journal.entries, e)
	m.journal.noteDriven(stage)
	if stage.Kind.manner().postpones && !e.Applied {
		schedule.Postpone()
	}
	m.lasting, err = schedule.End(e.EndedAt)
	return err
}

// adopt says again what the stages said, and hands the observer their results.
func (m *Model) adopt(span Span, a *checkpoint.Archive, c *contents) error {
	if err := m.world.Agree(a.Err()); err != nil {
		return errorAt(m.definition.Origin, "cannot resume the model %q, as its checkpoint does not fit: %w", m.definition.Name, err)
	}
	for _, r := range c.Said {
		switch {
		case m.journal.heard[r]:
		case r.Warning:
			m.warnOnce("", r.Text)
		default:
			m.observer.Note(r.Text)
		}
	}
	return m.world.Agree(m.journal.keeper.Adopt(span, a, m.state()))
}

// checkRecords finds a record that no longer gives its last value.
func (m *Model) checkRecords(c *contents) error {
	row, err := m.recordValues()
	if c.Followers != m.world.Size()-1 {
		return err // sums have another order, and a record that is only rounding would seem edited
	}
	for i, value := range row {
		column := m.history[i]
		if last := column.Values[len(column.Values)-1]; value != last && math.Abs(value-last) > 1e-9*largestEntry(column.Values) {
			m.warnOnce(m.definition.Origin, fmt.Sprintf("record %q does not give the value in the checkpoint: it was edited, or keeps a "+
				"variable between calls, which --resume does not restore; its earlier rows stay as they were", column.Name))
		}
	}
	return err
}

// proceed tells the keeper that a stage is to be computed from its start.
func (m *Model) proceed() error {
	j := m.journal
	if j.stage = m.bookmark(); j.keeper == nil || j.partway != nil {
		return nil
	}
	return j.keeper.Proceed(m.state())
}

// rejoin takes a stage that has begun as usual to its checkpoint, if it has one.
func (r *stageRun) rejoin(own func(*checkpoint.Archive)) error {
	j, c := r.journal, new(contents)
	a := j.partway
	if j.partway = nil; a == nil {
		return nil
	}
	a.Value("contents", c)
	*r.result = c.Stages[0]
	r.Model.keep(a, j.stage)
	r.keep(a)
	own(a)
	if err := r.adopt(Span{j.stage.stages, len(r.stages), true}, a, c); err != nil {
		return err
	}
	if !r.unwatched { // or else the state is no row of the history
		if err := r.checkRecords(c); err != nil {
			return err
		}
	}
	if err := r.world.Agree(j.keeper.Proceed(r.state())); err != nil {
		return err
	}
	return r.renew()
}
