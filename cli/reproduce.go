package cli

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/dyksim/dyksim/cli/internal/reproduce"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

type reproduceFlags struct {
	out, scenarios string
	force          bool
	formats        []string
}

func newReproduceCommand() *cobra.Command {
	var f reproduceFlags
	cmd := &cobra.Command{
		Use:   "reproduce",
		Short: "Test the claims of the paper, and draw a figure for each",
		Long: `Test the claims of the paper on the built-in scenarios named paper-*, and write
their runs, figures, claims.csv and report.html. The exit status is 1 if a
claim fails.`,
		Example: `  simrun reproduce
  simrun reproduce --out figures --format pdf,svg
  mkdir mine && simrun show paper-star > mine/paper-star.toml   # edit it, then:
  simrun reproduce --scenarios mine`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.reproduce(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "",
		"write to `DIR`, which must be new or empty (default: out/reproduce, with a number if that exists)")
	flags.BoolVar(&f.force, "force", false, "replace the files that this command wrote to the --out folder before")
	flags.StringSliceVar(&f.formats, "format", []string{"png"}, "write this `list` of formats, out of png, svg and pdf")
	flags.StringVar(&f.scenarios, "scenarios", "", "use each NAME.toml in `DIR` in place of the built-in scenario NAME")
	return cmd
}

func (f *reproduceFlags) reproduce(cmd *cobra.Command) error {
	for _, format := range imageFormats[chart.Format](f.formats) {
		if format != chart.PNG && format != chart.SVG && format != chart.PDF {
			return badInput{fmt.Errorf("--format: %q is not one of png, svg, pdf", format)}
		}
	}
	plan, err := reproduce.Load(f.scenarios)
	if err != nil {
		return badInput{err}
	}
	printWarnings(cmd, plan.Warnings())
	dir := f.out
	if dir == "" {
		dir = unusedFolder("reproduce")
	}
	bar := newProgress()
	outcome, err := plan.Run(cmd.Context(), dir, reproduce.Options{
		Formats: imageFormats[chart.Format](f.formats), Replace: f.force,
		Progress: func(done float64) { bar.show(done, "testing the claims") },
	})
	bar.close()
	if errors.Is(err, results.ErrOccupied) {
		return fmt.Errorf("%w: choose another --out; --force replaces only files that this command wrote before", err)
	}
	if err != nil {
		return err
	}
	err = printResult(cmd, fmt.Sprintf("%s\n%s\nThe figures are in %s\n",
		outcome.Table(), outcome.Sentence(), filepath.Join(dir, reproduce.ReportFile)))
	if err == nil && len(outcome.Failed) > 0 {
		return errors.New(wording.Counted(len(outcome.Failed), "claim") + " failed")
	}
	return err
}
