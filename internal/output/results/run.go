// Package results keeps a run's results folder: each model's field files and
// history, the deck's own files, summary.json and run.log.
package results

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"
	"time"

	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/io/vtk"
)

// Settings describes a run.
type Settings struct {
	Folder     string
	Program    string // its name and version
	Deck       string
	Parameters map[string]string
	Threads    int
	World      *ranks.World // nil without MPI

	VTK Viewer

	Resume         bool
	CheckpointWork float64              // between checkpoints within a stage; 0: the default
	Show           func(line string)    // tells the user how resuming goes; may be nil
	Alert          func(warning string) // tells the user of a warning about the folder; may be nil
}

// Run is one run's hold on its results folder, which it leaves as it found it
// until there is something to store. Log aside, a Run and its observers are for
// one goroutine.
type Run struct {
	settings   Settings
	past       earlierRun
	folder     *folder
	names      Names
	began      time.Time
	before     timing.Totals
	writer     *writer         // nil until something is stored; it then owns the folder
	models     []*Model        // those that have started
	latest     *Model          // the model whose stage began last
	mechanisms *Model          // the last, beyond the first few, that the report had a mechanism of
	written    map[string]bool // the deck's own files

	printed      transcript
	toldOfWedges bool

	encoder     vtk.Encoder // the writer's, or over MPI the solver's
	summaryFile document    // the writer's

	mu        sync.Mutex // guards what the writer's goroutine reads:
	summary   summary
	changes   int      // the summary's version
	log       []string // in pieces, as there is no telling how much a deck prints before anything is stored
	unwritten []*Model // those whose history or series is behind
}

// Open checks that the folder may hold results, and returns a *Refusal if it is
// someone else's or in use. The Run must be closed.
func Open(s Settings) (*Run, error) { return open(s, systemDisk) }

func open(s Settings, d disk) (*Run, error) {
	f, err := shareFolder(s, d)
	if err != nil {
		return nil, err
	}
	r := &Run{settings: s, folder: f, names: NewNames(), began: time.Now(), before: timing.Now(), summaryFile: document{name: summaryName}, changes: 1}
	r.summary = summary{
		Format: summaryFormat, Program: s.Program, Status: Running, Deck: s.Deck, Threads: s.Threads,
		Started:    r.began.Truncate(time.Second),
		Parameters: map[string]string{}, Models: []modelSummary{}, Files: []string{}, Notes: []string{}, Warnings: []string{},
	}
	r.encoder.ForVTK97 = s.VTK == SinceVTK97
	r.written = map[string]bool{}
	maps.Copy(r.summary.Parameters, s.Parameters)
	r.Log(fmt.Sprintf("%s\n%s, deck %s, threads %d\n", s.Program, r.began.Format(time.DateTime), s.Deck, s.Threads))
	if s.World != nil {
		r.summary.Ranks = s.World.Size()
		r.Log(fmt.Sprintf("MPI ranks %d\n", s.World.Size()))
	}
	for _, name := range slices.Sorted(maps.Keys(s.Parameters)) {
		r.Log(fmt.Sprintf("--set %s=%s\n", name, s.Parameters[name]))
	}
	r.warnIfUnlocked()
	if s.Resume {
		r.findCheckpoints()
	}
	return r, nil
}

func (r *Run) warnIfUnlocked() {
	if r.folder.unlocked == nil {
		return
	}
	message := fmt.Sprintf("%s cannot be locked on this file system (%v), so nothing keeps a second run out of it; give each run its own --out",
		r.folder.path, r.folder.unlocked)
	r.folder.unlocked = nil
	r.Warn(message)
	if r.settings.Alert != nil {
		r.settings.Alert(message)
	}
}

// Log adds text to run.log. Any goroutine may call it.
func (r *Run) Log(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.log = append(r.log, text)
}

// Note adds a remark to the log and the summary.
func (r *Run) Note(message string) {
	r.Log("note: " + message + "\n")
	r.amend(func(s *summary) { s.Notes = append(s.Notes, message) })
}

// Warn adds a warning to the log and the summary.
func (r *Run) Warn(message string) {
	r.Log("warning: " + message + "\n")
	r.amend(func(s *summary) { s.Warnings = append(s.Warnings, message) })
}

// setLatest makes a model the latest.
func (r *Run) setLatest(m *Model) {
	last := r.latest
	r.latest = m
	if last == nil {
		return
	}
	last.withheld = nil // the deck has gone on from that failure
	if last != m && !last.running {
		last.release()
	}
}

// amend changes the summary.
func (r *Run) amend(change func(*summary)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.summary)
	r.changes++
}

// WriteFile puts a file of the deck's own into the folder, and returns once it is there.
func (r *Run) WriteFile(name string, data []byte) error {
	name, err := r.names.AddFile(name)
	if err != nil {
		return err
	}
	r.past.adopt(name)
	if err := r.claim(); err != nil {
		return err
	}
	r.writer.queue(func() error { return r.folder.write(name, data) })
	if err := r.agree(r.writer.wait()); err != nil {
		return err
	}
	if !r.written[name] {
		r.written[name] = true
		r.amend(func(s *summary) { s.Files = append(s.Files, name) })
	}
	return nil
}

// Stored reports whether the folder holds this run's results.
func (r *Run) Stored() bool { return r.writer != nil }

// KeepsEarlier reports whether the folder holds an earlier run's results.
func (r *Run) KeepsEarlier() bool { return !r.Stored() && len(r.folder.listed) > 0 }

// claim clears the folder of earlier results, unless they are resumed, the first time that it is called.
func (r *Run) claim() error {
	if r.Stored() {
		return nil
	}
	var err error
	switch {
	case r.folder.readOnly:
	case r.past.files != nil:
		err = r.folder.reopen()
	default:
		err = r.folder.reset()
	}
	if err := r.agree(err); err != nil {
		return err
	}
	r.warnIfUnlocked()
	r.writer = startWriter(r.refresh)
	r.writer.queue(r.refresh)
	return nil
}

// store queues a job, and returns the error of any earlier one.
func (r *Run) store(job func() error) error {
	if err := r.claim(); err != nil {
		return err
	}
	r.writer.queue(job)
	return r.writer.err()
}

// refresh brings the files that grow up to date, as far as that is due.
func (r *Run) refresh() error { return cmp.Or(r.refreshModels(false), r.refreshOwn(false)) }

func (r *Run) refreshModels(final bool) error {
	r.mu.Lock()
	models := r.unwritten
	r.unwritten = nil
	r.mu.Unlock()
	var first error
	for _, m := range models {
		first = cmp.Or(first, m.refresh(final))
	}
	return first
}

// refreshOwn writes the log and the summary.
func (r *Run) refreshOwn(final bool) error {
	r.mu.Lock()
	log, version := r.log, r.changes
	r.log = nil
	r.mu.Unlock()
	var logErr error
	if len(log) > 0 {
		logErr = r.folder.extend(logName, log)
	}
	return cmp.Or(logErr, r.summaryFile.refresh(r.folder, version, final, func(w io.Writer) error {
		r.mu.Lock()
		now := r.summary.snapshot()
		r.mu.Unlock()
		now.Seconds, now.Timing = secondsSince(r.began), joinParts(phaseTimes(r.began, r.before))
		return now.write(w)
	}))
}

// Close finishes every file, records how the run ended and frees the folder. It
// returns the first failure to write, which then becomes the run's status.
//
// A run that failed with nothing stored leaves earlier results alone, and after
// bad input it makes no folder either.
func (r *Run) Close(status Status, failure string) error {
	r.past.closeFile()
	replayed := r.past.restored && (status == NotConverged || status == DeckError)
	if !r.Stored() && status != Done && !replayed && (status == BadInput || r.KeepsEarlier()) {
		return r.folder.close()
	}
	if err := r.claim(); err != nil {
		return cmp.Or(err, r.folder.close())
	}
	inStep := r.settings.World.Broken() == nil // or else no state can be gathered
	if status != Done && r.latest != nil && r.latest.withheld != nil && inStep {
		r.writer.fail(r.latest.storeFrame(r.latest.withheld))
	}
	r.writer.queue(func() error { return r.refreshModels(true) })
	if status == Done {
		r.dropPast()
	}
	cutOff := status == InternalFault || r.latest != nil && r.latest.running
	if !cutOff && inStep { // or else the state may be no equilibrium
		r.takePictures()
	}
	if !r.folder.readOnly {
		r.writer.queue(func() error { return r.writeReport(status, failure) })
	}
	err := r.writer.stop()
	r.conclude(status, failure, err)
	return cmp.Or(err, r.refreshOwn(true), r.folder.close())
}

// conclude gives the summary its last status.
func (r *Run) conclude(status Status, failure string, writeErr error) {
	if r.latest != nil {
		r.latest.amendStage(func(s *stageSummary) {
			if s.Status == Running {
				s.Status = Stopped
			}
		})
	}
	if writeErr != nil && status != WriteFailed {
		if failure != "" {
			failure += "\n"
		}
		status, failure = WriteFailed, failure+writeErr.Error()
	}
	if failure != "" {
		r.Log("error: " + failure + "\n")
	}
	r.Log(fmt.Sprintf("status %s after %g s\n", status, secondsSince(r.began)))
	r.amend(func(s *summary) { s.Status, s.Failure = status, failure })
}
