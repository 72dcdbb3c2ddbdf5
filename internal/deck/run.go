package deck

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"example.com/fem/internal/deck/sandbox"
	"example.com/fem/internal/deck/schema"
)

// errChecked unwinds a deck that is only checked, from its first solve.
var errChecked = &Error{Kind: Internal, Message: "the deck is checked"}

// runner is what the language's functions share during one run.
type runner struct {
	Settings
	ctx context.Context
	lua *sandbox.State

	parameters []string // the names that param has read
	models     registry
	lab        laboratory
	// Each place that has made conditions, and whether a stage took one of them.
	conditionPlaces []string
	conditionTaken  map[string]bool
}

// sections lists the whole language, in the order of the reference.
func (r *runner) sections() []schema.Section {
	return []schema.Section{
		r.parameterSection(), r.meshSection(), curveSection(), r.materialSection(),
		r.modelSection(), r.conditionSection(), resultSection(), r.labSection(), r.fileSection(),
	}
}

// Run runs the deck at path. Its error is an *Error.
func Run(ctx context.Context, path string, s Settings) error {
	if slices.Contains([]string{".geo", ".msh", ".inp"}, strings.ToLower(filepath.Ext(path))) {
		return sandbox.Mistake(path, "this is a mesh or a geometry, not a deck: a deck is a Lua file, which reads its mesh with mesh.read; see one with: fem example footing")
	}
	if s.Print == nil {
		s.Print = io.Discard
	}
	r := &runner{Settings: s, ctx: ctx, lua: sandbox.New(ctx, s.Print), conditionTaken: map[string]bool{}}
	defer r.lua.Close()
	r.lua.Loaded = func(source []byte) { r.checksum(string(source)) }
	schema.Install(r.lua, r.sections())
	err := r.lua.RunFile(path)
	switch {
	case errors.Is(err, errChecked):
		return nil
	case err != nil:
		return err
	}
	return r.finish()
}

// finish looks for what the deck declared and then left unused.
func (r *runner) finish() error {
	if err := r.unreadSetting(r.parameters); err != nil {
		return err
	}
	for _, m := range r.models.all {
		if err := m.checkSolved(); err != nil {
			return err
		}
		if m.solves == 0 {
			r.Host.Warn(fmt.Sprintf("%s: the model %q has no stage, and was never solved", m.origin, m.name))
		}
	}
	for _, place := range r.conditionPlaces {
		if !r.conditionTaken[place] {
			r.Host.Warn(place + ": this condition was given to no stage, so it had no effect; put it in a stage's list, as in model:static{ bc.fix(..) }")
		}
	}
	return nil
}
