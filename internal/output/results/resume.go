package results

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/fem/internal/analysis/restart"
)

const checkpointFolder = "checkpoint"

var checkpointFile = regexp.MustCompile(`^` + checkpointFolder + `/(.+)_([0-9]{1,9})-([0-9]{1,9})(_part)?\.ckpt$`)

// checkpointName numbers the first and the last stage from 1.
func checkpointName(model string, span restart.Span) string {
	part := ""
	if span.Partway {
		part = "_part"
	}
	return fmt.Sprintf("%s/%s_%d-%d%s.ckpt", checkpointFolder, model, span.From+1, span.To, part)
}

// earlierRun is what an earlier run left in a folder that is resumed.
type earlierRun struct {
	files map[string]map[string]bool // those not adopted, by their model's folded name; nil unless resuming
	spans map[string]*earlierSpans   // by model
	file  *os.File                   // the checkpoint that is being read

	restored, toldOfSetup bool
}

// earlierSpans lists one model's checkpoints.
type earlierSpans struct {
	from map[int][]restart.Span // by their first stage, the longest first
	last int                    // of those keys
}

func (p *earlierRun) addSpan(model string, span restart.Span) {
	if p.spans[model] == nil {
		p.spans[model] = &earlierSpans{from: map[int][]restart.Span{}}
	}
	known := p.spans[model]
	known.from[span.From], known.last = append(known.from[span.From], span), max(known.last, span.From)
	// The name of a whole stage sorts before that of its part.
	slices.SortFunc(known.from[span.From], func(a, b restart.Span) int {
		return cmp.Or(b.To-a.To, strings.Compare(checkpointName(model, a), checkpointName(model, b)))
	})
}

func modelOf(file string) string {
	if match := checkpointFile.FindStringSubmatch(file); match != nil {
		return fold(match[1])
	}
	return owner(fold(file))
}

// findCheckpoints looks for checkpoints. With none, the run starts afresh.
func (r *Run) findCheckpoints() {
	p := earlierRun{files: map[string]map[string]bool{}, spans: map[string]*earlierSpans{}}
	for name := range r.folder.listed {
		model := modelOf(name)
		if p.files[model] == nil {
			p.files[model] = map[string]bool{}
		}
		p.files[model][name] = true
		if match := checkpointFile.FindStringSubmatch(name); match != nil {
			first, _ := strconv.Atoi(match[2])
			last, _ := strconv.Atoi(match[3])
			p.addSpan(match[1], restart.Span{From: first - 1, To: last, Partway: match[4] != ""})
		}
	}
	if len(p.spans) == 0 {
		r.tell(fmt.Sprintf("note: %s holds no checkpoint, so the run starts afresh", r.folder.path))
		return
	}
	p.adopt(summaryName, logName, reportName)
	r.past = p
}

// adopt makes files this run's own.
func (p *earlierRun) adopt(names ...string) {
	for _, name := range names {
		delete(p.files[modelOf(name)], name)
	}
}

// take returns the files of a model that are not adopted, and forgets them.
func (p *earlierRun) take(model string) []string {
	names := slices.Collect(maps.Keys(p.files[model]))
	delete(p.files, model)
	return names
}

func (p *earlierRun) closeFile() {
	if p.file != nil {
		_ = p.file.Close() // it was only read
		p.file = nil
	}
}

// dropPast removes what the earlier run wrote and this one, now done, has no use for.
func (r *Run) dropPast() {
	var stale []string
	for model := range r.past.files {
		stale = append(stale, r.past.take(model)...)
	}
	r.writer.queue(func() error { return r.folder.removeAll(stale) })
}

// tell says how resuming goes. That stays out of the summary, so that it equals that of an uninterrupted run.
func (r *Run) tell(line string) {
	r.Log(line + "\n")
	if r.settings.Show != nil {
		r.settings.Show(line)
	}
}

// withFolder runs a job on what belongs to the writer, without starting one.
func (r *Run) withFolder(job func()) {
	if !r.Stored() {
		job()
		return
	}
	r.writer.queue(func() error { job(); return nil })
}

func (f *folder) forgetMissing() {
	maps.DeleteFunc(f.listed, func(name string, _ bool) bool {
		_, err := f.root.Lstat(name)
		return err != nil
	})
}

// reopen makes the marker ready for more names, by dropping a line that a crash cut short.
func (f *folder) reopen() error {
	text, err := f.root.ReadFile(markerName)
	end := int64(strings.LastIndexByte(string(text), '\n') + 1)
	if err == nil {
		err = f.marker.Truncate(end)
	}
	if err == nil {
		_, err = f.marker.Seek(end, io.SeekStart)
	}
	// The report would tell of a run that has since gone on.
	return cmp.Or(f.failed(markerName, err), f.remove(reportName))
}

// removeAll removes checkpoints first, so that none outlives a step that it covers.
func (f *folder) removeAll(names []string) error {
	for _, checkpoints := range []bool{true, false} {
		for _, name := range names {
			if checkpointFile.MatchString(name) != checkpoints {
				continue
			}
			if err := f.remove(name); err != nil {
				return err
			}
		}
	}
	return nil
}
