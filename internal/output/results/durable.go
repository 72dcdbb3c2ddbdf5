package results

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"runtime"
	"slices"
	"sync"
	"syscall"
)

// disk is the calls that file systems differ in.
type disk struct {
	lock func(*os.File) (won bool, err error)
	sync func(*os.File) error
}

var systemDisk = disk{lock, (*os.File).Sync}

// commit is replace for a checkpoint. The file, the others that it covers, and
// their names are on the disk before it takes its name, and that name is before commit
// returns. So a power cut at any moment leaves this checkpoint whole, or the one before.
func (f *folder) commit(name string, needed []string, fill func(io.Writer) error) error {
	if f.readOnly {
		return nil
	}
	if err := f.replaceAfter(name, fill, func() error { return f.forceAll(needed) }); err != nil {
		return err
	}
	return f.failed(name, f.force(path.Dir(name)))
}

func (f *folder) forceAll(needed []string) error {
	folders := map[string]bool{}
	if !f.committed {
		folders["."] = true // which holds the marker, and the checkpoints' folder
	}
	names := []string{partialName}
	for _, name := range needed {
		if f.unforced[name] {
			names, folders[path.Dir(name)], folders["."] = append(names, name), true, true
		}
	}
	jobs := []func() error{func() error { return unlessUnsupported(f.disk.sync(f.marker)) }}
	if !f.committed {
		jobs = append(jobs, f.forceOwnName)
	}
	for _, name := range slices.AppendSeq(names, maps.Keys(folders)) {
		delete(f.unforced, name)
		jobs = append(jobs, func() error {
			if err := f.force(name); !errors.Is(err, fs.ErrNotExist) {
				return err
			}
			return nil // a state that the user has deleted is no reason to end the run
		})
	}
	f.committed = true
	return together(jobs)
}

// together runs jobs that wait for the disk, which serves several in the time of one.
func together(jobs []func() error) error {
	const atOnce = 4
	errs := make([]error, len(jobs))
	var group sync.WaitGroup
	for first := range min(atOnce, len(jobs)) {
		group.Go(func() {
			for i := first; i < len(jobs); i += atOnce {
				errs[i] = jobs[i]()
			}
		})
	}
	group.Wait()
	return cmp.Or(errs...)
}

// force waits until a file, or a folder's list of names, is on the disk.
func (f *folder) force(name string) error {
	mode := os.O_RDONLY
	if runtime.GOOS == "windows" { // which flushes only a file that is open for writing
		if info, err := f.root.Stat(name); err != nil || info.IsDir() {
			return err
		}
		mode = os.O_WRONLY
	}
	file, err := f.root.OpenFile(name, mode, 0)
	if err != nil {
		return err
	}
	return errors.Join(unlessUnsupported(f.disk.sync(file)), file.Close())
}

// forceOwnName does what it can: the folder above need not be readable.
func (f *folder) forceOwnName() error {
	if above, err := os.Open(f.path + "/.."); err == nil {
		_, _ = f.disk.sync(above), above.Close()
	}
	return nil
}

// unlessUnsupported drops the error of a file system that has no way to force a file.
func unlessUnsupported(err error) error {
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}
