package scenarios

import (
	"fmt"
	"math"
	"strings"
)

// Range is the set of numbers that a key accepts, as in Above(0).AtMost(1). The zero value contains every finite
// number.
type Range struct{ low, high rangeEnd }

// rangeEnd is the least or the greatest number in a Range. That side is unbounded if words is empty.
type rangeEnd struct {
	value float64
	words string
}

// Above returns the finite numbers above x.
func Above(x float64) Range {
	return Range{low: rangeEnd{math.Nextafter(x, infinity), fmt.Sprint("above ", x)}}
}

// AtLeast returns the finite numbers that are x or greater.
func AtLeast(x float64) Range { return Range{low: rangeEnd{x, fmt.Sprint("at least ", x)}} }

// Below returns the part of r that is below x.
func (r Range) Below(x float64) Range {
	return Range{r.low, rangeEnd{math.Nextafter(x, -infinity), fmt.Sprint("below ", x)}}
}

// AtMost returns the part of r that is x or less.
func (r Range) AtMost(x float64) Range { return Range{r.low, rangeEnd{x, fmt.Sprint("at most ", x)}} }

func (r Range) bounds() bounds {
	b, ends := finite, []string{}
	if r.low.words != "" {
		b.low, ends = r.low.value, append(ends, r.low.words)
	}
	if r.high.words != "" {
		b.high, ends = r.high.value, append(ends, r.high.words)
	}
	if len(ends) == 2 {
		b.want = "a number"
	}
	b.want = strings.TrimSpace(b.want + " " + strings.Join(ends, " and "))
	return b
}

func (r Range) check(x float64) error {
	if b := r.bounds(); !(b.low <= x && x <= b.high) {
		return fmt.Errorf("has the invalid value %v: give %s", x, b.want)
	}
	return nil
}
