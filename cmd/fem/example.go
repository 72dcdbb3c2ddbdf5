package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"example.com/fem/internal/base/suggest"
	"example.com/fem/internal/output/results"
	"example.com/fem/scripts"
)

func exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the built-in examples, or write one into this folder",
		Long: `With no NAME, list the built-in example decks. With one, write NAME.lua into
this folder. A different file of that name is never overwritten.`,
		Example:           "  fem example\n  fem example footing",
		Args:              operands(0, 1, "a name"),
		ValidArgsFunction: completeExample,
		RunE: func(c *cobra.Command, args []string) error {
			decks, err := scripts.Decks()
			if err != nil {
				return err
			}
			if len(args) == 0 {
				return listExamples(c.OutOrStdout(), decks)
			}
			return writeExample(c.ErrOrStderr(), decks, strings.TrimSuffix(args[0], ".lua"))
		},
	}
}

func completeExample(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	decks, err := scripts.Decks()
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	var names []cobra.Completion
	for _, deck := range decks {
		if len(args) == 0 && strings.HasPrefix(deck.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(deck.Name, deck.Summary))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func listExamples(out io.Writer, decks []scripts.Deck) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, deck := range decks {
		fmt.Fprintf(table, "%s\t%s\n", deck.Name, deck.Summary)
	}
	return unwritable(table.Flush())
}

func writeExample(messages io.Writer, decks []scripts.Deck, name string) error {
	names := make([]string, len(decks))
	for i, deck := range decks {
		names[i] = deck.Name
	}
	i := slices.Index(names, name)
	if i < 0 {
		return badInput{fmt.Errorf("there is no example %q%s", name, suggest.Hint(name, names))}
	}
	file, outcome := name+".lua", "Wrote %s."
	if err := createFile(file, decks[i].Source); errors.Is(err, fs.ErrExist) {
		if there, err := os.ReadFile(file); err != nil || string(there) != decks[i].Source {
			return badInput{fmt.Errorf("%s is already here and differs from the example; move it away first", file)}
		}
		outcome = "%s is already here."
	} else if err != nil {
		return &results.WriteError{Path: file, Err: err}
	}
	fmt.Fprintf(messages, outcome+" Run it with: fem run %[1]s\n", file)
	return nil
}

// createFile writes a file that does not exist yet, whole or not at all.
func createFile(name, content string) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(content)
	err = errors.Join(err, file.Close())
	if err != nil {
		return errors.Join(err, os.Remove(name))
	}
	return nil
}
