package restart

import (
	"cmp"
	"errors"

	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/files/checkpoint"
)

// Due implements stage.Checkpoints.
func (l *Log) Due(effort int) bool {
	const (
		defaultWork     = 3e8
		leastIterations = 1000 // so that renewing the preconditioner costs a large model little
	)
	unknowns := float64(3 * len(l.model.Whole.Nodes()))
	return l.store != nil && float64(effort)*unknowns >= cmp.Or(l.store.Work(), max(defaultWork, leastIterations*unknowns))
}

// SavePartway implements stage.Checkpoints.
func (l *Log) SavePartway(at stage.Position, parts []dof.Serialiser) error {
	return l.save(at, l.stage, nil, parts)
}

// Ended implements stage.Checkpoints. A failed stage has a checkpoint of its own, so that it can be edited and tried again.
func (l *Log) Ended(at stage.Position, err error) error {
	failure, failed := errors.AsType[*diagnose.NotConverged](err)
	switch {
	case l.store == nil || err != nil && !failed:
		return err
	case failed:
		return cmp.Or(l.save(at, l.stage, failure, nil), err)
	}
	defer l.limitSpan()
	return l.save(at, l.span, nil, nil)
}

// save writes a checkpoint of the stages since a place. own is nil unless the last is still running.
func (l *Log) save(at stage.Position, since bookmark, failure *diagnose.NotConverged, own []dof.Serialiser) error {
	m, results, a := l.model, l.runner.Results, checkpoint.New()
	e := &l.entries[len(l.entries)-1]
	e.Fingerprints = stageFingerprints(m, at.Stage, &m.WholeLayout, at.Velocities, sampledSteps(&results[len(results)-1], failure))
	e.Applied, e.EndedAt = at.Stage.Procedure.Postpones() && !at.Postponed, at.Time
	a.Value("contents", contents{
		l.fingerprints, l.entries[since.stages:], results[since.stages:], m.Log.Remarks()[since.remarks:], failure, m.World.Size() - 1,
	})
	l.serialise(a, since, own)
	return m.World.Agree(l.store.Save(Span{since.stages, len(results), own != nil}, a))
}

// sampledSteps counts the steps whose conditions have been read.
func sampledSteps(result *stage.Result, failure *diagnose.NotConverged) int {
	if failure != nil && !result.Converged {
		return result.Steps + 1
	}
	return result.Steps
}

// Bytes of a checkpoint, roughly.
const (
	bytesPerStage = 1500
	bytesPerRow   = 64 // beside the history's numbers
	leastPast     = 32 << 10
)

// limitSpan leaves a checkpoint standing once it holds more of the past than of the state, and
// has the next begin after it. To write all the past at each stage would cost the square of their number.
func (l *Log) limitSpan() {
	m, now, columns := l.model, l.bookmark(), 1+len(l.history.Records())
	past := bytesPerStage*(now.stages-l.span.stages) + (bytesPerRow+8*columns)*(now.rows-l.span.rows)
	if past <= leastPast {
		return
	}
	numbers := 4 * 3 * len(m.Whole.Nodes())
	for e := range int32(m.Whole.NumElements()) {
		numbers += m.Points(e) * m.StateSize(e)
	}
	if past > 8*numbers {
		l.span = now
	}
}
