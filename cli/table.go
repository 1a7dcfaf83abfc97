package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/dyksim/dyksim/plots"
	"github.com/dyksim/dyksim/results"
)

func newTableCommand() *cobra.Command {
	var o plots.TableOptions
	cmd := &cobra.Command{
		Use:   "table DIR",
		Short: "Print a sweep's medians and confidence intervals as Markdown, LaTeX or CSV",
		Example: `  simrun table out/study-loss
  simrun table out/study-loss --format latex --columns time,values_sent > table.tex`,
		Args: oneArgument("the folder of a sweep"),
		RunE: func(cmd *cobra.Command, args []string) error {
			sweep, err := results.ReadSweep(args[0])
			if err != nil {
				return badInput{err}
			}
			o.Format = plots.TableFormat(strings.ToLower(string(o.Format)))
			table, err := plots.Table(sweep, o)
			if err != nil {
				return badInput{err}
			}
			printWarnings(cmd, sweep.Warnings)
			return printResult(cmd, table)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar((*string)(&o.Format), "format", "markdown", "the format of the table: markdown, latex or csv")
	flags.StringSliceVar(&o.Columns, "columns", nil, "show this `list` of metrics.csv columns and measures such as "+
		"rate; a cost such as time is taken at the tolerance, and any other column at the end of the run")
	flags.StringArrayVar(&o.Labels, "label", nil,
		"label a series with `name`, as in plot; repeat the flag for each series")
	flags.IntSliceVar(&o.Order, "order", nil, "show only this `list` of series, given by their numbers as in plot")
	return cmd
}
