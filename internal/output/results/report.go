package results

import (
	"bytes"
	"io"
	"path"
	"slices"
	"strings"
	"time"

	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/output/report"
)

// The most that report.html shows.
const (
	detailedModels = 4 // and the one that was solved last
	mostPlots      = 24
	mostPlotBytes  = 8 << 20 // in all
	mostPrinted    = 16 << 10
)

// transcript keeps the beginning and the end of what is written to it.
type transcript struct {
	head, tail []byte
	cut        bool
}

func (t *transcript) Write(p []byte) (int, error) {
	n := min(len(p), mostPrinted/2-len(t.head))
	t.head, t.tail = append(t.head, p[:n]...), append(t.tail, p[n:]...)
	if extra := len(t.tail) - mostPrinted/2; extra > 0 {
		t.tail, t.cut = t.tail[extra:], true
	}
	return len(p), nil
}

func (t *transcript) String() string {
	if !t.cut {
		return strings.ToValidUTF8(string(t.head)+string(t.tail), "\ufffd")
	}
	// Half a line could be read as another number.
	head, tail := t.head[:bytes.LastIndexByte(t.head, '\n')+1], t.tail[bytes.IndexByte(t.tail, '\n')+1:]
	return strings.ToValidUTF8(string(head)+"[more is in "+logName+"]\n"+string(tail), "\ufffd")
}

// Printed takes what the deck prints, for the report.
func (r *Run) Printed() io.Writer { return &r.printed }

func (r *Run) detailed() (models []*Model) {
	for i, m := range r.models {
		if i < detailedModels || m == r.latest {
			models = append(models, m)
		}
	}
	return models
}

// takePictures notes the last surface of each model that the report shows.
func (r *Run) takePictures() {
	defer timing.Output.Since(time.Now())
	for _, m := range r.detailed() {
		m.takePicture()
	}
}

func (m *Model) takePicture() {
	if m.state != nil {
		m.notes.last, m.notes.materials = (*report.Surface)(m.state.Surface()), m.state.Materials()
	}
}

// release copies what the report needs and drops the model's state, so that a model which the deck has dropped can be freed.
func (m *Model) release() {
	defer timing.Output.Since(time.Now())
	if m.index < detailedModels {
		m.takePicture()
	}
	m.state = nil
}

// writeReport is the writer's last job. The deck has ended, so the models' states no longer change.
func (r *Run) writeReport(status Status, failure string) error {
	defer timing.Output.Since(time.Now())
	if err := r.writer.err(); err != nil && status != WriteFailed {
		status, failure = WriteFailed, strings.TrimSpace(failure+"\n"+err.Error())
	}
	s := &r.summary
	run := &report.Run{
		Program: s.Program, Deck: s.Deck, Status: string(status), Failure: failure, Parameters: s.Parameters, Threads: s.Threads, Ranks: s.Ranks,
		Started: s.Started, Seconds: secondsSince(r.began), Files: s.Files, Plots: r.plots(), Printed: r.printed.String(),
		Notes: s.Notes, Warnings: s.Warnings, Resumed: r.past.restored,
	}
	for _, phase := range phaseTimes(r.began, r.before) {
		run.Timing = append(run.Timing, report.Phase{Phase: phase.Phase, Seconds: phase.Seconds})
	}
	for _, m := range s.Models {
		run.Models = append(run.Models, m.forReport())
	}
	for _, m := range r.detailed() {
		run.Models[m.index].Detail = m.detail()
	}
	return r.folder.replace(reportName, func(w io.Writer) error { return report.Write(w, run) })
}

// plots reads back the deck's pictures. One that has gone, or is too large, is only named.
func (r *Run) plots() (plots []report.Plot) {
	room := int64(mostPlotBytes)
	for _, name := range r.summary.Files {
		if extension := strings.ToLower(path.Ext(name)); extension != ".png" && extension != ".svg" || len(plots) == mostPlots {
			continue
		}
		if info, err := r.folder.root.Stat(name); err != nil || !info.Mode().IsRegular() || info.Size() > room {
			continue
		}
		if data, err := r.folder.root.ReadFile(name); err == nil {
			plots, room = append(plots, report.Plot{Name: name, Data: data}), room-int64(len(data))
		}
	}
	return plots
}

func (m modelSummary) forReport() report.Model {
	model := report.Model{Name: m.Name, Elements: m.Elements, Nodes: m.Nodes, Unknowns: m.Unknowns}
	for _, f := range m.Findings {
		model.Findings = append(model.Findings, report.Finding(f))
	}
	for _, s := range m.Stages {
		stage := report.Stage{
			Name: s.Name, Kind: s.Kind, Done: s.Status == Done, Progress: s.Progress, Planned: s.PlannedSteps, Steps: s.Steps,
			Iterations: s.Iterations, Cutbacks: s.Cutbacks, Method: s.Method, Preconditioner: s.Preconditioner, Seconds: s.Seconds,
			LoadFactor: s.LoadFactor, SafetyFactor: s.SafetyFactor, Bracket: s.Bracket, Caveats: s.Caveats.names(),
		}
		for _, point := range s.Curve {
			stage.Factors, stage.Movements = append(stage.Factors, point.Factor), append(stage.Movements, point.Movement)
		}
		model.Stages = append(model.Stages, stage)
	}
	return model
}

func (m *Model) detail() *report.Detail {
	stages, materials := m.run.summary.Models[m.index].Stages, m.notes.materials
	if m.state != nil { // after a fault no picture is taken
		materials = m.state.Materials()
	}
	d := &report.Detail{Finite: m.notes.finite, Watched: m.notes.stability, Residuals: m.notes.residuals, Last: m.notes.last}
	for step := range slices.Chunk(m.notes.steps, stepWidth) {
		d.Steps = append(d.Steps, report.Step{Row: int(step[1]), Iterations: int(step[2]), Cutbacks: int(step[3])})
	}
	for _, kept := range m.notes.mechanisms {
		d.Mechanisms = append(d.Mechanisms, report.Mechanism{Stage: stages[kept.stage].Name, Surface: kept.surface})
	}
	for _, use := range materials {
		d.Materials = append(d.Materials, report.Material(use))
	}
	for _, column := range m.history {
		d.History = append(d.History, report.Column(column))
	}
	return d
}
