package deck

import (
	"flag"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write the generated files")

func TestReferenceIsCurrent(t *testing.T) {
	const path = "../../docs/reference/deck.md"
	if *update {
		if err := os.WriteFile(path, []byte(reference()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if strings.ReplaceAll(string(page), "\r\n", "\n") != strings.ReplaceAll(reference(), "\r\n", "\n") {
		t.Error("docs/reference/deck.md differs from the schemas: run go generate ./internal/deck")
	}
}

// A bar of unit area carries its yield stress.
func TestTheReferencesExampleRuns(t *testing.T) {
	_, example, _ := strings.Cut(introduction, "```lua")
	example, _, _ = strings.Cut(example, "```")
	wantList(t, "printed", strings.Fields(mustRun(t, example, Settings{}).printed.String()), "[250.0]")
	wantList(t, "printed", strings.Fields(mustRun(t, example, set("yield=300")).printed.String()), "[300.0]")
}

func TestEveryRowOfTheReferenceHasAMeaning(t *testing.T) {
	for line := range strings.Lines(reference()) {
		if strings.HasSuffix(strings.TrimSpace(line), "|  |") {
			t.Errorf("no meaning: %s", line)
		}
	}
}
