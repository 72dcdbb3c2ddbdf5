package results

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"example.com/fem/internal/deck"
)

// runOn runs a deck into dir, and returns the first error of the run or of closing it.
func runOn(t *testing.T, d disk, s Settings, source string) error {
	t.Helper()
	path := filepath.Join(t.TempDir(), "deck.lua")
	must(t, os.WriteFile(path, []byte(source), 0o666))
	r, err := open(s, d)
	must(t, err)
	err = deck.Run(t.Context(), path, deck.Settings{Host: host{r}})
	return errors.Join(err, r.Close(Done, ""))
}

func barWith(keys, stages string) string {
	return strings.Replace(strings.Replace(bar, "%s", keys, 1), "%s", stages, 1)
}

func TestAFolderThatCannotBeLockedIsUsedWithAWarning(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	for _, cause := range []error{syscall.ENOSYS, syscall.ENOLCK} { // a new folder, and then a used one
		var alerts []string
		lockless := disk{func(*os.File) (bool, error) { return false, cause }, systemDisk.sync}
		s := Settings{Folder: dir, Alert: func(warning string) { alerts = append(alerts, warning) }}
		must(t, runOn(t, lockless, s, barWith("", "pull(10, 1)")))
		sum := readSummary(t, dir)
		if len(alerts) != 1 || !strings.Contains(alerts[0], cause.Error()) || !slices.Equal(sum.Warnings, alerts) || sum.Status != Done {
			t.Errorf("alerted %q, and the summary is %+v", alerts, sum)
		}
	}
}

func TestACheckpointIsOnDiskBeforeTheLastOneGoes(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	var forced []string // each with the checkpoints that there were then
	var mu sync.Mutex
	watched := disk{lock, func(f *os.File) error {
		mu.Lock()
		defer mu.Unlock()
		name, err := filepath.Rel(dir, f.Name())
		stored, _ := fs.Glob(os.DirFS(filepath.Join(dir, checkpointFolder)), "*")
		forced = append(forced, strings.Join(append([]string{filepath.ToSlash(name)}, stored...), " "))
		return err
	}}
	must(t, runOn(t, watched, Settings{Folder: dir}, barWith("", "pull(10, 1) pull(20, 2)")))
	const first, second = " model_1-1.ckpt", " model_1-2.ckpt"
	want := []string{
		partialName, "model_0000.vtu", "model_0001.vtu", ".", "..", markerName, "checkpoint" + first,
		partialName + first, "model_0002.vtu" + first, "model_0003.vtu" + first, "." + first, markerName + first, "checkpoint" + first + second,
	}
	if !slices.Equal(slices.Sorted(slices.Values(forced)), slices.Sorted(slices.Values(want))) {
		t.Errorf("forced\n%q, want\n%q", forced, want)
	}
}

func TestADiskThatFailsKeepsTheLastCheckpoint(t *testing.T) {
	for cause, kept := range map[error]string{syscall.EIO: "model_1-1.ckpt", syscall.EINVAL: "model_1-2.ckpt"} {
		dir := t.TempDir()
		failing := disk{lock, func(f *os.File) error {
			if strings.HasSuffix(f.Name(), "model_0002.vtu") {
				return cause
			}
			return nil
		}}
		err := runOn(t, failing, Settings{Folder: dir}, barWith("", "pull(10, 1) pull(20, 1)"))
		if _, failed := errors.AsType[*WriteError](err); failed != errors.Is(cause, syscall.EIO) {
			t.Errorf("%v gave %v", cause, err)
		}
		wantFiles(t, filepath.Join(dir, checkpointFolder), kept)
	}
}

func TestALargeFileIsWholeThoughTheDiskStartsOnItEarly(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "large"))
	if err != nil {
		t.Fatal(err)
	}
	piece, w := bytes.Repeat([]byte("0123456"), behindBytes/10), &writeBehind{file: file}
	for range 3 {
		_, failure := w.Write(piece)
		err = errors.Join(err, failure)
	}
	stored, failure := os.ReadFile(file.Name())
	if err := errors.Join(err, failure, file.Close()); err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(stored, bytes.Repeat(piece, 3)) || w.started != int64(2*len(piece)) {
		t.Errorf("%d bytes are stored, and the disk was started on %d", len(stored), w.started)
	}
}
