package results

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/post"
	"example.com/fem/internal/deck"
	"example.com/fem/internal/testing/testtool"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// reportOf runs a deck into a folder, and returns the closed Run with its report.
func reportOf(t *testing.T, s Settings, source string) (*Run, string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "deck.lua")
	must(t, os.WriteFile(path, []byte(source), 0o666))
	s.Deck = "deck.lua"
	r, err := Open(s)
	must(t, err)
	status, failure := Done, ""
	if err := deck.Run(t.Context(), path, deck.Settings{Host: host{r}, Print: r.Printed()}); err != nil {
		status, failure = NotConverged, err.Error()
	}
	must(t, r.Close(status, failure))
	return r, read(t, s.Folder, reportName)
}

func wantText(t *testing.T, page string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(page, part) {
			t.Errorf("the report lacks %q", part)
		}
	}
}

// The bar yields at 100: under 50 its factor of safety is 2, and it stops at 80% of the way from 50 to 112.5.
const hostileDeck = `
local name = [[</title></svg>"><img src=x onerror=console.log(1)><script>console.log(2)</script>]]
local block = mesh.box{ size = { 1, 2, 3 }, cells = { 1, 1, 2 } }
block:region(name, function(x, y, z) return z > 1.5 end)
local function steel() return material.von_mises{ E = 1000, nu = 0.25, yield = 100 } end
local model = fem.model{ name = "é & co", mesh = block, materials = { all = steel(), [name] = steel() }, output = false }
model:record(name, function(s) return s:mean("displacement", "zmax").z end)
model:static{ steps = 4, bc.roller("xmin"), bc.roller("ymin"), bc.roller("zmin"), bc.traction("zmax", { z = 50 }) }
model:safety{}
for _, file in ipairs{ "a.png", "b.svg" } do plot.lines{ file = file, x = { 1, 2 }, y = { 3, 4 }, title = name } end
print(name)
model:static{ name = name, bc.traction("zmax", { z = 112.5 }) }
model:solve()`

func TestReportOfAFailedRunLoadsInChromium(t *testing.T) {
	browser, dir := testtool.Chromium(t), t.TempDir()
	reportOf(t, Settings{Folder: dir, Parameters: map[string]string{"<i>": "<u>"}}, hostileDeck)
	if visit := browser.Load(filepath.Join(dir, reportName)); len(visit.Requests)+len(visit.Errors) > 0 {
		t.Errorf("requests %q, errors %q", visit.Requests, visit.Errors)
	}
	var seen struct {
		Text             string
		Widths           []int
		Foreign, Overrun int
	}
	browser.Evaluate(`({ Text: document.body.innerText, Widths: [...document.images].map(i => i.naturalWidth),
		Foreign: document.querySelectorAll("script, i, u, [onerror]").length, Overrun: document.body.scrollWidth - innerWidth })`, &seen)
	// The materials, two of the last state, two of the mechanism, and the deck's two.
	if len(seen.Widths) != 7 || slices.Contains(seen.Widths, 0) || seen.Foreign > 0 || seen.Overrun > 0 {
		t.Errorf("images of widths %v, %d elements from names, %d pixels too wide", seen.Widths, seen.Foreign, seen.Overrun)
	}
	wantText(t, seen.Text, "Did not converge", "é & co", "yield\u00a0=\u00a0100", "<script>console.log(2)</script>", "<u>", "Time by phase")
	for _, figure := range []string{`Factor of safety (2\.00|1\.99)`, `Stopped at (80|79\.\d+)%`} {
		if !regexp.MustCompile(figure).MatchString(seen.Text) {
			t.Errorf("the report lacks %s:\n%s", figure, seen.Text)
		}
	}

	faulty := filepath.Join(t.TempDir(), "faulty.html")
	must(t, os.WriteFile(faulty, []byte(`<!DOCTYPE html><img src="absent.png">`), 0o666))
	if visit := browser.Load(faulty); len(visit.Requests) == 0 || len(visit.Errors) == 0 {
		t.Errorf("a page with a missing image passed: %+v", visit)
	}
}

func TestReportOfALaboratoryDeck(t *testing.T) {
	_, page := reportOf(t, Settings{Folder: t.TempDir()}, `
		plot.lines{ file = "a.svg", x = { 1, 2 }, y = { 3, 4 } }
		csv.write("table.png", { { a = 1 } })
		for i = 1, 20000 do print("line " .. i) end`)
	wantText(t, page, "Completed", "table.png", "line 1\n", "line 20000\n", "[more is in run.log]")
	if n := strings.Count(page, "<img"); n != 1 || strings.Contains(page, "line 10000") {
		t.Errorf("%d images in %d bytes", n, len(page))
	}
}

func TestReportOfASweepShowsTheFirstModelsAndTheLast(t *testing.T) {
	_, page := reportOf(t, Settings{Folder: t.TempDir()}, "for i = 1, 7 do "+fmt.Sprintf(bar, "output = false", "pull(i, 1)")+" end")
	wantText(t, page, "“model4”", "“model7”", ">model6<")
	if n := strings.Count(page, "<img"); n != 10 {
		t.Errorf("%d images, want two for each of five models", n)
	}
}

func TestResumedReportHasTheFiguresOfAnUnbrokenOne(t *testing.T) {
	const first, second = "pull(50, 3) model:safety{}", " model:solve() pull(70, 2)"
	figures := func(s Settings, stages string) []string {
		r, page := reportOf(t, s, fmt.Sprintf(bar, "output = false", stages))
		if r.past.restored != s.Resume || strings.Contains(page, "since resuming") != s.Resume {
			t.Errorf("restored is %v, and the report must say so", r.past.restored)
		}
		return regexp.MustCompile(`(?s)<figure>.*?</figure>`).FindAllString(page, -1)
	}
	want := figures(Settings{Folder: t.TempDir()}, first+second)
	if len(want) != 8 {
		t.Fatalf("%d figures, want four pictures and four charts", len(want))
	}
	dir := t.TempDir()
	figures(Settings{Folder: dir}, first)
	for _, how := range []string{"partly", "wholly"} {
		if got := figures(Settings{Folder: dir, Resume: true}, first+second); !slices.Equal(got, want) {
			t.Errorf("the figures of a run %s restored differ", how)
		}
	}
}

// A 2 x 3 x 4 block loses a 1 x 1 x 1 corner, which leaves its area as it was.
func TestSurfaceIsClosedAndHoldsTheValuesOfTheFiles(t *testing.T) {
	for _, kind := range []mesh.Type{mesh.Hex8, mesh.Hex20, mesh.Tet4, mesh.Tet10} {
		r, _ := reportOf(t, Settings{Folder: t.TempDir()}, fmt.Sprintf(`
			local block = mesh.box{ size = { 2, 3, 4 }, cells = { 2, 3, 4 }, element = %q }
			block:region("corner", function(x, y, z) return x < 1 and y < 1 and z > 3 end)
			block:region("base", function(x, y, z) return z < 1 end)
			local soft = material.von_mises{ E = 1000, nu = 0.25, yield = curve.linear{ from = 1, slope = 500 } }
			local model = fem.model{ mesh = block, materials = { all = soft, base = material.elastic{ E = 1000, nu = 0.3 } }, output = false }
			model:static{ remove = { "corner" }, bc.fix("zmin"), bc.traction("zmax", { x = 0.5 }) }
			model:solve()`, kind))
		s := r.models[0].state.Surface()
		area, volume := 0.0, 0.0
		for _, face := range s.Faces {
			for k := 2; k < len(face); k++ {
				a, b, c := s.Points[face[0]], s.Points[face[k-1]], s.Points[face[k]]
				area, volume = area+b.Sub(a).Cross(c.Sub(a)).Norm()/2, volume+a.Dot(b.Cross(c))/6
			}
		}
		near(t, kind.String()+" area", area, 52, 1e-9)
		near(t, kind.String()+" volume", volume, 23, 1e-9)
		wantValuesOfTheFiles(t, r.models[0].state, s)
	}
}

func wantValuesOfTheFiles(t *testing.T, state *analysis.State, s *post.Surface) {
	t.Helper()
	grid, err := state.Grid([]string{"eqps", "displacement"})
	must(t, err)
	if s.Field != "eqps" {
		t.Fatalf("the field is %s", s.Field)
	}
	for p, x := range s.Points {
		found := false
		for g, y := range grid.Points {
			gap := grid.PointFields[0].Values[g] - s.Values[p]
			found = found || x == y && gap*gap < 1e-28 && s.Displacement[p] == tensor.Vec(grid.PointFields[1].Values[3*g:])
		}
		if !found {
			t.Fatalf("the grid has no eqps of %g at %v", s.Values[p], x)
		}
	}
}
