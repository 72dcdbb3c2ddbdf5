package poro

import (
	"context"
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/mpi/partition/rows"
	"example.com/fem/mesh"
)

// Drainage is what a stage does with excess pore pressure.
type Drainage uint8

// The kinds of drainage.
const (
	Drained       Drainage = iota // it ramps to that of steady seepage
	Frozen                        // it stays as it is
	Undrained                     // it is an unknown, and no water flows
	Consolidating                 // it is an unknown, and water flows
)

// Coupled reports whether the pressure is an unknown.
func (d Drainage) Coupled() bool { return d == Undrained || d == Consolidating }

// Stage is what the water needs to know of one.
type Stage struct {
	Drainage     Drainage
	Table        *model.Water // at its end; nil: as it was
	Duration     float64
	Ramps        bool
	Proportional bool // its loads are scaled by a factor, and it takes the whole of a new table at once
	// NewSolver gives the solvers of the pressure on several ranks. One process has its own.
	NewSolver func(rows.Scalar) rows.ScalarSolver
	Blame     func(error) error // names the stage in an error, if there is one
}

// Load is the push of the water that a stage takes as given: that of the table, and of the excess pressure unless it is an unknown.
type Load struct {
	ctx      context.Context
	model    *model.Model
	schedule *bc.Schedule
	stage    Stage
	table    model.Water // at the start
	wet      []mesh.Face // those that free water can press on
	excess   *excess     // nil if there is none
}

// NewLoad starts from the model's state, with the body as the stage has it.
func NewLoad(ctx context.Context, m *model.Model, schedule *bc.Schedule, stage Stage, matrices *Matrices) (l *Load, err error) {
	l = &Load{ctx: ctx, model: m, schedule: schedule, stage: stage, table: m.Now.Water}
	l.excess, err = newExcess(l, matrices)
	if err != nil {
		return nil, err
	}
	if end := l.TableAt(1); end.UnitWeight != 0 || l.table.UnitWeight != 0 {
		// A support along a face's normal would take the pressure as a reaction.
		l.wet = slices.DeleteFunc(m.Part.Faces(m.OpenFaces(end)), constraint.NewHeldFaces(m.Mesh, schedule, true).Holds)
	}
	return l, nil
}

// TableAt returns the water table at a part of the stage.
func (l *Load) TableAt(progress float64) model.Water {
	if !l.stage.Ramps {
		progress = 1
	}
	return l.table.Towards(l.stage.Table, progress)
}

// AddLast implements loads.Source.
func (l *Load) AddLast(dst []float64) {
	addHydrostatic(l.model, dst, l.table, l.wet)
	if l.excess != nil {
		l.excess.AddForces(dst, l.excess.start)
	}
}

// Add implements loads.Source.
func (l *Load) Add(dst []float64, progress float64) error {
	addHydrostatic(l.model, dst, l.TableAt(progress), l.wet)
	if l.excess == nil {
		return nil
	}
	if err := l.excess.moveTo(progress); err != nil {
		return err
	}
	l.excess.AddForces(dst, l.excess.latest)
	return nil
}

// Reach gives the model the pore pressure of a part of the stage, which must be that of the last Add.
func (l *Load) Reach(progress float64) {
	l.model.Now.Water = l.TableAt(progress)
	if l.excess != nil && !l.stage.Drainage.Coupled() {
		copy(l.model.Now.Excess, l.excess.latest)
	}
}
