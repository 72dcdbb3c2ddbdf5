package deck

import (
	"errors"
	"fmt"

	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/output/plot"
)

func seriesKeys() schema.Table {
	numbers := schema.List[float64]("a list of numbers", schema.Number(), 1)
	return schema.Table{Keys: []schema.Key{
		{Name: "x", Type: numbers, Doc: "Along the bottom."},
		{Name: "y", Type: numbers, Doc: "One for each `x`."},
		{Name: "label", Type: labelType(), Doc: "Its name in the legend."},
		{Name: "points", Type: schema.Bool(), Default: false, Doc: "Draws markers in place of a line, as for measured data."},
	}}
}

func labelType() schema.Type {
	number := schema.Convert(schema.Number(), func(x float64) (string, error) { return fmt.Sprintf("%.6g", x), nil })
	return schema.OneOf(schema.String(), number).Called("a string")
}

// series reads one, which takes the shared x if it has none.
func series(v schema.Values, shared []float64) (plot.Series, error) {
	s := plot.Series{X: shared, Y: schema.Read[[]float64](v, "y"), Label: v.Text("label"), Points: schema.Read[bool](v, "points")}
	if v.Has("x") {
		s.X = schema.Read[[]float64](v, "x")
	}
	switch {
	case s.X == nil || s.Y == nil:
		return s, errors.New("a series needs both x and y")
	case len(s.X) != len(s.Y):
		return s, fmt.Errorf("x has %d values and y has %d; they must be as many", len(s.X), len(s.Y))
	}
	return s, nil
}

func (r *runner) plotLines() schema.Function {
	keys := schema.Table{Keys: []schema.Key{
		nameKey("file", "In the results folder, ending in `.png` or `.svg`."),
		{Name: "title", Type: labelType(), Doc: "Above the plot."},
		{Name: "xlabel", Type: labelType(), Doc: "Under the x axis."},
		{Name: "ylabel", Type: labelType(), Doc: "Beside the y axis."},
	}, Items: &schema.Key{Type: seriesKeys().Type().Called("a series { x = , y = , label = , points = }").Brief(),
		Doc: "More series. One without `x` takes the plot's."}}
	return schema.Function{
		Name:  "plot.lines",
		Doc:   "Draws `y` against `x`, or several series with a legend beside them.",
		Table: schema.Takes(keys.With(seriesKeys())),
		Run: func(c *schema.Call) (any, error) {
			chart := plot.Chart{Title: c.Text("title"), XLabel: c.Text("xlabel"), YLabel: c.Text("ylabel")}
			if c.Has("y") {
				s, err := series(c.Values, nil)
				if err != nil {
					return nil, err
				}
				chart.Series = append(chart.Series, s)
			}
			for i, item := range schema.Items[schema.Values](c.Values) {
				s, err := series(item, schema.Read[[]float64](c.Values, "x"))
				if err != nil {
					return nil, fmt.Errorf("item %d: %w", i+1, err)
				}
				chart.Series = append(chart.Series, s)
			}
			data, err := chart.Render(c.Text("file"))
			if err != nil {
				return nil, err
			}
			if lost := chart.Undrawable(c.Text("file")); lost != "" && r.lab.trying == 0 {
				r.Host.Warn(c.Where + ": plot.lines: " + lost)
			}
			return nil, r.writeFile(c.Where, "plot.lines", c.Text("file"), data)
		},
	}
}
