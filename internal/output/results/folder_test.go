package results

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return string(data)
}

// wantFiles checks everything under dir but the marker.
func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	var got []string
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if name != "." && name != markerName {
			got = append(got, name)
		}
		return err
	}))
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Fatalf("the folder holds %q, want %q", got, want)
	}
}

func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if _, ok := errors.AsType[*Refusal](err); !ok || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want a refusal with %q", err, words)
	}
}

func readyFolder(t *testing.T, dir string) *folder {
	t.Helper()
	f, err := openFolder(dir, systemDisk)
	must(t, err)
	t.Cleanup(func() { _ = f.close() })
	must(t, f.reset())
	return f
}

func TestResetRemovesOnlyWhatFemWrote(t *testing.T) {
	dir := t.TempDir()
	f := readyFolder(t, dir)
	for _, name := range []string{"a.vtu", "plots/deep/b.png", "kept/c.png"} {
		must(t, f.write(name, []byte("old")))
	}
	must(t, f.close())
	for _, name := range []string{"mine.vtu", "kept/mine.png"} {
		must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o666))
	}
	readyFolder(t, dir)
	wantFiles(t, dir, "mine.vtu", "kept", "kept/mine.png")
}

func TestForeignFoldersAreRefused(t *testing.T) {
	for _, name := range []string{"thesis.tex", markerName} {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("mine\n"), 0o666))
		_, err := openFolder(dir, systemDisk)
		wantRefusal(t, err, "fem did not make it")
		_, err = openFolder(filepath.Join(dir, name), systemDisk)
		wantRefusal(t, err, "is a file")
		if got := read(t, dir, name); got != "mine\n" {
			t.Errorf("%s became %q", name, got)
		}
	}
}

func TestTwoRunsCannotShareAFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	early, err := openFolder(dir, systemDisk)
	must(t, err)
	first := readyFolder(t, dir)
	must(t, first.write("a.csv", []byte("first")))

	wantRefusal(t, early.reset(), "another run")
	must(t, early.close())
	_, err = openFolder(dir, systemDisk)
	wantRefusal(t, err, "another run")
	wantFiles(t, dir, "a.csv")

	must(t, first.close())
	readyFolder(t, dir)
}

func TestAFailedReplacementKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	f := readyFolder(t, dir)
	must(t, f.write("a.csv", []byte("old")))
	full := errors.New("disk full")
	err := f.replace("a.csv", func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<16))
		return errors.Join(err, full)
	})
	if _, ok := errors.AsType[*WriteError](err); !ok || !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	if got := read(t, dir, "a.csv"); got != "old" {
		t.Errorf("the file holds %d bytes", len(got))
	}
	wantFiles(t, dir, "a.csv")
}

func TestNothingOutsideTheFolderIsTouched(t *testing.T) {
	base := t.TempDir()
	dir, outside := filepath.Join(base, "out"), filepath.Join(base, "outside")
	must(t, os.Mkdir(outside, 0o777))
	must(t, os.WriteFile(filepath.Join(outside, "a.csv"), nil, 0o666))
	must(t, readyFolder(t, dir).close())
	if err := os.Symlink(outside, filepath.Join(dir, "link")); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	list := markerHeading + "../outside/a.csv\nlink/a.csv\nlink\n"
	must(t, os.WriteFile(filepath.Join(dir, markerName), []byte(list), 0o666))
	if err := readyFolder(t, dir).write("link/b.csv"); err == nil {
		t.Error("wrote through a link")
	}
	wantFiles(t, outside, "a.csv")
	wantFiles(t, dir, "link")
}

func TestNames(t *testing.T) {
	n := NewNames()
	must(t, n.AddModel("Böschung 1"))
	for _, name := range []string{"load.csv", "load.csv", "plots/./a.png", "Böschung 1.png"} {
		_, err := n.AddFile(name)
		must(t, err)
	}
	for name, words := range map[string]string{
		"": "empty", "..": "empty", "a/b": "holds one of", `a\b`: "holds one of", "a\nb": "not text", "NUL": "device",
		"a.": "ends in", "bo\u0308schung 1": "share", "LOAD": "overwrite", strings.Repeat("a", 201): "longer",
	} {
		wantRefusal(t, n.AddModel(name), words)
	}
	for name, words := range map[string]string{
		"../a": "outside", "a/../../b": "outside", `..\a`: "outside", "/a": "outside", "C:/a": "holds one of", "": "empty",
		"Summary.JSON": "run's own", "./run.log": "run's own", "run.log/a": "run's own", markerName: "fem's own",
		"böschung 1.csv": "model", "Böschung 1_0012.vtu": "model", "Load.csv": "one file",
	} {
		_, err := n.AddFile(name)
		wantRefusal(t, err, words)
	}
}

func TestAcceptedFileNamesAreLocal(t *testing.T) {
	parts := rapid.SliceOf(rapid.SampledFrom([]string{"..", ".", "/", `\`, "a", ":", " ", "\n"}))
	rapid.Check(t, func(t *rapid.T) {
		clean, err := NewNames().AddFile(strings.Join(parts.Draw(t, "parts"), ""))
		if err == nil && (!filepath.IsLocal(clean) || !fs.ValidPath(clean) || strings.Contains(clean, "\n")) {
			t.Fatalf("accepted %q", clean)
		}
	})
}

func TestAGrowingDocumentCostsLinearTime(t *testing.T) {
	const steps, rowBytes, stepTime = 100_000, 60, 10 * time.Millisecond
	var d document
	now, total := time.Unix(0, 0), 0
	for step := 1; step <= steps; step++ {
		now = now.Add(stepTime)
		if d.due(step, now) {
			d.version, d.size, d.written = step, step*rowBytes, now
			total += d.size
		} else if step*rowBytes <= smallDocument {
			t.Fatalf("step %d of a short run was held back", step)
		}
	}
	// Rewriting at every step would come to 50,000 times the final size.
	if final := steps * rowBytes; total > 30*final || d.version < steps*9/10 {
		t.Errorf("wrote %d times the final size, up to step %d", total/final, d.version)
	}
}
