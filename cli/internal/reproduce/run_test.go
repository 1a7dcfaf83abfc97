package reproduce

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// edited returns a folder that holds a built-in scenario with one text replaced.
func edited(t *testing.T, name, from, to string) string {
	t.Helper()
	text, dir := string(must(scenarios.Source(name))), t.TempDir()
	if !strings.Contains(text, from) {
		t.Fatalf("%s has no %q", name, from)
	}
	write(t, filepath.Join(dir, name+".toml"), strings.Replace(text, from, to, 1))
	return dir
}

// only loads a plan for one claim, which saves the time of the others.
func only(number int, folder string) *Plan {
	p := must(Load(folder))
	p.trials = p.trials[number-1 : number]
	return p
}

func TestEveryClaimHoldsAndIsWrittenOut(t *testing.T) {
	t.Parallel()
	dir, plan := filepath.Join(t.TempDir(), "out"), must(Load(""))
	outcome := must(plan.Run(t.Context(), dir, Options{Formats: []chart.Format{chart.PNG}}))
	if len(outcome.Failed) > 0 {
		t.Fatal(outcome.Table())
	}
	lines := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(filepath.Join(dir, claimsFile))))).ReadAll())
	if len(lines) != len(outcome.Findings)+1 ||
		!slices.Equal(lines[0], []string{"claim", "expected", "measured", "verdict"}) {
		t.Fatalf("claims.csv holds %v", lines)
	}
	for i, f := range outcome.Findings {
		if want := []string{f.Claim, f.Expected, f.Measured, "held"}; !slices.Equal(lines[i+1], want) {
			t.Errorf("claims.csv has %q, want %q", lines[i+1], want)
		}
	}
	page := html.UnescapeString(string(must(os.ReadFile(filepath.Join(dir, ReportFile)))))
	for _, trial := range plan.trials {
		if files := must(filepath.Glob(filepath.Join(dir, fmt.Sprintf("%02d-*.png", trial.number)))); len(files) == 0 ||
			len(files) != len(trial.figures) {
			t.Errorf("claim %d has %d figures, and the files %v", trial.number, len(trial.figures), files)
		}
		for _, r := range trial.runs {
			if command := wording.Command(r.command()...); !strings.Contains(page, command) {
				t.Errorf("the report lacks %s", command)
			}
		}
		for i := range trial.findings {
			letter := rune('a' + i)
			if !slices.ContainsFunc(breakages, func(b breakage) bool {
				return b.claim == trial.number && strings.ContainsRune(b.fails, letter)
			}) {
				t.Errorf("no test has seen finding %d%c fail", trial.number, letter)
			}
		}
	}
}

func TestACommandInTheReportRepeatsItsRun(t *testing.T) {
	plan := only(9, "")
	must(plan.Run(t.Context(), t.TempDir(), Options{}))
	for _, r := range plan.trials[0].runs {
		args := slices.DeleteFunc(r.command()[2:], func(arg string) bool { return arg == "--set" })
		again := must(experiment.Run(t.Context(), must(scenarios.Load(args[0], args[1:]...)), t.TempDir(),
			experiment.Options{}))
		if again.Fingerprint != r.Summary.Fingerprint {
			t.Errorf("%v gives another run", r.command())
		}
	}
}

func TestEveryPaperScenarioServesAClaim(t *testing.T) {
	for _, b := range scenarios.Builtins() {
		used := slices.ContainsFunc(claims(), func(c claim) bool { return c.runsFile(b.Name + ".toml") })
		if used != strings.HasPrefix(b.Name, scenarioPrefix) || used && b.Description == "" {
			t.Errorf("%s: used by a claim: %v, description %q", b.Name, used, b.Description)
		}
	}
}

func TestAnEditedScenarioCanFailItsClaim(t *testing.T) {
	for _, c := range []struct{ from, to, measured string }{
		{"rounds = 60", "rounds = 3", "after 3 rounds"},
		{"offset = 0.8", "offset = -5", "infeasible"},
	} {
		dir := t.TempDir()
		outcome := must(only(6, edited(t, "paper-classical", c.from, c.to)).Run(t.Context(), dir, Options{}))
		if !slices.Equal(outcome.Failed, []int{6}) || !strings.Contains(outcome.Table(), c.measured) {
			t.Errorf("with %s, claims %v failed:\n%s", c.to, outcome.Failed, outcome.Table())
		}
		page := string(must(os.ReadFile(filepath.Join(dir, ReportFile))))
		if !strings.Contains(page, "1 of 12 claims failed, with 1 edited scenario") {
			t.Errorf("with %s, the report does not tell of the failure", c.to)
		}
	}
}

func TestAnOverrideThatAnEditMakesIdleIsWarnedOf(t *testing.T) {
	folder := edited(t, "paper-star", `"planted"`, `"random_quadratic"`)
	warnings := must(Load(folder)).Warnings()
	if !strings.Contains(strings.Join(warnings, "\n"), "kink: this key has no effect") {
		t.Errorf("the warnings are %q", warnings)
	}
	if warnings := must(Load("")).Warnings(); len(warnings) > 0 {
		t.Errorf("the built-in scenarios give %q", warnings)
	}
}

func TestScenariosThatCannotServeAreRefusedWithTheMend(t *testing.T) {
	misnamed := t.TempDir()
	write(t, filepath.Join(misnamed, "paper-stra.toml"), "")
	for _, c := range []struct{ folder, want string }{
		{filepath.Join(t.TempDir(), "absent"), "cannot read the folder"},
		{t.TempDir(), "holds no scenario"},
		{misnamed, "paper-stra.toml replaces no built-in scenario"},
		{edited(t, "paper-star", "nodes = 5", "nodse = 5"), "did you mean nodes"},
		{edited(t, "paper-cuts", `"bundle"`, `"dykstra"`),
			`paper-cuts.toml: the claim needs algorithm.name = "bundle"`},
		{edited(t, "paper-classical", "estimates = true", ""), "the claim needs record.estimates = true"},
		{edited(t, "paper-star", "[problem]", "[problem]\nlambda = 1"), "without problem.lambda"},
		{edited(t, "paper-star", "[algorithm]", "[algorithm]\nproximal = 1"), "algorithm.proximal"},
		{edited(t, "paper-greedy", "nodes = 8", "nodes = 5"), "the claim needs a path of 8 nodes"},
		{edited(t, "paper-partial", "[stop]", "[[problem.function]]\nkind = \"planted\"\n[stop]"), "only function"},
	} {
		if _, err := Load(c.folder); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

func TestReplaceTakesOnlyTheFilesOfAnEarlierRun(t *testing.T) {
	dir := t.TempDir()
	again := func(replace bool, format chart.Format) error {
		_, err := only(11, "").Run(t.Context(), dir, Options{Replace: replace, Formats: []chart.Format{format}})
		return err
	}
	if err := again(false, chart.SVG); err != nil {
		t.Fatal(err)
	}
	mine := []string{
		filepath.Join(dir, "11-composition.pdf"), filepath.Join(dir, runsFolder, "composition", "notes.txt"),
	}
	for _, path := range mine {
		write(t, path, "mine")
	}
	if err := again(false, chart.PNG); !errors.Is(err, results.ErrOccupied) {
		t.Errorf("without Replace: %v", err)
	}
	if err := again(true, chart.PDF); !errors.Is(err, results.ErrOccupied) {
		t.Errorf("over a file of the user's: %v", err)
	}
	if err := again(true, chart.PNG); err != nil {
		t.Fatal(err)
	}
	if stale := must(filepath.Glob(filepath.Join(dir, "*.svg"))); len(stale) > 0 {
		t.Errorf("the earlier figures %v remain", stale)
	}
	for _, path := range mine {
		if text, _ := os.ReadFile(path); string(text) != "mine" {
			t.Errorf("%s was lost", path)
		}
	}
}

func TestReplaceRefusesAFolderOfOtherFiles(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, claimsFile), "mine")
	if _, err := only(11, "").Run(t.Context(), dir, Options{Replace: true}); !errors.Is(err, results.ErrOccupied) {
		t.Errorf("got %v, want ErrOccupied", err)
	}
}

func TestAnInterruptedRunLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	parent := t.TempDir()
	_, err := must(Load("")).Run(ctx, filepath.Join(parent, "out"), Options{Progress: func(float64) { cancel() }})
	if left := must(os.ReadDir(parent)); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and %v is left", err, left)
	}
}
