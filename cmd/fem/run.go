package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/fem/internal/base/parallel"
	"example.com/fem/internal/deck"
	"example.com/fem/internal/hook"
	"example.com/fem/internal/output/results"
)

const mostThreads = 1024

func runCommand() *cobra.Command {
	var (
		settings results.Settings
		quiet    bool
		profile  string
	)
	c := &cobra.Command{
		Use:   "run DECK [-- PETSC_OPTIONS]",
		Short: "Solve a deck and write its results",
		Long: `Solve a deck. For each model the results folder gets NAME.pvd, to open in
ParaView, and NAME.csv with the history; for the run, report.html, summary.json
and run.log.

Ctrl-C stops at the last converged step, and keeps the results up to there.
After that, a crash or a full disk, --resume goes on from the last checkpoint.

A build with -tags petsc also runs under mpirun, and gives PETSc the options after --.`,
		Example: `  fem run footing.lua
  fem run footing.lua --set dilation=0 --out loose.out --threads 4
  mpirun -n 8 fem run dam.lua -- -ksp_monitor`,
		Args:              deckOperand,
		ValidArgsFunction: completeFile("lua"),
	}
	parameters := setFlag(c)
	c.Flags().StringVar(&settings.Folder, "out", "", "write the results into the folder `DIR` (default DECK.out)")
	c.Flags().IntVar(&settings.Threads, "threads", parallel.Workers(), "solve on `N` threads")
	c.Flags().BoolVar(&settings.Resume, "resume", false, "go on from the checkpoints in the results folder")
	c.Flags().Float64Var(&settings.CheckpointWork, "checkpoint-work", 0, "make a checkpoint within a stage after this much work")
	cobra.CheckErr(c.Flags().MarkHidden("checkpoint-work"))
	c.Flags().Var(&viewerFlag{viewer: &settings.VTK}, "vtk", "wind wedges for the viewer's VTK, of this `VERSION` (default 9.6 or earlier)")
	c.Flags().BoolVarP(&quiet, "quiet", "q", false, "show no progress and no notes, only warnings and errors")
	c.Flags().StringVar(&profile, "cpuprofile", "", "write a CPU profile, for go tool pprof, into `FILE`")
	cobra.CheckErr(errors.Join(c.MarkFlagDirname("out"), c.RegisterFlagCompletionFunc("threads", cobra.NoFileCompletions),
		c.RegisterFlagCompletionFunc("vtk", cobra.FixedCompletions([]string{"9.6", "9.7"}, cobra.ShellCompDirectiveNoFileComp))))
	c.RunE = func(c *cobra.Command, args []string) error {
		settings.Program, settings.Deck, settings.Parameters = version(), args[0], parameters
		switch {
		case settings.Threads < 1 || settings.Threads > mostThreads:
			return usageMistake(c, fmt.Sprintf("--threads must be from 1 to %d, not %d", mostThreads, settings.Threads))
		case !c.Flags().Changed("out"):
			settings.Folder = defaultFolder(settings.Deck)
		case settings.Folder == "":
			return usageMistake(c, "--out needs a folder")
		}
		return onRanks(args[1:], func(p processes) error {
			settings.World = p.World
			if p.World != nil && !c.Flags().Changed("threads") {
				settings.Threads = 1 // the ranks fill the cores
			}
			if !p.World.Leads() {
				profile = ""
			}
			parallel.SetWorkers(settings.Threads)
			return profiled(profile, func() error { return p.solve(c.Context(), settings, p.console(quiet), p.runDeck) })
		})
	}
	return c
}

func defaultFolder(deckPath string) string {
	name := filepath.Base(deckPath)
	if extension := filepath.Ext(name); strings.EqualFold(extension, ".lua") {
		name = strings.TrimSuffix(name, extension)
	}
	return name + ".out"
}

// parameters is the value of the repeatable --set flag.
type parameters map[string]string

func setFlag(c *cobra.Command) parameters {
	p := parameters{}
	c.Flags().Var(p, "set", "give the deck's param a value, as `NAME=VALUE`; may be repeated")
	cobra.CheckErr(c.RegisterFlagCompletionFunc("set", cobra.NoFileCompletions))
	return p
}

func (p parameters) Set(pair string) error {
	name, value, found := strings.Cut(pair, "=")
	name = strings.TrimSpace(name)
	if !found || name == "" {
		return errors.New("write it as NAME=VALUE")
	}
	p[name] = value
	return nil
}

func (parameters) String() string { return "" }

func (parameters) Type() string { return "NAME=VALUE" }

// solve runs a deck through runDeck, and closes the results folder however that ends.
func (p processes) solve(ctx context.Context, s results.Settings, con *console, runDeck func(context.Context, string, deck.Settings) error) error {
	began := time.Now()
	s.Show, s.Alert = con.show, con.Warn
	run, err := results.Open(s)
	if err != nil {
		return err
	}
	con.log = run.Log
	ctx, release := p.stoppable(ctx, func() {
		con.say("Stopping at the last converged step. Interrupt again to quit at once.")
	})
	defer release()

	err = guard(func() error {
		return runDeck(ctx, s.Deck, deck.Settings{Set: s.Parameters, Print: io.MultiWriter(run.Printed(), con), Host: runHost{run, con}})
	})
	con.finish()
	err = p.conclude(cmp.Or(err, con.printErr))
	closeErr := guard(func() error { return run.Close(statusOf(err), describe(err)) })
	if closeErr != nil && statusOf(err) != results.WriteFailed && !is[*results.Refusal](err) {
		err = errors.Join(err, closeErr)
	}
	switch {
	case err == nil:
		con.show(fmt.Sprintf("Done in %s. Results are in %s", elapsed(began), s.Folder))
	case run.Stored():
		con.show("Results so far are in " + s.Folder)
	case run.KeepsEarlier():
		con.show(s.Folder + " still holds the results of an earlier run")
	}
	return err
}

// runHost joins a deck to its results folder and to the console.
type runHost struct {
	*results.Run
	con *console
}

func (h runHost) Observe(model string, output deck.Output) (hook.Observer, error) {
	store, err := h.Run.Observe(model, results.Output(output))
	if err != nil {
		return nil, err
	}
	return &progress{Observer: store, model: model, con: h.con}, nil
}

func (h runHost) Checked(model string, size hook.Size) { h.con.say(sizeLine(model, size)) }

func (h runHost) Note(message string) {
	h.Run.Note(message)
	h.con.Note(message)
}

func (h runHost) Warn(message string) {
	h.Run.Warn(message)
	h.con.Warn(message)
}
