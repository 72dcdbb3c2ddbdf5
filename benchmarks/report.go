package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// column is how a figure is shown. One that is not listed goes under its own name.
type column struct {
	heading string
	unit    float64
}

var columns = map[string]column{
	"peak":              {"Peak, MB", 1e6},
	"estimate":          {"Estimate, MB", 1e6},
	"answer":            {"Answer", 1},
	"unknowns":          {"Unknowns", 1},
	"iterations":        {"Newton iterations", 1},
	"linear_iterations": {"Linear iterations", 1},
	"median":            {"Median of a case", 1},
	"worst":             {"Worst of a case", 1},
	"cutbacks":          {"Cutbacks", 1},
	"analysis":          {"Ordering and analysis, s", 1},
	"refactor":          {"Refactorisation, s", 1},
	"entries":           {"Entries, millions", 1e6},
	"product":           {"Product, ms", 1e-3},
	"bandwidth":         {"GB/s", 1},
	"read_bandwidth":    {"GB/s, only reading", 1},
}

func writeHeading(w io.Writer, args []string, o options) {
	fmt.Fprintf(w, "`%s` on %s (%d cores), %s/%s, %s.\n", strings.Join(append([]string{"go run ./benchmarks"}, args...), " "),
		processor(), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	if o.small {
		fmt.Fprintln(w, "\nThe problems are tiny, so the times and the targets mean nothing.")
	}
}

func processor() string {
	info, err := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); err == nil && match != nil {
		return string(match[1])
	}
	return "an unnamed processor"
}

func (o outcome) write(w io.Writer) {
	fmt.Fprintf(w, "\n### %s\n\n%s\n", o.name, o.title)
	writeTable(w, o.timeRows())
	writeCaveats(w, o)
	for _, r := range o.results {
		switch {
		case errors.Is(r.err, errSkipped), errors.Is(r.err, errDiverged):
			fmt.Fprintf(w, "\n`%s` %v.\n", r.name, r.err)
		case r.err != nil:
			fmt.Fprintf(w, "\n`%s` **failed**: %v\n", r.name, r.err)
		}
	}
	writeTable(w, o.phaseRows())
}

func (o outcome) timeRows() [][]string {
	figures := append([]string{"peak"}, o.columns...)
	head := []string{"Program", "Runs", "Time, s", "Range", "Relative time"}
	for _, figure := range figures {
		head = append(head, cmp.Or(columns[figure].heading, figure))
	}
	if o.tolerance > 0 {
		head = append(head, fmt.Sprintf("Answer differs by (at most %.2g)", o.tolerance))
	}
	rows := [][]string{head}
	for _, r := range o.results {
		times := r.values("seconds")
		if len(times) == 0 {
			continue
		}
		row := []string{
			r.name, strconv.Itoa(len(times)), number(median(times)),
			number(times[0]) + " to " + number(times[len(times)-1]), number(median(times) / o.reference(r).median("seconds")),
		}
		for _, figure := range figures {
			row = append(row, cell(figure, r.median(figure)))
		}
		if o.tolerance > 0 {
			row = append(row, strings.Replace(fmt.Sprintf("%.2g", o.difference(r)), "NaN", "", 1))
		}
		rows = append(rows, row)
	}
	return rows
}

// phaseRows has a column for each program that reports its phases, in median seconds.
func (o outcome) phaseRows() [][]string {
	var names []string
	var seconds []map[string][]float64
	rows := [][]string{{"Phase, s"}}
	for _, r := range o.results {
		byPhase := map[string][]float64{}
		for _, s := range r.samples {
			for _, p := range s.phases {
				if !slices.Contains(names, p.Phase) {
					names = append(names, p.Phase)
				}
				byPhase[p.Phase] = append(byPhase[p.Phase], p.Seconds)
			}
		}
		if len(byPhase) > 0 {
			rows[0], seconds = append(rows[0], r.name), append(seconds, byPhase)
		}
	}
	for _, name := range names {
		row := []string{name}
		for _, byPhase := range seconds {
			row = append(row, number(median(byPhase[name])))
		}
		rows = append(rows, row)
	}
	return rows
}

func writeTargets(w io.Writer, outcomes []outcome) {
	rows := [][]string{{"Case", "Quantity", "Target", "Measured", "Verdict"}}
	for _, o := range outcomes {
		for _, t := range o.targets {
			rows = append(rows, []string{o.name, t.what, t.bounds(), number(t.value(o.results)), t.verdict(o)})
		}
	}
	fmt.Fprintln(w, "\n### Targets")
	writeTable(w, rows)
	writeCaveats(w, slices.DeleteFunc(slices.Clone(outcomes), func(o outcome) bool { return o.targets == nil })...)
}

// writeCaveats gives those of the programs that have a time, once each.
func writeCaveats(w io.Writer, outcomes ...outcome) {
	var written []string
	for _, o := range outcomes {
		for _, r := range o.results {
			if r.caveat != "" && len(r.samples) > 0 && !slices.Contains(written, r.caveat) {
				written = append(written, r.caveat)
				fmt.Fprintf(w, "\n%s\n", r.caveat)
			}
		}
	}
}

// writeTable takes the first row for the headings, and writes nothing if there is no other.
func writeTable(w io.Writer, rows [][]string) {
	if len(rows) < 2 {
		return
	}
	fmt.Fprintf(w, "\n| %s |\n|%s\n", strings.Join(rows[0], " | "), strings.Repeat("---|", len(rows[0])))
	for _, row := range rows[1:] {
		fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | "))
	}
}

// cell shows a figure in its column's unit. An answer keeps the digits that are compared.
func cell(figure string, value float64) string {
	if figure == "answer" && !math.IsNaN(value) {
		return fmt.Sprintf("%.5g", value)
	}
	return number(value / cmp.Or(columns[figure].unit, 1))
}

// number gives three digits, or all of the whole part, and leaves an absent figure blank.
func number(value float64) string {
	switch {
	case math.IsNaN(value):
		return ""
	case math.Abs(value) >= 100:
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.3g", value)
}
