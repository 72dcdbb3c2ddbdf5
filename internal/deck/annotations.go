package deck

import (
	"fmt"
	"reflect"
	"strings"

	"example.com/fem"
	"example.com/fem/bc"
	"example.com/fem/constitutive"
	"example.com/fem/internal/deck/schema"
	"example.com/fem/internal/hook"
	"example.com/fem/internal/lab"
)

//go:generate go test -run TestAnnotationsAreCurrent -update .

// Annotations returns editor/fem.d.lua, from which the Lua language server completes and checks a deck.
func Annotations() (string, error) {
	language, err := schema.Annotations(new(runner).sections(), schema.Hints{
		Instances: map[reflect.Type]string{
			reflect.TypeFor[*deckMesh]():          meshClass,
			reflect.TypeFor[constitutive.Curve](): curveClass,
			reflect.TypeFor[*deckMaterial]():      materialClass,
			reflect.TypeFor[bc.Condition]():       conditionClass,
		},
		Parameters: map[string]string{"s": "fem.State", "p": "table<string, number>"},
		Results: map[string]string{
			"param": "any", "mesh.": "fem.Mesh", "m:": "fem.Mesh", "curve.": "fem.Curve", "c": "number",
			"material.": "fem.Material", "bc.": "fem.Condition",
			"fem.model": "fem.Model", "model:": "", "model:solve": "fem.State",
			"s:at": "any", "s:mean": "any", "s:max": "number", "s:min": "number",
			"s:energy":   "{ kinetic: number, elastic: number, dissipated: number, external: number }",
			"s:reaction": "fem.Vector", "s.time": "number", "s.converged": "boolean",
			"s.history": "table<string, number[]>", "s.stages": "table<string, fem.Outcome>",
			"lab.path": "fem.Row[]", "lab.triaxial": "fem.Row[]", "lab.oedometer": "fem.Row[]",
			"lab.fit": "table<string, number>, " +
				"{ rms: number, standard_error: table<string, number>, iterations: integer, evaluations: integer }",
			"csv.read": "table<string, any[]>", "csv.write": "", "plot.lines": "",
		},
	})
	return "---@meta\n-- The deck language of fem, for editors. Generated from its schemas: do not edit.\n" + language + resultClasses(), err
}

// resultClasses declares the tables that queries and laboratory tests return.
func resultClasses() string {
	var text strings.Builder
	bySize := map[int]string{3: "fem.Vector", 6: "fem.Tensor"}
	for _, size := range []int{3, 6} {
		fmt.Fprintf(&text, "\n---@class %s\n", bySize[size])
		for _, component := range hook.ComponentNames(size) {
			fmt.Fprintf(&text, "---@field %s number\n", component)
		}
	}
	text.WriteString("\n---@class fem.Row\n")
	for _, member := range rowRecord(new(lab.Row)).Members {
		kind := "number"
		if parts, ok := member.Value.(*schema.Record); ok {
			kind = bySize[len(parts.Members)]
		}
		fmt.Fprintf(&text, "---@field %s %s\n", member.Name, kind)
	}
	text.WriteString("\n---@class fem.Outcome\n")
	full := fem.StageResult{Kind: "safety", LoadFactor: 1, SafetyFactor: 1, Bracket: [2]float64{1, 1}, Factors: []float64{1}, Movements: []float64{1}}
	for _, member := range stageMembers {
		kind := "number"
		switch member.value(full).(type) {
		case bool:
			kind = "boolean"
		case string:
			kind = "string"
		case []float64:
			kind = "number[]"
		case *schema.Record:
			kind = "{ creeps: boolean, hardens: boolean, path_dependent: boolean }"
		}
		fmt.Fprintf(&text, "---@field %s %s # %s\n", member.name, kind, member.doc)
	}
	return text.String()
}
