package main

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/restart"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/deck"
	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/output/results"
)

// attempt is one run of a deck in testdata/resume, with --resume.
type attempt struct {
	deck, folder string
	set          string // NAME=VALUE, apart by spaces
	work         float64
	// It is interrupted so many iterations after it has made so many checkpoints; 0: never.
	saves, iterations int

	cancel            func()
	printed, messages strings.Builder
	computed          int // iterations
}

func (a *attempt) run(t *testing.T) error {
	t.Helper()
	set := parameters{}
	for pair := range strings.FieldsSeq(a.set) {
		if err := set.Set(pair); err != nil {
			t.Fatal(err)
		}
	}
	if a.folder == "" {
		a.folder = t.TempDir()
	}
	var ctx context.Context
	ctx, a.cancel = context.WithCancel(t.Context())
	defer a.cancel()
	s := results.Settings{
		Folder: a.folder, Deck: filepath.Join("testdata", "resume", a.deck+".lua"), Parameters: set, Threads: 1, Resume: true, CheckpointWork: a.work,
	}
	return processes{}.solve(ctx, s, &console{out: &a.printed, messages: &a.messages}, func(ctx context.Context, path string, s deck.Settings) error {
		s.Host = stoppingHost{s.Host, a}
		return deck.Run(ctx, path, s)
	})
}

func (a *attempt) must(t *testing.T) *attempt {
	t.Helper()
	if err := a.run(t); err != nil {
		t.Fatal(err)
	}
	return a
}

type stoppingHost struct {
	deck.Host
	attempt *attempt
}

func (h stoppingHost) Observe(model string, output deck.Output) (analysis.Observer, error) {
	o, err := h.Host.Observe(model, output)
	return stoppingObserver{o, h.attempt}, err
}

type stoppingObserver struct {
	analysis.Observer
	attempt *attempt
}

func (o stoppingObserver) Checkpoints() analysis.CheckpointStore {
	return countingStore{o.Observer.Checkpoints(), o.attempt}
}

func (o stoppingObserver) Iterated(i stage.Iteration) {
	a := o.attempt
	a.computed++
	if a.saves <= 0 && a.iterations > 0 {
		a.iterations--
		if a.iterations == 0 {
			a.cancel()
		}
	}
	o.Observer.Iterated(i)
}

type countingStore struct {
	analysis.CheckpointStore
	attempt *attempt
}

func (k countingStore) Save(span restart.Span, a *checkpoint.Archive) error {
	k.attempt.saves--
	return k.CheckpointStore.Save(span, a)
}

// contents returns a results folder's files, less what depends on the clock.
func contents(t *testing.T, folder string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(folder, name))
		switch filepath.Ext(name) {
		case ".vtu", ".pvtu", ".pvd", ".csv":
			files[name] = string(data)
		case ".json":
			var summary map[string]any
			err = errors.Join(err, json.Unmarshal(data, &summary))
			data, _ = json.MarshalIndent(timeless(summary), "", " ")
			files[name] = string(data)
		default:
			files[name] = ""
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func timeless(value any) any {
	switch v := value.(type) {
	case map[string]any:
		for key, item := range v {
			timeless(item)
			if key == "seconds" || key == "started" || key == "timing" {
				delete(v, key)
			}
		}
	case []any:
		for _, item := range v {
			timeless(item)
		}
	}
	return value
}

func wantSameResults(t *testing.T, resumed, unbroken string) {
	t.Helper()
	got, want := contents(t, resumed), contents(t, unbroken)
	names := slices.Sorted(maps.Keys(want))
	if gotNames := slices.Sorted(maps.Keys(got)); !slices.Equal(gotNames, names) {
		t.Fatalf("the folder holds %q, not %q", gotNames, names)
	}
	if differ := slices.DeleteFunc(names, func(name string) bool { return got[name] == want[name] }); len(differ) > 0 {
		t.Errorf("these differ from an unbroken run's: %q", differ)
		lines := strings.Split(got["summary.json"], "\n")
		t.Logf("new in the summary: %q", slices.DeleteFunc(lines, func(line string) bool { return strings.Contains(want["summary.json"], line) }))
	}
}

func TestResumingFromEveryCheckpointGivesTheSameBits(t *testing.T) {
	const everyStep, stagesOnly = 1, 0
	for name, c := range map[string]*attempt{
		"ground":         {deck: "ground", work: everyStep, iterations: 1},
		"trapped water":  {deck: "ground", set: "element=hex20", work: 6e4, iterations: 7},
		"metal":          {deck: "metal", work: everyStep, iterations: 1},
		"metal by stage": {deck: "metal", work: stagesOnly, iterations: 5},
		"supports":       {deck: "supports", work: everyStep, iterations: 1},
		"reset supports": {deck: "supports", set: "reset=true", work: stagesOnly, iterations: 1},
	} {
		if testing.Short() && (c.deck == "ground" || name == "metal") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			unbroken, folder := (&attempt{deck: c.deck, set: c.set, work: c.work}).must(t), t.TempDir()
			for stops := 0; ; stops++ {
				a := &attempt{deck: c.deck, set: c.set, work: c.work, folder: folder, saves: 1, iterations: c.iterations}
				err := a.run(t)
				if exitStatus(err) == 130 && stops < -unbroken.saves {
					continue
				}
				if err != nil || stops < 2 || a.printed.String() != unbroken.printed.String() {
					t.Fatalf("after %d stops: %v, printing %q for %q", stops, err, a.printed.String(), unbroken.printed.String())
				}
				break
			}
			wantSameResults(t, folder, unbroken.folder)
			if again := (&attempt{deck: c.deck, set: c.set, work: c.work, folder: folder}).must(t); again.computed > 0 {
				t.Errorf("a finished run took %d more iterations", again.computed)
			}
			wantSameResults(t, folder, unbroken.folder)
		})
	}
}

// partway returns a folder of the deck "edits", stopped after a step of its second stage.
func partway(t *testing.T) string {
	t.Helper()
	a := &attempt{deck: "edits", work: 1, saves: 3, iterations: 1}
	if err := a.run(t); exitStatus(err) != 130 {
		t.Fatal(err)
	}
	return a.folder
}

func TestAChangedFinishedStageIsRefused(t *testing.T) {
	folder := partway(t)
	before := contents(t, folder)
	for set, want := range map[string]string{
		"height=1.0000001": "the mesh changed", "strength=111": "the materials changed", "stress=-1.001": "the initial stress",
		"record=other": "the list of records", "steps=3": `"pull", its kind or settings`, "load=12.000001": `bc.traction("zmax") changed`,
		"wave=1.000001": `bc.pressure("side") changed`, "low=-1": `bc.pressure("side") changed`,
	} {
		err := (&attempt{deck: "edits", work: 1, folder: folder, set: set}).run(t)
		if exitStatus(err) != 2 || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want a refusal with %q, got %v", set, want, err)
		}
	}
	if !maps.Equal(before, contents(t, folder)) {
		t.Error("a refusal changed the folder")
	}
}

func TestLaterStagesMayChange(t *testing.T) {
	for _, set := range []string{"later=14 more=1", "extra=true"} {
		resumed := (&attempt{deck: "edits", work: 1, folder: partway(t), set: set}).must(t)
		unbroken := (&attempt{deck: "edits", work: 1, set: set}).must(t)
		wantSameResults(t, resumed.folder, unbroken.folder)
		if resumed.computed >= unbroken.computed {
			t.Errorf("%s: nothing was restored", set)
		}
	}
}

func TestAFailedStageMayBeMended(t *testing.T) {
	failed := &attempt{deck: "edits", set: "later=200"}
	first := failed.run(t)
	again := &attempt{deck: "edits", set: "later=200", folder: failed.folder}
	if err := again.run(t); exitStatus(err) != 3 || err.Error() != first.Error() || again.computed > 0 {
		t.Fatalf("%v, then after %d iterations %v", first, again.computed, err)
	}
	(&attempt{deck: "edits", folder: failed.folder}).must(t)
	wantSameResults(t, failed.folder, (&attempt{deck: "edits"}).must(t).folder)
}

func TestAnEditedRecordIsNoticed(t *testing.T) {
	a := (&attempt{deck: "edits", work: 1, folder: partway(t), set: "scale=2"}).must(t)
	if !strings.Contains(a.messages.String(), `record "stretch" does not give the value`) {
		t.Error(a.messages.String())
	}
}

func TestDamageIsComputedAgain(t *testing.T) {
	unbroken := (&attempt{deck: "edits", work: 1}).must(t)
	flip := func(path string) error {
		data, err := os.ReadFile(path)
		if err == nil {
			data[len(data)-100] ^= 1
			err = os.WriteFile(path, data, 0o600)
		}
		return err
	}
	for _, c := range []struct {
		file   string
		damage func(path string) error
	}{
		{"checkpoint/model_1-1.ckpt", flip},
		{"checkpoint/model_2-2_part.ckpt", func(path string) error { return os.Truncate(path, 500) }},
		{"model_0001.vtu", os.Remove},
	} {
		folder := partway(t)
		if err := c.damage(filepath.Join(folder, c.file)); err != nil {
			t.Fatal(err)
		}
		a := (&attempt{deck: "edits", work: 1, folder: folder}).must(t)
		wantSameResults(t, folder, unbroken.folder)
		if !strings.Contains(a.messages.String(), "computed again") {
			t.Errorf("%s: no note in %s", c.file, a.messages.String())
		}
	}
}

func TestResumingAfterAFailureToWrite(t *testing.T) {
	unbroken := (&attempt{deck: "edits", work: 1}).must(t)
	for _, file := range []string{"model_0004.vtu", "checkpoint/model_1-2.ckpt"} {
		folder := partway(t)
		obstacle := filepath.Join(folder, file)
		if err := os.MkdirAll(filepath.Join(obstacle, "in the way"), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := (&attempt{deck: "edits", work: 1, folder: folder}).run(t); !is[*results.WriteError](err) {
			t.Fatalf("%s: %v", file, err)
		}
		if err := os.RemoveAll(obstacle); err != nil {
			t.Fatal(err)
		}
		(&attempt{deck: "edits", work: 1, folder: folder}).must(t)
		wantSameResults(t, folder, unbroken.folder)
	}
}

// The fixture is what partway left in the first release. Never make it again.
func TestFormat1StillResumes(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", "resume", "format1"))); err != nil {
		t.Fatal(err)
	}
	const printed = "0.067419\n" // by an unbroken run of that release
	a := (&attempt{deck: "edits", work: 1, folder: folder}).must(t)
	if said := a.messages.String(); !strings.Contains(said, "resumed within stage more") || strings.Contains(said, "warning") ||
		!strings.Contains(said, "takes its steps as they come") || a.printed.String() != printed {
		t.Errorf("it printed %q for %q, and said:\n%s", a.printed.String(), printed, said)
	}
}
