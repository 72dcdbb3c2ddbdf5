package deck

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/fem"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/hook"
	"example.com/fem/tensor"
)

const stateClass = "state"

// state is a model's state as a deck holds it.
type state struct {
	*fem.State
	model    *model
	solve    int  // the model's solve that it belongs to
	returned bool // it was given to a record, whose function has returned

	history, stages *schema.Catalogue // made on first use
}

func (m *model) newState(s *fem.State) *state {
	return &state{State: s, model: m, solve: m.solves}
}

func (s *state) object() schema.Object { return schema.Object{Class: stateClass, Value: s} }

// query declares a member of a state. A stale state would answer from the model's newer one, so it is refused.
func query(name, doc string, answer func(*state, schema.Values) (any, error), arguments ...schema.Key) schema.Function {
	return schema.Function{Name: name, Doc: doc, Arguments: arguments, Run: func(c *schema.Call) (any, error) {
		s := schema.Self[*state](c)
		switch {
		case s.returned:
			return nil, errors.New("this state is stale: a record's state is valid only until its function returns")
		case s.solve != s.model.solves:
			return nil, errors.New("this state is stale: its model has been solved again; use the state that the latest solve() returned, or keep the numbers you need before it")
		}
		s.model.registry.activate(s.model)
		return answer(s, c.Values)
	}}
}

func resultSection() schema.Section {
	var text strings.Builder
	text.WriteString("`solve()` returns a state `s`, and a record's function is given one. Its queries take these fields, or one component\n" +
		"such as `stress_zz` or `displacement_x`. A scalar comes back as a number, and a vector or tensor as a table of its components.\n\n| Field | Components | Meaning |\n|---|---|---|\n")
	for _, f := range hook.Fields() {
		fmt.Fprintf(&text, "| `%s` | %s | %s |\n", f.Name, strings.Join(hook.ComponentNames(f.Components), ", "), f.Meaning)
	}
	return schema.Section{
		Title: "Results", Text: text.String(),
		Classes: []schema.Class{{Name: stateClass, Variable: "s", Methods: queries(), Fields: stateFields()}},
	}
}

func queries() []schema.Function {
	field := schema.Key{Name: "field", Type: schema.String().Called("a field's name"), Required: true, Doc: "A field, or one component."}
	set := schema.Key{Name: "set", Type: schema.Name(), Default: "all", Doc: anySet}
	const extreme = " value of a scalar field or a component, over integration points where it lives there, and otherwise over nodes."
	return []schema.Function{
		query("at", "The field at a point, boundary included, from the nodal values that the files hold: "+
			"integration-point values extrapolated, and averaged within each material. A stress is kept within the yield surface.",
			func(s *state, v schema.Values) (any, error) {
				value, err := s.At(v.Text("field"), schema.Read[tensor.Vec](v, "point"))
				return fieldValue(v.Text("field"), value), err
			}, field, schema.Key{Name: "point", Type: vectorType(), Required: true, Doc: "In the undeformed body."}),
		query("mean", "The mean over a region's volume, a surface's area or a set's nodes.",
			func(s *state, v schema.Values) (any, error) {
				value, err := s.Mean(v.Text("field"), v.Text("set"))
				return fieldValue(v.Text("field"), value), err
			}, field, set),
		query("max", "The greatest"+extreme,
			func(s *state, v schema.Values) (any, error) { return s.Max(v.Text("field"), v.Text("set")) }, field, set),
		query("min", "The least"+extreme,
			func(s *state, v schema.Values) (any, error) { return s.Min(v.Text("field"), v.Text("set")) }, field, set),
		query("energy", "A table of `kinetic`, `elastic`, `dissipated` (plastic work, damping, absorbing boundaries) and `external` "+
			"(loads, gravity, moving supports). See [Dynamics](../how-to/dynamics.md#energy).",
			func(s *state, _ schema.Values) (any, error) {
				e, err := s.Energy()
				energy := &schema.Record{Name: "energy"}
				energy.Add("kinetic", e.Kinetic)
				energy.Add("elastic", e.Elastic)
				energy.Add("dissipated", e.Dissipated)
				energy.Add("external", e.External)
				return energy, err
			}),
		query("reaction", "The force of all supports on the body, summed over the set's nodes. It balances the loads on those nodes too.",
			func(s *state, v schema.Values) (any, error) {
				f, err := s.Reaction(v.Text("set"))
				return fieldValue("reaction", f[:]), err
			}, nameKey("set", anySet)),
	}
}

// fieldValue is a number, or a table of components.
func fieldValue(name string, v []float64) any {
	if len(v) == 1 {
		return v[0]
	}
	value := &schema.Record{Name: name}
	for i, component := range hook.ComponentNames(len(v)) {
		value.Add(component, v[i])
	}
	return value
}

func stateFields() []schema.Function {
	var stagesDoc strings.Builder
	stagesDoc.WriteString("`s.stages.NAME` is the outcome of each stage run so far.\n\n| Member | Meaning |\n|---|---|")
	for _, member := range stageMembers {
		fmt.Fprintf(&stagesDoc, "\n| `%s` | %s |", member.name, member.doc)
	}
	return []schema.Function{
		query("time", "The time, summed over the stages.",
			func(s *state, _ schema.Values) (any, error) { return s.Time(), nil }),
		query("converged", "Whether the latest stage reached its end.",
			func(s *state, _ schema.Values) (any, error) {
				stages := s.Stages()
				return len(stages) == 0 || stages[len(stages)-1].Converged, nil
			}),
		query("history", "`s.history.NAME` is a list for each record, and for `time`: the initial state, then each step. "+
			"A record's function sees the rows before its own.", (*state).historyRecord),
		query("stages", stagesDoc.String(), (*state).stagesRecord),
	}
}

// The history and the stages grow, and a record may ask for them at every step, so neither is copied.

func (s *state) historyRecord(schema.Values) (any, error) {
	if s.history != nil {
		return s.history, nil
	}
	names := append([]string{"time"}, s.model.records...)
	columns := make([][]float64, len(names))
	for i, name := range names {
		column, err := s.History(name)
		if err != nil {
			return nil, err
		}
		columns[i] = column
	}
	s.history = &schema.Catalogue{
		Name: "s.history", Length: len(columns),
		Find: func(name string) (int, bool) {
			i := slices.Index(names, name)
			return i, i >= 0
		},
		Member: func(i int) schema.Entry[any] {
			return schema.Entry[any]{Name: names[i], Value: schema.Numbers(columns[i])}
		},
	}
	return s.history, nil
}

func (s *state) stagesRecord(schema.Values) (any, error) {
	if s.stages != nil {
		return s.stages, nil
	}
	stages := s.Stages()
	ended := stages[:max(len(stages)-1, 0)]
	last := slices.Clone(stages[len(ended):]) // it may be running
	index := s.model.stageIndex
	for i := len(index); i < len(stages); i++ {
		index[stages[i].Name] = i
	}
	s.stages = &schema.Catalogue{
		Name: "s.stages", Length: len(stages),
		Find: func(name string) (int, bool) {
			i, found := index[name]
			return i, found && i < len(stages)
		},
		Member: func(i int) schema.Entry[any] {
			if i < len(ended) {
				return stageOutcome(ended[i])
			}
			return stageOutcome(last[0])
		},
	}
	return s.stages, nil
}

func stageOutcome(stage fem.StageResult) schema.Entry[any] {
	outcome := &schema.Record{Name: "s.stages." + stage.Name}
	for _, member := range stageMembers {
		if value := member.value(stage); value != nil {
			outcome.Add(member.name, value)
		}
	}
	return schema.Entry[any]{Name: stage.Name, Value: outcome}
}
