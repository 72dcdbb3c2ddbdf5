package deck

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"example.com/fem/internal/base/suggest"
	"example.com/fem/internal/deck/sandbox"
	"example.com/fem/internal/deck/schema"
)

func (r *runner) parameterSection() schema.Section {
	return schema.Section{
		Title: "Parameters",
		Text:  "`fem run deck.lua --set phi=35` changes a deck without editing it. A `--set` that no `param` reads is an error.",
		Functions: []schema.Function{{
			Name: "param",
			Doc:  "Returns the value of `--set name=value` in the type of the default, or else the default.",
			Arguments: []schema.Key{
				{Name: "name", Type: schema.Name(), Required: true, Doc: "Matched exactly."},
				{Name: "default", Type: schema.OneOf(schema.Number(), schema.String(), schema.Bool()), Required: true,
					Doc: "A switch is set by `true` or `false`, `yes` or `no`, `on` or `off`, `1` or `0`."},
			},
			Run: r.param,
		}},
	}
}

func (r *runner) param(c *schema.Call) (any, error) {
	name, otherwise := c.Text("name"), schema.Read[any](c.Values, "default")
	if !slices.Contains(r.parameters, name) {
		r.parameters = append(r.parameters, name)
	}
	text, set := r.Set[name]
	if !set {
		return otherwise, nil
	}
	switch otherwise.(type) {
	case float64:
		if x, ok := sandbox.ParseNumber(text); ok && !math.IsInf(x, 0) {
			return x, nil
		}
		return nil, fmt.Errorf("--set %s=%s: the value must be a finite number, as the default is", name, text)
	case bool:
		switch strings.ToLower(strings.TrimSpace(text)) {
		case "true", "yes", "on", "1":
			return true, nil
		case "false", "no", "off", "0":
			return false, nil
		}
		return nil, fmt.Errorf("--set %s=%s: the value must be true or false, as the default is", name, text)
	}
	return text, nil
}

// unreadSetting returns the error for a --set whose name is not among those.
func (r *runner) unreadSetting(names []string) error {
	for _, name := range slices.Sorted(maps.Keys(r.Set)) {
		if !slices.Contains(names, name) {
			return sandbox.Mistake("--set "+name+"="+r.Set[name], "no param of the deck reads %q%s", name, suggest.Hint(name, names))
		}
	}
	return nil
}

// settingsReadable finds a misspelt --set before a solve, not after hours of it.
// Where the deck computes names, the rest of it may still read one, and only
// the end can tell; a check never gets there, so it warns.
func (r *runner) settingsReadable() error {
	written, certain := r.lua.FirstArguments("param")
	names := slices.Concat(r.parameters, written)
	slices.Sort(names)
	err := r.unreadSetting(slices.Compact(names))
	if err == nil || certain {
		return err
	}
	if r.CheckOnly {
		r.Host.Warn(err.Error() + ", up to the first solve")
	}
	return nil
}
