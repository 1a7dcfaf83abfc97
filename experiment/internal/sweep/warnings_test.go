package sweep_test

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/experiment/internal/sweep"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// warningsOfResumedSweep replaces the stored remarks of the six runs of a sweep, resumes it, and returns its warnings
// without their example runs. Unless withKinds is set, the runs are stored as version 1.1.0 stored them.
func warningsOfResumedSweep(t *testing.T, withKinds bool, remarks func(run int, list *remark.List)) []string {
	t.Helper()
	first := sweepText(t, sweepOfLoss)
	for i, r := range first.Runs {
		summary, err := results.ReadSummary(filepath.Join(first.Dir, r.Folder))
		if err != nil {
			t.Fatal(err)
		}
		var list remark.List
		remarks(i, &list)
		summary.Warnings, summary.Notes = list.Texts()
		if summary.Remarks = nil; withKinds {
			summary.Remarks = list
		}
		text, err := json.Marshal(summary)
		if err != nil {
			t.Fatal(err)
		}
		putFile(t, string(text), first.Dir, r.Folder, "summary.json")
	}
	noRuns := func(context.Context, *scenarios.Scenario, string) (*results.Summary, error) {
		t.Error("a stored run was done again")
		return nil, context.Canceled
	}
	resumed, err := sweep.Run(t.Context(), parse(t, sweepOfLoss), first.Dir, noRuns, sweep.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, w := range resumed.Warnings {
		resumed.Warnings[i] = regexp.MustCompile(`, such as .*?\)`).ReplaceAllString(w, "")
	}
	return resumed.Warnings
}

func TestStoredWarningsAreGroupedByKindWhateverTheirText(t *testing.T) {
	got := warningsOfResumedSweep(t, true, func(run int, list *remark.List) {
		list.Warn("stalled", "wording %c", 'A'+run)
		list.Warn("stalled", "a second time in one run")
		list.Warn(remark.NoEffect.About("a"), "no run reads a")
		list.Note("step", "a note")
		if run > 1 {
			list.Warn(remark.NoEffect.About("b"), "some runs read b")
			list.Warn("diverged", "has no effect")
		}
	})
	want := []string{"in 6 of 6 runs: wording A", "in 6 of 6 runs: no run reads a", "in 4 of 6 runs: has no effect"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWarningsStoredWithoutKindsAreGroupedByTheirTextWithoutNumbers(t *testing.T) {
	got := warningsOfResumedSweep(t, false, func(run int, list *remark.List) {
		list.Warn("", "node %d is %s", run, []string{"slow", "dead"}[run/3])
	})
	if diff := cmp.Diff([]string{"in 3 of 6 runs: node 0 is slow", "in 3 of 6 runs: node 3 is dead"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestAKeyThatNoAlgorithmOfASweepReadsIsReported(t *testing.T) {
	for other, want := range map[string]bool{"diging": true, "admm": false} {
		s := parse(t, sweepBase, "algorithm.penalty=1", fmt.Sprintf(`sweep.vary.algorithm.name=["extra", %q]`, other))
		warnings, err := experiment.CheckSweep(t.Context(), s)
		if err != nil || mentions(warnings, "algorithm.penalty") != want {
			t.Errorf("extra and %s: the warnings are %q, and the error is %v", other, warnings, err)
		}
	}
}
