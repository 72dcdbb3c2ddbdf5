package results

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/restart"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/files/checkpoint"
)

// largestQueued is the size of a checkpoint that is copied, so that the solve need not wait for it.
const largestQueued = 8 << 20

// checkpointStore is the analysis.CheckpointStore of a Model.
type checkpointStore struct {
	*Model
	earlier *earlierSpans  // nil if there are none, or they are dropped
	kept    []restart.Span // this run's, in order
	frames  []savedFrame
	pieces  map[string]int // of each .pvtu file
	waiting bool           // nothing is computed yet, and the earlier run's files stand
}

// savedFrame is a state in the model's series.
type savedFrame struct {
	Stage int     `json:"stage"`
	Row   int     `json:"row"`
	Time  float64 `json:"time"`
}

// stored is the results that a checkpoint covers.
type stored struct {
	Threads int            `json:"threads"`
	Frames  []savedFrame   `json:"frames"`
	Stages  []stageSummary `json:"stages"`
	Ranks   int            `json:"ranks,omitzero"`
	Pieces  map[string]int `json:"pieces,omitempty"` // of each .pvtu file
}

// frameName returns the file of a frame, which an earlier run may have written with or without MPI.
func frameName(model string, f savedFrame, pieces map[string]int) string {
	stem := stepStem(model, f.Row)
	if _, joined := pieces[stem+joinedGrid]; joined {
		return stem + joinedGrid
	}
	return stem + wholeGrid
}

func (s *stored) grids(model string, pieces map[string]int) (names []string) {
	for _, f := range s.Frames {
		names = append(names, frameName(model, f, pieces))
	}
	for _, stage := range s.Stages {
		if stage.Mechanism != "" {
			names = append(names, stage.Mechanism)
		}
	}
	return names
}

func (s *stored) files(model string) []string {
	names := s.grids(model, s.Pieces)
	for _, grid := range names {
		for piece := range s.Pieces[grid] {
			names = append(names, pieceName(grid, piece))
		}
	}
	return names
}

// Checkpoints returns the store of the model's checkpoints.
func (m *Model) Checkpoints() analysis.CheckpointStore { return &m.checkpoints }

func (c *checkpointStore) Work() float64 { return c.run.settings.CheckpointWork }

func (c *checkpointStore) Earlier(from int) []restart.Span {
	if c.earlier == nil {
		return nil
	}
	return c.earlier.from[from]
}

func (c *checkpointStore) WentOn(from int) bool { return c.earlier != nil && c.earlier.last >= from }

func (c *checkpointStore) Open(span restart.Span) (*checkpoint.Archive, error) {
	name := checkpointName(c.name, span)
	a, err := c.open(name)
	err = c.run.agree(err)
	path := filepath.Join(c.run.folder.path, filepath.FromSlash(name))
	if errors.Is(err, checkpoint.ErrNewer) {
		return nil, refuse("cannot resume from %s: %v", path, err)
	}
	if err != nil {
		c.run.tell(fmt.Sprintf("note: %s cannot be used, as %v; that part is computed again", path, err))
		return nil, nil
	}
	return a, nil
}

func (c *checkpointStore) open(name string) (_ *checkpoint.Archive, err error) {
	past := &c.run.past
	past.closeFile()
	past.file, err = c.run.folder.root.Open(name)
	if err != nil {
		return nil, err
	}
	info, err := past.file.Stat()
	if err != nil {
		return nil, err
	}
	if c.run.folder.readOnly {
		return checkpoint.OpenUnchecked(past.file, info.Size())
	}
	a, err := checkpoint.Open(past.file, info.Size())
	if err != nil {
		return nil, err
	}
	var s stored
	a.Value("results", &s)
	for _, file := range s.files(c.name) {
		if info, err := c.run.folder.root.Lstat(file); err != nil || info.Size() == 0 {
			return nil, fmt.Errorf("%s is missing", file)
		}
	}
	return a, a.Err()
}

func (c *checkpointStore) Adopt(span restart.Span, a *checkpoint.Archive, s *analysis.State) (err error) {
	var was stored
	a.Value("results", &was)
	c.loadNotes(a, span)
	r, last := c.run, s.Stages()[span.To-1]
	r.past.closeFile()
	r.past.adopt(checkpointName(c.name, span))
	r.past.adopt(was.files(c.name)...)
	c.kept, c.frames = append(c.kept, span), append(c.frames, was.Frames...)
	maps.Copy(c.pieces, was.Pieces)
	if len(was.Frames) > 0 {
		r.past.adopt(c.seriesFile.name)
		c.savedRow = was.Frames[len(was.Frames)-1].Row
	}
	r.withFolder(func() {
		for _, f := range was.Frames {
			c.addStep(frameName(c.name, f, was.Pieces), f.Time)
		}
	})
	r.amend(func(sum *summary) {
		model := &sum.Models[c.index]
		model.Stages, model.Findings = append(model.Stages[:span.From], was.Stages...), []finding{}
		for _, f := range s.Findings() {
			model.Findings = append(model.Findings, finding(f))
		}
		c.takeHistory(s)
	})
	r.setLatest(c.Model)
	c.state, r.past.restored = s, true
	r.tellOfSetup(&was)
	if span.Partway {
		c.stageBegan = time.Now().Add(-time.Duration(was.Stages[0].Seconds * float64(time.Second)))
		r.tell(fmt.Sprintf("%s: resumed within stage %s, at time %.6g", c.name, last.Name, s.Time()))
		return nil
	}
	r.tell(fmt.Sprintf("%s: restored to the end of stage %s", c.name, last.Name))
	if c.output.Off && !last.Converged {
		c.withheld, err = c.capture(s)
	}
	return err
}

// tellOfSetup says, once, if a checkpoint was made on other threads or ranks.
func (r *Run) tellOfSetup(was *stored) {
	how := fmt.Sprintf("with --threads %d", was.Threads)
	switch {
	case r.past.toldOfSetup || was.Ranks == r.summary.Ranks && was.Threads == r.settings.Threads:
		return
	case was.Ranks == r.summary.Ranks:
	case was.Ranks == 0:
		how = "without MPI"
	default:
		how = fmt.Sprintf("with mpirun -n %d", was.Ranks)
	}
	r.past.toldOfSetup = true
	r.tell(fmt.Sprintf("note: the checkpoint was made %s, so the last digits may differ from an unbroken run's", how))
}

func (c *checkpointStore) Proceed(s *analysis.State) error {
	if !c.waiting {
		return nil
	}
	c.waiting, c.earlier = false, nil
	r := c.run
	r.past.closeFile()
	stale := r.past.take(fold(c.name))
	// The series must not name a step that is gone.
	err := r.store(func() error {
		if len(stale) == 0 {
			return nil
		}
		return errors.Join(c.refreshSeries(true), r.folder.removeAll(stale))
	})
	err = r.agree(err)
	if err != nil || len(c.kept) > 0 {
		return err
	}
	return c.save(s)
}

func (c *checkpointStore) Save(span restart.Span, a *checkpoint.Archive) error {
	defer timing.Output.Since(time.Now())
	r, first := c.run, len(c.frames)
	for first > 0 && c.frames[first-1].Stage >= span.From {
		first--
	}
	stages := slices.Clone(r.summary.Models[c.index].Stages[span.From:])
	if span.Partway {
		stages[0].Seconds = secondsSince(c.stageBegan)
	}
	covered := stored{r.settings.Threads, c.frames[first:], stages, r.summary.Ranks, map[string]int{}}
	for _, grid := range covered.grids(c.name, c.pieces) {
		if count, joined := c.pieces[grid]; joined {
			covered.Pieces[grid] = count
		}
	}
	a.Value("results", covered)
	c.storeNotes(a, span)
	var replaced []string
	for n := len(c.kept); n > 0 && c.kept[n-1].From >= span.From; n-- {
		if c.kept[n-1] != span {
			replaced = append(replaced, checkpointName(c.name, c.kept[n-1]))
		}
		c.kept = c.kept[:n-1]
	}
	c.kept = append(c.kept, span)
	needed := covered.files(c.name)
	return r.storeCheckpoint(a, func(fill func(io.Writer) error) error {
		if err := r.writer.err(); err != nil { // a step that it covers may be missing
			return err
		}
		if err := r.folder.commit(checkpointName(c.name, span), needed, fill); err != nil {
			return err
		}
		return r.folder.removeAll(replaced)
	})
}

// storeCheckpoint has the writer call write, with what fills the archive's file.
func (r *Run) storeCheckpoint(a *checkpoint.Archive, write func(fill func(io.Writer) error) error) error {
	if err := r.claim(); err != nil {
		return err
	}
	switch {
	case r.settings.World != nil:
		return r.gatherCheckpoint(a, write)
	case a.Bytes() > largestQueued:
		return r.streamCheckpoint(a, write)
	}
	copied := bytes.NewBuffer(make([]byte, 0, a.Bytes()+4096))
	if err := a.Write(copied); err != nil {
		return err
	}
	return r.store(func() error {
		return write(func(w io.Writer) error { _, err := copied.WriteTo(w); return err })
	})
}

// streamCheckpoint returns once the arrays are read, and leaves the writer to wait for the disk.
func (r *Run) streamCheckpoint(a *checkpoint.Archive, write func(fill func(io.Writer) error) error) error {
	read := make(chan struct{})
	release := sync.OnceFunc(func() { close(read) })
	r.writer.queue(func() error {
		defer release()
		return write(func(w io.Writer) error {
			defer release()
			return a.Write(w)
		})
	})
	<-read
	return r.writer.err()
}
