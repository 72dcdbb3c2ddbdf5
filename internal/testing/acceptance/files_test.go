package acceptance_test

import (
	"fmt"
	"path/filepath"
	"testing"
)

func TestADecksOwnFiles(t *testing.T) {
	o := runSource(t, `
		local rows = lab.oedometer{ material = material.elastic{ K = 4, G = 3 }, axial_strain = -0.5, steps = 2 }
		csv.write("rows.csv", rows)
		csv.write("columns.csv", { x = { 1, 2 }, ["=y"] = { 3 } })
		plot.lines{ file = "plots/a.svg", x = { 0, 1 }, { y = { 0, 1 }, label = "rising" } }`)
	if o.Err != nil {
		t.Fatal(o.Err)
	}
	wantParts(t, o.Read(t, "columns.csv"), "x,'=y\n1,3\n2,\n")
	wantParts(t, o.Read(t, "plots/a.svg"), ">rising<")
	back := runSource(t, fmt.Sprintf(`local c = csv.read(%q); print(#c.time, c.stress_zz[3], c.stress_xx[3], c.work[3])`, filepath.Join(o.Folder, "rows.csv")))
	wantParts(t, back.Printed, "3\t-4\t-1\t1\n") // K + 4G/3 and K - 2G/3, times the strain
	wantError(t, `csv.write("../a.csv", { { 1 } })`, "deck.lua:1: csv.write: ", "outside the results folder")
}
