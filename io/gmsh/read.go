// Package gmsh reads meshes in Gmsh's formats 2.2 and 4.1, as text or as binary.
package gmsh

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/files/textfile"
	"example.com/fem/mesh"
)

// Read reads a mesh from r. Errors begin with name, and with the line of a text file or
// the byte offset in a binary one. The mesh is not yet validated.
//
// Only solid elements, and the nodes that they use, are kept. Physical volumes become
// regions, physical surfaces become surfaces, and physical curves and points become node sets.
// A group without a name is named by its number. Where groups of several dimensions would
// share a name, each can also be had alone, as in "volume 1" and "surface 1". The bare
// number then means the volume where a region is wanted, and elsewhere the surface, or
// failing that the curve. A name that the file gives to several groups means them all.
func Read(r io.Reader, name string) (*mesh.Mesh, error) {
	data, err := load(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	file := &reader{
		scanner: scanner{name: name, data: data},
		groups:  groups{}, entities: map[key]entity{}, partitionsHeld: map[int]bool{},
	}
	file.readSections()
	if !file.ok() {
		return nil, file.err
	}
	m, err := file.build()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return m, nil
}

// load decodes a text file. Of a binary one, readNames decodes the names.
func load(r io.Reader) ([]byte, error) {
	var all bytes.Buffer
	if _, err := io.Copy(&all, r); err != nil {
		return nil, err
	}
	if textfile.IsText(all.Bytes()) {
		return textfile.Decode(all.Bytes())
	}
	return bytes.TrimPrefix(all.Bytes(), []byte("\ufeff")), nil
}

// A reader gathers a mesh from the sections of a file.
type reader struct {
	scanner
	version  int // 2 or 4; 0 until $MeshFormat
	builder  mesh.Builder
	groups   groups
	entities map[key]entity
	elements [volume + 1]int // how many there are of each dimension

	partitions     int          // how many the mesh was cut into
	partitionsHeld map[int]bool // those of them with solid elements in this file

	nodes, ordered [element.MaxNodes]int // of the element being read, in Gmsh's order and in the mesh's
	blockIDs       []int                 // of the block of nodes being read
	nodeIDs        []int                 // of all nodes; in order during $Elements
	sorted         int                   // how many there were when last put in order
	made           int64                 // numbers, by reserve
}

// sections are those that are read, in any letter case.
var sections = []string{"MeshFormat", "PhysicalNames", "Entities", "PartitionedEntities", "Nodes", "ParametricNodes", "Elements", "NSets"}

func (r *reader) readSections() {
	for word := r.word(); len(word) > 0; word = r.word() {
		section, opens := strings.CutPrefix(string(word), "$")
		if !opens {
			r.restOfLine() // Gmsh ignores text between sections
			continue
		}
		if i := slices.IndexFunc(sections, func(known string) bool { return strings.EqualFold(known, section) }); i >= 0 {
			section = sections[i]
		}
		r.section = section
		r.restOfLine()
		if section == "Elements" && r.sorted < len(r.nodeIDs) {
			r.reserve(len(r.nodeIDs))
			if r.ok() {
				slices.Sort(r.nodeIDs)
			}
			r.sorted = len(r.nodeIDs)
		}
		r.readSection()
		r.endSection()
	}
}

func (r *reader) readSection() {
	switch section := r.section; {
	case section == "MeshFormat":
		r.readFormat()
	case section == "PhysicalNames":
		r.readNames()
	case section == "NOD":
		r.failVersion("1")
	case strings.HasPrefix(section, "End"):
		r.fail("$%s closes no section", section)
	case r.version == 0 && (section == "Nodes" || section == "Elements" || section == "Entities"):
		r.fail("$MeshFormat must come before $%s", section)
	case r.version == 2:
		r.readSection2()
	case r.version == 4:
		r.readSection4()
	default:
		r.skipSection()
	}
}

func (r *reader) readFormat() {
	switch version := string(r.word()); version {
	case "2", "2.0", "2.1", "2.2": // they differ only in tags and sections that are not used
		r.version = 2
	case "4.1":
		r.version = 4
	default:
		if r.next == len(r.data) {
			r.failCutOff()
		}
		r.failVersion(version)
	}
	encoding, width := r.textInt(), r.textInt()
	r.restOfLine()
	switch {
	case encoding == 0:
		r.order = nil
	case encoding != 1:
		r.fail("the file type is %d; it must be 0 (text) or 1 (binary)", encoding)
	case width != 8 && (width != 4 || r.version == 2):
		r.fail("binary data of size %d are not supported; save the mesh with Mesh.Binary = 0", width)
	default:
		r.sizeBytes = width
		r.readByteOrder()
	}
}

// readByteOrder reads the number 1 that follows the header of a binary file.
func (r *reader) readByteOrder() {
	r.order = binary.LittleEndian
	switch r.bits(4) {
	case 1:
	case 1 << 24:
		r.order = binary.BigEndian
	default:
		r.fail("the header says that the file is binary, but no binary 1 follows it")
	}
}

func (r *reader) failVersion(version string) {
	r.fail("Gmsh format %.20s is not supported; save the mesh in format 4.1 or 2.2 (gmsh -format msh41, or Mesh.MshFileVersion = 4.1)", version)
}

// reserve accounts for n numbers that are about to be made: a few tags can put many elements into many groups.
func (r *reader) reserve(n int) {
	r.made += int64(n)
	if most := textfile.MostNumbers(int64(len(r.data))); r.made > most {
		r.fail("the mesh is too large: its groups expand to over %d numbers, the limit for a file of this size in this machine's memory", most)
	}
}

// dimension passes d on if it is one.
func (r *reader) dimension(d int) int {
	if d < point || d > volume {
		r.fail("expected a dimension from 0 to 3 in $%s, found %d", r.section, d)
		return point
	}
	return d
}

// kind reads an element type.
func (r *reader) kind() kind {
	k, err := kindOf(r.integer())
	if err != nil {
		r.fail("%w", err)
	}
	return k
}
