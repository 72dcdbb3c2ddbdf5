package fem_test

import (
	"context"
	"errors"
	"log"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/tensor"
)

func TestAFailureIsNeverAResult(t *testing.T) {
	m := must(fem.New(bar(weak())))
	s, err := solve(t, m, fem.Stage{Name: "crush", Steps: 3, Conditions: rollers(press(2))}, fem.Stage{Name: "dropped"})
	for range 2 {
		failure, ok := errors.AsType[*fem.NotConverged](err)
		if s != nil || !ok {
			t.Fatalf("got a state: %v, and the error %v", s != nil, err)
		}
		stages := failure.Last.Stages()
		if failure.Stage != "crush" || failure.Step != 2 || failure.Progress < 0.499 || failure.Progress > 0.5001 || len(stages) != 1 || stages[0].Converged {
			t.Errorf("the strength is half the load, but got %+v and %+v", *failure, stages)
		}
		wantNear(t, "the last reaction", must(failure.Last.Reaction("zmin"))[2], 4*failure.Progress)
		s, err = m.Solve(t.Context())
	}
	must(solve(t, m, fem.Stage{Conditions: []bc.Condition{press(0.5)}}))
	wantWarning(t, m, `where stage "crush" stopped`)
}

type broken struct{ fibrous }

func (b broken) Update(next, prev constitutive.State, strain *tensor.Sym, dt float64, tangent *tensor.Tangent) (bool, error) {
	flowed, err := b.fibrous.Update(next, prev, strain, dt, tangent)
	if next.Stress().Norm() > 0.5 {
		next.Stress()[0] = nan
	}
	return flowed, err
}

func TestALawThatGivesNaNGivesNoResult(t *testing.T) {
	m := must(fem.New(bar(&fem.Material{Law: broken{fibrous{matrix: 1000}}})))
	_, err := solve(t, m, fem.Stage{Conditions: rollers(press(1))})
	failure, ok := errors.AsType[*fem.NotConverged](err)
	if !ok {
		t.Fatalf("got %v", err)
	}
	wantNear(t, "the last stress", must(failure.Last.Max("q", "all")), failure.Progress)
}

func TestACancelledSolveGivesNoState(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	d := bar(rubber())
	d.OnStep = func(s *fem.State) error {
		if s.Time() > 0 {
			cancel()
		}
		return nil
	}
	m := must(fem.New(d))
	mustDo(m.Add(fem.Stage{Steps: 4, Conditions: rollers(press(1))}))
	if s, err := m.Solve(ctx); s != nil || !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	wantError(t, second(m.Solve(t.Context())), "stopped short of its end")
}

func TestAStaleStateIsRefused(t *testing.T) {
	m := must(fem.New(bar(rubber())))
	var kept *fem.State
	mustDo(m.Record("u", func(s *fem.State) (float64, error) {
		kept = s
		return s.Min("displacement_z", "zmax")
	}))
	first := must(solve(t, m, fem.Stage{Steps: 2, Conditions: rollers(press(1))}))
	wantError(t, second(kept.Energy()), "stale")
	history, grid := must(first.History("u")), must(first.Grid("displacement"))

	latest := must(solve(t, m, fem.Stage{Conditions: []bc.Condition{press(3)}}))
	wantError(t, second(first.Max("q", "all")), "stale")
	if len(history) != 3 || len(first.Stages()) != 1 || first.Time() != 1 || len(latest.Stages()) != 2 {
		t.Errorf("what was read has changed: %v, %v", history, first.Stages())
	}
	wantNear(t, "the first grid's displacement", slices.Min(grid.PointFields[0].Values), -0.004)
	wantNear(t, "the last row", must(latest.History("u"))[3], -0.012)

	wantError(t, second(solve(t, m, fem.Stage{Remove: []string{"nothing"}})), "nothing")
	wantNear(t, "the stress after a refused stage", must(latest.Max("q", "all")), 3)
}

func wantWarning(t *testing.T, m *fem.Model, want string) {
	t.Helper()
	if got := strings.Join(m.Warnings(), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
		t.Errorf("the warnings are %q, want %q", got, want)
	}
}

func TestMessagesReachTheDefaultLogger(t *testing.T) {
	var text strings.Builder
	defer log.SetOutput(log.Writer()) // which SetDefault changes too
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&text, nil)))
	d := bar(weak())
	d.Logger, d.Gravity = nil, tensor.Vec{0, 0, -10}
	mustDo(d.Mesh.Map(func(x tensor.Vec) (tensor.Vec, error) { return tensor.Vec{-x[0], x[1], x[2]}, nil }))
	m := must(fem.New(d))
	must(solve(t, m, fem.Stage{Conditions: rollers()}))
	for _, want := range []string{`INFO msg="model_test.go:`, "mirror order", `WARN msg="model_test.go:`, "weighs nothing"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("the log lacks %q:\n%s", want, &text)
		}
	}
	wantWarning(t, m, "weighs nothing")
}

func TestDoubtfulAnglesAreWarnedOf(t *testing.T) {
	for _, c := range []struct {
		law  constitutive.Material
		want string
	}{
		{soil(0.5236, constitutive.Constant(0)), "0.5236 looks like radians"},
		{soil(30, nil), "its dilation was left at the default"},
		{soil(30, constitutive.Constant(0)), ""},
		{soil(0, nil), ""},
		{weak().Law, ""},
	} {
		m := must(fem.New(bar(&fem.Material{Law: c.law, Permeability: new(1.0)})))
		must(solve(t, m, fem.Stage{Kind: fem.Static{Undrained: true}, Conditions: rollers(press(0.1))}))
		wantWarning(t, m, c.want)
	}
}

func TestAModelCopiesWhatItIsGiven(t *testing.T) {
	material := rubber()
	d := bar(material)
	d.Gravity = tensor.Vec{0, 0, -10}
	m := must(fem.New(d))
	conditions := rollers()
	mustDo(m.Add(fem.Stage{Conditions: conditions}))
	material.Density, conditions[2].Set = 3, "zmax"
	wantNear(t, "the weight", must(must(m.Solve(t.Context())).Reaction("zmin"))[2], 160)
	wantNear(t, "the weight of the changed material", must(must(solve(t, m, fem.Stage{Add: everywhere(material)})).Reaction("zmin"))[2], 240)
}

func TestStepsAndMechanismsCanBeWritten(t *testing.T) {
	d, path := bar(weak()), filepath.Join(t.TempDir(), "mechanism.vtu")
	var times []float64
	d.OnStep = func(s *fem.State) error {
		times = append(times, s.Time())
		return nil
	}
	d.OnMechanism = func(s *fem.State) error {
		if must(s.Max("eqps", "all")) == 0 {
			t.Error("nothing flows in the mechanism")
		}
		return s.WriteVTU(path, "eqps")
	}
	s := must(solve(t, must(fem.New(d)), fem.Stage{Steps: 2, Conditions: rollers(press(0.5))}, fem.Stage{Kind: fem.Safety{}}))
	if !slices.Equal(times, []float64{0, 0.5, 1, 2}) || !slices.Equal(times, must(s.History("time"))) {
		t.Errorf("the steps are at %v", times)
	}
	wantNear(t, "the factor of safety", s.Stages()[1].SafetyFactor, 2)
	if file := string(must(os.ReadFile(path))); !strings.Contains(file, `Name="eqps"`) || strings.Contains(file, `Name="stress"`) {
		t.Errorf("the file has other fields than eqps:\n%s", file)
	}
}

func TestFindingsAreReported(t *testing.T) {
	d := bar(&fem.Material{Law: soil(30, constitutive.Constant(0))})
	d.Stability = true
	crush := bc.Condition{Kind: bc.Displacement, Set: "zmax", Vector: [3]bc.Value{2: bc.Number(-0.05)}}
	m := must(fem.New(d))
	s := must(solve(t, m, fem.Stage{Steps: 5, Conditions: rollers(crush, bc.Condition{Kind: bc.Roller, Set: "ymax"})}))
	// In plane strain a perfectly plastic soil with non-associated flow can localize as soon as it yields.
	i := slices.IndexFunc(s.Findings(), func(f fem.Finding) bool { return f.Condition == "localization" })
	if i < 0 || s.Findings()[i].Stage != "static" || s.Findings()[i].Value > 0 {
		t.Fatalf("got %+v", s.Findings())
	}
	wantWarning(t, m, s.Findings()[i].Meaning)
}

func TestSeparateModelsAreSolvedAtOnce(t *testing.T) {
	var group sync.WaitGroup
	material := rubber()
	for i := range 4 {
		group.Go(func() {
			s := must(solve(t, must(fem.New(bar(material))), fem.Stage{Steps: 5, Conditions: rollers(press(float64(i + 1)))}))
			wantNear(t, "the reaction", must(s.Reaction("zmin"))[2], float64(2*(i+1)))
		})
	}
	group.Wait()
}
