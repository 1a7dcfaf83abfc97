package sweep_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
)

// Under noise the tolerance is out of reach, so the run ends at the time 3000 unless it may end at a stall.
const noisyRing = `graph = { kind = "ring", nodes = 3 }
problem = { dim = 1, function = [{ kind = "random_quadratic" }] }
network.noise = 1e-3
stop = { time = 3000, tolerance = 1e-9 }
sweep.replicates = 1
`

// sweepIn does a sweep in dir, and also returns the number of runs and trials that the folder lacked.
func sweepIn(t *testing.T, dir, text string, overrides ...string) (s *results.Sweep, missing int) {
	t.Helper()
	s, err := experiment.Sweep(t.Context(), parse(t, text, overrides...), dir, experiment.SweepOptions{
		Progress: func(done, _ int) { missing += min(done, 1) },
	})
	if err != nil {
		t.Fatal(err)
	}
	return s, missing
}

func TestRunsThatDifferOnlyInStallShareAFolderWithoutBeingConfused(t *testing.T) {
	for _, order := range [][]bool{{true, false}, {false, true}} {
		dir := t.TempDir()
		for i, stall := range slices.Concat(order, order) {
			s, missing := sweepIn(t, dir, noisyRing, map[bool][]string{true: {"stop.stall=true"}}[stall]...)
			if end := s.Runs[0].Final["time"]; (end < 3000) != stall || (missing == 0) != (i >= 2) {
				t.Errorf("sweep %d of %v ends at %g, and did %d runs", i, order, end, missing)
			}
			// Version 1.1.0 stored either run under this name.
			if i == 0 && s.Runs[0].Folder != "runs/4bd847a55d919e65780b" {
				t.Errorf("the first run is stored as %s", s.Runs[0].Folder)
			}
		}
	}
}

func TestCellsThatDifferOnlyInStallHaveTheirOwnRuns(t *testing.T) {
	const vary = "sweep.vary.stop=[{time=3000, tolerance=1e-9, stall=true}, {time=3000, tolerance=1e-9}]"
	dir := t.TempDir()
	for _, want := range []int{2, 0} {
		s, missing := sweepIn(t, dir, noisyRing, vary)
		if s.Runs[0].Final["time"] >= 3000 || s.Runs[1].Final["time"] != 3000 || missing != want {
			t.Errorf("%d runs were done, want %d, and they are %+v", missing, want, s.Runs)
		}
	}
}

func TestTrialsThatDifferOnlyInStallAreNotConfused(t *testing.T) {
	const text = sweepBase + "algorithm = { name = 'extra', step = { tune = [0.1, 0.3] } }\nstop.time = 400\n" +
		"sweep.tune.replicates = 1"
	dir := t.TempDir()
	_, first := sweepIn(t, dir, text, "stop.stall=true")
	_, second := sweepIn(t, dir, text)
	_, again := sweepIn(t, dir, text, "stop.stall=true")
	if trials, _ := os.ReadDir(filepath.Join(dir, "trials")); second != first || again != 0 || len(trials) < 10 {
		t.Errorf("the sweeps did %d, %d and %d runs, of which %d were trials", first, second, again, len(trials))
	}
}
