package plots

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
)

// Size is a figure's printed width: one of the constants, or a length from 2 to 14 inches in the unit in, cm, mm or pt,
// such as "12cm". A pt is TeX's, of which an inch has 72.27. The zero value means OneColumn.
type Size string

// The sizes that have a name.
const (
	OneColumn  Size = "one" // 3.4 in, 86 mm
	TwoColumns Size = "two" // 7 in, 178 mm
)

var unitsPerInch = map[string]float64{"in": 1, "cm": 2.54, "mm": 25.4, "pt": 72.27}

func (s Size) parse() (chart.Size, error) {
	switch s {
	case "", OneColumn:
		return chart.OneColumn, nil
	case TwoColumns:
		return chart.TwoColumns, nil
	}
	const narrowest, widest = 2, 14
	for unit, perInch := range unitsPerInch {
		digits, hasUnit := strings.CutSuffix(string(s), unit)
		length, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		if inches := length / perInch; hasUnit && err == nil && inches >= narrowest && inches <= widest {
			return chart.Size(72 * inches), nil
		}
	}
	return chart.OneColumn, fmt.Errorf("--size: %q is not one, two, or a width from %d to %d inches: give a number "+
		"with the unit in, cm, mm or pt, such as 12cm or 345pt", s, narrowest, widest)
}
