package deck

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/lab/fit"
)

func fitParameterType() schema.Type {
	const form = "{ guess, min = , max = }"
	keys := schema.Table{Keys: []schema.Key{
		{Name: "guess", Type: schema.Number()},
		{Name: "min", Type: schema.Number(), Default: math.Inf(-1)},
		{Name: "max", Type: schema.Number(), Default: math.Inf(1)},
	}, Items: &schema.Key{Type: schema.Number()}}
	bounded := schema.Convert(keys.Type().Called(form), func(v schema.Values) (fit.Parameter, error) {
		guesses := schema.Items[float64](v)
		if v.Has("guess") {
			guesses = append(guesses, v.Number("guess"))
		}
		if len(guesses) != 1 {
			return fit.Parameter{}, fmt.Errorf("it has %d guesses, and needs one: write %s", len(guesses), form)
		}
		p := fit.Parameter{Guess: guesses[0], Min: v.Number("min"), Max: v.Number("max")}
		if p.Guess < p.Min || p.Guess > p.Max {
			return p, fmt.Errorf("the guess %g must lie between min (%g) and max (%g)", p.Guess, p.Min, p.Max)
		}
		return p, nil
	})
	return schema.OneOf(bounded, schema.Convert(schema.Number(), func(guess float64) (fit.Parameter, error) {
		return fit.Parameter{Guess: guess, Min: math.Inf(-1), Max: math.Inf(1)}, nil
	}))
}

func (r *runner) labFit() schema.Function {
	return schema.Function{
		Name: "lab.fit",
		Doc: "Calibrates by least squares. Returns the values by name, then a table with `rms`, `standard_error` (by name), " +
			"`iterations` and `evaluations`. It warns of a parameter that the data does not fix.",
		Table: schema.Takes(schema.Table{Keys: []schema.Key{
			{Name: "parameters", Type: schema.Map[fit.Parameter]("a table of NAME = { guess, min = , max = }", fitParameterType()),
				Required: true, Doc: "The bounds are optional, and a number alone is a guess."},
			{Name: "residuals", Type: schema.Func("p"), Required: true, Doc: "Given the values by name, returns the list of misfits."},
		}}),
		Run: r.fit,
	}
}

func (r *runner) fit(c *schema.Call) (any, error) {
	var parameters []fit.Parameter
	for _, entry := range schema.Read[[]schema.Entry[fit.Parameter]](c.Values, "parameters") {
		entry.Value.Name = entry.Name
		parameters = append(parameters, entry.Value)
	}
	byName := func(name string, values []float64) *schema.Record {
		record := &schema.Record{Name: name}
		for i, p := range parameters {
			record.Add(p.Name, values[i])
		}
		return record
	}
	f, started := schema.Read[*schema.Callback](c.Values, "residuals"), false
	list := schema.List[float64]("a list of numbers", schema.Number(), 1)
	residuals := func(x []float64) ([]float64, error) {
		misfits, err := schema.ResultOf[[]float64](f, list, byName("the table of parameters", x))
		if started && r.lua.Forgive(refusesValues) {
			return nil, &fit.Refused{Cause: err}
		}
		started = true
		return misfits, err
	}
	r.lab.trying++
	result, err := fit.Solve(parameters, residuals)
	r.lab.trying--
	if _, stalled := errors.AsType[*fit.NotConverged](err); stalled {
		return nil, r.stopped(c.Where, "lab.fit", err)
	}
	if err != nil {
		return nil, err
	}
	var values, standardErrors []float64
	for _, e := range result.Estimates {
		values, standardErrors = append(values, e.Value), append(standardErrors, e.StandardError)
	}
	// The last call is at the answer, so that its warnings are given, and whatever the function stores is for the fitted values.
	if _, err := residuals(values); err != nil {
		return nil, err
	}
	r.warnOfEstimates(c.Where, parameters, result)
	report := &schema.Record{Name: "the report of lab.fit"}
	report.Add("rms", result.RMS)
	report.Add("standard_error", byName("standard_error", standardErrors))
	report.Add("iterations", result.Iterations)
	report.Add("evaluations", result.Evaluations+1)
	return schema.Several{byName("the result of lab.fit", values), report}, nil
}

// refusesValues reports whether an error is that of an impossible material or test, which a fit may try, and not a fault of the deck.
func refusesValues(e *Error) bool {
	family, _, _ := strings.Cut(e.Function, ".")
	return family == "material" || family == "curve" || family == "lab"
}

func (r *runner) warnOfEstimates(where string, parameters []fit.Parameter, result fit.Result) {
	if r.lab.trying > 0 {
		return
	}
	warn := func(format string, arguments ...any) {
		r.Host.Warn(where + ": lab.fit: " + fmt.Sprintf(format, arguments...))
	}
	for i, e := range result.Estimates {
		switch name := parameters[i].Name; e.Verdict {
		case fit.Idle:
			warn("the data does not fix %s: near %.6g it has no effect on the residuals", name, e.Value)
		case fit.Entangled:
			warn("the data does not fix %s: other parameters can undo its effect, so %.6g is one of many answers", name, e.Value)
		case fit.Loose:
			warn("the data does not fix %s: it is %.6g, with a standard error of %.3g", name, e.Value, e.StandardError)
		case fit.AtBound:
			warn("%s ended at its bound, %.6g; the data may want a value beyond it", name, e.Value)
		case fit.Fixed:
		}
	}
	if result.Spare == 0 {
		r.Host.Note(where + ": lab.fit: standard errors need more residuals than parameters, and are given as infinite")
	}
}
