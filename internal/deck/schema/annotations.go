package schema

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// Hints are the types that a schema does not state, as the Lua language server spells them.
type Hints struct {
	Instances  map[reflect.Type]string // the Class of each Instance's Go type
	Parameters map[string]string       // of callbacks, by name; any other is a number
	// Results holds what "mesh.box", "model:solve" or "s.time" gives, "" for nothing.
	// A prefix, "bc." or "m:", stands for those that are not listed.
	Results map[string]string
}

type annotator struct {
	Hints
	functions, tables strings.Builder
	libraries         map[string]bool
	declared          map[string]string // the class that has these fields
	err               error
}

// Annotations writes the sections as a definition file for the Lua language server.
// It fails where the hints lack a type.
func Annotations(sections []Section, hints Hints) (string, error) {
	a := &annotator{Hints: hints, libraries: map[string]bool{}, declared: map[string]string{}}
	for _, section := range sections {
		for _, f := range section.Functions {
			if library, _, ok := strings.Cut(f.Name, "."); ok && !a.libraries[library] {
				a.libraries[library] = true
				fmt.Fprintf(&a.functions, "\n%s = {}\n", library)
			}
			a.function(f, f.Name)
		}
		for _, class := range section.Classes {
			a.class(class)
		}
	}
	return a.functions.String() + a.tables.String(), a.err
}

func (a *annotator) lack(format string, arguments ...any) {
	a.err = errors.Join(a.err, fmt.Errorf("the hints lack "+format, arguments...))
}

// className is capitalised to keep it apart from the function fem.model.
func className(class string) string {
	if class == "" {
		return "any"
	}
	return "fem." + strings.ToUpper(class[:1]) + class[1:]
}

func (a *annotator) result(name string) string {
	result, ok := a.Results[name]
	if !ok {
		result, ok = a.Results[name[:strings.IndexAny(name, ".:")+1]]
		if !ok {
			a.lack("the result of %s", name)
		}
	}
	return result
}

func (a *annotator) class(c Class) {
	fmt.Fprintf(&a.functions, "\n---@class %s\n", className(c.Name))
	for _, f := range c.Fields {
		summary, _, _ := strings.Cut(f.Doc, "\n")
		fmt.Fprintf(&a.functions, "---@field %s %s # %s\n", f.Name, a.result(c.Variable+"."+f.Name), unlinked(summary))
	}
	if c.Call != nil {
		var arguments []string
		for _, key := range c.Call.Arguments {
			arguments = append(arguments, key.Name+": "+key.Type.shape(a, className(c.Name)+"."+key.Name))
		}
		fmt.Fprintf(&a.functions, "---@overload fun(%s): %s\n", strings.Join(arguments, ", "), a.result(c.Variable))
	}
	if c.Variable != "" {
		fmt.Fprintf(&a.functions, "local %s = {}\n", c.Variable)
	}
	for _, f := range c.Methods {
		a.function(f, c.Variable+":"+f.Name)
	}
}

func (a *annotator) function(f Function, name string) {
	owner, arguments := "fem."+strings.ReplaceAll(strings.TrimPrefix(name, "fem."), ":", "."), f.Arguments
	a.functions.WriteString("\n")
	for line := range strings.SplitSeq(unlinked(f.Doc), "\n") {
		fmt.Fprintf(&a.functions, "---%s\n", line)
	}
	if f.Table != nil {
		keys := Key{Name: "keys", Type: *f.Table, Required: true}
		if t := f.Table.table; t != nil {
			keys.Required = slices.ContainsFunc(t.allKeys(), func(k Key) bool { return k.Required })
			for _, either := range t.Either {
				fmt.Fprintf(&a.functions, "---Give %s.\n", either.describe("`%s`"))
			}
		}
		arguments = []Key{keys}
	}
	for _, key := range arguments {
		fmt.Fprintf(&a.functions, "---@param %s\n", a.key(key, owner))
	}
	if result := a.result(name); result != "" {
		fmt.Fprintf(&a.functions, "---@return %s\n", result)
	}
	fmt.Fprintf(&a.functions, "function %s(%s) end\n", name, strings.Join(keyNames(arguments), ", "))
}

// key writes the name, type and meaning of a field or a parameter.
func (a *annotator) key(k Key, owner string) string {
	text := k.Name
	if !k.Required {
		text += "?"
	}
	text += " " + k.Type.shape(a, owner+"."+k.Name)
	if k.Doc == "" {
		return text
	}
	text += " # " + unlinked(k.Doc) + " Takes " + k.Type.Text + "."
	switch {
	case k.Default != nil:
		text += fmt.Sprintf(" Default: `%v`.", k.Default)
	case k.Absent != "":
		text += " Default: " + strings.TrimSuffix(unlinked(k.Absent), ".") + "."
	}
	return text
}

var markdownLink = regexp.MustCompile(`\[([^\]]+)\]\([^)]+\)`)

// unlinked drops links to the manual, which an editor cannot follow.
func unlinked(doc string) string { return markdownLink.ReplaceAllString(doc, "$1") }
