package deck

import (
	"errors"
	"fmt"

	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/table"
)

func (r *runner) fileSection() schema.Section {
	return schema.Section{
		Title:     "Tables and plots",
		Text:      "Files are read relative to the deck, and written into the results folder. [The laboratory](laboratory.md#tables) has the forms of CSV that are read.",
		Functions: []schema.Function{r.csvRead(), r.csvWrite(), r.plotLines()},
	}
}

func (r *runner) csvRead() schema.Function {
	const found = "found from the file"
	character := func(choices ...string) schema.Type {
		return schema.Convert(schema.Choice(choices...), func(s string) (rune, error) { return rune(s[0]), nil })
	}
	options := schema.Table{Keys: []schema.Key{
		{Name: "separator", Type: character(",", ";", "\t", " "), Absent: found, Doc: "What parts the cells. A space stands for any run of blanks."},
		{Name: "decimal", Type: character(".", ","), Absent: found, Doc: "The decimal mark. The other may set off thousands."},
		{Name: "header", Type: countType(), Absent: found, Doc: "The line that names the columns."},
	}}
	return schema.Function{
		Name: "csv.read",
		Doc:  "Returns the columns by header, each a list of numbers, or of strings if it holds text.",
		Arguments: []schema.Key{
			{Name: "path", Type: schema.Name(), Required: true, Doc: "Relative to the deck."},
			{Name: "options", Type: options.Type(), Doc: "The keys below."},
		},
		Run: func(c *schema.Call) (any, error) {
			given := schema.Read[schema.Values](c.Values, "options")
			columns, notes, err := table.Read(r.lua.Path(c.Text("path")), table.Options{
				Separator: schema.Read[rune](given, "separator"), Decimal: schema.Read[rune](given, "decimal"), Header: schema.Read[int](given, "header"),
			})
			if err != nil {
				return nil, err
			}
			r.witness(columns)
			for _, note := range notes {
				if r.lab.trying == 0 {
					r.Host.Note(note)
				}
			}
			record := &schema.Record{Name: c.Text("path"), AnyCase: true}
			for _, column := range columns {
				if column.Text == nil {
					record.Add(column.Name, column.Numbers)
				} else {
					record.Add(column.Name, schema.Sequence{Length: len(column.Text), Item: func(i int) any { return column.Text[i] }})
				}
			}
			return record, nil
		},
	}
}

func (r *runner) csvWrite() schema.Function {
	return schema.Function{
		Name: "csv.write",
		Doc:  "Writes a table. Tables within a row are flattened, so that `stress.xx` becomes the column `stress_xx`.",
		Arguments: []schema.Key{
			nameKey("file", "In the results folder."),
			{Name: "rows", Type: schema.Data("a list of rows, or a table of columns"), Required: true,
				Doc: "Rows as a test returns them, or columns as in `s.history`."},
		},
		Run: func(c *schema.Call) (any, error) {
			rows, err := flatten(schema.Read[schema.Tree](c.Values, "rows"))
			if err != nil {
				return nil, err
			}
			data, err := table.Write(rows)
			if err != nil {
				return nil, err
			}
			return nil, r.writeFile(c.Where, "csv.write", c.Text("file"), data)
		},
	}
}

// flatten takes a list of rows, or lists by column.
func flatten(data schema.Tree) ([][]table.Cell, error) {
	if len(data.Items) > 0 && len(data.Named) > 0 {
		return nil, fmt.Errorf("rows mixes a list with the key %q: give a list of rows, or a table of columns", data.Named[0].Name)
	}
	var rows [][]table.Cell
	add := func(i int, name string, value any) {
		schema.Leaves(name, value, func(name string, leaf any) {
			for len(rows) <= i {
				rows = append(rows, nil)
			}
			rows[i] = append(rows[i], table.Cell{Column: name, Value: leaf})
		})
	}
	for i, row := range data.Items {
		if _, ok := row.(schema.Tree); !ok {
			return nil, fmt.Errorf("rows[%d] must be a table, such as { x = 1, y = 2 }", i+1)
		}
		add(i, "", row)
	}
	for _, column := range data.Named {
		list, ok := column.Value.(schema.Tree)
		if !ok || len(list.Named) > 0 {
			return nil, fmt.Errorf("rows.%s must be a list; to write a single row, put it in a list: { row }", column.Name)
		}
		for i, value := range list.Items {
			add(i, column.Name, value)
		}
	}
	if len(rows) == 0 {
		return nil, errors.New("rows is empty")
	}
	return rows, nil
}

// writeFile gives the host's error a line, and leaves it to say whose fault it is.
func (r *runner) writeFile(where, function, name string, data []byte) error {
	if err := r.Host.WriteFile(name, data); err != nil {
		return r.stopped(where, function, err)
	}
	return nil
}
