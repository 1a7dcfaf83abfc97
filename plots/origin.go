package plots

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/results"
)

// ranOwnHandler reports whether a program ran a handler of its own in place of
// the algorithm that the run's scenario names.
func ranOwnHandler(run *results.Run) bool {
	root, _ := tomltree.Parse(run.Scenario)
	algorithm := root.Get("algorithm")
	if algorithm.Get("custom") != nil {
		return true
	}
	// Older folders lack that key. Their summary names another method than their scenario.
	method, _, _ := strings.Cut(run.Summary.Algorithm, " (")
	named := algorithm.Get("name")
	return method != "" && named.Is(tomltree.String) && named.Text != method
}

// repetition gives the command that repeats a run, or says why there is none.
func repetition(run *results.Run) (hint string, command []string) {
	switch s := run.Summary; {
	case len(run.Scenario) == 0:
		return "", nil
	case ranOwnHandler(run):
		return fmt.Sprintf("The algorithm, %s, belongs to %s, and only that program repeats the run. The scenario "+
			"describes only the problem and the network.",
			s.Algorithm, cmp.Or(s.Program, "a Go program")), nil
	default:
		return repeatWith(s.Program, "run")
	}
}

// repeatWith names no folder, so that the command survives a move.
func repeatWith(program, verb string) (hint string, command []string) {
	return "Run this command inside the result folder:", []string{cmp.Or(program, "simrun"), verb, "scenario.toml"}
}
