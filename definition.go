package fem

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/files/meshfile"
	"example.com/fem/linsolve"
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Definition is what a model is made of. Only Mesh and Materials are required.
//
// In each list by region, a named region overrides "all", and any other overlap is an error.
type Definition struct {
	// Mesh is validated by New, which may turn its elements. A later Map does not move the model.
	Mesh      *mesh.Mesh
	Materials []Assignment
	// Formulations override those of the mesh's file.
	Formulations []RegionFormulation
	// Gravity is an acceleration, which acts on each material's Density from the first stage on.
	Gravity      tensor.Vec
	FiniteStrain bool
	// Stability computes the stability fields at each step, and gives the state its Findings.
	Stability bool
	Solver    Solver

	// Logger takes warnings, and notes at the level Info. If nil, it is slog.Default().
	Logger *slog.Logger
	// OnStep, if not nil, is given the initial state and the state after each step.
	// An error from it ends Solve.
	OnStep func(*State) error
	// OnMechanism, if not nil, is given the failed state of a Safety stage, before the
	// model is put back. Its displacement is that of the mechanism alone.
	OnMechanism func(*State) error
}

// RegionFormulation gives a formulation to those elements of a region that it fits.
type RegionFormulation struct {
	Region      string
	Formulation mesh.Formulation
}

// Solver holds the choices for solving. What a stage leaves zero comes from the
// model, and what the model leaves zero is the default.
type Solver struct {
	// Tolerance bounds the residual, relative to the largest forces so far. The default is 1e-8.
	Tolerance float64
	// Accuracy bounds the estimated error in time, as a share of the stage's change.
	// The default is 0.01, and new(0.0) turns the control of error off.
	Accuracy *float64
	// Method and Preconditioner are chosen automatically by default.
	Method         *linsolve.Method
	Preconditioner *linsolve.Preconditioner
}

func (s Solver) convert() (stage.Solver, error) {
	err := cmp.Or(belowOne.check("Solver.Tolerance", s.Tolerance), belowOne.checkOptional("Solver.Accuracy", s.Accuracy))
	if s.Method != nil && (*s.Method < linsolve.Auto || *s.Method > linsolve.BiCGSTAB) {
		err = errors.New("Solver.Method is none of linsolve's methods")
	}
	if s.Preconditioner != nil && (*s.Preconditioner < linsolve.AutoPreconditioner || *s.Preconditioner > linsolve.Factor) {
		err = errors.New("Solver.Preconditioner is none of linsolve's preconditioners")
	}
	return stage.Solver{
		Tolerance: s.Tolerance, Accuracy: clone(s.Accuracy), Method: clone(s.Method), Preconditioner: clone(s.Preconditioner),
	}, err
}

// convertDefinition checks d, and returns it as the analysis takes it.
func (m *Model) convertDefinition(d *Definition) (out analysis.Definition, err error) {
	out.Definition = model.Definition{Mesh: d.Mesh, Gravity: d.Gravity, Finite: d.FiniteStrain, Stability: d.Stability}
	if len(d.Materials) == 0 {
		return out, errors.New(`the list Materials is empty; give each region a material, or give one to "all"`)
	}
	out.Materials, err = m.convertAssignments("Materials", d.Materials)
	if err != nil {
		return out, err
	}
	for _, f := range d.Formulations {
		if f.Formulation != mesh.DefaultFormulation && f.Formulation != mesh.Incompatible && f.Formulation != mesh.FullIntegration {
			return out, fmt.Errorf("in Formulations, that of %q is none of package mesh's", f.Region)
		}
		out.Formulations = append(out.Formulations, model.RegionFormulation{Region: f.Region, Formulation: f.Formulation})
	}
	out.Solver, err = d.Solver.convert()
	return out, cmp.Or(err, finite.check("Gravity", d.Gravity[:]...))
}

// ReadMesh reads a Gmsh .msh file, or an Abaqus or CalculiX .inp file. Its notes and
// warnings go to logger, or to slog.Default() if that is nil.
func ReadMesh(path string, logger *slog.Logger) (*mesh.Mesh, error) {
	return meshfile.Read(path, &messages{logger: logger})
}
