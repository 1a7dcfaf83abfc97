package cli

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

func sweepSize(cells, replicates int) string {
	return wording.Counted(cells, "cell") + " × " + wording.Counted(replicates, "replicate")
}

// describeSweep gives a line to each cell. started counts the runs of this call.
func describeSweep(s *results.Sweep, started int) string {
	const mostCells = 40
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s, %s done now\n", s.Name, sweepSize(len(s.Cells), s.Cells[0].Runs), wording.Counted(started, "run"))
	header, others := []string{"reached", "time", "95% interval"}, otherCosts(s)
	for _, column := range others {
		header = append(header, strings.ReplaceAll(column, "_", " "))
	}
	describe := func(c results.Cell) []string { return describeCosts(c, others) }
	switch on := s.ToleranceOn(); {
	case s.Tolerance == 0:
		column := lastColumn(s)
		header, describe = []string{"runs", column, "95% interval"}, func(c results.Cell) []string { return describeLast(s, c, column) }
		fmt.Fprintf(&text, "Medians of the last %s:\n", column)
	case math.IsNaN(s.Tolerance) || on == "":
		text.WriteString("Medians of the cost of reaching the tolerance:\n")
	case on == "error":
		fmt.Fprintf(&text, "Medians of the cost of reaching an error of %g:\n", s.Tolerance)
	default:
		fmt.Fprintf(&text, "Medians of the cost of reaching %s ≤ %g:\n", on, s.Tolerance)
	}
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	line := func(values, rest []string) {
		fmt.Fprintf(table, "  %s\n", strings.Join(slices.Concat(values, rest), "\t"))
	}
	line(slices.Concat(s.Keys, tunedHeader(s)), header)
	labels := make([]map[string]string, len(s.Keys))
	for key := range labels {
		labels[key] = s.Labels(key)
	}
	for _, c := range s.Cells[:min(len(s.Cells), mostCells)] {
		values := make([]string, len(c.Values))
		for key, value := range c.Values {
			values[key] = labels[key][value]
		}
		line(slices.Concat(values, tunedValues(s, c)), describe(c))
	}
	table.Flush() // a strings.Builder takes all
	if more := len(s.Cells) - mostCells; more > 0 {
		fmt.Fprintf(&text, "  and %d more in summary.csv\n", more)
	}
	fmt.Fprintf(&text, "results in %s\n", s.Dir)
	return text.String()
}

// otherCosts are those shown beside the time: the traffic, the program's own, and what was tuned for.
func otherCosts(s *results.Sweep) []string {
	columns := append([]string{"messages", "values_sent"}, s.Costs...)
	if t := s.Tuning; t != nil && t.Cost != "time" && !slices.Contains(columns, t.Cost) {
		return append(columns, t.Cost)
	}
	return columns
}

func describeCosts(c results.Cell, others []string) []string {
	median := func(column string) string { return c.Cost(column).Median().Text(rounded) }
	cells := []string{fmt.Sprintf("%d/%d%s", c.Reached, c.Runs, failures(c)), median("time"), c.Cost("time").Interval().Text(rounded)}
	for _, column := range others {
		cells = append(cells, median(column))
	}
	return cells
}

// lastColumn is the error or, where the minimiser is not unique, the objective's gap.
func lastColumn(s *results.Sweep) string {
	known := func(column string) bool {
		return slices.ContainsFunc(s.Runs, func(r results.SweepRun) bool { _, has := r.Final[column]; return has })
	}
	if !known("error") && known("objective_gap") {
		return "objective_gap"
	}
	return "error"
}

func describeLast(s *results.Sweep, c results.Cell, column string) []string {
	others := func(r results.SweepRun) bool { return !slices.Equal(r.Values, c.Values) }
	last := results.LastValues(slices.DeleteFunc(slices.Clone(s.Runs), others), column)
	interval := slices.Compact([]string{rounded(last.Low), rounded(last.High)})
	return []string{strconv.Itoa(c.Runs) + failures(c), rounded(last.Median), strings.Join(interval, " to ")}
}

func failures(c results.Cell) string {
	if c.Failed == 0 {
		return ""
	}
	return fmt.Sprintf(", %d failed", c.Failed)
}

// rounded writes three digits, or all of those before the point.
func rounded(v float64) string {
	switch {
	case math.IsNaN(v):
		return "-"
	case math.IsInf(v, 1):
		return "inf"
	case v >= 100 && v < 1e12:
		return strconv.FormatFloat(math.Round(v), 'f', 0, 64) // a half goes up, as in the report and the tables
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

// sweepFailures gives the reason and the command for each failed run, or for the
// first of those in a cell that failed alike.
func sweepFailures(s *results.Sweep) error {
	const mostListed = 20
	failed := slices.DeleteFunc(slices.Clone(s.Runs), func(r results.SweepRun) bool { return r.Status != results.Failed })
	if len(failed) == 0 {
		return nil
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%d of %s failed", len(failed), wording.Counted(len(s.Runs), "run"))
	for listed := 0; len(failed) > 0 && listed < mostListed; listed++ {
		first, alike := failed[0], 1
		for alike < len(failed) && failed[alike].Failure == first.Failure && slices.Equal(failed[alike].Values, first.Values) {
			alike++
		}
		failed = failed[alike:]
		command := []string{version.Program(), "run", asArgument(filepath.Join(s.Dir, "scenario.toml"))}
		for _, setting := range first.Overrides {
			command = append(command, "--set", setting)
		}
		fmt.Fprintf(&text, "\n  %s: %s\n    %s", wording.Counted(alike, "run"), first.Failure, wording.Command(command...))
	}
	if len(failed) > 0 {
		fmt.Fprintf(&text, "\n  and %d more in runs.csv", len(failed))
	}
	// The reasons are text, so that a refused cell is a failure and not bad input.
	return errors.New(text.String())
}

// asArgument keeps a path from being taken for a flag.
func asArgument(path string) string {
	if strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}
