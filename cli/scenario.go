package cli

import (
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/internal/memory"
	"github.com/dyksim/dyksim/scenarios"
)

var scenarioArgument = oneArgument("one scenario, a TOML file or a name from 'simrun list'")

// scenarioFlags are the flags that change a scenario.
type scenarioFlags struct {
	seed      int64
	overrides []string
}

func (f *scenarioFlags) register(cmd *cobra.Command) {
	cmd.Flags().Int64Var(&f.seed, "seed", 0, "use the random seed `N` instead of the scenario's")
	cmd.Flags().StringArrayVar(&f.overrides, "set", nil,
		"override a key of the scenario with `key=value`; may be repeated")
}

func (f *scenarioFlags) load(cmd *cobra.Command, nameOrPath string) (*scenarios.Scenario, error) {
	overrides := f.overrides
	if cmd.Flags().Changed("seed") {
		overrides = append(overrides, "seed="+strconv.FormatInt(f.seed, 10))
	}
	return scenarios.Load(nameOrPath, overrides...)
}

func newListCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "list",
		Short:   "List the built-in scenarios",
		Example: "  simrun list",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, b := range scenarios.Builtins() {
				command := "run"
				if b.Sweep {
					command = "sweep"
				}
				fmt.Fprintf(table, "%s\t%s\t%s\n", b.Name, command, b.Description)
			}
			return table.Flush()
		},
	}
}

func newShowCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "show NAME",
		Short:   "Print a built-in scenario, to read or to edit",
		Example: "  simrun show quickstart > mine.toml",
		Args:    oneArgument("one name from 'simrun list'"),
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := scenarios.Source(args[0])
			if err == nil {
				_, err = cmd.OutOrStdout().Write(text)
			}
			return err
		},
	}
}

func newCheckCommand() *cobra.Command {
	var flags scenarioFlags
	cmd := &cobra.Command{
		Use:     "check SCENARIO",
		Short:   "Check a scenario for errors and likely mistakes, without running it",
		Example: "  simrun check mine.toml",
		Args:    scenarioArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := flags.load(cmd, args[0])
			if err != nil {
				return err
			}
			if s.Sweep() != nil || s.Tuning() != nil {
				return checkSweep(cmd, s)
			}
			setup, err := experiment.CheckSample(s)
			if err != nil {
				return err
			}
			printWarnings(cmd, append(setup.Warnings, memory.Available().Warnings(s.Memory())...))
			var text strings.Builder
			fmt.Fprintf(&text, "%s is valid: %s on %s\n", s.Name(), setup.Algorithm.Name,
				describeSize(setup.Graph.Nodes(), len(setup.Graph.Edges()), setup.Graph.Directed(), setup.Problem.Dim))
			fmt.Fprintf(&text, "memory: %v\n", s.Memory())
			text.WriteString(describeReadings(s))
			for _, note := range setup.Notes {
				fmt.Fprintf(&text, "note: %s\n", note)
			}
			return printResult(cmd, text.String())
		},
	}
	flags.register(cmd)
	return cmd
}

// describeReadings returns a line for each of a scenario's input files, which says how it was interpreted.
func describeReadings(s *scenarios.Scenario) (lines string) {
	for _, reading := range s.Readings() {
		lines += "read " + reading + "\n"
	}
	return lines
}
