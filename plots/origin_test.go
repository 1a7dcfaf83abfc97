package plots

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/results"
)

const dykstraScenario = "seed = 1\n[algorithm]\nname = 'dykstra'\nprotocol = 'rendezvous'\n"

func runOf(algorithm, scenario string) *results.Run {
	run := ringRun(5, 20)
	run.Summary.Algorithm, run.Scenario = algorithm, []byte(scenario)
	return run
}

func TestTheReportOffersOnlyACommandThatRepeatsTheRun(t *testing.T) {
	for name, c := range map[string]struct{ algorithm, scenario, program, command, hint string }{
		"built in":        {"dykstra (rendezvous)", dykstraScenario, "", "simrun run scenario.toml", "inside"},
		"registered":      {"gossip", "algorithm.name = 'gossip'", "mine", "mine run scenario.toml", "inside"},
		"a handler":       {"dykstra", dykstraScenario + "custom = 'dykstra'", "mine", "", "belongs to mine"},
		"an older folder": {"push-sum", dykstraScenario, "", "", "push-sum"},
		"in memory":       {"admm", "", "", "", ""},
	} {
		run := runOf(c.algorithm, c.scenario)
		run.Summary.Program = c.program
		html, err := newRunView(run, Options{}).page().HTML()
		_, section, _ := strings.Cut(string(html), "Repeat it")
		_, command, _ := strings.Cut(section, `"command">`)
		command, _, _ = strings.Cut(command, "<")
		if err != nil || command != c.command || !strings.Contains(section, c.hint) || c.hint == "" && section != "" {
			t.Errorf("%s: got %q, %v", name, section, err)
		}
	}
}

func TestAProgramsOwnAlgorithmIsLabelledByItsName(t *testing.T) {
	ours, custom := runOf("dykstra (rendezvous)", dykstraScenario), dykstraScenario+"custom = 'push-sum'"
	for want, runs := range map[string][]*results.Run{
		"dykstra|push-sum":            {ours, runOf("push-sum", custom)},
		"dykstra|older":               {ours, runOf("older", dykstraScenario)},
		"dykstra (rendezvous)|gossip": {ours, runOf("gossip", "")},
		"a, run 1|a, run 2|b, run 3":  {runOf("a", ""), runOf("a", ""), runOf("b", "")},
		"seed = 1|seed = 2": {
			runOf("push-sum", custom), runOf("push-sum", strings.Replace(custom, "1", "2", 1)),
		},
	} {
		if labels, _ := labelRuns(runs); strings.Join(labels, "|") != want {
			t.Errorf("got %q, want %s", labels, want)
		}
	}
}

func TestAProgramsOwnColumnsGetFiguresOfTheirOwnInTheFolder(t *testing.T) {
	run, out := ringRun(5, 3), t.TempDir()
	names := []string{
		"first_x", "../up", "a/b", "distance", "f", "metrics", "median_error", "column-f", "", strings.Repeat("x", 300),
	}
	for _, name := range names {
		run.Columns = append(run.Columns, results.Column{Name: name, Values: []float64{1, 2, 3, 4}})
	}
	paths, err := Run(run, out, Options{Quantities: names, Formats: []Format{SVG}})
	if err != nil || len(paths) != len(names) || !allDistinct(paths) || filepath.Base(paths[0]) != "first_x.svg" {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		file := filepath.Base(path)
		if filepath.Dir(path) != out || IsOutput(file) || slices.Contains([]string{"f.svg", "metrics.svg"}, file) ||
			!(Outputs{Columns: names}).OfRun(file) {
			t.Errorf("a column is drawn as %s", path)
		}
	}
}
