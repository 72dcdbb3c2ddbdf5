package schema

import (
	"cmp"
	"fmt"
	"strings"
)

// page is the reference on its way.
type page struct {
	strings.Builder
	firstUnder map[string]string // by the rows of a key: the heading under which this section first had them
}

// Reference writes the sections as Markdown, with a list of contents.
func Reference(sections []Section) string {
	page := &page{}
	for _, section := range sections {
		fmt.Fprintf(page, "- [%s](#%s)\n", section.Title, strings.ReplaceAll(strings.ToLower(section.Title), " ", "-"))
	}
	for _, section := range sections {
		fmt.Fprintf(page, "\n## %s\n\n%s\n", section.Title, strings.TrimSpace(section.Text))
		page.firstUnder = map[string]string{}
		for _, f := range section.Functions {
			f.document(page, f.signature(f.Name))
		}
		for _, class := range section.Classes {
			class.document(page)
		}
	}
	return page.String()
}

func (c *Class) document(page *page) {
	if c.Call != nil {
		c.Call.document(page, c.Call.signature(c.Variable))
	}
	for _, f := range c.Methods {
		f.document(page, f.signature(c.Variable+":"+f.Name))
	}
	for _, f := range c.Fields {
		f.document(page, c.Variable+"."+f.Name)
	}
}

func (f *Function) signature(name string) string {
	if f.Table != nil {
		return name + "{ .. }"
	}
	return name + "(" + strings.Join(keyNames(f.Arguments), ", ") + ")"
}

func (f *Function) document(page *page, heading string) {
	fmt.Fprintf(page, "\n### `%s`\n\n%s\n", heading, f.Doc)
	table, column := &Table{Keys: f.Arguments}, "Argument"
	if f.Table != nil {
		table, column = f.Table.table, "Key"
	}
	if table == nil || len(table.allKeys()) == 0 {
		return
	}
	for _, either := range table.Either {
		fmt.Fprintf(page, "\nGive %s.\n", either.describe("`%s`"))
	}
	page.writeTable(heading, column, table.entries(""))
}

// entry is a key's label and its rows, with those of the keys inside it.
type entry struct{ label, rows string }

// writeTable refers to an earlier function for the keys that this one shares with it, if there are several.
func (p *page) writeTable(heading, column string, entries []entry) {
	const several = 3
	shared := map[string][]string{}
	for _, e := range entries {
		p.firstUnder[e.rows] = cmp.Or(p.firstUnder[e.rows], heading)
		shared[p.firstUnder[e.rows]] = append(shared[p.firstUnder[e.rows]], e.label)
	}
	var own strings.Builder
	for _, e := range entries {
		switch first := p.firstUnder[e.rows]; {
		case first == heading || column != "Key" || len(shared[first]) < several:
			own.WriteString(e.rows)
		case e.label == shared[first][0]:
			fmt.Fprintf(p, "\nAs `%s` does, it takes %s.\n", first, strings.Join(shared[first], ", "))
		}
	}
	if own.Len() > 0 {
		fmt.Fprintf(p, "\n| %s | Value | Default | Meaning |\n|---|---|---|---|\n%s", column, &own)
	}
}

func (t *Table) entries(name string) (entries []entry) {
	add := func(key Key, label string, inForm bool) {
		var rows strings.Builder
		key.document(&rows, label, inForm)
		if key.Type.table != nil {
			for _, inner := range key.Type.table.entries(within(name, key.Name)) {
				rows.WriteString(inner.rows)
			}
		}
		entries = append(entries, entry{label, rows.String()})
	}
	keys := t.allKeys()
	for i, key := range keys {
		add(key, "`"+within(name, key.Name)+"`", i < len(keys)-len(t.Keys))
	}
	if t.Items != nil {
		add(*t.Items, "list items", false)
	}
	return entries
}

func (k Key) document(page *strings.Builder, label string, inForm bool) {
	otherwise := k.Absent
	switch value := k.Default.(type) {
	case nil:
		if k.Required && inForm {
			otherwise = "required in its form"
		} else if k.Required {
			otherwise = "required"
		}
	case string, fmt.Stringer:
		otherwise = fmt.Sprintf("`%q`", value)
	default:
		otherwise = fmt.Sprintf("`%v`", value)
	}
	fmt.Fprintf(page, "| %s | %s | %s | %s |\n", label, k.Type.Text, otherwise, k.Doc)
}
