package wording

import "strconv"

// Time writes a simulated time with at most six significant digits and no exponent.
func Time(units float64) string { return strconv.FormatFloat(Rounded(units, 6), 'f', -1, 64) }

// Rounded rounds v to a number of significant digits.
func Rounded(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return rounded
}
