package vtk

import (
	"fmt"
	"io"
	"path/filepath"
)

// WriteIndex writes the .pvtu file that joins .vtu files into one grid. The pieces are
// relative to its folder, and each must have the same fields and labels as like.
func WriteIndex(w io.Writer, like *Grid, pieces []string) error {
	text := fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="PUnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" fem_format="%d">
<PUnstructuredGrid GhostLevel="0">
<PPointData%s>
`, formatVersion, activeVector(like))
	declare := func(valueType, name string, components int) {
		text = append(appendAttributes(append(text, "  <PDataArray"...), valueType, name, components), "/>\n"...)
	}
	for _, f := range like.PointFields {
		declare("Float64", f.Name, f.Components)
	}
	text = append(text, "</PPointData>\n<PCellData>\n"...)
	for _, l := range like.CellLabels {
		declare("Int32", l.Name, 1)
	}
	text = append(text, "</PCellData>\n<PPoints>\n"...)
	declare("Float64", "Points", 3)
	text = append(text, "</PPoints>\n"...)
	for _, piece := range pieces {
		text = fmt.Appendf(text, "<Piece Source=\"%s\"/>\n", escape(filepath.ToSlash(piece)))
	}
	_, err := w.Write(append(text, "</PUnstructuredGrid>\n</VTKFile>\n"...))
	return err
}
