package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFormulationsResumeToTheBit(t *testing.T) {
	for _, set := range []string{"more=true", "strain=finite"} {
		unbroken, folder := (&attempt{deck: "elements", set: set, work: 1}).must(t), t.TempDir()
		for stops := 0; ; stops++ {
			a := &attempt{deck: "elements", set: set, work: 1, folder: folder, saves: 1, iterations: 1}
			err := a.run(t)
			if exitStatus(err) == 130 && stops < -unbroken.saves {
				continue
			}
			if err != nil || stops < 4 || a.printed.String() != unbroken.printed.String() {
				t.Fatalf("after %d stops: %v, printing %q for %q", stops, err, a.printed.String(), unbroken.printed.String())
			}
			break
		}
		wantSameResults(t, folder, unbroken.folder)
		err := (&attempt{deck: "elements", set: set + " plain=true", work: 1, folder: folder}).run(t)
		if exitStatus(err) != 2 || !strings.Contains(err.Error(), "formulation changed") {
			t.Errorf("want a refusal of another formulation, got %v", err)
		}
	}
}

// The fixture is what the first release left within the stage "dig". Never make it again.
func TestOlderCheckpointsKeepTheirElements(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", "resume", "one_formulation"))); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ set, printed, said string }{
		{"", "brick 12.206\nrow 22.354\n", "single row of hex20 at 8 points"}, // as that release printed
		{"more=true", "brick 12.206\n", `stage "more": a single row of hex20 would hourglass`},
	} {
		a := (&attempt{deck: "elements", set: c.set, work: 1, folder: folder}).must(t)
		if said := a.messages.String(); !strings.HasPrefix(a.printed.String(), c.printed) ||
			!strings.Contains(said, "C3D8R read as C3D8") || !strings.Contains(said+a.printed.String(), c.said) {
			t.Errorf("it printed %q, and said:\n%s", a.printed.String(), said)
		}
	}
}
