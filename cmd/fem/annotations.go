package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"example.com/fem/internal/deck"
	"example.com/fem/internal/output/results"
)

func annotationsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "annotations",
		Short: "Write fem.d.lua, with which editors complete a deck",
		Long: `Write fem.d.lua into this folder, in place of any earlier one. With it, an editor
that runs the Lua language server completes and checks the decks of the folder.`,
		Args:              operands(0, 0, ""),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(c *cobra.Command, _ []string) error {
			const file = "fem.d.lua"
			text, err := deck.Annotations()
			if err != nil {
				return err
			}
			if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
				return &results.WriteError{Path: file, Err: err}
			}
			fmt.Fprintf(c.ErrOrStderr(), "Wrote %s. Open this folder in an editor that has the Lua language server.\n", file)
			return nil
		},
	}
}
