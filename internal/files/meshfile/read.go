// Package meshfile reads a mesh file of any supported format.
package meshfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/fem/internal/files/textfile"
	"example.com/fem/io/abaqus"
	"example.com/fem/io/gmsh"
	"example.com/fem/mesh"
)

// headBytes is how much of a file's start is searched for the signs of its format.
const headBytes = 1 << 16

// growth is the bytes of memory that reading takes for a byte of the file.
const growth = 8

const supported = "the formats that are read are Gmsh .msh 2.2 and 4.1, text or binary, and Abaqus and CalculiX .inp"

// A Listener receives remarks for the user, each a line of text.
type Listener interface {
	Note(message string)
	Warn(message string)
}

// Read reads the mesh at path, which is not yet validated. The file's content decides
// its format, and failing that its extension. Errors and remarks begin with the path.
func Read(path string, user Listener) (*mesh.Mesh, error) {
	data, err := textfile.Load(path, growth)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var (
		m       *mesh.Mesh
		remarks abaqus.Remarks
		cure    string
	)
	switch format := formatOf(data[:min(len(data), headBytes)], strings.ToLower(filepath.Ext(path))); format {
	case gmshFormat:
		m, err = gmsh.Read(bytes.NewReader(data), path)
		if err == nil {
			remarks.Notes = sharedNumberNotes(m, path)
		}
		cure = "in Gmsh, Coherence or BooleanFragments joins volumes that touch"
	case abaqusFormat:
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // its reader opens it again
			return nil, fmt.Errorf("%s: an .inp mesh cannot be read from a pipe; save it as a file", path)
		}
		m, remarks, err = abaqus.ReadFile(path)
		cure = "ties and contact are not read, so merge the nodes of parts that are meant to be joined"
	default:
		err = fmt.Errorf("%s: %s; %s", path, format, supported)
	}
	if err != nil {
		return nil, err
	}
	for _, note := range append(emptySetNotes(m, path), remarks.Notes...) {
		user.Note(note)
	}
	for _, warning := range append(remarks.Warnings, bodyWarnings(m, path, cure)...) {
		user.Warn(warning)
	}
	return m, nil
}

const (
	gmshFormat   = "Gmsh"
	abaqusFormat = "Abaqus"
)

var (
	gmshSection   = regexp.MustCompile(`(?im)^\s*\$(MeshFormat|NOD|Comments)\s*$`)
	abaqusKeyword = regexp.MustCompile(`(?im)^\s*\*(node|heading|include|part)\b`)
)

// formatOf returns the format of a file that starts with head, or else why it is not read.
func formatOf(head []byte, extension string) string {
	// Without zero bytes and byte-order marks, keywords look the same in every encoding.
	text := bytes.TrimSpace(bytes.ReplaceAll(bytes.ReplaceAll(head, []byte{0}, nil), []byte("\r"), []byte("\n")))
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		text = bytes.TrimPrefix(text, []byte(mark))
	}
	switch {
	case len(text) == 0:
		return "the file is empty"
	case bytes.HasPrefix(text, []byte("\x1f\x8b")), bytes.HasPrefix(text, []byte("PK\x03\x04")):
		return "the file is compressed: unpack it first"
	case gmshSection.Match(text), extension == ".msh" && text[0] == '$':
		return gmshFormat
	case abaqusKeyword.Match(text), extension == ".inp", text[0] == '*':
		return abaqusFormat
	case extension == ".cae", extension == ".odb":
		return "this is an Abaqus database: write the job's input file"
	case extension == ".msh" && text[0] == '(':
		return "this is a Fluent mesh"
	}
	switch extension {
	case ".geo", ".step", ".stp", ".iges", ".igs", ".brep":
		return "this is geometry: mesh it first, with gmsh -3"
	}
	return "the format is not known"
}

// emptySetNotes tells of named groups that touch no solid element, which is seldom meant.
func emptySetNotes(m *mesh.Mesh, path string) []string {
	var empty []string
	for _, name := range m.Sets() {
		if _, err := m.NodeSet(name); err != nil && name != "all" { // that may be ambiguous, but never empty
			empty = append(empty, name)
		}
	}
	if len(empty) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s: these groups hold no part of any solid element: %q", path, empty)}
}

// sharedNumberNotes tells of a curve or point whose bare number stands for another group.
func sharedNumberNotes(m *mesh.Mesh, path string) []string {
	sets := m.Sets()
	for _, name := range sets {
		if _, err := strconv.Atoi(name); err != nil {
			continue
		}
		rivals := slices.DeleteFunc([]string{"surface " + name, "curve " + name, "point " + name}, func(long string) bool {
			_, found := slices.BinarySearch(sets, long)
			return !found
		})
		if len(rivals) > 1 {
			return []string{fmt.Sprintf("%s: groups of different dimensions share numbers: as a boundary, %q means %q, not %q",
				path, name, rivals[0], rivals[1])}
		}
	}
	return nil
}
