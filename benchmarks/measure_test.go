package main

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

// scripted is a program whose runs take the given times. It is a peer unless it is named fem.
func scripted(name string, answer []float64, err error, seconds ...float64) program {
	return program{name: name, peer: name != "fem", prepare: func(*workspace) (trial, error) {
		runs := 0
		return func(string) (sample, error) {
			s := sample{figures: map[string]float64{"seconds": seconds[runs]}, answer: answer}
			runs++
			return s, err
		}, nil
	}}
}

func race(t *testing.T, programs ...program) outcome {
	t.Helper()
	c := benchmark{name: "race", programs: programs, tolerance: 0.01, targets: []target{atLeast(2, "Faster", timeRatio("peer-*", "fem"))}}
	return measure(&workspace{folder: t.TempDir()}, c, options{runs: 3, peerRuns: 2, peers: []string{"peer-[ab]"}}, io.Discard)
}

func TestBestPeerCounts(t *testing.T) {
	answer := []float64{1}
	o := race(t, scripted("fem", answer, nil, 9, 1, 2), scripted("peer-a", answer, nil, 8, 8),
		scripted("peer-b", answer, nil, 4, 6), scripted("peer-c", answer, nil, 1, 1))
	var report strings.Builder
	o.write(&report)
	writeTargets(&report, []outcome{o})
	wantParts(t, report.String(), "| fem | 3 | 2 | 1 to 9 | 1 |", "| peer-b | 2 | 5 | 4 to 6 | 2.5 |",
		"`peer-c` skipped: left out by -peers", "| race | Faster | at least 2 | 2.5 | met |")
}

func TestVerdicts(t *testing.T) {
	right := []float64{1, 2}
	for name, c := range map[string]struct {
		peer program
		want string
	}{
		"on the bound":     {scripted("peer-a", []float64{1, 2.01}, nil, 2, 2), "met"},
		"too slow":         {scripted("peer-a", right, nil, 1.9, 1.9), "**missed**"},
		"another answer":   {scripted("peer-a", []float64{1, 2.03}, nil, 9, 9), "**failed**"},
		"half an answer":   {scripted("peer-a", right[:1], nil, 9, 9), "**failed**"},
		"no number":        {scripted("peer-a", []float64{math.NaN(), 2}, nil, 9, 9), "**failed**"},
		"crash":            {scripted("peer-a", right, errors.New("crash"), 9), "**failed**"},
		"divergence":       {scripted("peer-a", right, errDiverged, 9), "**failed**"},
		"known divergence": {mayDiverge([]program{scripted("peer-a", right, errDiverged, 9)})[0], "not measured"},
		"missing": {program{name: "peer-a", peer: true, prepare: func(*workspace) (trial, error) {
			return nil, need("a-program-that-nobody-has")
		}}, "not measured"},
	} {
		o := race(t, scripted("fem", right, nil, 1, 1, 1), c.peer)
		if got := o.targets[0].verdict(o); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

func TestAnswersAreComparedWithinAProblem(t *testing.T) {
	for peer, agrees := range map[float64]bool{2: true, 1: false} {
		o := race(t, scripted("fem", []float64{1}, nil, 1, 1, 1).solving("first"),
			scripted("fem", []float64{2}, nil, 3, 3, 3).solving("second"), scripted("peer-a", []float64{peer}, nil, 6, 6).solving("second"))
		if err := o.fault(); (err == nil) != agrees {
			t.Errorf("the peer's answer is %g: %v", peer, err)
		}
		var report strings.Builder
		o.write(&report)
		wantParts(t, report.String(), "| peer-a | 2 | 6 | 6 to 6 | 2 |")
	}
}

func TestCaveatGoesWithEachRatio(t *testing.T) {
	ran, left := scripted("peer-a", []float64{1}, nil, 2, 2), scripted("peer-c", []float64{1}, nil)
	ran.caveat, left.caveat = "It was held back.", "It did not run."
	o := race(t, scripted("fem", []float64{1}, nil, 1, 1, 1), ran, left)
	var table, targets strings.Builder
	o.write(&table)
	writeTargets(&targets, []outcome{o, o})
	for _, text := range []string{table.String(), targets.String()} {
		if strings.Count(text, ran.caveat) != 1 || strings.Contains(text, left.caveat) {
			t.Errorf("want only the first caveat, once, in:\n%s", text)
		}
	}
}

func TestBaselineAndSkippedRows(t *testing.T) {
	older := scripted("baseline", nil, nil, 8)
	older.peer, older.baseline = false, true
	c := benchmark{programs: []program{scripted("fem", nil, nil, 2, 2), older}}
	for _, test := range []struct {
		options
		want []string
	}{
		{options{}, []string{"fem"}},
		{options{baseline: "old"}, []string{"fem", "baseline"}},
		{options{baseline: "old", skip: []string{"f*"}}, []string{"baseline"}},
		{options{skip: []string{"*"}}, nil},
	} {
		test.runs, test.peerRuns = 2, 1
		o := measure(&workspace{folder: t.TempDir()}, c, test.options, io.Discard)
		o.write(io.Discard)
		var ran []string
		for _, r := range o.results {
			if len(r.samples) > 0 {
				ran = append(ran, r.name)
			}
		}
		if !slices.Equal(ran, test.want) {
			t.Errorf("%+v: %v ran, want %v", test.options, ran, test.want)
		}
	}
}

func TestTargetsNameProgramsOfTheirCase(t *testing.T) {
	figures := map[string]float64{
		"seconds": 1, "peak": 1, "unknowns": 1, "estimate": 1, "refactor": 1, "bandwidth": 1, "linear_iterations": 1,
		"static.progress": 1, "model2.static.iterations": 1, "safety.iterations": 1,
	}
	for _, c := range append(allCases(fullSizes), soilCases(fullSizes, "FILE")...) {
		var results []result
		for _, p := range c.programs {
			results = append(results, result{program: p, samples: []sample{{figures: figures}}})
		}
		for _, target := range c.targets {
			if math.IsNaN(target.value(results)) {
				t.Errorf("%s: %q can never be measured", c.name, target.what)
			}
		}
	}
}

func TestMistakenArguments(t *testing.T) {
	for args, want := range map[string]string{
		"cub": `no case "cub"`, "-peers petsc": "matches none of petsc-gamg", "-runs 0": "at least 1",
		"-skip n24": `"n24" matches no row`, "-baseline no-such-fem": "no-such-fem",
	} {
		if _, _, err := parseArguments(strings.Fields(args), io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", args, err, want)
		}
	}
}

func TestSmallCubeFromEndToEnd(t *testing.T) {
	var report strings.Builder
	if err := run(t.Context(), strings.Fields("-small -runs 1 -peers none cube factor product"), &report, io.Discard); err != nil {
		t.Fatal(err)
	}
	wantParts(t, report.String(), "| 6591 |", "| Phase, s | fem |", "| fem-lu-single | 1 |", "| fem-product | 1 |", "| at least 2 |  | not measured |")
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}
