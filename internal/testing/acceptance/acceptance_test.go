// Package acceptance_test runs whole decks. Those in testdata check themselves
// against closed forms and published results.
package acceptance_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/fem/internal/testing/decktest"
)

// quickDecks are those that are solved under -short too; the others are then only checked.
var quickDecks = []string{"patch", "stages"}

func TestDecks(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.lua")
	if err != nil || paths == nil {
		t.Fatalf("no decks: %v", err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".lua")
		if name == "check" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			checkOnly := testing.Short() && !slices.Contains(quickDecks, name)
			outcome := decktest.Must(t, path, decktest.Settings{CheckOnly: checkOnly})
			if !checkOnly && !strings.Contains(outcome.Printed, "ok  ") {
				t.Error("the deck checked nothing")
			}
		})
	}
}

func runSource(t *testing.T, source string) *decktest.Outcome {
	t.Helper()
	return decktest.Run(t, decktest.Write(t, source), decktest.Settings{})
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func wantError(t *testing.T, source string, parts ...string) {
	t.Helper()
	if err := runSource(t, source).Err; err == nil {
		t.Errorf("no error; want one with %q", parts)
	} else {
		wantParts(t, err.Error(), parts...)
	}
}
