package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/base/humanize"
	"example.com/fem/internal/deck"
	"example.com/fem/internal/output/results"
)

func checkCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "check DECK",
		Short: "Check a deck up to its first solve, and print its size",
		Long: `Run a deck up to its first solve(), check that model's stages, and print its
size and an estimate of the memory that it needs. Nothing is solved or written.`,
		Example:           "  fem check footing.lua --set n=8",
		Args:              deckOperand,
		ValidArgsFunction: completeFile("lua"),
	}
	parameters := setFlag(c)
	c.RunE = func(c *cobra.Command, args []string) error {
		return onRanks(args[1:], func(p processes) error { return check(c.Context(), args[0], parameters, p) })
	}
	return c
}

func check(ctx context.Context, path string, set parameters, p processes) error {
	host := &checkHost{console: p.console(false), names: results.NewNames(), outcome: "it solves no model\n"}
	if p.World != nil {
		host.whose = " on each of " + count(p.World.Size(), "rank")
	}
	ctx, release := p.stoppable(ctx, func() {})
	defer release()
	err := p.runDeck(ctx, path, deck.Settings{Set: set, Print: host.console, Host: host, CheckOnly: true})
	host.finish()
	err = p.conclude(err)
	if err != nil {
		return err
	}
	host.printLines(fmt.Sprintf("%s: no mistake found; %s", path, host.outcome))
	return host.printErr
}

// checkHost refuses the names that a run would refuse, and stores nothing.
type checkHost struct {
	*console
	names   results.Names
	outcome string
	whose   string // the processes that the estimate of memory is for
}

func (h *checkHost) Observe(model string, _ deck.Output) (analysis.Observer, error) {
	return listener{h.console}, h.names.AddModel(model)
}

func (h *checkHost) WriteFile(name string, _ []byte) error {
	_, err := h.names.AddFile(name)
	return err
}

func (h *checkHost) Checked(model string, size diagnose.Size) {
	h.outcome = fmt.Sprintf("checked up to its first solve\n%s, %s\nmemory: about %s%s\n",
		sizeLine(model, size), count(size.Stages, "stage"), humanize.Bytes(size.Memory), h.whose)
	if size.Growth > 0 {
		h.outcome += fmt.Sprintf("as the ground flows, its factor may add up to about %s, if there is room\n", humanize.Bytes(size.Growth))
	}
}

// listener is an observer that passes on only notes and warnings.
type listener struct{ *console }

func (listener) Checkpoints() analysis.CheckpointStore          { return nil }
func (listener) Started(*analysis.State) error                  { return nil }
func (listener) StageStarted(stage.Result)                      {}
func (listener) Iterated(stage.Iteration)                       {}
func (listener) Stepped(*analysis.State, stage.Step) error      { return nil }
func (listener) Traced(stage.PathPoint)                         {}
func (listener) Mechanism(*analysis.State, stage.Result) error  { return nil }
func (listener) StageEnded(*analysis.State, stage.Result) error { return nil }
