// Command benchmarks times fem and the installed peers back to back, and prints
// Markdown tables. docs/reference/performance.md gives the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

type options struct {
	runs, peerRuns int
	peers          []string // patterns of the peers' settings to run
	skip           []string // patterns of the programs to leave out
	baseline       string   // the path of an older fem
	small          bool
	keep           string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "benchmarks:", err)
		os.Exit(1)
	}
}

// run fails if a program fails or the answers differ. A missed target is only reported.
func run(ctx context.Context, args []string, out, progress io.Writer) (err error) {
	o, cases, err := parseArguments(args, progress)
	if err != nil {
		return err
	}
	w, err := newWorkspace(ctx, o.keep)
	if err != nil {
		return err
	}
	if o.keep == "" {
		defer func() { err = errors.Join(err, os.RemoveAll(w.folder)) }()
	}
	w.baseline = o.baseline
	writeHeading(out, args, o)
	var outcomes []outcome
	for _, c := range cases {
		measured := measure(w, c, o, progress)
		if ctx.Err() != nil {
			err = errors.Join(err, errors.New("interrupted"))
			break
		}
		measured.write(out)
		outcomes = append(outcomes, measured)
		err = errors.Join(err, measured.fault())
	}
	writeTargets(out, outcomes)
	return err
}

func parseArguments(args []string, help io.Writer) (o options, chosen []benchmark, err error) {
	flags := flag.NewFlagSet("benchmarks", flag.ContinueOnError)
	flags.SetOutput(help)
	flags.IntVar(&o.runs, "runs", 3, "run each program `N` times")
	flags.IntVar(&o.peerRuns, "peer-runs", 0, "run each peer and the baseline `N` times (default as -runs)")
	peers := flags.String("peers", "*", "run only the peers' settings that match this `LIST`, such as 'petsc-*,ccx-iterative', or none")
	skip := flags.String("skip", "", "leave out the rows that match this `LIST`, such as '*-n24'")
	flags.StringVar(&o.baseline, "baseline", "", "also run the older fem binary in `FILE`, for ratios")
	flags.BoolVar(&o.small, "small", false, "use tiny problems, to try the command")
	flags.StringVar(&o.keep, "keep", "", "work in the folder `DIR`, and keep the programs' logs there")
	slope := flags.String("slope", "", "add the case slope, on the mesh in `FILE`")
	flags.Usage = func() {
		fmt.Fprintln(help, "Usage: go run ./benchmarks [flags] [CASE..]")
		flags.PrintDefaults()
		fmt.Fprintln(help, "Cases (by default all), with their peers' settings:")
		for _, c := range append(allCases(fullSizes), soilCases(fullSizes, "FILE")...) {
			fmt.Fprintf(help, "  %-14s %s %s\n", c.name, c.title, strings.Join(peerNames(c), " "))
		}
	}
	if err := flags.Parse(args); err != nil {
		return o, nil, err
	}
	if o.runs < 1 || o.peerRuns < 0 {
		return o, nil, errors.New("-runs and -peer-runs must be at least 1")
	}
	if o.peerRuns == 0 {
		o.peerRuns = o.runs
	}
	if o.baseline, err = findBaseline(o.baseline); err != nil {
		return o, nil, fmt.Errorf("-baseline: %w", err)
	}
	s := fullSizes
	if o.small {
		s = smallSizes
	}
	all := append(allCases(s), soilCases(s, *slope)...)
	if *peers != "none" {
		o.peers = strings.Split(*peers, ",")
	}
	known := peerNames(all...)
	for _, pattern := range o.peers {
		if !slices.ContainsFunc(known, func(name string) bool { return matches(name, pattern) }) {
			return o, nil, fmt.Errorf("-peers: %q matches none of %s", pattern, strings.Join(known, ", "))
		}
	}
	if *skip != "" {
		o.skip = strings.Split(*skip, ",")
	}
	for _, pattern := range o.skip {
		if !slices.ContainsFunc(all, func(c benchmark) bool { return c.has(pattern) }) {
			return o, nil, fmt.Errorf("-skip: %q matches no row of any case", pattern)
		}
	}
	if flags.NArg() == 0 {
		return o, all, nil
	}
	for _, name := range flags.Args() {
		i := slices.IndexFunc(all, func(c benchmark) bool { return c.name == name })
		if i < 0 {
			return o, nil, fmt.Errorf("there is no case %q: flags go first, and -h lists the cases", name)
		}
		chosen = append(chosen, all[i])
	}
	return o, chosen, nil
}

// findBaseline returns a path that holds in any folder.
func findBaseline(file string) (string, error) {
	if file == "" {
		return "", nil
	}
	file, err := filepath.Abs(file)
	if err != nil {
		return "", err
	}
	return exec.LookPath(file)
}

func (c benchmark) has(pattern string) bool {
	return slices.ContainsFunc(c.programs, func(p program) bool { return matches(p.name, pattern) })
}

func peerNames(cases ...benchmark) (names []string) {
	for _, c := range cases {
		for _, p := range c.programs {
			if p.peer && !slices.Contains(names, p.name) {
				names = append(names, p.name)
			}
		}
	}
	return names
}

func matches(name string, patterns ...string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		found, err := path.Match(pattern, name)
		return err == nil && found
	})
}
