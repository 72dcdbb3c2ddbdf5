package results

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/io/vtk"
)

// Output is a model's choice of field files.
type Output struct {
	Off    bool     // none, but for the last converged state of a run that fails
	Every  int      // each Every-th step of a stage, and its last; 0 is 1
	Fields []string // nil for the default ones
}

// Model is the analysis.Observer that stores one model's results.
type Model struct {
	run         *Run
	name        string
	output      Output
	checkpoints checkpointStore

	index      int // in the summary
	stageBegan time.Time
	mechanism  string // the file of the latest stage's
	savedRow   int    // the history's row of the last state that was saved
	withheld   *frame // a failed stage's last state, under Output.Off

	state   *analysis.State // for the report; nil once another model has begun a stage
	running bool            // a stage
	notes   reportNotes

	// These are guarded by run.mu.
	history   []analysis.Column // the values are never changed
	unwritten bool              // it is in the run's list

	// These belong to the writer's goroutine.
	steps                   []vtk.Step
	historyFile, seriesFile document
}

// frame is a state on its way to a file.
type frame struct {
	row  int
	time float64
	grid *vtk.Grid
}

// Observe returns the observer for a model, or a *Refusal of its name.
func (r *Run) Observe(name string, output Output) (*Model, error) {
	if err := r.names.AddModel(name); err != nil {
		return nil, err
	}
	output.Every = max(output.Every, 1)
	m := &Model{
		run: r, name: name, output: output, savedRow: -1,
		historyFile: document{name: name + ".csv"}, seriesFile: document{name: name + ".pvd"},
	}
	m.checkpoints = checkpointStore{Model: m, earlier: r.past.spans[name], waiting: true, pieces: map[string]int{}}
	return m, nil
}

// Started stores the initial state.
func (m *Model) Started(s *analysis.State) error {
	m.state, m.notes.finite, m.notes.stability = s, s.Definition().Finite, s.Definition().Stability
	size := s.Size()
	m.run.amend(func(sum *summary) {
		m.index = len(sum.Models)
		sum.Models = append(sum.Models, modelSummary{
			Name: m.name, Elements: size.Elements, Nodes: size.Nodes, Unknowns: size.Unknowns, Stages: []stageSummary{}, Findings: []finding{},
		})
		m.takeHistory(s)
		m.run.models = append(m.run.models, m)
	})
	m.run.past.adopt(m.historyFile.name)
	if m.checkpoints.earlier != nil {
		return nil // a checkpoint may hold this state
	}
	return m.checkpoints.Proceed(s)
}

// StageStarted enters the stage in the summary.
func (m *Model) StageStarted(stage stage.Result) {
	m.run.setLatest(m)
	m.running, m.stageBegan, m.mechanism = true, time.Now(), ""
	m.run.amend(func(sum *summary) {
		stages := &sum.Models[m.index].Stages
		*stages = append(*stages, summariseStage(stage, Running, m.stageBegan))
	})
}

// Iterated logs a Newton iteration.
func (m *Model) Iterated(i stage.Iteration) {
	m.notes.iterated(i)
	if i.Discarded != "" {
		m.run.Log("    the increment is discarded: " + i.Discarded + "\n")
	}
	line := fmt.Sprintf("    step %d to %.6g%%, iteration %d: residual %.3e", i.Step, 100*i.Progress, i.Number, i.Residual)
	if i.LinearIterations > 0 {
		line += fmt.Sprintf(", linear iterations %d by %s", i.LinearIterations, i.Preconditioner)
		if i.Zone > 0 {
			line += fmt.Sprintf(" and a factor of %d nodes", i.Zone)
		}
	}
	if i.Renewals > 0 {
		line += fmt.Sprintf(", renewals %d", i.Renewals)
	}
	if i.Patched > 0 {
		line += fmt.Sprintf(", patches of %d nodes", i.Patched)
	}
	if i.Waypoint {
		line += ", from a waypoint"
	}
	if i.StepLength > 0 && i.StepLength != 1 {
		line += fmt.Sprintf(", step length %.3g", i.StepLength)
	}
	if i.Shift > 0 {
		line += fmt.Sprintf(", shift %.3g", i.Shift)
	}
	m.run.Log(line + "\n")
}

// Stepped takes the history's new row, and stores the state if it is due.
func (m *Model) Stepped(s *analysis.State, step stage.Step) error {
	m.notes.stepped(s, step)
	stages := s.Stages()
	m.amendStage(func(stage *stageSummary) {
		*stage = summariseStage(stages[len(stages)-1], Running, m.stageBegan)
		m.takeHistory(s)
	})
	m.run.amend(func(sum *summary) {
		known := &sum.Models[m.index].Findings
		for _, f := range s.Findings()[len(*known):] {
			*known = append(*known, finding(f))
		}
	})
	if step.Number%m.output.Every != 0 {
		return m.run.writer.err()
	}
	return m.save(s)
}

// Traced adds a point to the stage's curve in the summary.
func (m *Model) Traced(point stage.PathPoint) {
	m.amendStage(func(stage *stageSummary) { stage.Curve = append(stage.Curve, pathPoint(point)) })
}

// Mechanism stores a failed state apart from the series, numbered by the row that will follow it.
func (m *Model) Mechanism(s *analysis.State, _ stage.Result) error {
	m.noteMechanism(s)
	if m.output.Off {
		return nil
	}
	f, err := m.capture(s)
	if err != nil {
		return err
	}
	m.mechanism = m.run.gridName(stepStem(m.name, f.row+1) + "_mechanism")
	return m.storeGrid(m.mechanism, f.grid, func() error { return nil })
}

// StageEnded stores the stage's last state, unless that is stored already.
func (m *Model) StageEnded(s *analysis.State, stage stage.Result) (err error) {
	m.state, m.running = s, false
	if m != m.run.latest { // one of its functions has solved another model
		defer m.release()
	}
	status := Done
	if !stage.Converged {
		status = Stopped
	}
	m.amendStage(func(entry *stageSummary) {
		*entry = summariseStage(stage, status, m.stageBegan)
		entry.Mechanism = m.mechanism
	})
	if m.output.Off && !stage.Converged {
		// Only the end of the run tells whether the deck expected this failure.
		m.withheld, err = m.capture(s)
		return err
	}
	return m.save(s)
}

// Note passes the message to the Run.
func (m *Model) Note(message string) { m.run.Note(message) }

// Warn passes the message to the Run.
func (m *Model) Warn(message string) { m.run.Warn(message) }

// takeHistory notes the history's rows. The caller holds run.mu.
func (m *Model) takeHistory(s *analysis.State) {
	m.history = slices.Clone(s.History())
	m.markUnwritten()
}

// markUnwritten has the writer look at the model's files again. The caller holds run.mu.
func (m *Model) markUnwritten() {
	if !m.unwritten {
		m.unwritten, m.run.unwritten = true, append(m.run.unwritten, m)
	}
}

// amendStage changes the summary of the model's latest stage.
func (m *Model) amendStage(change func(*stageSummary)) {
	m.run.amend(func(sum *summary) {
		stages := sum.Models[m.index].Stages
		change(&stages[len(stages)-1])
	})
}

// save queues the state for writing, if fields are wanted and it is new.
func (m *Model) save(s *analysis.State) error {
	if m.output.Off || rows(s.History())-1 == m.savedRow {
		return m.run.writer.err()
	}
	f, err := m.capture(s)
	if err != nil {
		return err
	}
	m.savedRow = f.row
	m.checkpoints.frames = append(m.checkpoints.frames, savedFrame{max(len(s.Stages())-1, 0), f.row, f.time})
	return m.storeFrame(f)
}

func (m *Model) capture(s *analysis.State) (*frame, error) {
	grid, err := s.Grid(m.output.Fields)
	if err != nil {
		return nil, err
	}
	return &frame{row: rows(s.History()) - 1, time: s.Time(), grid: grid}, nil
}

// storeFrame lets the .pvd file name a frame only once that is written.
func (m *Model) storeFrame(f *frame) error {
	name := m.run.gridName(stepStem(m.name, f.row))
	return m.storeGrid(name, f.grid, func() error {
		m.addStep(name, f.time)
		return m.refreshSeries(false)
	})
}

func (m *Model) addStep(file string, time float64) {
	step := vtk.Step{Time: time, File: file}
	if n := len(m.steps); n > 0 {
		// A very short step after a long stage is lost in rounding, and ParaView shows one state a time.
		step.Time = max(step.Time, math.Nextafter(m.steps[n-1].Time, math.Inf(1)))
	}
	m.steps = append(m.steps, step)
	m.run.mu.Lock()
	defer m.run.mu.Unlock()
	m.markUnwritten()
}

func (m *Model) refreshSeries(final bool) error {
	return m.seriesFile.refresh(m.run.folder, len(m.steps), final, func(w io.Writer) error {
		return vtk.WriteCollection(w, m.steps)
	})
}

func (m *Model) refresh(final bool) error {
	m.run.mu.Lock()
	history := m.history
	m.unwritten = false
	m.run.mu.Unlock()
	err := m.historyFile.refresh(m.run.folder, rows(history), final, func(w io.Writer) error {
		return writeHistory(w, history)
	})
	err = cmp.Or(err, m.refreshSeries(final))
	if m.historyFile.version != rows(history) || m.seriesFile.version != len(m.steps) {
		m.run.mu.Lock()
		defer m.run.mu.Unlock()
		m.markUnwritten()
	}
	return err
}
