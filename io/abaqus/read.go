// Package abaqus reads the mesh of an Abaqus or CalculiX input file.
package abaqus

import (
	"fmt"

	"example.com/fem/internal/files/textfile"
	"example.com/fem/mesh"
)

// ReadFile reads the mesh at path, with the files that it includes. Errors begin with
// the file and the line. The mesh is not yet validated.
//
// Only solid elements, and the nodes that they use, are kept. Element sets become regions, or
// surfaces if they hold faces and no solids. The sets of an instance are named INSTANCE.NAME,
// and answer to NAME where no other set does. The first instance keeps its numbers, and each
// later one adds a further power of ten that exceeds them all.
func ReadFile(path string) (*mesh.Mesh, Remarks, error) {
	return read(path, func(path string) ([]byte, error) { return textfile.Load(path, fileGrowth) })
}

// fileGrowth is the bytes of memory that reading takes for a byte of the file.
const fileGrowth = 12

// A place is a line of a file.
type place struct {
	file *string
	line int
}

func (p place) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", *p.file, p.line, fmt.Errorf(format, args...))
}

// A reader gathers the cards of all files before it builds anything, since they may come in any order.
type reader struct {
	path string
	load func(path string) ([]byte, error)

	open     []string        // the chain of includes
	included map[string]bool // every file so far
	includes int

	root      body
	parts     map[string]*part
	partOrder []*part
	instances []*instance
	nesting   []*keyword // the parts, assembly and instances that are not yet ended
	body      *body      // where nodes, elements and sets go
	frame     *frame     // of *SYSTEM
	card      card       // takes the data lines; nil if they are skipped
	inStep    bool
	setNames  map[string]bool // squeezed, of the sets so far
	greatest  int             // of the numbers of nodes and elements

	fileBytes       int64 // of the files so far, each counted once
	made            int64 // numbers, by reserve
	skippedKeywords map[string]bool
	skippedElements map[string]int
	warnings        []string
	recurring       []string        // the warnings of warnOnce
	warned          map[string]bool // their topics
}

func read(path string, load func(string) ([]byte, error)) (*mesh.Mesh, Remarks, error) {
	r := &reader{
		path: path, load: load, included: map[string]bool{}, parts: map[string]*part{},
		skippedKeywords: map[string]bool{}, skippedElements: map[string]int{},
		setNames: map[string]bool{}, warned: map[string]bool{},
	}
	r.body = &r.root
	text, err := r.text(path)
	if err != nil {
		return nil, Remarks{}, fmt.Errorf("%s: %w", path, err)
	}
	if err := r.readLines(path, text); err != nil {
		return nil, Remarks{}, err
	}
	last, _ := r.card.(*elementCard)
	if err := r.endCard(); err != nil {
		return nil, Remarks{}, err
	}
	if n := len(r.nesting); n > 0 {
		k := r.nesting[n-1]
		return nil, Remarks{}, k.errorf("*%s has no *END %[1]s; the file may be cut off", k.title)
	}
	a := &assembly{reader: r}
	m, err := a.build()
	if err != nil {
		return nil, Remarks{}, err
	}
	// The format has no counts: spare nodes are the only sign of a cut between two elements.
	if n := a.unusedNodes(); n > 0 && last != nil && len(last.elements) > 0 {
		r.warn(last.elements[len(last.elements)-1].place,
			"the file ends with this element, and leaves %d nodes unused; check that it is not cut off", n)
	}
	return m, Remarks{Notes: a.notes(), Warnings: append(r.recurring, r.warnings...)}, nil
}

// reserve accounts for n numbers that are about to be made: includes, instances, ranges and sets of sets can expand a small file enormously.
func (r *reader) reserve(n int, at place) error {
	r.made += int64(n)
	if most := textfile.MostNumbers(r.fileBytes); r.made > most {
		return at.errorf("the mesh is too large: its includes, instances and sets expand to over %d numbers, "+
			"the limit for a file of this size in this machine's memory", most)
	}
	return nil
}
