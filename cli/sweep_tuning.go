package cli

import (
	"strconv"

	"github.com/dyksim/dyksim/results"
)

func tunedHeader(s *results.Sweep) (names []string) {
	for _, key := range s.TunedKeys() {
		names = append(names, "tuned "+key)
	}
	return names
}

// tunedValues formats a cell's tuned values in full precision, so that they can be copied into a scenario.
func tunedValues(s *results.Sweep, c results.Cell) (values []string) {
	for _, key := range s.TunedKeys() {
		text := "-"
		if v, tuned := c.Tuned[key]; tuned {
			text = strconv.FormatFloat(v, 'g', -1, 64)
		}
		values = append(values, text)
	}
	return values
}
