package scripts_test

import (
	"strings"
	"testing"

	"example.com/fem/internal/testing/decktest"
	"example.com/fem/scripts"
)

// Each deck asserts its own results. Under -short it is only checked.
func TestEveryExampleRuns(t *testing.T) {
	decks, err := scripts.Decks()
	if err != nil {
		t.Fatal(err)
	}
	for _, example := range decks {
		t.Run(example.Name, func(t *testing.T) {
			if example.Summary == "" || !strings.Contains(example.Source, "assert(") {
				t.Error("an example begins with a comment, and asserts a result")
			}
			// In an empty folder, as it stands after fem example.
			decktest.Must(t, decktest.Write(t, example.Source), decktest.Settings{CheckOnly: testing.Short()})
		})
	}
}
