package deck

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
)

// prelude is line 1 of every test deck. A bar of area 2 and length 4 rests on
// three rollers, so that a load along z gives a uniaxial stress.
const prelude = `local m = mesh.box{ size = { 1, 2, 4 }, cells = { 1, 1, 2 } }; ` +
	`local rubber = material.elastic{ E = 1000, nu = 0.25, density = 2 }; ` +
	`local function bar(of, name) return fem.model{ mesh = m, materials = { all = of or rubber }, name = name } end; ` +
	`local function rollers() return bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin") end; ` +
	`local function near(got, want) if not (math.abs(got - want) <= 1e-6 * math.max(math.abs(want), 1e-2)) ` +
	`then error("got " .. got .. ", want " .. want, 2) end end` + "\n"

// host records what a deck tells the program around it, and observes every model.
type host struct {
	printed         strings.Builder
	models, steps   []string
	notes, warnings []string
	outputs         []Output
	checked         []diagnose.Size
	afterStep       func() error
}

func (h *host) Observe(model string, output Output) (analysis.Observer, error) {
	h.models, h.outputs = append(h.models, model), append(h.outputs, output)
	return h, nil
}

func (h *host) Stepped(_ *analysis.State, step stage.Step) error {
	h.steps = append(h.steps, fmt.Sprint(step.Stage, ":", step.Number))
	if h.afterStep != nil {
		return h.afterStep()
	}
	return nil
}

func (h *host) Checked(_ string, size diagnose.Size)         { h.checked = append(h.checked, size) }
func (h *host) Note(message string)                          { h.notes = append(h.notes, message) }
func (h *host) Warn(message string)                          { h.warnings = append(h.warnings, message) }
func (*host) WriteFile(string, []byte) error                 { return nil }
func (*host) Started(*analysis.State) error                  { return nil }
func (*host) StageStarted(stage.Result)                      {}
func (*host) Iterated(stage.Iteration)                       {}
func (*host) Traced(stage.PathPoint)                         {}
func (*host) Checkpoints() analysis.CheckpointStore          { return nil }
func (*host) Mechanism(*analysis.State, stage.Result) error  { return nil }
func (*host) StageEnded(*analysis.State, stage.Result) error { return nil }

// oneTetrahedron has the unit axes for edges.
const oneTetrahedron = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
2 1 "Base"
$EndPhysicalNames
$Nodes
4
1 0 0 0
2 1 0 0
3 0 1 0
4 0 0 1
$EndNodes
$Elements
2
1 2 2 1 1 1 2 3
2 4 2 7 1 1 2 3 4
$EndElements
`

// run runs the prelude and source as deck.lua, with tet.msh beside it.
func (h *host) run(ctx context.Context, t *testing.T, source string, s Settings) error {
	t.Helper()
	folder := t.TempDir()
	for name, text := range map[string]string{"deck.lua": prelude + source, "tet.msh": oneTetrahedron} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s.Host, s.Print = h, &h.printed
	return Run(ctx, filepath.Join(folder, "deck.lua"), s)
}

func mustRun(t *testing.T, source string, s Settings) *host {
	t.Helper()
	h := &host{}
	if err := h.run(t.Context(), t, source, s); err != nil {
		t.Fatal(err)
	}
	return h
}

// wantMistake checks that a deck is bad input, with a message that begins at that place.
func wantMistake(t *testing.T, source string, s Settings, place, want string) *host {
	t.Helper()
	h := &host{}
	err := h.run(t.Context(), t, source, s)
	e, ok := errors.AsType[*Error](err)
	if !ok || e.Kind != BadInput || !strings.HasPrefix(e.Message, place+": ") || !strings.Contains(e.Message, want) {
		t.Errorf("%s\n got %v\nwant %s: .. %s", source, err, place, want)
	}
	return h
}

func wantList[T any](t *testing.T, what string, got []T, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("%s: got %v, want %s", what, got, want)
	}
}

func wantMessage(t *testing.T, messages []string, want string) {
	t.Helper()
	if len(messages) != 1 || !strings.Contains(messages[0], want) {
		t.Errorf("got %q, want one with %q", messages, want)
	}
}
