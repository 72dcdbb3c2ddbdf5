package vtk

import (
	"fmt"
	"io"
	"path/filepath"
)

// A Step is one .vtu or .pvtu file of a time series.
type Step struct {
	Time float64
	File string // relative to the folder of the .pvd file
}

// WriteCollection writes the .pvd file that lists steps. Their times must be finite and
// must rise, since ParaView shows only one state for each time; otherwise nothing is written.
func WriteCollection(w io.Writer, steps []Step) error {
	text := fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="Collection" version="1.0" byte_order="LittleEndian" fem_format="%d">
<Collection>
`, formatVersion)
	for i, s := range steps {
		switch {
		case s.File == "":
			return fmt.Errorf("vtk: step %d has no file", i)
		case !finite(s.Time):
			return fmt.Errorf("vtk: the time of %s is %v", s.File, s.Time)
		case i > 0 && s.Time <= steps[i-1].Time:
			return fmt.Errorf("vtk: the time of %s, %v, is not after that of the step before, %v", s.File, s.Time, steps[i-1].Time)
		}
		text = fmt.Appendf(text, "  <DataSet timestep=\"%v\" part=\"0\" file=\"%s\"/>\n", s.Time, escape(filepath.ToSlash(s.File)))
	}
	_, err := w.Write(append(text, "</Collection>\n</VTKFile>\n"...))
	return err
}
