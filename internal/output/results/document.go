package results

import (
	"errors"
	"io"
	"io/fs"
	"time"
)

const (
	// A document up to smallDocument bytes is rewritten whenever it changes; a
	// larger one at no more than rewriteRate bytes a second. Rewriting every
	// time would cost the square of the number of steps.
	smallDocument = 32 << 10
	rewriteRate   = 128 << 10
)

// document is a file that grows during a run, and is replaced whole so that a
// reader never meets half of it. It belongs to the writer's goroutine.
type document struct {
	name    string
	version int // of the content on disk; 0 for none
	size    int
	written time.Time
}

// due reports whether the content of this version should be written now.
func (d *document) due(version int, now time.Time) bool {
	return version != d.version &&
		(d.size <= smallDocument || float64(d.size) <= rewriteRate*now.Sub(d.written).Seconds())
}

// refresh writes this version of the content if that is due, or if it is the final one.
func (d *document) refresh(f *folder, version int, final bool, fill func(io.Writer) error) error {
	now := time.Now()
	if version == d.version || !final && !d.due(version, now) {
		return nil
	}
	var count byteCount
	err := f.replace(d.name, func(w io.Writer) error { return fill(io.MultiWriter(w, &count)) })
	if err == nil {
		d.version, d.size, d.written = version, int(count), now
	} else if !final && d.version > 0 && errors.Is(err, fs.ErrPermission) {
		// Windows refuses to replace a file that a viewer has open. That must not end a run.
		return nil
	}
	return err
}

type byteCount int

func (c *byteCount) Write(p []byte) (int, error) {
	*c += byteCount(len(p))
	return len(p), nil
}
