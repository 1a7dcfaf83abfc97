package main

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

// medianTable returns a Markdown table of medians. With a key, it shows one measure, with a column for each value of
// the key. Without a key, it has a column for each measure.
func medianTable(s *results.Sweep, measures []string, key string) (string, error) {
	columnKey, known := slices.Index(s.Keys, key), slices.Concat(results.CostColumns(), lastValues, []string{meanAge})
	switch {
	case key != "" && columnKey < 0:
		return "", fmt.Errorf("the sweep does not vary %s: name one of %s", key, strings.Join(s.Keys, ", "))
	case key != "" && len(measures) > 1:
		return "", fmt.Errorf("%s and the measures cannot both be the columns: name one measure, or no key", key)
	}
	var rows, columns []string
	medians := map[[2]string]string{}
	for _, measure := range measures {
		if !slices.Contains(known, measure) {
			return "", fmt.Errorf("there is no measure %s: name one of %s", measure, strings.Join(known, ", "))
		}
		for _, c := range s.Cells {
			row, column := rowAndColumn(s, c, columnKey)
			column = cmp.Or(column, heading(measure))
			rows, columns = appendNew(rows, row), appendNew(columns, column)
			medians[[2]string{row, column}] = median(s, c, measure)
		}
	}
	corner := cmp.Or(key, strings.Join(s.Keys, ", "))
	lines := []string{
		"| `" + corner + "` | " + strings.Join(columns, " | ") + " |", "|---|" + strings.Repeat("--:|", len(columns)),
	}
	for _, row := range rows {
		line := "| " + row + " |"
		for _, column := range columns {
			line += " " + medians[[2]string{row, column}] + " |"
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n") + "\n", nil
}

// lastValues are the measures that are read at the end of a run, as opposed to costs.
var lastValues = []string{"error", "objective_gap"}

// meanAge is read at the end of a run too, but is written like a cost.
const meanAge = "age_mean"

func heading(measure string) string {
	if slices.Contains(lastValues, measure) {
		measure = "last " + measure
	}
	return strings.ReplaceAll(measure, "_", " ")
}

// rowAndColumn returns a cell's labels. The key with the index columnKey, if there is one, labels the column, and the
// other keys label the row, unless they are held at one value.
func rowAndColumn(s *results.Sweep, c results.Cell, columnKey int) (row, column string) {
	var others []string
	for k, value := range c.Values {
		switch {
		case k != columnKey && len(s.Keys) > 1 && len(s.Labels(k)) == 1:
		case k != columnKey:
			others = append(others, label(s.Keys[k], value))
		case isNumber(value):
			column = value
		default:
			column = label(s.Keys[k], value)
		}
	}
	return strings.Join(others, ", "), column
}

func median(s *results.Sweep, c results.Cell, measure string) string {
	runs := slices.DeleteFunc(slices.Clone(s.Runs), func(r results.SweepRun) bool {
		return !slices.Equal(r.Values, c.Values)
	})
	if measure == meanAge {
		return threeDigits(results.LastValues(runs, measure).Median)
	}
	if slices.Contains(lastValues, measure) {
		return strings.Replace(fmt.Sprintf("%.2e", results.LastValues(runs, measure).Median), "e-0", "e-", 1)
	}
	cost := c.Cost(measure).Median()
	if cost.Low == 0 { // For example, the method takes no gradients.
		return "–"
	}
	return cost.Text(threeDigits)
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

func isNumber(value string) bool {
	_, err := strconv.ParseFloat(value, 64)
	return err == nil
}

// choice matches a key that selects a method. Its value is clear without the key's name.
var choice = regexp.MustCompile(`(?:name = "dykstra", )?\b(?:name|protocol|mode|access) = "(\w+)"`)

// label shortens a varied value, for example from { protocol = "courier" } to `courier`. A number keeps its key's name.
func label(key, value string) string {
	if isNumber(value) {
		value = key[strings.LastIndex(key, ".")+1:] + " = " + value
	}
	if strings.HasPrefix(value, "{") {
		value = choice.ReplaceAllString(strings.TrimSpace(value[1:len(value)-1]), "$1")
	}
	return "`" + value + "`"
}

// threeDigits rounds to three significant digits, and separates the thousands by commas.
func threeDigits(v float64) string {
	rounded := wording.Rounded(v, 3)
	text := strconv.FormatFloat(rounded, 'f', -1, 64)
	for i := len(text) - 3; rounded >= 1000 && i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}
