package vtk

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

// An Encoder writes grids as .vtu files. It keeps the compressed points and cells of the
// last grid, and uses them again while they are unchanged, so one Encoder should serve
// all the steps of a run. The zero value is ready. It is not safe for concurrent use.
type Encoder struct {
	// ForVTK97 winds wedges as VTK 9.7 and later do. By default they are wound for earlier
	// versions. Each finds a negative volume in the other's wedges; other cells are the same for all.
	ForVTK97 bool

	compressor compressor
	geometry   *geometry
	values     []byte // the encoded fields and labels
}

// Encode writes g to w as one .vtu file, in double precision. It writes nothing if the
// grid is inconsistent or holds a value that is not finite. It keeps no reference to g.
func (e *Encoder) Encode(w io.Writer, g *Grid) error {
	if err := e.prepare(g); err != nil {
		return fmt.Errorf("vtk: %w", err)
	}
	head := e.encodeValues(g)
	shape := e.geometry
	for _, part := range [][]byte{
		head, e.values, shape.coordinates, shape.connectivity, shape.offsets, shape.codes,
		[]byte("\n</AppendedData>\n</VTKFile>\n"),
	} {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

func (e *Encoder) prepare(g *Grid) (err error) {
	err = g.checkValues()
	if err != nil || e.geometry.matches(g) && e.geometry.forVTK97 == e.ForVTK97 {
		return err
	}
	e.geometry, err = encodeGeometry(g, e.ForVTK97, &e.compressor)
	return err
}

const gridOpening = `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">
<UnstructuredGrid>
<FieldData>
  <DataArray type="Int32" Name="fem_format" NumberOfTuples="1" format="ascii">%d</DataArray>
%s</FieldData>
<Piece NumberOfPoints="%d" NumberOfCells="%d">
<PointData%s>
`

const windingMark = `  <DataArray type="Int32" Name="fem_for_vtk_9_7" NumberOfTuples="1" format="ascii">1</DataArray>
`

// encodeValues fills e.values, and returns the XML that describes them and the geometry after them.
func (e *Encoder) encodeValues(g *Grid) []byte {
	mark := ""
	if e.ForVTK97 {
		mark = windingMark
	}
	head := fmt.Appendf(nil, gridOpening, formatVersion, mark, len(g.Points), len(g.Types), activeVector(g))
	e.values = e.values[:0]
	for _, f := range g.PointFields {
		head = appendArray(head, "Float64", f.Name, f.Components, len(e.values))
		e.values = e.compressor.floats(e.values, f.Values)
	}
	head = append(head, "</PointData>\n<CellData>\n"...)
	for _, l := range g.CellLabels {
		head = appendArray(head, "Int32", l.Name, 1, len(e.values))
		e.values = e.compressor.integers(e.values, l.Values)
	}
	head = append(head, "</CellData>\n"...)
	head = e.geometry.describe(head, len(e.values))
	return append(head, "</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_"...)
}

// describe appends the XML for geometry whose data start at offset.
func (e *geometry) describe(head []byte, offset int) []byte {
	head = append(head, "<Points>\n"...)
	head = appendArray(head, "Float64", "Points", 3, offset)
	head = append(head, "</Points>\n<Cells>\n"...)
	offset += len(e.coordinates)
	head = appendArray(head, "Int32", "connectivity", 1, offset)
	offset += len(e.connectivity)
	head = appendArray(head, "Int32", "offsets", 1, offset)
	offset += len(e.offsets)
	head = appendArray(head, "UInt8", "types", 1, offset)
	return append(head, "</Cells>\n"...)
}

func appendArray(head []byte, valueType, name string, components, offset int) []byte {
	head = appendAttributes(append(head, "  <DataArray"...), valueType, name, components)
	return fmt.Appendf(head, " format=\"appended\" offset=\"%d\"/>\n", offset)
}

func appendAttributes(head []byte, valueType, name string, components int) []byte {
	head = fmt.Appendf(head, ` type="%s" Name="%s"`, valueType, escape(name))
	if components > 1 {
		head = fmt.Appendf(head, ` NumberOfComponents="%d"`, components)
	}
	for i, component := range componentNames[components] {
		head = fmt.Appendf(head, ` ComponentName%d="%s"`, i, component)
	}
	return head
}

func activeVector(g *Grid) string {
	for _, f := range g.PointFields {
		if f.Components == 3 {
			return ` Vectors="` + escape(f.Name) + `"`
		}
	}
	return ""
}

func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder takes every write
	return b.String()
}
