package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// isMissing reports whether a cell is one of the usual ways to say "no value".
func isMissing(cell string) bool {
	if len(cell) > 7 {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "nan", "-nan", "null", "none", "?", "#n/a", "#nv", "<na>", `\n`, "missing":
		return true
	}
	return false
}

// IsMissing reports whether a cell is one of the usual ways to say "no value".
func IsMissing(cell string) bool { return isMissing(cell) }

// parsePlain reads a finite number with a decimal point and no grouping.
func parsePlain(cell string) (float64, bool) {
	for i := range len(cell) {
		// ParseFloat would also take "inf", "0x1p3" and "1_0".
		if c := cell[i]; c > '9' && c|0x20 != 'e' {
			if strings.Contains(cell, "−") {
				return parsePlain(strings.ReplaceAll(cell, "−", "-"))
			}
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil && !math.IsInf(x, 0)
}

// notation is how a file writes its numbers.
type notation struct {
	comma   bool // the decimal mark is a comma
	grouped bool // there may be thousands separators, as in 1,234.5
}

var (
	groupedWithPoint = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}([,'’\p{Zs}]\d{3})+(\.\d+)?$`)
	groupedWithComma = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}([.'’\p{Zs}]\d{3})+(,\d+)?$`)
	groupMarks       = regexp.MustCompile(`['’\p{Zs}]`)
)

func (n notation) parse(cell string) (float64, bool) {
	other, grouping := ",", groupedWithPoint
	if n.comma {
		other, grouping = ".", groupedWithComma
	}
	if x, ok := n.parseUngrouped(cell); ok || !n.grouped || !grouping.MatchString(cell) {
		return x, ok
	}
	return n.parseUngrouped(strings.ReplaceAll(groupMarks.ReplaceAllString(cell, ""), other, ""))
}

func (n notation) parseUngrouped(cell string) (float64, bool) {
	if !n.comma {
		return parsePlain(cell)
	}
	if strings.Contains(cell, ".") || strings.HasSuffix(cell, ",") {
		return 0, false
	}
	return parsePlain(strings.Replace(cell, ",", ".", 1))
}

var (
	withPoint = notation{grouped: true}
	withComma = notation{comma: true, grouped: true}
)

// parseEither reads a number with a decimal point or, failing that, a decimal comma.
func parseEither(cell string) (float64, bool) {
	if x, ok := withPoint.parse(cell); ok {
		return x, true
	}
	return withComma.parse(cell)
}

func isNumber(cell string) bool {
	_, ok := parseEither(cell)
	return ok
}

// isTruthValue recognises true and false as pandas, R and spreadsheets write them.
func isTruthValue(cell string) bool {
	return strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false")
}

func isText(cell string) bool { return !isMissing(cell) && !isNumber(cell) }

// givenNotation reads the key decimal; ok is false when it is not set.
func givenNotation(decimal string) (n notation, ok bool, err error) {
	switch strings.ToLower(decimal) {
	case "":
		return n, false, nil
	case ".", "point":
		return withPoint, true, nil
	case ",", "comma":
		return withComma, true, nil
	}
	return n, false, fmt.Errorf(`decimal = %q: it must be "." or ","`, decimal)
}

// sighting is a cell and its line, which is 0 until one has been seen.
type sighting struct {
	line int
	cell string
}

func (s *sighting) see(line int, cell string) {
	if s.line == 0 {
		*s = sighting{line, cell}
	}
}

// evidence gathers what a file's cells say about its notation.
type evidence struct {
	point, comma           sighting // cells that have one reading
	maybePoint, maybeComma sighting // cells such as 1.234 and 1,234, which have two
	grouped                bool
}

func (e *evidence) add(line int, cell string) {
	if _, whole := parsePlain(cell); whole && !strings.Contains(cell, ".") {
		return
	}
	_, point := withPoint.parse(cell)
	_, comma := withComma.parse(cell)
	switch {
	case point && comma && strings.Contains(cell, ","):
		e.maybeComma.see(line, cell)
	case point && comma && strings.Contains(cell, "."):
		e.maybePoint.see(line, cell)
	case point || comma:
		_, ungrouped := notation{comma: comma}.parse(cell)
		e.grouped = e.grouped || !ungrouped
		if !comma {
			e.point.see(line, cell)
		} else if !point {
			e.comma.see(line, cell)
		}
	}
}

// verdict picks the notation. Semicolons between cells hint at a locale in
// which 1.234 is a whole number, so there a point needs proof too.
func (e *evidence) verdict(separator byte) (notation, error) {
	doubt := e.maybeComma
	switch {
	case e.point.line > 0 && e.comma.line > 0:
		return notation{}, fmt.Errorf("line %d has a decimal point (%s) and line %d a decimal comma (%s): "+
			"use one of them throughout",
			e.point.line, e.point.cell, e.comma.line, e.comma.cell)
	case e.grouped && e.point.line+e.comma.line > 0:
		doubt = sighting{}
	case e.comma.line > 0, e.point.line == 0 && doubt.line == 0 && separator == ';':
		doubt = e.maybePoint
	}
	if doubt.line > 0 {
		return notation{}, fmt.Errorf(`line %d: the mark in %s may be a decimal mark or a thousands separator: `+
			`set decimal = "," or decimal = "."`,
			doubt.line, doubt.cell)
	}
	return notation{comma: e.comma.line > 0, grouped: true}, nil
}
