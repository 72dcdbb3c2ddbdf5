package main

import (
	"fmt"
	"os"
	"runtime/debug"
	"strconv"
	"time"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
)

// progress tells the user what a model is doing, and passes everything on to the results.
type progress struct {
	analysis.Observer
	model, stage string
	con          *console

	steps                 int
	stageBegan, stepBegan time.Time
}

func (p *progress) Started(s *analysis.State) error {
	size := s.Size()
	p.con.say(sizeLine(p.model, size))
	if size.Memory > 100e6 && os.Getenv("GOGC") == "" {
		// The heap is then a few arrays with no pointers, which cost little to collect and much to let double.
		debug.SetGCPercent(10)
	}
	return p.Observer.Started(s)
}

func (p *progress) StageStarted(stage stage.Result) {
	p.steps, p.stageBegan, p.stepBegan = stage.Planned, time.Now(), time.Now()
	p.stage = stage.Name
	p.con.log(fmt.Sprintf("%s, stage %s (%s)\n", p.model, stage.Name, stage.Kind))
	if p.con.bar {
		p.con.begin(stage.Name)
	}
	p.Observer.StageStarted(stage)
}

func (p *progress) Iterated(i stage.Iteration) {
	p.con.update(func(k *task) {
		k.detail = fmt.Sprintf("step %s, iter %d, %.0e", p.numbered(i.Step), i.Number, i.Residual)
	})
	p.Observer.Iterated(i)
}

func (p *progress) Stepped(s *analysis.State, step stage.Step) error {
	part := ""
	if step.Partial {
		part = " (part)"
	}
	stage := s.Stages()[len(s.Stages())-1]
	reached := fmt.Sprintf("time %.6g", s.Time())
	if stage.LoadFactor != 0 {
		reached = fmt.Sprintf("load factor %.6g", stage.Curve[len(stage.Curve)-1].Factor)
	}
	p.tell(fmt.Sprintf("%s%s: %s, %s, residual %.1e", p.numbered(step.Number), part, reached,
		effort(step.Iterations, step.LinearIterations, step.Cutbacks), step.Residual))
	p.con.update(func(k *task) { k.advance(stage.Progress, p.stepBegan) })
	return p.Observer.Stepped(s, step)
}

func (p *progress) Traced(point stage.PathPoint) {
	p.tell(fmt.Sprintf("at factor %.4f: movement %.4g", point.Factor, point.Movement))
	p.Observer.Traced(point)
}

// tell gives a step its line, which under a bar is only logged.
func (p *progress) tell(text string) {
	line := fmt.Sprintf("  %s %s, %s", p.stage, text, elapsed(p.stepBegan))
	p.stepBegan = time.Now()
	if p.con.bar {
		p.con.log(line + "\n")
	} else {
		p.con.say(line)
	}
}

func (p *progress) numbered(step int) string {
	if p.steps == 0 {
		return strconv.Itoa(step)
	}
	return fmt.Sprintf("%d/%d", step, p.steps)
}

func (p *progress) StageEnded(s *analysis.State, stage stage.Result) error {
	p.con.end()
	outcome := count(stage.Steps, "step")
	if !stage.Converged {
		outcome = fmt.Sprintf("stopped at %.4g%% after %s", 100*stage.Progress, outcome)
	}
	switch {
	case stage.SafetyFactor != 0:
		outcome = fmt.Sprintf("factor of safety %.3f (between %.4f and %.4f on this mesh)", stage.SafetyFactor, stage.Bracket[0], stage.Bracket[1])
	case stage.LoadFactor != 0 && stage.Converged:
		outcome = fmt.Sprintf("peak load factor %.5g (between %.5g and %.5g on this mesh), %s", stage.LoadFactor, stage.Bracket[0], stage.Bracket[1], outcome)
	case stage.Planned == 0 && !stage.Converged:
		outcome = "stopped short of a limit"
	}
	work := effort(stage.Iterations, stage.LinearIterations, stage.Cutbacks)
	if stage.Preconditioner != "" {
		work += fmt.Sprintf(", %s with %s", stage.Method, stage.Preconditioner)
	}
	p.con.say(fmt.Sprintf("Stage %s: %s, %s, %s", stage.Name, outcome, work, elapsed(p.stageBegan)))
	return p.Observer.StageEnded(s, stage)
}

func (p *progress) Note(message string) {
	p.Observer.Note(message)
	p.con.Note(message)
}

func (p *progress) Warn(message string) {
	p.Observer.Warn(message)
	p.con.Warn(message)
}

func sizeLine(model string, size diagnose.Size) string {
	return fmt.Sprintf("%s: %s, %s, %s", model,
		count(size.Elements, "element"), count(size.Nodes, "node"), count(size.Unknowns, "unknown"))
}

func effort(iterations, linear, cutbacks int) string {
	text := fmt.Sprintf("%s (%s linear)", count(iterations, "iteration"), grouped(linear))
	if cutbacks > 0 {
		text += ", " + count(cutbacks, "cutback")
	}
	return text
}

// count gives "1 node" or "1,029 nodes".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

func elapsed(since time.Time) string {
	d := time.Since(since)
	if d < time.Minute {
		return fmt.Sprintf("%.2fs", d.Seconds())
	}
	return d.Round(time.Second).String()
}
