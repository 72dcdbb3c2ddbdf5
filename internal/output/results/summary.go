package results

import (
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/base/timing"
	"example.com/fem/tensor"
)

// summaryFormat changes when a key goes or changes its meaning, not when one is added.
const summaryFormat = 1

// Status is how a run, or a stage, stands.
type Status string

// The statuses, as summary.json spells them.
const (
	Running       Status = "running"
	Done          Status = "done"
	DeckError     Status = "deck_error"
	BadInput      Status = "bad_input"
	NotConverged  Status = "not_converged"
	Interrupted   Status = "interrupted"
	WriteFailed   Status = "write_failed"
	InternalFault Status = "internal_fault"

	// Stopped is for a stage that did not reach its end, for whatever reason.
	Stopped Status = "stopped"
)

// summary is summary.json. docs/reference/results.md explains each key.
type summary struct {
	Format     int               `json:"format"`
	Program    string            `json:"program"`
	Status     Status            `json:"status"`
	Failure    string            `json:"failure,omitempty"`
	Deck       string            `json:"deck"`
	Parameters map[string]string `json:"parameters"`
	Threads    int               `json:"threads"`
	Ranks      int               `json:"ranks,omitzero"`
	Started    time.Time         `json:"started"`
	Seconds    float64           `json:"seconds"`
	Timing     []phaseTime       `json:"timing"`
	Models     []modelSummary    `json:"models"`
	Files      []string          `json:"files"`
	Notes      []string          `json:"notes"`
	Warnings   []string          `json:"warnings"`
}

type phaseTime struct {
	Phase   string      `json:"phase"`
	Seconds float64     `json:"seconds"`
	Parts   []phaseTime `json:"parts,omitempty"`
}

// joinParts makes one phase of those whose names begin with the same word, as the format has it.
func joinParts(times []phaseTime) (joined []phaseTime) {
	for _, t := range times {
		whole, part, isPart := strings.Cut(t.Phase, " ")
		if !isPart {
			joined = append(joined, t)
			continue
		}
		if len(joined) == 0 || joined[len(joined)-1].Phase != whole {
			joined = append(joined, phaseTime{Phase: whole})
		}
		last := &joined[len(joined)-1]
		last.Seconds = math.Round(1000*(last.Seconds+t.Seconds)) / 1000
		last.Parts = append(last.Parts, phaseTime{Phase: part, Seconds: t.Seconds})
	}
	return joined
}

// phaseTimes divides the time since a run began, when the totals stood at before.
func phaseTimes(began time.Time, before timing.Totals) (times []phaseTime) {
	rest := time.Since(began)
	for phase, total := range timing.Now() {
		spent := total - before[phase]
		times, rest = append(times, phaseTime{Phase: timing.Phase(phase).String(), Seconds: seconds(spent)}), rest-spent
	}
	return append(times, phaseTime{Phase: "other", Seconds: seconds(max(rest, 0))})
}

type modelSummary struct {
	Name     string         `json:"name"`
	Elements int            `json:"elements"`
	Nodes    int            `json:"nodes"`
	Unknowns int            `json:"unknowns"`
	Stages   []stageSummary `json:"stages"`
	Findings []finding      `json:"findings"`
}

// finding is an diagnose.Finding.
type finding struct {
	Condition string     `json:"condition"`
	Stage     string     `json:"stage"`
	Step      int        `json:"step"`
	Time      float64    `json:"time"`
	Element   int        `json:"element"`
	At        tensor.Vec `json:"at"`
	Value     float64    `json:"value"`
	Meaning   string     `json:"meaning"`
}

type stageSummary struct {
	Name             string  `json:"name"`
	Kind             string  `json:"kind"`
	Status           Status  `json:"status"`
	Progress         float64 `json:"progress"`
	PlannedSteps     int     `json:"planned_steps"`
	Steps            int     `json:"steps"`
	Iterations       int     `json:"iterations"`
	Increments       int     `json:"increments"`
	Cutbacks         int     `json:"cutbacks"`
	LinearIterations int     `json:"linear_iterations"`
	Method           string  `json:"method"`
	Preconditioner   string  `json:"preconditioner"`
	Seconds          float64 `json:"seconds"`

	LoadFactor   float64     `json:"load_factor,omitzero"`
	SafetyFactor float64     `json:"safety_factor,omitzero"`
	Bracket      [2]float64  `json:"bracket,omitzero"`
	Caveats      *caveats    `json:"caveats,omitzero"`
	Curve        []pathPoint `json:"curve,omitzero"`
	Mechanism    string      `json:"mechanism,omitzero"`
}

// caveats is a limit.Caveats.
type caveats struct {
	Creeps        bool `json:"creeps"`
	Hardens       bool `json:"hardens"`
	PathDependent bool `json:"path_dependent"`
}

// names lists those that hold, as a reader would say them.
func (c *caveats) names() (names []string) {
	if c == nil {
		return nil
	}
	for i, holds := range []bool{c.Creeps, c.Hardens, c.PathDependent} {
		if holds {
			names = append(names, []string{"creeps", "still hardens", "depends on the path"}[i])
		}
	}
	return names
}

type pathPoint struct {
	Factor   float64 `json:"factor"`
	Movement float64 `json:"movement"`
}

func summariseStage(s stage.Result, status Status, began time.Time) stageSummary {
	var curve []pathPoint
	for _, point := range s.Curve {
		curve = append(curve, pathPoint(point))
	}
	var doubts *caveats
	if s.Bracket[1] != 0 {
		doubts = new(caveats(s.Caveats))
	}
	return stageSummary{
		Caveats: doubts, Increments: s.Increments,
		LoadFactor: s.LoadFactor, SafetyFactor: s.SafetyFactor, Bracket: s.Bracket, Curve: curve,
		Name: s.Name, Kind: s.Kind, Status: status, Progress: s.Progress, PlannedSteps: s.Planned, Steps: s.Steps,
		Iterations: s.Iterations, Cutbacks: s.Cutbacks, LinearIterations: s.LinearIterations,
		Method: s.Method, Preconditioner: s.Preconditioner, Seconds: secondsSince(began),
	}
}

func secondsSince(t time.Time) float64 { return seconds(time.Since(t)) }

func seconds(d time.Duration) float64 { return float64(d.Milliseconds()) / 1000 }

// snapshot returns a copy that later changes leave alone. The lists of strings
// only ever grow, so they can be shared.
func (s summary) snapshot() summary {
	s.Models = slices.Clone(s.Models)
	for i := range s.Models {
		s.Models[i].Stages = slices.Clone(s.Models[i].Stages)
	}
	return s
}

func (s summary) write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(s)
}
