// Command fem solves the plasticity problem that a Lua deck describes, and
// writes the results for ParaView. See docs/reference/command.md.
package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"example.com/fem/internal/base/memory"
)

func main() {
	memory.Restart()
	err := guard(func() error { return rootCommand().ExecuteContext(context.Background()) })
	tell(err)
	os.Exit(exitStatus(err))
}

// tell prints an error, if there is one and no rank has printed it.
func tell(err error) {
	if err != nil && !is[told](err) {
		fmt.Fprintln(os.Stderr, "fem:", describe(err))
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "fem",
		Short: "Implicit 3D finite elements for plasticity in metals, soil and rock",
		Long: `fem solves the plasticity problem that a Lua deck describes, and writes the
results for ParaView.

Exit status:
    0  done
    1  an error or assert of the deck, a failure to write, or an internal fault
    2  bad input
    3  no convergence
  130  interrupted`,
		Example: `  fem example footing       write footing.lua into this folder
  fem run footing.lua       solve it, then open footing.out/model.pvd in ParaView`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("{{.Version}}\n")
	root.AddCommand(runCommand(), checkCommand(), meshCommand(), exampleCommand(), annotationsCommand(), versionCommand())
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error { return usageMistake(c, flagMistake(err)) })
	refuseStrayWords(root)
	return root
}

// refuseStrayWords makes an unknown subcommand or argument a usage mistake at
// every level. Left alone, cobra prints help for some and exits with 0.
func refuseStrayWords(c *cobra.Command) {
	switch {
	case c.HasSubCommands():
		c.Args = func(c *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return unknownCommand(c, args[0])
		}
		c.RunE = func(c *cobra.Command, _ []string) error { return c.Help() }
	case c.Name() == "help":
		c.Args = func(c *cobra.Command, args []string) error {
			if found, rest, _ := c.Root().Find(args); len(rest) > 0 {
				return unknownCommand(found, rest[0])
			}
			return nil
		}
	case c.HasParent() && c.Parent().Name() == "completion":
		c.Args = operands(0, 0, "")
	}
	for _, child := range c.Commands() {
		refuseStrayWords(child)
	}
}

func unknownCommand(parent *cobra.Command, word string) error {
	message := fmt.Sprintf("unknown command %q", word)
	parent.SuggestionsMinimumDistance = 2
	if near := parent.SuggestionsFor(word); len(near) > 0 {
		message += fmt.Sprintf(" (did you mean %q?)", near[0])
	} else if strings.HasSuffix(strings.ToLower(word), ".lua") {
		message += fmt.Sprintf(" (did you mean %q?)", "run "+word)
	}
	return usageMistake(parent, message)
}

// operands accepts from least to most arguments, each being a `what`.
func operands(least, most int, what string) cobra.PositionalArgs {
	return func(c *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageMistake(c, fmt.Sprintf("%s needs %s", c.Name(), what))
		case len(args) > most:
			return usageMistake(c, fmt.Sprintf("unexpected argument %q", args[most]))
		}
		return nil
	}
}

// deckOperand accepts a deck, and PETSc's options after "--".
func deckOperand(c *cobra.Command, args []string) error {
	words := args
	if c.ArgsLenAtDash() == 1 {
		words = args[:1:1]
		for i, word := range args[1:] {
			if !strings.HasPrefix(word, "-") && (i == 0 || !strings.HasPrefix(args[i], "-")) {
				words = append(words, word) // neither an option nor the value of one
			}
		}
	}
	return operands(1, 1, "a deck")(c, words)
}

var petscOption = regexp.MustCompile(`in (-[a-z]+_\w+)$`)

func flagMistake(err error) string {
	if match := petscOption.FindStringSubmatch(err.Error()); match != nil {
		return fmt.Sprintf("unknown flag: %[1]s; PETSc's options go after --, as in: fem run deck.lua -- %[1]s", match[1])
	}
	return err.Error()
}

func usageMistake(c *cobra.Command, message string) error {
	return badInput{fmt.Errorf("%s\nSee '%s --help'", message, c.CommandPath())}
}

// completeFile offers files with these extensions as the only argument.
func completeFile(extensions ...string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return extensions, cobra.ShellCompDirectiveFilterFileExt
	}
}
