package results

import (
	"fmt"
	"slices"
	"strings"
)

// UnlikeCalls returns a caution for a comparison of runs that call different things
// without pricing them by compute.cost, and otherwise "".
func UnlikeCalls(runs []*Summary) string {
	var kinds, examples []string
	priced := true
	for _, s := range runs {
		kind := s.calls()
		if kind == "" {
			continue
		}
		priced = priced && s.Cost != nil
		if !slices.Contains(kinds, kind) {
			kinds, examples = append(kinds, kind), append(examples, s.Algorithm+" calls "+kind)
		}
	}
	if priced || len(kinds) < 2 {
		return ""
	}
	return fmt.Sprintf("%s; a prox can be far dearer than a gradient, but takes as long unless compute.cost is set",
		strings.Join(examples, ", "))
}

// calls names what the run has called, as in "proxes and gradients".
func (s *Summary) calls() string {
	unused := func(column string) bool { return !(s.Final[column] > 0) }
	return strings.Join(slices.DeleteFunc([]string{"proxes", "gradients"}, unused), " and ")
}
