package analysis

import (
	"example.com/fem/internal/algebra/block"
	"example.com/fem/internal/discrete/element"
	"example.com/fem/internal/physics/finite"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
)

// Bytes, fitted to the peak of runs from ten thousand to a million unknowns.
const (
	programBytes       = 25e6
	bytesPerState      = 16 // committed and trial
	bytesPerConnection = 16
	bytesPerNode       = 24 * 26
	bytesPerWatch      = 160 // an integration point, with stability
	// On a cluster, in addition:
	rankBytes                                  = 45e6 // MPI and PETSc
	bytesPerPETScBlock                         = 190  // the matrix and its multigrid
	bytesPerWholeNode, bytesPerWholeConnection = 100, 12
	// spareShare is what waits for the garbage collector.
	spareShare = 0.08
)

// size counts the model, and guesses its memory from the counts, as if under multigrid.
func (m *Model) size() Size {
	blocks := 0.0
	for e := range int32(m.mesh.NumElements()) {
		kind, _ := m.mesh.Element(e)
		blocks += blocksPerElement[kind]
	}
	nodes := len(m.whole.Nodes())
	size := Size{Elements: m.whole.NumElements(), Nodes: nodes, Unknowns: 3 * nodes, Stages: len(m.pending)}
	if m.part.IsWhole() {
		size.Memory = m.memory(blocks, block.Bytes*blocks)
	} else {
		size.Memory = int64(m.world.Max(float64(m.memory(blocks, rankBytes+bytesPerPETScBlock*blocks+m.wholeBytes()))))
	}
	return size
}

// wholeBytes is what every rank holds of the whole mesh.
func (m *Model) wholeBytes() float64 {
	bytes := bytesPerWholeNode * float64(len(m.whole.Nodes()))
	for e := range int32(m.whole.NumElements()) {
		_, nodes := m.whole.Element(e)
		bytes += bytesPerWholeConnection * float64(len(nodes))
	}
	return bytes
}

// measuredSize is size, with the memory of the true matrix and of the solver that would be chosen.
func (m *Model) measuredSize() (Size, error) {
	size := m.size()
	if !m.part.IsWhole() {
		return size, nil
	}
	matrix, err := m.body.NewMatrix()
	if err != nil {
		return size, errorAt(m.definition.Origin, "%w", err)
	}
	solverBytes := int64(0)
	for _, stage := range m.pending {
		solver, err := linsolve.NewSolver(matrix, m.newLinearChoices(&stage, &m.layout, false).settingsOn(m.mesh))
		if err != nil {
			return size, errorAt(stage.Origin, "%w", err)
		}
		solverBytes = max(solverBytes, solver.Memory())
	}
	size.Memory = m.memory(float64(len(matrix.Values())/9), float64(solverBytes))
	return size, nil
}

func (m *Model) memory(blocks, solverBytes float64) int64 {
	bytes := block.Bytes*blocks + solverBytes + bytesPerNode*float64(len(m.mesh.Nodes()))
	if !m.definition.Finite && m.layout.traits().Plastic {
		bytes += block.Bytes * blocks // the elastic stiffness is kept
	}
	for e := range m.layout.of {
		_, nodes := m.mesh.Element(int32(e))
		points := reference(m.mesh, int32(e)).Stiffness.Points
		bytes += bytesPerConnection * float64(len(nodes))
		bytes += bytesPerState * float64(points*m.stateSize(m.part.WholeElement(int32(e))))
		if m.definition.Stability {
			bytes += bytesPerWatch * float64(points)
		}
	}
	return int64(programBytes + (1+spareShare)*bytes)
}

// stateSize counts the numbers at each integration point of an element of the whole mesh.
func (m *Model) stateSize(whole int32) int {
	if m.plan.of[whole] == absent {
		return 0
	}
	size := m.plan.law(whole).StateSize()
	if m.definition.Finite {
		size += finite.Size
	}
	if m.formulations.formed.Formulation(whole) == mesh.Incompatible {
		size += element.ModeNumbers(m.definition.Finite)
	}
	return size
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
}
