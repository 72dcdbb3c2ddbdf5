package deck

import (
	"cmp"
	"errors"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"example.com/fem/internal/deck/sandbox"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/files/table"
	"example.com/fem/internal/files/textfile"
)

func (r *runner) fileSection() schema.Section {
	return schema.Section{
		Title:     "Tables and plots",
		Text:      "Files are read relative to the deck, and written into the results folder. [Input files](input.md#tables) has the forms of CSV that are read.",
		Functions: []schema.Function{r.csvRead(), r.csvWrite(), r.plotLines()},
	}
}

func totals(present bool) (table.Totals, error) {
	if present {
		return table.SkipTotals, nil
	}
	return table.KeepTotals, nil
}

func (r *runner) csvRead() schema.Function {
	const found = "found from the file"
	character := func(choices ...string) schema.Type {
		return schema.Convert(schema.Choice(choices...), func(s string) (rune, error) { return rune(s[0]), nil })
	}
	options := schema.Table{Keys: []schema.Key{
		{Name: "separator", Type: character(",", ";", "\t", " "), Absent: found, Doc: "What separates the cells. A space stands for any run of blanks."},
		{Name: "decimal", Type: character(".", ","), Absent: found, Doc: "The decimal mark. The other may set off thousands."},
		{Name: "header", Type: countType(), Absent: found, Doc: "The line that names the columns."},
		{Name: "totals", Type: schema.Convert(schema.Bool(), totals), Absent: found,
			Doc: "`true` skips every row with a label such as Total or Mean, and `false` reads them all as data."},
	}}
	return schema.Function{
		Name: "csv.read",
		Doc:  "Returns the columns by header, each a list of numbers, or of strings if it holds text. A column with a bad cell is an error where it is used.",
		Arguments: []schema.Key{
			{Name: "path", Type: schema.Name(), Required: true, Doc: "Relative to the deck."},
			{Name: "options", Type: options.Type(), Doc: "The keys below."},
		},
		Run: r.readTable,
	}
}

func (r *runner) readTable(c *schema.Call) (any, error) {
	given := schema.Read[schema.Values](c.Values, "options")
	columns, remarks, err := table.Read(r.lua.Path(c.Text("path")), table.Options{
		Separator: schema.Read[rune](given, "separator"), Decimal: schema.Read[rune](given, "decimal"),
		Header: schema.Read[int](given, "header"), Totals: schema.Read[table.Totals](given, "totals"),
	})
	if err != nil {
		return nil, err
	}
	r.checksum(columns)
	if r.lab.trying == 0 {
		for _, note := range remarks.Notes {
			r.Host.Note(note)
		}
		for _, warning := range remarks.Warnings {
			r.Host.Warn(warning)
		}
	}
	record, faults := &schema.Record{Name: c.Text("path"), AnyCase: true}, map[string]error{}
	var firstFault error
	for _, column := range columns {
		switch {
		case column.Fault != nil:
			faults[textfile.Fold(column.Name)], firstFault = column.Fault, cmp.Or(firstFault, column.Fault)
		case column.Text == nil:
			record.Add(column.Name, column.Numbers)
		default:
			record.Add(column.Name, schema.Sequence{Length: len(column.Text), Item: func(i int) any { return column.Text[i] }})
		}
	}
	for _, member := range record.Members {
		if fault := faults[textfile.Fold(member.Name)]; fault != nil {
			return nil, fault // a name in the other case would lead to this column
		}
	}
	r.lua.SetFallback(record.Name, sandbox.Fallback{Member: missingColumn(faults), Incomplete: firstFault})
	return record, nil
}

// missingColumn gives the fault of a column that was left out. A column also answers to its name as the file spells it, as in '-uz.
func missingColumn(faults map[string]error) func(*lua.LTable, string) (lua.LValue, error) {
	return func(columns *lua.LTable, name string) (lua.LValue, error) {
		for _, known := range sandbox.Names(columns) {
			if textfile.Fold(table.Text(known)) == textfile.Fold(name) && table.Text(known) != known {
				return columns.RawGetString(known), nil
			}
		}
		return nil, faults[textfile.Fold(name)]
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

// writeFile adds the deck's line to the host's error, whose cause decides the exit status.
func (r *runner) writeFile(where, function, name string, data []byte) error {
	if err := r.Host.WriteFile(name, data); err != nil {
		return r.stopped(where, function, err)
	}
	return nil
}
