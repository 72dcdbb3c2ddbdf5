package results

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/fem/internal/mpi/ranks"
	"example.com/fem/io/vtk"
	"example.com/fem/mesh"
)

// A grid is one .vtu file, or over MPI a .pvtu file with a folder of pieces beside it.
const (
	wholeGrid   = ".vtu"
	joinedGrid  = ".pvtu"
	pieceFolder = ".pieces"
)

// Viewer is the VTK that the files are for, which decides how wedges are wound.
type Viewer int

// The viewers. One that is not named is taken to be older than 9.7.
const (
	UnnamedVTK Viewer = iota
	BeforeVTK97
	SinceVTK97
)

// tellOfWedges asks once for --vtk, if a grid has wedges, whose winding depends on it.
func (r *Run) tellOfWedges(grid *vtk.Grid) {
	if r.toldOfWedges || r.settings.VTK != UnnamedVTK {
		return
	}
	wedge := slices.IndexFunc(grid.Types, func(t mesh.Type) bool { return t == mesh.Wedge6 || t == mesh.Wedge15 })
	r.toldOfWedges = r.settings.World.Max(float64(wedge)) >= 0
	if r.toldOfWedges {
		r.tell("note: the wedges are written for VTK 9.6 and earlier, and have negative volumes in 9.7 and later; " +
			"give the version that ParaView's About box shows, as in --vtk 9.7")
	}
}

func stepStem(model string, row int) string { return fmt.Sprintf("%s_%04d", model, row) }

func pieceName(grid string, piece int) string {
	return fmt.Sprintf("%s%s/%d%s", strings.TrimSuffix(grid, joinedGrid), pieceFolder, piece, wholeGrid)
}

// gridName returns the file that this run gives a grid.
func (r *Run) gridName(stem string) string {
	if r.settings.World == nil {
		return stem + wholeGrid
	}
	return stem + joinedGrid
}

// storeGrid queues a grid, and then a job that runs only once its file is whole.
func (m *Model) storeGrid(name string, grid *vtk.Grid, then func() error) error {
	r := m.run
	r.tellOfWedges(grid)
	fill := func(w io.Writer) error { return r.encoder.Encode(w, grid) }
	if r.settings.World != nil {
		pieces, err := r.storePieces(name, grid)
		if err != nil {
			return err
		}
		m.checkpoints.pieces[name] = len(pieces)
		fill = func(w io.Writer) error {
			if err := r.writer.err(); err != nil { // a piece may be missing
				return err
			}
			return vtk.WriteIndex(w, grid, pieces)
		}
	}
	return r.store(func() error {
		if err := r.folder.replace(name, fill); err != nil {
			return err
		}
		return then()
	})
}

// storePieces has every rank compress its own elements, and the leader queue their files.
func (r *Run) storePieces(name string, grid *vtk.Grid) (pieces []string, err error) {
	if err := r.claim(); err != nil {
		return nil, err
	}
	var own bytes.Buffer
	if len(grid.Types) > 0 {
		err = r.encoder.Encode(&own, grid)
	}
	err = r.agree(err)
	if err != nil {
		return nil, err
	}
	ranks.Collect(r.settings.World, own.Bytes(), func(data []byte) {
		if piece := pieceName(name, len(pieces)); len(data) > 0 {
			pieces = append(pieces, piece)
			r.writer.queue(func() error { return r.folder.write(piece, data) })
		}
	})
	return pieces, nil
}
