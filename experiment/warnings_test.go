package experiment_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
)

func TestAResultThatMayMisleadIsWarnedOf(t *testing.T) {
	for warning, overrides := range map[string][]string{
		"none of their values": {
			"algorithm.protocol=courier", "algorithm.retire_after=10",
			"network.override=[{edges=[[0,1]],coordinate_loss=1}]",
		},
		"admm does not converge": {"algorithm.name=admm", "problem.function=[]", deadLink},
		"rounding makes F":       {"problem.anchor.mean=1e9", "problem.function=[]"},
		"is infeasible":          {"problem.function=[{nodes=[0],kind='box',upper=1},{nodes=[1],kind='box',lower=2}]"},
	} {
		wantWarning(t, runText(t, ring, append(overrides, "stop={time=3000}")...), warning)
	}
}

func TestAnEmptyGapIsNotSaidToBeRough(t *testing.T) {
	run := runText(t, ring, "problem.anchor.mean=1e9", "problem.function=[]", "algorithm.proximal=1", "stop={time=300}")
	if _, hasGap := run.Summary.Final["gap"]; hasGap || mentions(run.Summary.Warnings, "rounding makes F") {
		t.Errorf("the run ends with %v, and has the warnings %q", run.Summary.Final, run.Summary.Warnings)
	}
}

func TestSoundRunsFailNoCheck(t *testing.T) {
	for name, text := range map[string]string{
		"arrival in the middle of a round": `graph = { kind = "path", nodes = 2 }
			problem.anchor = [[0, 0], [2, 2]]
			algorithm.mode = "scheduled"
			network.coordinates_per_message = 1
			stop.tolerance = 1e-6`,
		"an end within the first round": "graph = { kind = 'ring', nodes = 6 }\nstop.time = 2.5",
		"a first cut far away": `graph = { kind = "path", nodes = 3 }
			problem = { dim = 3, anchor = { kind = "normal" }, function = [
				{ kind = "l2", weight = 1e4, center = 0.1, access = "subgradient", nodes = [0] }] }`,
	} {
		t.Run(name, func(t *testing.T) { wantFailed(t, runText(t, text)) })
	}
}

func TestNeighboursWithoutDelaysDoNotHoldTheClock(t *testing.T) {
	run := runText(t, ring, "network.latency=0", "compute.override=[{nodes=[0,1],delay=0}]",
		"stop={time=100,rounds=1e5}")
	if run.Summary.Time != 100 || run.Summary.NodeSteps > 1e4 {
		t.Errorf("%s It took %d steps.", run.Summary.Outcome, run.Summary.NodeSteps)
	}
}

func TestASweepDoesADamagedRunAgain(t *testing.T) {
	s, dir := parse(t, ring, "sweep.replicates=2"), t.TempDir()
	first, err := experiment.Sweep(t.Context(), s, dir, experiment.SweepOptions{})
	if err != nil {
		t.Fatal(err)
	}
	folder := filepath.Join(dir, first.Runs[0].Folder)
	if err := os.Truncate(filepath.Join(folder, "metrics.csv"), 1000); err != nil {
		t.Fatal(err)
	}
	if _, err = experiment.Sweep(t.Context(), s, dir, experiment.SweepOptions{}); err == nil {
		_, err = results.Read(folder)
	}
	if err != nil {
		t.Error(err)
	}
}
