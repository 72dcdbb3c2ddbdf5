package diagnose

import (
	"fmt"
	"iter"

	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/algebra/ordering"
	"example.com/fem/internal/base/memory"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
)

// Bytes, fitted to the peak of runs from ten thousand to a million unknowns.
const (
	programBytes       = 25e6
	bytesPerState      = 16 // committed and trial
	bytesPerConnection = 16
	bytesPerNode       = 24 * 26
	bytesPerMeasure    = 160 // an integration point, with stability
	// A block of a factor in single precision, with its share of the panels' padding.
	bytesPerFactorBlock = 45
	// Half of the blocks are copied in single precision, for the loose solves of Newton's method.
	bytesPerRoundedBlock = 23
	// On a cluster, in addition:
	rankBytes                                  = 45e6 // MPI and PETSc
	bytesPerPETScBlock                         = 190  // the matrix and its multigrid
	bytesPerWholeNode, bytesPerWholeConnection = 100, 12
	// spareShare is what waits for the garbage collector.
	spareShare = 0.08
)

// EstimateSize counts the model, and guesses its memory from the counts, as if under multigrid.
func EstimateSize(m *model.Model) Size {
	blocks := 0.0
	for e := range int32(m.Mesh.NumElements()) {
		kind, _ := m.Mesh.Element(e)
		blocks += blocksPerElement[kind]
	}
	nodes := len(m.Whole.Nodes())
	size := Size{Elements: m.Whole.NumElements(), Nodes: nodes, Unknowns: 3 * nodes}
	if m.Part.IsWhole() {
		size.Memory = peakBytes(m, blocks, block.Bytes*blocks)
	} else {
		size.Memory = int64(m.World.Max(float64(peakBytes(m, blocks, rankBytes+bytesPerPETScBlock*blocks+wholeBytes(m)))))
	}
	return size
}

// wholeBytes is what every rank holds of the whole mesh.
func wholeBytes(m *model.Model) float64 {
	bytes := bytesPerWholeNode * float64(len(m.Whole.Nodes()))
	for e := range int32(m.Whole.NumElements()) {
		_, nodes := m.Whole.Element(e)
		bytes += bytesPerWholeConnection * float64(len(nodes))
	}
	return bytes
}

// MeasureSize is EstimateSize, with the memory of the true matrix and of the largest of some solvers.
func MeasureSize(m *model.Model, solvers iter.Seq[linsolve.Settings]) (Size, error) {
	size := EstimateSize(m)
	if !m.Part.IsWhole() {
		return size, nil
	}
	matrix, err := m.Body.NewMatrix()
	if err != nil {
		return size, model.ErrorAt(m.Definition.Origin, "%w", err)
	}
	solverBytes := int64(0)
	for settings := range solvers {
		solver, err := linsolve.NewSolver(matrix, settings)
		if err != nil {
			return size, model.ErrorAt(m.Definition.Origin, "%w", err)
		}
		solverBytes = max(solverBytes, solver.Memory())
		size.Growth = max(size.Growth, factorToCome(m, matrix, settings, solver.Memory()))
	}
	size.Memory = peakBytes(m, float64(len(matrix.Values())/9), float64(solverBytes))
	return size, nil
}

// factorToCome estimates the factor of the whole matrix, which bounds that of a plastic zone. It is
// zero unless soil can flow under a solver that starts with multigrid, and takes startBytes for that.
func factorToCome(m *model.Model, matrix *linsolve.Matrix, settings linsolve.Settings, startBytes int64) int64 {
	if traits := m.Layout.Traits(); !traits.Plastic || traits.WellConditioned {
		return 0
	}
	settings.Preconditioner = linsolve.AMG
	if multigrid, err := linsolve.NewSolver(matrix, settings); err != nil || multigrid.Memory() != startBytes {
		return 0
	}
	start, columns := []int32{0}, make([]int32, 0, len(matrix.Values())/9)
	for i := range matrix.Size() / 3 {
		row, _ := matrix.Row(i)
		columns = append(columns, row...)
		start = append(start, int32(len(columns)))
	}
	entries, _ := ordering.Estimate(start, columns, settings.Coordinates)
	copies := float64(block.Bytes) // the zone's own matrix
	if !settings.Symmetric {
		const rounded = 44 // a block of the whole matrix in single precision
		entries, copies = 2*entries, copies+rounded
	}
	return int64(bytesPerFactorBlock*entries + copies*float64(len(columns)))
}

func peakBytes(m *model.Model, blocks, solverBytes float64) int64 {
	bytes := block.Bytes*blocks + solverBytes + bytesPerNode*float64(len(m.Mesh.Nodes()))
	if !m.Definition.Finite && m.Layout.Traits().Plastic {
		bytes += block.Bytes * blocks // the elastic stiffness is kept
	}
	if traits := m.Layout.Traits(); traits.Plastic && traits.Symmetric && m.Part.IsWhole() {
		bytes += bytesPerRoundedBlock * blocks
	}
	for e := range m.Layout.Of {
		_, nodes := m.Mesh.Element(int32(e))
		points := model.Reference(m.Mesh, int32(e)).Stiffness.Points
		bytes += bytesPerConnection * float64(len(nodes))
		bytes += bytesPerState * float64(points*m.StateSize(m.Part.WholeElement(int32(e))))
		if m.Definition.Stability {
			bytes += bytesPerMeasure * float64(points)
		}
	}
	return int64(programBytes + (1+spareShare)*bytes)
}

// blocksPerElement is each element's share of the matrix inside a large mesh.
var blocksPerElement = [...]float64{
	mesh.Hex8: 27, mesh.Hex20: 234, mesh.Hex27: 512, mesh.Tet4: 2.5, mesh.Tet10: 38.4,
	mesh.Wedge6: 10.5, mesh.Wedge15: 108, mesh.Pyramid5: 6,
}

// Size is how large a model is.
type Size struct {
	Elements, Nodes, Unknowns int
	Stages                    int   // pending ones
	Memory                    int64 // an estimate of one rank's peak, in bytes
	// Growth is about the most that the factor of a plastic zone may add. It is only made if there is room.
	Growth int64
}

// CheckFits refuses a model that the machine cannot hold.
func CheckFits(m *model.Model, size Size) error {
	shortage := &memory.Shortage{
		What: fmt.Sprintf("a model of %d unknowns", size.Unknowns), Bytes: size.Memory,
		Cure: "coarsen the mesh, use its symmetry, or give the run more memory",
	}
	if !m.Part.IsWhole() {
		shortage.What, shortage.Cure = "each rank of "+shortage.What, "take more machines, with fewer ranks on each"
	}
	if !memory.Fits(size.Memory, m.World.OnHost()) {
		return model.ErrorAt(m.Definition.Origin, "%w", shortage)
	}
	return nil
}
