package table

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/dyksim/dyksim/internal/input/textfile"
)

// A number with a unit is never read, since the units of a file may differ. This file names the unit in the refusal.

var (
	numberWithUnit = regexp.MustCompile(`^[-+−]?(?:(\pL{0,2}\p{Sc}) ?[-+−]?\d[\d.,]*` +
		`|\d[\d.,]*\p{Zs}?(\p{Sc}|%|°?\pL{1,4}(?:/\pL{1,3})?))$`)
	timeWithUnit = regexp.MustCompile(`(?m)(?:^|[\s,;|"])(\d+(?:\.\d+)? ?(?:[mnuµμ]?s|m?sec))(?:$|[\s,;|"])`)
)

// unitOf returns the unit or the currency sign of a cell such as 12ms or $5, or else "".
func unitOf(cell string) string {
	if match := numberWithUnit.FindStringSubmatch(cell); match != nil {
		return strings.Join(match[1:], "")
	}
	return ""
}

func unitError(place, cell string) error {
	return fmt.Errorf("%s: %.40q is a number with the unit %q: remove the unit from every cell, "+
		"and give all of them in the same unit", place, cell, unitOf(cell))
}

// sampleUnit returns an error for the first number with a unit in the sample, or else nil.
func (s *sheet) sampleUnit() error {
	for _, r := range s.sample {
		for _, cell := range r.Cells {
			if unitOf(cell) != "" {
				return unitError(fmt.Sprint("line ", r.Line), cell)
			}
		}
	}
	return nil
}

// blameTimeUnits replaces the error of a matrix whose cells have units of time. Such cells pass for labels, so the
// error would be about the layout. One unit alone may well stand in a title.
func blameTimeUnits(text string, err error) error {
	found := timeWithUnit.FindAllStringSubmatchIndex(text, 2)
	if len(found) < 2 {
		return err
	}
	from, to := found[0][2], found[0][3]
	return unitError(fmt.Sprint("line ", textfile.LineAt(text, from)), text[from:to])
}
