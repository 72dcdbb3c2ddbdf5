package analysis

import (
	"cmp"
	"errors"
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/files/checkpoint"
)

// Span names a checkpoint by the model's stages that it covers, counted from 0.
// It builds on the state before the first of them.
type Span struct {
	From, To int
	Partway  bool // its one stage is still running
}

// Keeper stores one model's checkpoints. On a Cluster, every rank's must have the same ones.
type Keeper interface {
	// Work returns the work between checkpoints within a stage, or 0 for the default.
	Work() float64
	// Earlier returns the checkpoints of an earlier run that begin at a stage, the longest first.
	Earlier(from int) []Span
	// WentOn reports whether one of that run's checkpoints begins at the stage or later.
	WentOn(from int) bool
	// Open returns one of them until the next call, or nil if it cannot be used.
	Open(span Span) (*checkpoint.Archive, error)
	// Adopt takes up the results of a checkpoint that has been loaded.
	Adopt(span Span, a *checkpoint.Archive, s *State) error
	// Proceed comes before anything is computed, and drops the earlier checkpoints that are left.
	Proceed(s *State) error
	// Save stores a checkpoint in place of those from the same stage or later.
	Save(span Span, a *checkpoint.Archive) error
}

// journal is what a model's checkpoints hold beside its state. It listens in on the observer.
type journal struct {
	Observer
	keeper  Keeper // nil if there are no checkpoints
	marks   []checkpoint.Mark
	entries []entry // by stage
	said    []remark
	heard   map[remark]bool // the same
	driven  []string        // the sets that have had a bc.displacement

	span, stage bookmark            // where the present ones began
	partway     *checkpoint.Archive // from which the next stage goes on
}

// bookmark is a place between two stages.
type bookmark struct{ stages, rows, said int }

// entry is what it takes to know a stage again, and to rebuild its lasting conditions.
type entry struct {
	Marks []checkpoint.Mark `json:"marks"`
	Moved []int32           `json:"moved"` // a node of each driven set that was not at zero as it began
	// Applied says that a safety stage has applied its conditions, and so postpones none.
	Applied bool    `json:"applied,omitzero"`
	EndedAt float64 `json:"ended_at"` // the time of its conditions
}

type remark struct {
	Warning bool   `json:"warning"`
	Text    string `json:"text"`
}

// contents is the part of a checkpoint that is read before anything is loaded.
type contents struct {
	Marks     []checkpoint.Mark `json:"marks"`
	Entries   []entry           `json:"entries"`
	Stages    []StageResult     `json:"stages"`
	Said      []remark          `json:"said"`
	Failure   *NotConverged     `json:"failure"`
	Followers int               `json:"followers,omitzero"` // the ranks beyond the first
}

func (j *journal) Note(message string) {
	j.hear(remark{false, message})
	j.Observer.Note(message)
}

func (j *journal) Warn(message string) {
	j.hear(remark{true, message})
	j.Observer.Warn(message)
}

func (j *journal) hear(r remark) {
	if j.heard == nil {
		j.heard = map[remark]bool{}
	}
	j.said, j.heard[r] = append(j.said, r), true
}

func (m *Model) bookmark() bookmark {
	return bookmark{len(m.stages), len(m.history[0].Values), len(m.journal.said)}
}

// enter begins a stage's entry, once its schedule is made.
func (m *Model) enter(stage *Stage) {
	j := m.journal
	var e entry
	for _, set := range j.driven {
		nodes, _ := m.whole.NodeSet(set)
		i := slices.IndexFunc(nodes, func(node int32) bool {
			n, owned := m.part.OwnNode(node)
			return owned && [3]float64(m.now.displacement[3*n:]) != [3]float64{}
		})
		if i = int(m.world.Max(float64(i))); i >= 0 {
			e.Moved = append(e.Moved, nodes[i])
		}
	}
	j.entries = append(j.entries[:len(m.stages)-1], e)
	j.noteDriven(stage)
}

func (j *journal) noteDriven(stage *Stage) {
	for _, c := range stage.Conditions {
		if c.Kind == bc.Displacement && !slices.Contains(j.driven, c.Set) {
			j.driven = append(j.driven, c.Set)
		}
	}
}

// save writes a checkpoint of the stages since a place. own adds to it, within a stage.
func (r *stageRun) save(since bookmark, failure *NotConverged, own func(*checkpoint.Archive)) error {
	j, a := r.journal, checkpoint.New()
	e := &j.entries[len(j.entries)-1]
	e.Marks = r.stageMarks(r.stage, &r.plan, r.launched, sampledSteps(r.result, failure))
	e.Applied = r.stage.Kind.manner().postpones && !r.postponed
	e.EndedAt = *cmp.Or(r.loadPart, &r.result.Progress) * r.stage.Duration
	a.Value("contents", contents{j.marks, j.entries[since.stages:], r.stages[since.stages:], j.said[since.said:], failure, r.world.Size() - 1})
	if r.Model.keep(a, since); own != nil {
		r.keep(a)
		own(a)
	}
	return r.world.Agree(j.keeper.Save(Span{since.stages, len(r.stages), own != nil}, a))
}

// sampledSteps counts the steps whose conditions have had a say.
func sampledSteps(result *StageResult, failure *NotConverged) int {
	if failure != nil && !result.Converged {
		return result.Steps + 1
	}
	return result.Steps
}

// saveEnd keeps a stage that ended with err, and returns that. A failed stage has
// a checkpoint of its own, so that it can be edited and tried again.
func (r *stageRun) saveEnd(err error) error {
	failure, failed := errors.AsType[*NotConverged](err)
	switch {
	case r.journal.keeper == nil || err != nil && !failed:
		return err
	case failed:
		return cmp.Or(r.save(r.journal.stage, failure, nil), err)
	}
	defer r.limitSpan()
	return r.save(r.journal.span, nil, nil)
}

// Bytes of a checkpoint, roughly.
const (
	bytesPerStage = 1500
	bytesPerRow   = 64 // beside the history's numbers
	leastPast     = 32 << 10
)

// limitSpan leaves a checkpoint standing once it holds more of the past than of the state, and
// has the next begin after it. To write all the past at each stage would cost the square of their number.
func (m *Model) limitSpan() {
	j, now := m.journal, m.bookmark()
	past := bytesPerStage*(now.stages-j.span.stages) + (bytesPerRow+8*len(m.history))*(now.rows-j.span.rows)
	if past <= leastPast {
		return
	}
	numbers := 4 * 3 * len(m.whole.Nodes())
	for e := range int32(m.whole.NumElements()) {
		numbers += m.points(e) * m.stateSize(e)
	}
	if past > 8*numbers {
		j.span = now
	}
}

// Work is counted in linear iterations times unknowns, never by the clock: a
// checkpoint renews the preconditioner, and so changes the last bits.
const (
	defaultWork      = 3e8
	workPerIteration = 20   // of Newton's method, in linear ones
	leastIterations  = 1000 // so that renewing costs a large model little
)

// pause comes between two steps or points, and makes a checkpoint if one is due.
func (r *stageRun) pause(own func(*checkpoint.Archive)) error {
	keeper := r.journal.keeper
	if keeper == nil {
		return nil
	}
	unknowns := float64(3 * len(r.whole.Nodes()))
	if float64(r.effort()-r.pausedAt)*unknowns < cmp.Or(keeper.Work(), max(defaultWork, leastIterations*unknowns)) {
		return nil
	}
	if err := r.renew(); err != nil {
		return err
	}
	return r.save(r.journal.stage, nil, own)
}

func (r *stageRun) effort() int {
	return r.result.LinearIterations + workPerIteration*(r.result.Iterations+r.result.Steps)
}

// renew drops all that the solvers have learnt, which no checkpoint holds.
func (r *stageRun) renew() (err error) {
	r.pausedAt = r.effort()
	l := r.newton.linear
	l.elastic, l.holding = false, false
	if s := r.newton.seepage; s != nil {
		s.Step = nil
	}
	if l.narrow != nil {
		l.narrow, err = newNarrowSystem(l, r.mesh)
	}
	return errors.Join(err, l.renewSolver())
}
