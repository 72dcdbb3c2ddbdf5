package report

import (
	"bytes"
	_ "embed" // for the template
	"fmt"
	"html/template"
	"image/png"
	"io"
	"path/filepath"
	"slices"
	"strings"
)

// The most that a page lists.
const (
	mostModels   = 200
	mostStages   = 60
	mostMessages = 60
	mostRecords  = 12
	mostCurves   = 4
	mostDividers = 20
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
)

var statusTexts = map[string]string{
	"done": "Completed", "deck_error": "Stopped by an error in the deck", "bad_input": "Stopped by bad input",
	"not_converged": "Did not converge", "interrupted": "Interrupted", "write_failed": "Results could not be written",
	"internal_fault": "Stopped by an internal fault",
}

// page is what the template reads.
type page struct {
	*Run
	Title, Outcome string
	Style          template.CSS
	Headlines      []headline
	Overview       excerpt[Model]
	Sections       []section
	Images         []picture
	Phases         []share

	WarningList, NoteList, FileList excerpt[string]
}

// headline is a figure that a reader looks for first.
type headline struct{ Label, Value, Detail string }

type share struct {
	Phase
	Percent float64
}

// Write writes the page.
func Write(w io.Writer, run *Run) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		"number": number, "count": count, "duration": duration, "text": text, "join": strings.Join, "constructor": constructor,
		"colour": func(material int) string { return hex(materialColours[material%bands]) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	p := page{
		Run: run, Title: filepath.Base(run.Deck), Outcome: statusTexts[run.Status], Style: template.CSS(pageStyle),
		Overview: excerptOf(run.Models, mostModels), Headlines: headlines(run.Models), Images: images(run.Plots), Phases: shares(run.Timing),
		WarningList: excerptOf(run.Warnings, mostMessages), NoteList: excerptOf(run.Notes, mostMessages), FileList: excerptOf(run.Files, mostMessages),
	}
	var s renderer
	for _, m := range run.Models {
		if m.Detail != nil {
			p.Sections = append(p.Sections, newSection(m, &s))
		}
	}
	return t.Execute(w, p)
}

// headlines returns the factors found, unless they are so many that a table serves better.
func headlines(models []Model) (all []headline) {
	for _, m := range models {
		for _, s := range m.Stages {
			if h := s.Headline(); h != nil {
				h.Detail = "Stage " + s.Name
				if len(models) > 1 {
					h.Detail += " of " + m.Name
				}
				h.Detail = strings.Join(append([]string{h.Detail}, s.Caveats...), "; ")
				all = append(all, *h)
			}
		}
	}
	if len(all) > mostCurves {
		return nil
	}
	return all
}

// Headline returns the factor that the stage found, or nil.
func (s Stage) Headline() *headline { //nolint:revive // only the template calls it from outside
	switch {
	case s.SafetyFactor != 0:
		return &headline{"Factor of safety", fmt.Sprintf("%.3f", s.SafetyFactor), s.doubts(fmt.Sprintf("%.3f", s.Bracket[0]), fmt.Sprintf("%.3f", s.Bracket[1]))}
	case s.LoadFactor != 0:
		return &headline{"Load factor", number(s.LoadFactor), s.doubts(number(s.Bracket[0]), number(s.Bracket[1]))}
	}
	return nil
}

// doubts gives the bracket and the caveats of a stage that has them.
func (s Stage) doubts(low, high string) string {
	if s.Bracket[1] == 0 {
		return ""
	}
	return strings.Join(append([]string{fmt.Sprintf("bracket %s to %s on this mesh", low, high)}, s.Caveats...), "; ")
}

// Outcome says how far the stage got.
func (s Stage) Outcome() string {
	switch {
	case s.Done:
		return "Done"
	case s.Planned == 0:
		return "Stopped"
	}
	return "Stopped at " + number(min(100*s.Progress, 99.99)) + "%"
}

// Stopped returns how many of the model's stages did not reach their end.
func (m Model) Stopped() (n int) {
	for _, s := range m.Stages {
		if !s.Done {
			n++
		}
	}
	return n
}

// Result returns the last factor that the model found, in words.
func (m Model) Result() string {
	for _, s := range slices.Backward(m.Stages) {
		if h := s.Headline(); h != nil {
			return h.Label + " " + h.Value
		}
	}
	return ""
}

// images returns the plots that are what their names say. As the source of an
// img element, an SVG file can run no script and fetch nothing.
func images(plots []Plot) (all []picture) {
	for _, p := range plots {
		if _, err := png.DecodeConfig(bytes.NewReader(p.Data)); err == nil {
			all = append(all, picture{Title: p.Name, Source: source("image/png", p.Data)})
		} else if bytes.HasPrefix(p.Data, []byte("<?xml")) && bytes.Contains(p.Data, []byte("<svg")) {
			all = append(all, picture{Title: p.Name, Source: source("image/svg+xml", p.Data)})
		}
	}
	return all
}

func shares(phases []Phase) (all []share) {
	total := 0.0
	for _, p := range phases {
		total += p.Seconds
	}
	for _, p := range phases {
		if p.Seconds > 0 {
			all = append(all, share{p, tenths(100 * p.Seconds / total)})
		}
	}
	return all
}
