// Package suggest finds the valid name that a mistyped one was meant to be.
package suggest

import (
	"fmt"
	"strings"
)

const mostListed = 12

// Nearest returns the valid name that takes the fewest edits to reach, without
// regard to case, or "" if there is no valid name.
func Nearest(name string, valid []string) string {
	best, _ := nearest(name, valid)
	return best
}

// Hint returns text to append to a message about an unknown name: the nearest
// valid one, and the choices too when that is not close.
func Hint(name string, valid []string) string {
	best, edits := nearest(name, valid)
	switch {
	case len(valid) == 0:
		return ""
	case edits <= max(1, len(name)/3) || len(valid) == 1:
		return fmt.Sprintf(" (did you mean %q?)", best)
	case len(valid) <= mostListed:
		return fmt.Sprintf(" (the nearest is %q; choose from %s)", best, strings.Join(valid, ", "))
	}
	return fmt.Sprintf(" (the nearest is %q)", best)
}

func nearest(name string, valid []string) (best string, edits int) {
	typed := strings.ToLower(name)
	for i, candidate := range valid {
		lower := strings.ToLower(candidate)
		d := distance([]rune(typed), []rune(lower))
		if min(len(typed), len(lower)) >= 3 && (strings.HasPrefix(lower, typed) || strings.HasPrefix(typed, lower)) {
			d = min(d, 2) // an abbreviation, or a name with a word added
		}
		if i == 0 || d < edits {
			best, edits = candidate, d
		}
	}
	return best, edits
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b []rune) int {
	older, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range above {
		above[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			replace := above[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, above, row = above, row, older
	}
	return above[len(b)]
}
