package deck

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/hook"
)

const modelClass = "model"

// model is a model as a deck holds it.
type model struct {
	*fem.Model
	hook.Controls
	*modelEntry
	registry     *registry
	name, origin string
	mesh         *deckMesh
	records      []string
	stageIndex   map[string]int // of the stages that have begun, by name
	conditions   []bc.Condition // of a stage that is being declared
	sets         []heldSet
	solving      bool
	active       bool
}

func (r *runner) modelSection() schema.Section {
	methods := slices.Concat([]schema.Function{initialStress(), initialVelocity(), record()}, r.stages(), []schema.Function{r.solve()})
	for i := range methods {
		methods[i].Run = whileIdle(methods[i].Run)
	}
	return schema.Section{
		Title: "Models and stages",
		Text: "A stage call only declares. `model:solve()` checks every pending stage and then runs them in order; more stages and another\n" +
			"`solve()` may follow. A deck may build many models, and it is an error to end with a stage unsolved.\n" +
			"Time `t` runs from 0 in each stage. Steps are equal and each is recorded; inside a step the solver [chooses its increments](../theory/error-control.md).",
		Functions: []schema.Function{r.femModel()},
		Classes:   []schema.Class{{Name: modelClass, Variable: "model", Methods: methods}},
	}
}

// whileIdle keeps a model's callbacks from changing the model under its solver.
func whileIdle(run func(*schema.Call) (any, error)) func(*schema.Call) (any, error) {
	return func(c *schema.Call) (any, error) {
		m := schema.Self[*model](c)
		if m.solving {
			return nil, errors.New("a model cannot be changed or solved from a function that its own solve() is calling")
		}
		defer m.updateEntry()
		return run(c)
	}
}

// nameModel gives a new model the name that the deck asks for, or a free one.
func (r *runner) nameModel(m *model, name string) error {
	if name == "" {
		name = r.models.freeName()
	} else if other := r.models.named[foldName(name)]; other != nil {
		return fmt.Errorf("the name %q is taken by the model of %s", name, other.origin)
	}
	m.name = name
	return nil
}

// register makes a new model known to the run, and returns it as the deck holds it.
func (r *runner) register(m *model) schema.Object {
	m.registry = &r.models
	r.models.add(m)
	return schema.Object{Class: modelClass, Value: m}
}

func record() schema.Function {
	return schema.Function{
		Name: "record",
		Doc:  "Adds a column to the history, before the first `solve()`. `f` is called on the initial state, which catches a mistake early, and after each step.",
		Arguments: []schema.Key{
			nameKey("name", "The column's name."),
			{Name: "f", Type: schema.Func("s"), Required: true, Doc: "Returns a number. `s` is valid until it returns."},
		},
		Run: func(c *schema.Call) (any, error) {
			m, name := schema.Self[*model](c), c.Text("name")
			f := schema.Read[*schema.Callback](c.Values, "f").For(fmt.Sprintf("record %q", name))
			err := m.Record(name, func(now *fem.State) (float64, error) {
				s := m.newState(now)
				defer func() { s.returned = true }()
				return f.Measure(s.object())
			})
			if err == nil {
				m.records = append(m.records, name)
			}
			return nil, fromModel(err)
		},
	}
}

func (r *runner) solve() schema.Function {
	return schema.Function{
		Name: "solve",
		Doc:  "Runs the pending stages and returns the state, which is valid until this model's next `solve()`. The table may be left out.",
		Table: schema.Takes(schema.Table{Keys: []schema.Key{{
			Name: "on_failure", Type: schema.Choice("stop", "return"), Default: "stop",
			Doc: "When a stage does not converge: end the run, or drop the later stages and return the last converged state, with `s.converged` false.",
		}}}),
		Run: func(c *schema.Call) (any, error) {
			m := schema.Self[*model](c)
			if len(m.Pending()) == 0 && m.solves == 0 {
				return nil, errors.New("the model has no stage to solve; declare one first, as in model:static{ .. }")
			}
			if err := m.checkSets(); err != nil {
				return nil, err
			}
			if err := r.settingsReadable(); err != nil {
				return nil, err
			}
			m.solves, m.solving = m.solves+1, true
			defer func() { m.solving = false }()
			if r.CheckOnly {
				return nil, r.check(m)
			}
			r.models.freeMatrices()
			r.models.activate(m)
			idle := len(m.Pending()) == 0
			now, err := m.Solve(r.ctx)
			failure, failed := err.(*fem.NotConverged) //nolint:errorlint // a wrapped one is another model's, which a callback solved
			switch {
			case failed && idle: // the deck has already been told of this failure
				now = failure.Last
			case failed && c.Text("on_failure") == "return":
				r.Host.Note(failure.Error())
				now = failure.Last
			case err != nil:
				return nil, fromModel(err)
			}
			return m.newState(now).object(), nil
		},
	}
}

// check ends the deck in place of its first solve.
func (r *runner) check(m *model) error {
	size, err := m.Check()
	if err != nil {
		return fromModel(err)
	}
	r.Host.Checked(m.name, size)
	return errChecked
}
