package manual

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"example.com/fem/internal/testing/decktest"
	"example.com/fem/internal/testing/testtool"
)

// slot is the line of a frame that a fragment replaces.
const slot = "-- The page's block goes here.\n"

// complete puts a fragment into its page's frame, testdata/PAGE.lua. A block that
// builds and solves a model, or whose page has no frame, runs as it stands.
func complete(t *testing.T, page, block string) string {
	t.Helper()
	if strings.Contains(block, "fem.model") && strings.Contains(block, ":solve") {
		return block
	}
	name := "internal/testing/manual/testdata/" + strings.TrimSuffix(path.Base(page), ".md") + ".lua"
	if _, err := fs.Stat(project, name); errors.Is(err, fs.ErrNotExist) {
		return block
	}
	before, after, ok := strings.Cut(read(t, name), slot)
	if !ok {
		t.Fatalf("%s lacks the line %q", name, slot)
	}
	return before + block + after
}

// meshGeometry meshes the page's geo block as lug.msh, more coarsely than a reader would.
func meshGeometry(t *testing.T, text, folder string) {
	t.Helper()
	for _, block := range fence.FindAllStringSubmatch(text, -1) {
		if block[1] == "geo" {
			testtool.RunGmsh(t, block[2], "-3", "-order", "2", "-clscale", "3", "-o", filepath.Join(folder, "lug.msh"))
		}
	}
}

// Each deck has the files of testdata/beside in its folder.
func TestEveryDeckOfTheManualRuns(t *testing.T) {
	count := 0
	for _, page := range pages(t) {
		text := read(t, page)
		for _, at := range fence.FindAllStringSubmatchIndex(text, -1) {
			if text[at[2]:at[3]] != "lua" {
				continue
			}
			count++
			block := text[at[4]:at[5]]
			t.Run(fmt.Sprintf("%s:%d", path.Base(page), 1+strings.Count(text[:at[4]], "\n")), func(t *testing.T) {
				t.Parallel()
				deck := decktest.Write(t, complete(t, page, block))
				if err := os.CopyFS(filepath.Dir(deck), os.DirFS("testdata/beside")); err != nil {
					t.Fatal(err)
				}
				if strings.Contains(block, "lug.msh") {
					meshGeometry(t, text, filepath.Dir(deck))
				}
				if err := decktest.Run(t, deck, decktest.Settings{}).Err; err != nil {
					t.Errorf("%v\nMake the block a whole deck, or complete it in testdata/PAGE.lua.", err)
				}
			})
		}
	}
	if count == 0 {
		t.Error("no deck was found")
	}
}
