package wording

import (
	"fmt"
	"math"
)

// Percents writes a range of fractions as "12.5%", "3.0% to 12.5%" or, if it has no lower end, "at most 12.5%".
func Percents(low, high float64) string {
	percent := func(v float64) string { return fmt.Sprintf("%.1f%%", math.Round(1000*v)/10+0) } // +0 turns −0 into 0
	switch {
	case math.IsInf(high, -1):
		return "-∞"
	case math.IsInf(low, -1):
		return "at most " + percent(high)
	case percent(low) == percent(high):
		return percent(low)
	}
	return percent(low) + " to " + percent(high)
}
