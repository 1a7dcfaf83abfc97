// Package csvfile writes the CSV files of result folders and reads them back,
// also after a spreadsheet has saved them again.
package csvfile

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/engine"
)

// Field binds a column to a variable.
type Field struct {
	name string
	// format appends the variable as a cell, and parse sets it from one.
	format func([]byte) []byte
	parse  func(string) error
	// optional says that a file may lack the column, which then reads as empty.
	optional bool
}

// Name returns the name of the column.
func (f Field) Name() string { return f.name }

var (
	errNumber = errors.New("a number")
	errWhole  = errors.New("a whole number")
)

// Float is a column of numbers, written with all their digits. NaN is an empty cell.
func Float(name string, v *float64) Field {
	return Field{
		name:   name,
		format: func(b []byte) []byte { return appendFloat(b, *v) },
		parse:  func(cell string) (err error) { *v, err = parseFloat(cell); return err },
	}
}

// Measure is like Float, but the column may be missing, as in a file from an earlier version. It then reads as NaN.
func Measure(name string, v *float64) Field {
	f := Float(name, v)
	f.optional = true
	return f
}

func appendFloat(b []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return b
	case v == 0:
		return append(b, '0')
	case math.IsInf(v, 1):
		return append(b, "inf"...)
	case math.IsInf(v, -1):
		return append(b, "-inf"...)
	case size >= 1e-4 && size < 1e15:
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(b, v, 'e', -1, 64)
}

func parseFloat(cell string) (float64, error) {
	if cell == "" {
		return math.NaN(), nil
	}
	if v, ok := parseShort(cell); ok {
		return v, nil
	}
	v, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return 0, errNumber
	}
	return v, nil
}

// parseShort reads most cells of a large table: a few digits, perhaps with a point.
// Those digits and the power of ten are both exact, so their quotient is correctly rounded.
func parseShort(cell string) (v float64, ok bool) {
	const exactDigits = 15
	if len(cell) > exactDigits {
		return 0, false
	}
	digits, decimals := int64(0), 0
	for i := range len(cell) {
		switch c := cell[i]; {
		case c-'0' <= 9:
			digits = 10*digits + int64(c-'0')
		case c == '.' && decimals == 0 && i+1 < len(cell):
			decimals = len(cell) - i - 1
		default:
			return 0, false
		}
	}
	if decimals == 0 {
		return float64(digits), true
	}
	return float64(digits) / math.Pow10(decimals), true
}

// Int is a column of whole numbers.
func Int[T int | int64](name string, v *T) Field {
	return Field{
		name:   name,
		format: func(b []byte) []byte { return strconv.AppendInt(b, int64(*v), 10) },
		parse: func(cell string) error {
			// A spreadsheet may have turned 1000000 into 1E+06.
			f, err := parseFloat(cell)
			if err != nil || f != math.Trunc(f) || math.Abs(f) > 1<<53 {
				return errWhole
			}
			*v = T(f)
			return nil
		},
	}
}

// OptionalIndex is a column of indices in which -1 is an empty cell.
func OptionalIndex(name string, v *int) Field {
	whole := Int(name, v)
	return Field{
		name: name,
		format: func(b []byte) []byte {
			if *v < 0 {
				return b
			}
			return whole.format(b)
		},
		parse: func(cell string) error {
			*v = -1
			if cell == "" {
				return nil
			}
			return whole.parse(cell)
		},
	}
}

// Time is a column of instants, in time units.
func Time(name string, v *engine.Time) Field {
	return Field{
		name:   name,
		format: func(b []byte) []byte { return appendFloat(b, v.Units()) },
		parse: func(cell string) error {
			units, err := parseFloat(cell)
			if err == nil {
				*v, err = engine.FromUnits(units)
			}
			if err != nil {
				return errors.New("a time")
			}
			return nil
		},
	}
}

// Bool is a column of true and false.
func Bool(name string, v *bool) Field {
	return Field{
		name:   name,
		format: func(b []byte) []byte { return strconv.AppendBool(b, *v) },
		parse: func(cell string) (err error) {
			*v, err = strconv.ParseBool(cell)
			if err != nil {
				return errors.New("true or false")
			}
			return nil
		},
	}
}

// Flag is like Bool, but the column may be missing, as in a file from an earlier version. It then reads as false.
func Flag(name string, v *bool) Field {
	f := Bool(name, v)
	parse := f.parse
	f.optional, f.parse = true, func(cell string) error { return parse(cmp.Or(cell, "false")) }
	return f
}

// Text is a column of text. A cell that a spreadsheet would run as a formula is
// written after an apostrophe, which reading takes off again.
func Text[T ~string](name string, v *T) Field {
	return Field{
		name:   name,
		format: func(b []byte) []byte { return appendText(b, string(*v)) },
		parse: func(cell string) error {
			*v = T(strings.Clone(strings.TrimPrefix(cell, "'"))) // a substring would keep the whole file in memory
			return nil
		},
	}
}

func appendText(b []byte, s string) []byte {
	if start := strings.TrimLeft(s, " \t\r\n"); start != "" && strings.ContainsRune("=+-@'", rune(start[0])) {
		if v, err := strconv.ParseFloat(s, 64); err != nil || math.IsInf(v, 0) {
			s = "'" + s
		}
	}
	if strings.ContainsAny(s, ",;\t\"\r\n") {
		s = `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return append(b, s...)
}
