package stage

import (
	"fmt"
	"slices"

	"example.com/fem/internal/discrete/constraint"
	"example.com/fem/internal/discrete/model"
)

// construct removes and adds the stage's regions, restrains what would hourglass
// in it, and returns the change that this makes in the internal forces.
func (r *run) construct() ([]float64, error) {
	m := r.model
	plan, placed, err := m.WholeLayout.After(m.Whole, r.stage.Remove, r.stage.Add)
	if err != nil {
		return nil, err
	}
	return m.Construct(plan, placed, r.findRestraint(&plan))
}

// findRestraint returns the elements that need full integration from this stage on, or nil.
func (r *run) findRestraint(plan *model.Layout) []int32 {
	m := r.model
	rows := m.SingleRows(plan)
	// At finite strain the points cannot change in a later stage, so a support that may go then does not count.
	if rows != nil && !m.Definition.Finite {
		schedule, err := r.stage.Schedule(m.Whole, plan, m.Lasting, nil)
		if err != nil {
			return nil // the stage meets the same error
		}
		held := constraint.NewHeldFaces(m.Whole, schedule, false)
		rows = slices.DeleteFunc(rows, func(e int32) bool { return !model.InRow(m.Whole, plan, e, held.Holds) })
	}
	var stored []int32
	partway := r.checkpoints.Partway()
	if partway != nil {
		_, stored = model.StoredFormulations(partway)
	}
	rows = slices.DeleteFunc(rows, func(e int32) bool {
		_, restrained := slices.BinarySearch(stored, e)
		switch {
		case partway != nil && !restrained || m.Definition.Finite && !r.first && !m.Whole.Overcurved(e):
			m.Log.WarnOnce(m.Definition.Origin, "the checkpoint was made with a single row of hex20 at 8 points, so what it had begun goes on with those; "+
				"they have modes with no stiffness, which can spoil the result, so run without --resume")
		case m.Whole.Overcurved(e):
			m.Log.WarnOnce(m.Definition.Origin, fmt.Sprintf("%s lies in a single row of hex20, and is too distorted for the 27 points that would "+
				"keep it from hourglassing; mend the mesh there, or put two elements across", model.DescribeElement(m.Whole, e)))
		default:
			return false
		}
		return true
	})
	if len(rows) == 0 {
		return nil
	}
	m.Log.Note(fmt.Sprintf("%s, stage %q: a single row of hex20 would hourglass, so %d of the elements take 27 points, first %s",
		m.Definition.Name, r.stage.Name, len(rows), model.DescribeElement(m.Whole, rows[0])))
	return rows
}
