package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
)

// program is fem or a peer, with one problem and one choice of settings.
type program struct {
	name       string
	problem    string // tells a case's problems apart, if it has several
	caveat     string // what must be said wherever its time is quoted
	peer       bool
	baseline   bool // an older fem
	mayDiverge bool // its errDiverged is a finding, and no fault
	// prepare does whatever is not to be timed, and returns what makes one run in an empty folder.
	prepare func(w *workspace) (trial, error)
}

func (p program) solving(problem string) program {
	p.problem = problem
	return p
}

type trial func(folder string) (sample, error)

var (
	errSkipped  = errors.New("skipped")
	errDiverged = errors.New("diverged")
)

// sample is one run. Its figures include "seconds", and "peak" in bytes where the system tells it.
type sample struct {
	figures map[string]float64
	answer  []float64
	phases  []phase
}

type phase struct {
	Phase   string  `json:"phase"`
	Seconds float64 `json:"seconds"`
}

// result is all of a program's runs, or why it has none.
type result struct {
	program
	samples []sample
	err     error
}

// outcome is a case that has been run.
type outcome struct {
	benchmark
	results []result
}

// measure runs the programs in rotation, so that a drift in the machine's speed falls on all alike.
func measure(w *workspace, c benchmark, o options, progress io.Writer) outcome {
	c.programs = slices.DeleteFunc(slices.Clone(c.programs), func(p program) bool {
		return p.baseline && o.baseline == "" || matches(p.name, o.skip...)
	})
	results, trials := make([]result, len(c.programs)), make([]trial, len(c.programs))
	for i, p := range c.programs {
		results[i].program = p
		if p.peer && !matches(p.name, o.peers...) {
			results[i].err = fmt.Errorf("%w: left out by -peers", errSkipped)
		} else {
			trials[i], results[i].err = p.prepare(w)
		}
	}
	for round := range max(o.runs, o.peerRuns) {
		for i := range results {
			r, runs := &results[i], o.runs
			if r.peer || r.baseline {
				runs = o.peerRuns
			}
			if r.err != nil || round >= runs {
				continue
			}
			s, err := w.inEmptyFolder(filepath.Join("runs", c.name, r.name), trials[i])
			if err != nil {
				r.samples, r.err = nil, err
				fmt.Fprintf(progress, "%s, %s: %v\n", c.name, r.name, err)
				continue
			}
			if len(s.answer) > 0 {
				s.figures["answer"] = s.answer[len(s.answer)-1]
			}
			r.samples = append(r.samples, s)
			fmt.Fprintf(progress, "%s, %s, run %d of %d: %.2f s\n", c.name, r.name, round+1, runs, s.figures["seconds"])
		}
	}
	return outcome{c, results}
}

// values returns a figure from each run that has it, in ascending order.
func (r result) values(figure string) (values []float64) {
	for _, s := range r.samples {
		if value, ok := s.figures[figure]; ok {
			values = append(values, value)
		}
	}
	slices.Sort(values)
	return values
}

func (r result) median(figure string) float64 { return median(r.values(figure)) }

func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// reference returns the first program that solved r's problem, or r itself if none did.
func (o outcome) reference(r result) result {
	for _, first := range o.results {
		if first.problem == r.problem && len(first.samples) > 0 {
			return first
		}
	}
	return r
}

// difference is the largest relative difference of any of r's answers from its reference's first.
// It is NaN if there is nothing to compare, and infinite if an answer lacks a value.
func (o outcome) difference(r result) float64 {
	if o.tolerance == 0 || len(r.samples) == 0 {
		return math.NaN()
	}
	want, largest := o.reference(r).samples[0].answer, 0.0
	for _, s := range r.samples {
		if len(s.answer) != len(want) || len(want) == 0 {
			return math.Inf(1)
		}
		for i, value := range s.answer {
			if value != want[i] {
				largest = max(largest, math.Abs(value/want[i]-1))
			}
		}
	}
	if math.IsNaN(largest) {
		return math.Inf(1)
	}
	return largest
}

// fault tells why the case's figures cannot be trusted, if they cannot.
func (o outcome) fault() (err error) {
	for _, r := range o.results {
		excused := errors.Is(r.err, errSkipped) || r.mayDiverge && errors.Is(r.err, errDiverged)
		if r.err != nil && !excused {
			err = errors.Join(err, fmt.Errorf("%s, %s: %w", o.name, r.name, r.err))
		}
		if d := o.difference(r); d > o.tolerance {
			err = errors.Join(err, fmt.Errorf("%s, %s: the answer differs from that of %s by %.2g, and only %.2g is allowed",
				o.name, r.name, o.reference(r).name, d, o.tolerance))
		}
	}
	return err
}
