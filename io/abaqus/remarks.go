package abaqus

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

const mostWarnings = 10

// Remarks are what a user should hear about a file that was read. Each begins with the file's path.
type Remarks struct {
	Notes    []string // what was skipped
	Warnings []string // what may be a mistake in the file
}

func (r *reader) warn(at place, format string, args ...any) {
	switch n := len(r.warnings); {
	case n < mostWarnings:
		r.warnings = append(r.warnings, at.errorf(format, args...).Error())
	case n == mostWarnings:
		r.warnings = append(r.warnings, r.path+": further warnings are left out")
	}
}

// warnOnce warns of a fault that a file may repeat on every card or line. It is exempt from the limit on warnings.
func (r *reader) warnOnce(topic string, at place, format string, args ...any) {
	const mostTopics = 100
	if r.warned[topic] {
		return
	}
	r.warned[topic] = true
	if len(r.warned) <= mostTopics {
		r.recurring = append(r.recurring, at.errorf(format, args...).Error())
	} else {
		r.warn(at, format, args...)
	}
}

// notes says, in one line, all that was skipped.
func (a *assembly) notes() []string {
	var skipped, elements []string
	for _, name := range slices.Sorted(maps.Keys(a.skippedElements)) {
		elements = append(elements, fmt.Sprintf("%d %s", a.skippedElements[name], name))
	}
	if len(elements) > 0 {
		skipped = append(skipped, "elements that are not solid, which only define sets ("+brief(elements)+")")
	}
	if n := a.unusedNodes(); n > 0 {
		skipped = append(skipped, fmt.Sprintf("nodes of no element (%d)", n))
	}
	var unplaced []string
	for _, p := range a.partOrder {
		if !p.placed {
			unplaced = append(unplaced, p.name)
		}
	}
	if len(unplaced) > 0 {
		skipped = append(skipped, "parts with no instance ("+brief(unplaced)+")")
	}
	if len(a.skippedKeywords) > 0 {
		skipped = append(skipped, brief(slices.Sorted(maps.Keys(a.skippedKeywords))))
	}
	if len(skipped) == 0 {
		return nil
	}
	return []string{a.path + ": only the solid mesh and its sets are read; skipped: " + strings.Join(skipped, "; ")}
}

func brief(names []string) string {
	const most = 40
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
