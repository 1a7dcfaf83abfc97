package main

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/results"
)

// markedTable matches a marker line and the table below it. Its groups are the marker, the study, the measures, the key
// and the table.
var markedTable = regexp.MustCompile(`(?m)^(<!-- table (\S+): (\w+(?:, \w+)*)(?: by (\S+))? -->\n)((?:\|.*\n)*)`)

// refresh regenerates a page's tables, and lists those that were out of date. A table that still agrees within the
// tolerance is left unchanged, so that the page does not depend on the processor.
func refresh(page string, sweep func(study string) (*results.Sweep, error)) (fresh string, stale []string, err error) {
	tables := markedTable.FindAllStringSubmatch(page, -1)
	if len(tables) != strings.Count(page, "\n<!-- table") {
		return "", nil, fmt.Errorf("a table's marker cannot be read: write it as " +
			"<!-- table STUDY: MEASURE by KEY -->, or list several measures and leave out the key")
	}
	for _, m := range tables {
		whole, marker, study, measures, key, old := m[0], m[1], m[2], m[3], m[4], m[5]
		s, err := sweep(study)
		if err != nil {
			return "", nil, err
		}
		table, err := medianTable(s, strings.Split(measures, ", "), key)
		if err != nil {
			return "", nil, fmt.Errorf("the table of %s: %w", study, err)
		}
		if !agree(old, table) {
			page, stale = strings.Replace(page, whole, marker+table, 1), append(stale, marker+table)
		}
	}
	return page, stale, nil
}

// tolerance is the relative difference allowed between two numbers. A difference in the last bit can move the end of a
// run, and so change the third digit of a median.
const tolerance = 0.015

// agree reports whether two tables have the same words, and numbers that are equal within the tolerance.
func agree(a, b string) bool {
	return slices.EqualFunc(strings.Fields(a), strings.Fields(b), func(a, b string) bool {
		x, errX := strconv.ParseFloat(strings.ReplaceAll(a, ",", ""), 64)
		y, errY := strconv.ParseFloat(strings.ReplaceAll(b, ",", ""), 64)
		return a == b || errX == nil && errY == nil && math.Abs(x-y) <= tolerance*math.Abs(y)
	})
}
