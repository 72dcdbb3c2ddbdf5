// Package decktest runs decks for tests, as the command does.
package decktest

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/diagnose"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/deck"
	"example.com/fem/internal/output/results"
)

// Settings says how a deck is run.
type Settings struct {
	Set       map[string]string
	CheckOnly bool
}

// Outcome is what a run left.
type Outcome struct {
	Err        error
	Folder     string // of the results
	Printed    string
	Iterations []stage.Iteration
}

// Read returns a file of the results folder.
func (o *Outcome) Read(tb testing.TB, name string) string {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join(o.Folder, name))
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

// Write puts source into deck.lua in a new folder, and returns its path.
func Write(tb testing.TB, source string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "deck.lua")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// Run runs the deck at path.
func Run(tb testing.TB, path string, s Settings) *Outcome {
	tb.Helper()
	o := &Outcome{Folder: tb.TempDir()}
	run, err := results.Open(results.Settings{Folder: o.Folder})
	if err != nil {
		tb.Fatal(err)
	}
	var printed strings.Builder
	o.Err = deck.Run(tb.Context(), path, deck.Settings{
		Set: s.Set, CheckOnly: s.CheckOnly, Print: io.MultiWriter(&printed, tb.Output()), Host: host{run, o},
	})
	o.Printed = printed.String()
	status := results.Done
	if o.Err != nil {
		status = results.DeckError
	}
	if err := run.Close(status, ""); err != nil {
		tb.Fatal(err)
	}
	return o
}

// Must is Run for a deck that has to succeed.
func Must(tb testing.TB, path string, s Settings) *Outcome {
	tb.Helper()
	o := Run(tb, path, s)
	if o.Err != nil {
		tb.Fatal(o.Err)
	}
	return o
}

type host struct {
	*results.Run
	outcome *Outcome
}

func (h host) Observe(model string, output deck.Output) (analysis.Observer, error) {
	store, err := h.Run.Observe(model, results.Output(output))
	return listener{store, h.outcome}, err
}

func (host) Checked(string, diagnose.Size) {}

type listener struct {
	analysis.Observer
	outcome *Outcome
}

func (l listener) Iterated(i stage.Iteration) {
	l.outcome.Iterations = append(l.outcome.Iterations, i)
	l.Observer.Iterated(i)
}
