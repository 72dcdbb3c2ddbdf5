package results

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

const (
	privatePrefix = ".fem-"

	// The marker shows that fem made a folder, carries the lock, and lists the
	// files that fem wrote there, one a line below its heading.
	markerName    = privatePrefix + "results"
	markerHeading = "fem results folder, format 1\n"

	// A file is written under this name, and renamed when it is whole.
	partialName = privatePrefix + "partial"
)

// folder is a results folder on disk. No write can leave it, even through a
// symbolic link. One goroutine at a time may use it.
type folder struct {
	path     string
	root     *os.Root // nil until the folder is locked
	marker   *os.File
	listed   map[string]bool // the files in the marker
	readOnly bool            // only the leading rank changes it

	disk      disk
	unlocked  error           // why the folder has no lock, until the user is told
	unforced  map[string]bool // files that may not have reached the disk
	committed bool            // a checkpoint, by this run
}

// openFolder checks that path may hold results, and changes nothing. A folder
// of earlier results is locked at once, a new or empty one by reset.
func openFolder(path string, d disk) (*folder, error) {
	f := &folder{path: path, disk: d, unforced: map[string]bool{}}
	marked, err := f.inspect()
	if err == nil && marked {
		err = f.acquire()
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// inspect reports whether the folder has a marker, and refuses one that holds
// anything without it.
func (f *folder) inspect() (marked bool, err error) {
	info, err := os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case err != nil:
		return false, f.failed("", err)
	case !info.IsDir():
		return false, refuse("%s is a file, so it cannot be the results folder; choose another with --out", f.path)
	}
	entries, err := os.ReadDir(f.path)
	if err != nil {
		return false, f.failed("", err)
	}
	for _, entry := range entries {
		if entry.Name() == markerName && entry.Type().IsRegular() {
			return true, nil
		}
	}
	if len(entries) > 0 {
		return false, f.foreign()
	}
	return false, nil
}

func (f *folder) foreign() error {
	return refuse("%s is not empty and fem did not make it; choose another results folder with --out", f.path)
}

// acquire locks the marker, making it if need be, and reads its list.
func (f *folder) acquire() (err error) {
	defer func() {
		if err != nil {
			_ = f.close() // nothing was written
		}
	}()
	f.root, err = os.OpenRoot(f.path)
	if err != nil {
		return f.failed("", err)
	}
	f.marker, err = f.root.OpenFile(markerName, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return f.failed("", err)
	}
	won, err := f.disk.lock(f.marker)
	f.unlocked = err // some cluster file systems have no locks
	if !won && err == nil {
		return refuse("another run is using %s; wait for it, or choose another results folder with --out", f.path)
	}
	text, err := io.ReadAll(f.marker)
	if err != nil {
		return f.failed(markerName, err)
	}
	list, ours := strings.CutPrefix(string(text), markerHeading)
	if !ours && len(text) > 0 {
		return f.foreign()
	}
	f.listed = map[string]bool{}
	for line := range strings.Lines(list) {
		// A line cut short by a crash could name someone else's file.
		if name, whole := strings.CutSuffix(line, "\n"); whole {
			f.listed[name] = true
		}
	}
	return nil
}

// reset makes and locks the folder if need be, and removes what earlier runs wrote.
func (f *folder) reset() error {
	if f.root == nil {
		if _, err := f.inspect(); err != nil {
			return err
		}
		if err := os.MkdirAll(f.path, 0o777); err != nil {
			return f.failed("", err)
		}
		if err := f.acquire(); err != nil {
			return err
		}
	}
	// The summary goes first, so that it never describes half a set of files.
	if err := f.remove(summaryName); err != nil {
		return err
	}
	if err := f.removeAll(slices.Collect(maps.Keys(f.listed))); err != nil {
		return err
	}
	if err := f.marker.Truncate(0); err != nil {
		return f.failed(markerName, err)
	}
	if _, err := f.marker.Seek(0, io.SeekStart); err != nil {
		return f.failed(markerName, err)
	}
	_, err := f.marker.WriteString(markerHeading)
	return f.failed(markerName, err)
}

// remove deletes a listed file, and the subfolders that this leaves empty.
// Whatever else has taken the file's place is not ours, and stays.
func (f *folder) remove(name string) error {
	if !f.listed[name] || f.readOnly {
		return nil
	}
	delete(f.listed, name)
	delete(f.unforced, name)
	if info, err := f.root.Lstat(name); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	if err := f.root.Remove(name); err != nil {
		return f.failed(name, err)
	}
	for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
		if info, err := f.root.Lstat(dir); err != nil || !info.IsDir() || f.root.Remove(dir) != nil {
			break
		}
	}
	return nil
}

// replace gives name the content that fill writes: all of it, or none.
func (f *folder) replace(name string, fill func(io.Writer) error) error {
	if f.readOnly {
		return nil
	}
	f.unforced[name] = true
	return f.replaceAfter(name, fill, func() error { return nil })
}

// replaceAfter calls ready once the content is written, and before it takes the name.
func (f *folder) replaceAfter(name string, fill func(io.Writer) error, ready func() error) error {
	err := f.writePartial(fill)
	if err == nil {
		err = f.addToMarker(name)
	}
	if err == nil {
		err = ready()
	}
	if err == nil {
		err = f.root.Rename(partialName, name)
	}
	if err != nil {
		_ = f.root.Remove(partialName) // frees a full disk; the first error is the one to tell
	}
	return f.failed(name, err)
}

func (f *folder) writePartial(fill func(io.Writer) error) error {
	file, err := f.root.Create(partialName)
	if err != nil {
		return err
	}
	return fillAndClose(file, fill)
}

func fillAndClose(file *os.File, fill func(io.Writer) error) error {
	buffer := bufio.NewWriter(&writeBehind{file: file})
	err := fill(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return err
}

// addToMarker notes a file in the marker before it exists, so that no crash can
// leave one behind that the next run does not know of.
func (f *folder) addToMarker(name string) error {
	if f.listed[name] {
		return nil
	}
	if dir := path.Dir(name); dir != "." {
		if err := f.root.MkdirAll(dir, 0o777); err != nil {
			return err
		}
	}
	if _, err := f.marker.WriteString(name + "\n"); err != nil {
		return err
	}
	f.listed[name] = true
	return nil
}

// write replaces name by the parts, joined.
func (f *folder) write(name string, parts ...[]byte) error {
	return f.replace(name, func(w io.Writer) error {
		for _, part := range parts {
			if _, err := w.Write(part); err != nil {
				return err
			}
		}
		return nil
	})
}

// extend adds the parts to the end of name, which the first call begins afresh.
func (f *folder) extend(name string, parts []string) error {
	fill := func(w io.Writer) error {
		for _, part := range parts {
			if _, err := io.WriteString(w, part); err != nil {
				return err
			}
		}
		return nil
	}
	if !f.listed[name] || f.readOnly {
		return f.replace(name, fill)
	}
	file, err := f.root.OpenFile(name, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return f.failed(name, err)
	}
	return f.failed(name, fillAndClose(file, fill))
}

// failed turns err, if there is one, into a WriteError about name.
func (f *folder) failed(name string, err error) error {
	if err == nil {
		return nil
	}
	// The system's own errors name the partial file, which means nothing to a user.
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return &WriteError{Path: filepath.Join(f.path, filepath.FromSlash(name)), Err: err}
}

// close gives up the lock.
func (f *folder) close() error {
	var err error
	if f.marker != nil {
		err = f.marker.Close()
	}
	if f.root != nil {
		err = errors.Join(err, f.root.Close())
	}
	f.marker, f.root = nil, nil
	return f.failed("", err)
}
