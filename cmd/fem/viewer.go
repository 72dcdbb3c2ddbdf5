package main

import (
	"errors"
	"regexp"
	"strconv"

	"example.com/fem/internal/output/results"
)

// viewerFlag is the value of --vtk.
type viewerFlag struct {
	viewer *results.Viewer
	given  string
}

var vtkVersion = regexp.MustCompile(`^([0-9]{1,3})\.([0-9]{1,3})([.-].*)?$`)

func (f *viewerFlag) Set(text string) error {
	match := vtkVersion.FindStringSubmatch(text)
	if match == nil {
		return errors.New("write it as 9.6 or 9.7")
	}
	major, _ := strconv.Atoi(match[1])
	minor, _ := strconv.Atoi(match[2])
	switch {
	case major < 7: // ParaView's own numbers
		return errors.New("give the version of VTK, such as 9.7, and not that of ParaView")
	case major > 9 || major == 9 && minor >= 7:
		*f.viewer = results.SinceVTK97
	default:
		*f.viewer = results.BeforeVTK97
	}
	f.given = text
	return nil
}

func (f *viewerFlag) String() string { return f.given }

func (*viewerFlag) Type() string { return "VERSION" }
