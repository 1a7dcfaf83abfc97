// Package cli implements the commands of simrun, so that a program with its own algorithms can offer them too.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/internal/memory"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/plots"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// Main runs the command that os.Args names, and exits with its status. It first
// registers the program's own algorithms, function kinds and columns, if any:
//
//	func main() { cli.Main(myAlgorithm, myColumn) }
func Main(extensions ...scenarios.Extension) {
	if err := scenarios.Register(extensions...); err != nil {
		fmt.Fprintln(os.Stderr, "error:", printable(err.Error()))
		os.Exit(exitFailed)
	}
	// Left to itself, the collector lets the heap grow to twice what is in use, which could end a run that fits.
	if most := memory.Available().Most; most < 1<<60 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(0.85 * most))
	}
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, restore) // a second Ctrl-C ends the program at once
	os.Exit(execute(ctx))
}

func execute(ctx context.Context) int {
	// An error that occurs before the command's own code starts comes from cobra, and concerns the command line.
	started := false
	root := newRoot()
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "error:", printable(err.Error()))
	}
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case err == nil:
		return 0
	case !started:
		fmt.Fprintf(os.Stderr, "Run '%s --help' for usage information.\n", cmd.CommandPath())
		return exitBadInput
	case isBadInput(err):
		return exitBadInput
	}
	return exitFailed
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   version.Program(),
		Short: "Simulate distributed optimisation over an unreliable network",
		Long: `Simulate distributed optimisation over an unreliable network.

A SCENARIO is a TOML file, or the name of a built-in scenario.
The exit status is 0 if the work finished, 1 if it failed, 2 if the input was
invalid, and 130 if the command was interrupted.`,
		Example: `  simrun run quickstart
  simrun show quickstart > mine.toml
  simrun run mine.toml --set network.loss=0.3 --out out/lossy
  simrun plot out/quickstart out/lossy --format pdf`,
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.CompletionOptions.HiddenDefaultCmd = true
	cobra.EnableCommandSorting = false
	root.AddCommand(
		newRunCommand(),
		newSweepCommand(),
		newSweepTaskCommand(),
		newExplainCommand(),
		newPlotCommand(),
		newTableCommand(),
		newReproduceCommand(),
		newListCommand(),
		newShowCommand(),
		newCheckCommand(),
	)
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		cmd.Example = strings.ReplaceAll(cmd.Example, "simrun ", version.Program()+" ")
	}
	return root
}

// badInput marks an error that was caused by the user's input, and so gives the exit status exitBadInput.
type badInput struct{ error }

func (e badInput) Unwrap() error { return e.error }

func isBadInput(err error) bool {
	_, marked := errors.AsType[badInput](err)
	_, inScenario := errors.AsType[*scenarios.Error](err)
	return marked || inScenario || errors.Is(err, results.ErrOccupied) || errors.Is(err, experiment.ErrUnsuitable) ||
		errors.Is(err, plots.ErrNoValues) || errors.Is(err, plots.ErrUnsuitable) ||
		errors.Is(err, memory.ErrTooLarge)
}

// oneArgument requires exactly one argument. what describes it in the error message.
func oneArgument(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes %s, but was given %d arguments", cmd.Name(), what, len(args))
		}
		return nil
	}
}
