package post

import (
	"fmt"
	"slices"
	"strings"

	"example.com/fem/internal/base/suggest"
)

// selection is a whole field, or one component of it.
type selection struct {
	*Field
	first, count int
}

// LookupField returns the field of that name, or an error with the nearest name.
func LookupField(name string) (*Field, error) {
	var names []string
	for i := range fields {
		if fields[i].Name == name {
			return &fields[i], nil
		}
		names = append(names, fields[i].Name)
	}
	return nil, fmt.Errorf("unknown field %q%s", name, suggest.Hint(name, names))
}

// selectField takes a field's name, or a component's such as "stress_zz".
func selectField(name string) (selection, error) {
	f, err := LookupField(name)
	if err == nil {
		return selection{f, 0, f.Components}, nil
	}
	cut := strings.LastIndexByte(name, '_')
	if cut < 0 {
		return selection{}, err
	}
	f, wholeErr := LookupField(name[:cut])
	if wholeErr != nil {
		return selection{}, err
	}
	parts := ComponentNames(f.Components)
	if i := slices.Index(parts, name[cut+1:]); i >= 0 {
		return selection{f, i, 1}, nil
	}
	return selection{}, fmt.Errorf("field %q has no component %q%s", f.Name, name[cut+1:], suggest.Hint(name[cut+1:], parts))
}

// pick narrows the whole field's value to the selection.
func (s selection) pick(whole [6]float64) Value {
	v := Value{Components: s.count}
	copy(v.At[:], whole[s.first:s.first+s.count])
	return v
}
