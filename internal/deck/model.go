package deck

import (
	"errors"
	"fmt"
	"slices"

	"example.com/fem/bc"
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/deck/schema"
)

const modelClass = "model"

// model is a model as a deck holds it.
type model struct {
	*analysis.Model
	*standing
	roll         *roll
	name, origin string
	mesh         *deckMesh
	records      []string
	conditions   []bc.Condition // of a stage that is being declared
	sets         []heldSet
	solving      bool
	awake        bool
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
		defer m.takeStock()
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
	m.roll, m.Hold = &r.models, r.Hold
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
			m.records = append(m.records, name)
			return nil, fromAnalysis(m.Record(name, func(now *analysis.State) (float64, error) {
				s := m.newState(now)
				defer func() { s.returned = true }()
				return f.Measure(s.object())
			}, c.Where))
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
			r.models.rest()
			r.models.wake(m)
			now, err := m.Solve(r.ctx)
			if stalled, ok := errors.AsType[*analysis.NotConverged](err); ok && c.Text("on_failure") == "return" {
				r.Host.Note(stalled.Error())
			} else if err != nil {
				return nil, fromAnalysis(err)
			}
			return m.newState(now).object(), nil
		},
	}
}

// check ends the deck in place of its first solve.
func (r *runner) check(m *model) error {
	size, err := m.Check()
	if err != nil {
		return fromAnalysis(err)
	}
	r.Host.Checked(m.name, size)
	return errChecked
}
