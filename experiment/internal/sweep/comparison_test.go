package sweep_test

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
)

func TestASweepWarnsOfBehaviourThatDiffersUnasked(t *testing.T) {
	const (
		resend, proximal, size = "algorithm.resend differs", "algorithm.proximal differs", "message throttles"
		byLoss, byLambda       = "sweep.vary.network.loss=[0, 1e-12]", "sweep.vary.problem.lambda=[0, 1e-9]"
		byMethod, capped       = `sweep.vary.algorithm.name=["extra", "admm"]`, "network.coordinates_per_message=1"
	)
	for _, c := range []struct {
		want     string
		settings []string
	}{
		{resend, []string{byLoss, "algorithm.name=extra"}},
		{resend, []string{byLoss, byMethod}},
		{"", []string{byLoss, byMethod, "algorithm.resend=true"}},
		{"", []string{byLoss, "algorithm.name=admm"}},
		{"", []string{"algorithm.name=extra", "sweep.vary.algorithm.resend=[true, false]"}},
		{"", []string{capped, "network.bandwidth=0.1", `sweep.vary.algorithm=[{name="extra"}, {protocol="express"}]`}},
		{size, []string{
			capped, "network.bandwidth=0.1", `sweep.vary.algorithm=[{name="extra"}, {protocol="express", bits=4}]`,
		}},
		{proximal, []string{byLambda}},
		{"", []string{byLambda, "algorithm.proximal=suggested"}},
		{size, []string{byMethod, capped}},
		{size, []string{byMethod, capped, "network.bandwidth=1"}},
		{"", []string{byMethod, capped, "network.bandwidth=0.1"}},
		{"", []string{byMethod, "network.coordinates_per_message=2"}},
		{size, []string{`sweep.vary.algorithm.name=["extra", "sonata"]`, "network.coordinates_per_message=2"}},
		{"", []string{`sweep.vary.algorithm.name=["dykstra", "admm"]`, capped}},
	} {
		warnings := sweepText(t, sweepBase, append(c.settings, "stop.time=5", "algorithm.step=0.01")...).Warnings
		for _, phrase := range []string{resend, proximal, size} {
			if mentions(warnings, phrase) != (phrase == c.want) {
				t.Errorf("%v: want %q, but the warnings are %q", c.settings, c.want, warnings)
			}
		}
	}
}

func TestTheAdviceOnShortMessagesSlowsBothKindsOfMethodAlike(t *testing.T) {
	valuesPerTime := func(settings ...string) (ratio float64) {
		s := sweepText(t, sweepBase, append(settings, `sweep.vary.algorithm.name=["extra", "admm"]`, "problem.dim=20",
			`compute.delay={kind="exponential", mean=1}`, "network.coordinates_per_message=1", "stop={time=3000}")...)
		return s.Runs[0].Final["values_sent"] / s.Runs[1].Final["values_sent"]
	}
	if ratio := valuesPerTime(); ratio < 3 {
		t.Errorf("under the cap alone, extra sends only %.2f times as much as admm", ratio)
	}
	if ratio := valuesPerTime("network.bandwidth=0.1"); ratio < 0.85 || ratio > 1.15 {
		t.Errorf("with the advised bandwidth, extra sends %.2f times as much as admm", ratio)
	}
}

func TestASweepShowsEachKindOfNoteOnceWithItsCells(t *testing.T) {
	s := parse(t, sweepBase, "sweep.replicates=2", "network.latency=1", "sweep.vary.network.latency=[1, 0.5]",
		`sweep.vary.algorithm.name=["extra", "admm"]`)
	first, _ := runSweep(t, s, t.TempDir(), experiment.SweepOptions{})
	texts := first.NoteTexts()
	ties := "in 2 of 8 runs (network.latency = 1 and algorithm.name = admm)"
	if len(texts) != 2 || !strings.HasPrefix(texts[0], "in 8 of 8 runs (every cell), such as runs/") ||
		!strings.HasPrefix(texts[1], ties) || !slices.Equal(first.Notes[1].Cells, []int{1}) {
		t.Fatalf("the notes are %q", texts)
	}
	resumed, ran := runSweep(t, s, first.Dir, experiment.SweepOptions{})
	stored, err := results.ReadSweep(first.Dir)
	if err != nil || ran > 0 {
		t.Fatalf("%d runs were done again, and the error is %v", ran, err)
	}
	if diff := cmp.Diff(first.Notes, resumed.Notes) + cmp.Diff(first.Notes, stored.Notes); diff != "" {
		t.Error(diff)
	}

	// Versions before 1.2.0 stored no notes in sweep.json, and no kinds in summary.json.
	stored.Notes = nil
	for _, r := range stored.Runs {
		summary, err := results.ReadSummary(filepath.Join(stored.Dir, r.Folder))
		if err != nil {
			t.Fatal(err)
		}
		summary.Remarks = nil
		text, _ := json.Marshal(summary)
		putFile(t, string(text), stored.Dir, r.Folder, "summary.json")
	}
	resumed, _ = runSweep(t, s, first.Dir, experiment.SweepOptions{})
	if !mentions(stored.NoteTexts(), ties) || !mentions(resumed.NoteTexts(), ties) {
		t.Errorf("an old folder gives %q, and resumed %q", stored.NoteTexts(), resumed.NoteTexts())
	}
}
