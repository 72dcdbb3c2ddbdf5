// Package restart writes a model's checkpoints and resumes from them. A checkpoint is a list
// of parts that each store themselves, with the fingerprints by which the input is known again.
package restart

import (
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/dof"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/checkpoint"
)

// Span names a checkpoint by the model's stages that it covers, counted from 0.
// It builds on the state before the first of them.
type Span struct {
	From, To int
	Partway  bool // its one stage is still running
}

// Store holds one model's checkpoints. On a cluster, every rank's must have the same ones.
type Store interface {
	// Work returns the linear iterations times unknowns between checkpoints within a stage, or 0 for the default.
	Work() float64
	// Earlier returns the checkpoints of an earlier run that begin at a stage, the longest first.
	Earlier(from int) []Span
	// WentOn reports whether one of that run's checkpoints begins at the stage or later.
	WentOn(from int) bool
	// Open returns one of them until the next call, or nil if it cannot be used.
	Open(span Span) (*checkpoint.Archive, error)
	// Adopt takes up the results of a checkpoint that has been loaded into the model.
	Adopt(span Span, a *checkpoint.Archive) error
	// Proceed comes before anything is computed, and drops the earlier checkpoints that are left.
	Proceed() error
	// Save stores a checkpoint in place of those from the same stage or later.
	Save(span Span, a *checkpoint.Archive) error
}

// History is the model's table of records.
type History interface {
	// Records returns their names.
	Records() []string
	Rows() int
	// SerialiseRows stores or loads those after so many.
	SerialiseRows(a *checkpoint.Archive, since int)
	// CheckLastRow evaluates the records. With compare, it warns of each that does not give its last value.
	CheckLastRow(compare bool) error
}

// Log is the restart log: what a model's checkpoints hold beside its state. It implements stage.Checkpoints.
type Log struct {
	runner  *stage.Runner
	model   *model.Model
	history History
	store   Store            // nil if there are no checkpoints
	parts   []dof.Serialiser // of the state between two stages

	fingerprints []checkpoint.Fingerprint // of the initial state
	entries      []entry                  // by stage
	driven       []string                 // the sets that have had a bc.displacement

	span, stage bookmark            // where the present ones began
	partway     *checkpoint.Archive // from which the next stage goes on
}

// NewLog returns that of a runner's model. With a nil store it saves nothing.
func NewLog(r *stage.Runner, history History, store Store) *Log {
	return &Log{runner: r, model: r.Model, history: history, store: store, parts: []dof.Serialiser{r.Model, r.Monitor}}
}

// bookmark is a place between two stages.
type bookmark struct{ stages, rows, remarks int }

func (l *Log) bookmark() bookmark {
	return bookmark{len(l.runner.Results), l.history.Rows(), len(l.model.Log.Remarks())}
}

// entry is what it takes to know a stage again, and to rebuild its lasting conditions.
type entry struct {
	Fingerprints []checkpoint.Fingerprint `json:"marks"`
	Moved        []int32                  `json:"moved"` // a node of each driven set that was not at zero as it began
	// Applied says that a safety stage has applied its conditions, and so postpones none.
	Applied bool    `json:"applied,omitzero"`
	EndedAt float64 `json:"ended_at"` // the time of its conditions
}

// contents is the part of a checkpoint that is read before anything is loaded.
type contents struct {
	Fingerprints []checkpoint.Fingerprint `json:"marks"`
	Entries      []entry                  `json:"entries"`
	Stages       []stage.Result           `json:"stages"`
	Remarks      []model.Remark           `json:"said"`
	Failure      *diagnose.NotConverged   `json:"failure"`
	Followers    int                      `json:"followers,omitzero"` // the ranks beyond the first
}

// Started takes the fingerprints of the initial state.
func (l *Log) Started() { l.fingerprints = modelFingerprints(l.model, l.history.Records()) }

// Starting implements stage.Checkpoints.
func (l *Log) Starting() error {
	l.stage = l.bookmark()
	if l.store == nil || l.partway != nil {
		return nil
	}
	return l.store.Proceed()
}

// Entered implements stage.Checkpoints.
func (l *Log) Entered(s *stage.Stage) {
	m := l.model
	var e entry
	for _, set := range l.driven {
		nodes, _ := m.Whole.NodeSet(set)
		own := slices.IndexFunc(nodes, func(node int32) bool {
			n, owned := m.Part.OwnNode(node)
			return owned && [3]float64(m.Now.Displacement[3*n:]) != [3]float64{}
		})
		if i := int(m.World.Max(float64(own))); i >= 0 {
			e.Moved = append(e.Moved, nodes[i])
		}
	}
	l.entries = append(l.entries[:len(l.runner.Results)-1], e)
	l.noteDriven(s)
}

func (l *Log) noteDriven(s *stage.Stage) {
	for _, c := range s.Conditions {
		if c.Kind == bc.Displacement && !slices.Contains(l.driven, c.Set) {
			l.driven = append(l.driven, c.Set)
		}
	}
}

// serialise covers the converged state, what the history has gained since a place, and a stage's own parts.
func (l *Log) serialise(a *checkpoint.Archive, since bookmark, own []dof.Serialiser) {
	for _, part := range slices.Concat(l.parts, own) {
		part.Serialise(l.model.Space.Archive(a))
	}
	l.history.SerialiseRows(a, since.rows)
}
