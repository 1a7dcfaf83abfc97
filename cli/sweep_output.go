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

// describeSweep returns a table with one line for each cell. started is the number of runs that this command performed,
// as opposed to those that it found in the folder.
func describeSweep(s *results.Sweep, started int) string {
	const maxCells = 40
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s, %s done now\n", s.Name, sweepSize(len(s.Cells), s.Cells[0].Runs),
		wording.Counted(started, "run"))
	header, others := []string{"reached", "time", "95% interval"}, otherCosts(s)
	for _, column := range others {
		header = append(header, strings.ReplaceAll(column, "_", " "))
	}
	describe := func(c results.Cell) []string { return describeCosts(c, others) }
	switch on := s.ToleranceOn(); {
	case s.Tolerance == 0:
		column := lastColumn(s)
		header = []string{"runs", column, "95% interval"}
		describe = func(c results.Cell) []string { return describeLast(s, c, column) }
		fmt.Fprintf(&text, "Medians of the final %s:\n", column)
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
	for _, c := range s.Cells[:min(len(s.Cells), maxCells)] {
		values := make([]string, len(c.Values))
		for key, value := range c.Values {
			values[key] = labels[key][value]
		}
		line(slices.Concat(values, tunedValues(s, c)), describe(c))
	}
	table.Flush() // writing to a strings.Builder cannot fail
	if more := len(s.Cells) - maxCells; more > 0 {
		fmt.Fprintf(&text, "  and %d more in summary.csv\n", more)
	}
	fmt.Fprintf(&text, "results in %s\n", s.Dir)
	return text.String()
}

// otherCosts returns the costs to show beside the time: the traffic, the optional costs, a program's own, and the cost
// that was tuned for.
func otherCosts(s *results.Sweep) []string {
	columns := slices.Concat([]string{"messages", "values_sent"}, s.OptionalCosts(), s.Costs)
	if t := s.Tuning; t != nil && t.Cost != "time" && !slices.Contains(columns, t.Cost) {
		return append(columns, t.Cost)
	}
	return columns
}

func describeCosts(c results.Cell, others []string) []string {
	median := func(column string) string { return c.Cost(column).Median().Text(rounded) }
	cells := []string{
		fmt.Sprintf("%d/%d%s", c.Reached, c.Runs, failures(c)), median("time"),
		c.Cost("time").Interval().IntervalText(rounded),
	}
	for _, column := range others {
		cells = append(cells, median(column))
	}
	return cells
}

// lastColumn returns the column to show for a sweep without a tolerance. It is the error, or the objective gap if the
// minimiser is not unique.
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

// rounded formats a number with three significant digits, or with all digits before the decimal point if there are
// more.
func rounded(v float64) string {
	switch {
	case math.IsNaN(v):
		return "-"
	case math.IsInf(v, 1):
		return "inf"
	case v >= 100 && v < 1e12:
		return strconv.FormatFloat(math.Round(v), 'f', 0, 64) // round halves up, as the report does
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

// sweepFailures returns an error that gives, for each failed run, the reason and a command that repeats the run.
// Consecutive runs of a cell that failed for the same reason are listed once.
func sweepFailures(s *results.Sweep) error {
	const maxListed = 20
	failed := slices.DeleteFunc(slices.Clone(s.Runs), func(r results.SweepRun) bool {
		return r.Status != results.Failed
	})
	if len(failed) == 0 {
		return nil
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%d of %s failed", len(failed), wording.Counted(len(s.Runs), "run"))
	for listed := 0; len(failed) > 0 && listed < maxListed; listed++ {
		first, alike := failed[0], 1
		for alike < len(failed) && failed[alike].Failure == first.Failure &&
			slices.Equal(failed[alike].Values, first.Values) {
			alike++
		}
		failed = failed[alike:]
		command := []string{version.Program(), "run", asArgument(filepath.Join(s.Dir, "scenario.toml"))}
		for _, setting := range first.Overrides {
			command = append(command, "--set", setting)
		}
		fmt.Fprintf(&text, "\n  %s: %s\n    %s", wording.Counted(alike, "run"), first.Failure,
			wording.Command(command...))
	}
	if len(failed) > 0 {
		fmt.Fprintf(&text, "\n  and %d more in runs.csv", len(failed))
	}
	// The error wraps none of the reasons, so a cell that was refused gives exitFailed rather than exitBadInput.
	return errors.New(text.String())
}

// asArgument prevents a path that begins with a dash from being read as a flag.
func asArgument(path string) string {
	if strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}
