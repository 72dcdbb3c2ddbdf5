package results

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"weak"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/deck"
)

const cubes = `
local rubber = material.elastic{ E = 1000, nu = 0.25 }
local box = mesh.box{ size = { 1, 1, 1 }, cells = { 1, 1, 1 } }
local function cube() return fem.model{ mesh = box, materials = { all = rubber }, output = false } end
local function pull(m, i, steps) m:static{ steps = steps, bc.fix("zmin"), bc.displacement("zmax", { z = 1e-4 * i }) } end
`

var quickDisk = disk{lock, func(*os.File) error { return nil }}

func TestWorkGrowsInProportion(t *testing.T) {
	for name, source := range map[string]string{
		"models":  `for i = 1, %d do local m = cube() pull(m, 1) m:solve() end`,
		"stages":  `local m = cube() for i = 1, %d do pull(m, i) end m:solve()`,
		"solves":  `local m = cube() for i = 1, %d do pull(m, i) assert(m:solve().stages.static.converged) end`,
		"history": `local m = cube() m:record("n", function(s) local n = s.history.n return (n[#n] or 0) + 1 end) pull(m, 1, 5 * %d) m:solve()`,
	} {
		allocations := func(n int) (count, bytes float64) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			must(t, runOn(t, quickDisk, Settings{Folder: t.TempDir()}, cubes+fmt.Sprintf(source, n)))
			runtime.ReadMemStats(&after)
			return float64(after.Mallocs - before.Mallocs), float64(after.TotalAlloc - before.TotalAlloc)
		}
		count, bytes := allocations(100)
		moreCount, moreBytes := allocations(400)
		if moreCount > 4.5*count || moreBytes > 4.5*bytes {
			t.Errorf("four times the %s take %.1f times the allocations, and %.1f times the bytes", name, moreCount/count, moreBytes/bytes)
		}
	}
}

func TestManyStagesResumeFromSeveralCheckpoints(t *testing.T) {
	const source = cubes + `local m = cube() m:record("f", function(s) return s:reaction("zmax").z end) for i = 1, %d do pull(m, i) end m:solve()`
	whole, broken := t.TempDir(), t.TempDir()
	must(t, runOn(t, quickDisk, Settings{Folder: whole}, fmt.Sprintf(source, 70)))
	must(t, runOn(t, quickDisk, Settings{Folder: broken}, fmt.Sprintf(source, 50)))
	must(t, runOn(t, quickDisk, Settings{Folder: broken, Resume: true}, fmt.Sprintf(source, 70)))
	if read(t, whole, "model.csv") != read(t, broken, "model.csv") || !strings.Contains(read(t, broken, logName), "to the end of stage static50\n") {
		t.Errorf("the resumed run differs:\n%s", read(t, broken, logName))
	}
	entries, err := os.ReadDir(filepath.Join(whole, checkpointFolder))
	must(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	wantFiles(t, filepath.Join(broken, checkpointFolder), names...)
	if len(names) < 2 || len(readSummary(t, broken).Models[0].Stages) != 70 {
		t.Errorf("the checkpoints are %q", names)
	}
}

// census counts, whenever a deck writes a file, the models that are still in memory.
type census struct {
	host
	times []weak.Pointer[analysis.Column]
	alive int
}

type counted struct {
	analysis.Observer
	census *census
}

func (c *census) Observe(model string, output deck.Output) (analysis.Observer, error) {
	store, err := c.host.Observe(model, output)
	return counted{store, c}, err
}

func (c counted) Started(s *analysis.State) error {
	c.census.times = append(c.census.times, weak.Make(&s.History()[0]))
	return c.Observer.Started(s)
}

func (c *census) WriteFile(string, []byte) error {
	runtime.GC()
	for _, column := range c.times {
		if column.Value() != nil {
			c.alive++
		}
	}
	return nil
}

func TestDroppedModelsAreFreed(t *testing.T) {
	path, dir := filepath.Join(t.TempDir(), "deck.lua"), t.TempDir()
	must(t, os.WriteFile(path, []byte(cubes+`
		local held, kept = cube(), {}
		pull(held, 1)
		local first = held:solve()
		for i = 1, 20 do
		  local m = cube()
		  m:record("f", function(s) return m and s:reaction("zmax").z end)
		  pull(m, i)
		  local s = m:solve()
		  kept[i] = { s.history.f, s.stages }
		end
		csv.write("count.csv", { { n = 1 } })
		assert(first:at("displacement_z", { 0, 0, 1 }) == 1e-4 and #kept[7][1] == 2 and kept[7][2].static.converged)
	`), 0o666))
	r, err := open(Settings{Folder: dir}, quickDisk)
	must(t, err)
	c := &census{host: host{r}}
	must(t, deck.Run(t.Context(), path, deck.Settings{Host: c}))
	must(t, r.Close(Done, ""))
	if len(c.times) != 21 || c.alive != 2 {
		t.Errorf("%d of %d models are in memory, want the one that the deck holds and the last", c.alive, len(c.times))
	}
	for _, m := range r.detailed() {
		if d := m.detail(); len(d.Last.Points) != 8 || len(d.Materials) != 1 {
			t.Errorf("the report lacks the picture or the material of %s", m.name)
		}
	}
}
