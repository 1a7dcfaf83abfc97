package experiment_test

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
)

// smoothRing has a tolerance, and no limit.
const smoothRing = `graph = { nodes = 5, kind = "ring" }
problem = { dim = 2, anchor = { kind = "normal", sigma = 3 }, function = [{ kind = "random_quadratic" }] }
stop.tolerance = 1e-6`

func TestAStalledRunIsEnded(t *testing.T) {
	for name, overrides := range map[string][]string{
		"at a wrong point": {"algorithm.protocol=naive"},
		"there, by subgradient": {
			"algorithm.protocol=naive", "problem.function.0.access=subgradient", "network.coordinate_loss=0.2",
		},
		"at the rounding floor": {"algorithm.name=extra", "stop.tolerance=1e-20"},
		"at the floor of cuts": {
			"problem.function.0.access=subgradient", "algorithm.mode=scheduled", "stop.tolerance=1e-14",
		},
		"with a stranded courier": {"algorithm.protocol=courier", deadLink},
	} {
		t.Run(name, func(t *testing.T) {
			run := runText(t, smoothRing, overrides...)
			wantStatus(t, run, results.Limit)
			wantWarning(t, run, "the run stalled")
			if run.Summary.Rounds > 20_000 {
				t.Error(run.Summary.Outcome)
			}
		})
	}
}

func TestARunIsEndedAtItsFloorOrOnceItDrifts(t *testing.T) {
	for _, method := range []string{
		"protocol=rendezvous", "protocol=courier", "protocol=push", "name=admm", "name=extra", "name=sonata",
	} {
		for _, change := range []string{"network.noise=1e-3", "network.quantize.step=1e-3"} {
			run := runText(t, smoothRing, "algorithm."+method, change)
			wantWarning(t, run, "reached a floor or begun to drift")
			if s := run.Summary; s.Rounds > 5000 || s.Final["error"] > 0.1 {
				t.Errorf("%s with %s: %s", method, change, s.Outcome)
			}
		}
	}
}

func TestNoiseEndsNoRunThatIsFarAboveItsFloor(t *testing.T) {
	for name, overrides := range map[string][]string{
		"a slow fall": {"algorithm.name=admm", "algorithm.penalty=300"},
		"an outage":   {"algorithm.protocol=courier", "network.outage=[{edges=[[0,1]],from=5,to=20000}]"},
		"two outages": {
			"algorithm.protocol=courier",
			"network.outage=[{edges=[[0,1]],from=5,to=2000},{edges=[[0,1]],from=2060,to=30000}]",
		},
	} {
		if s := runText(t, smoothRing, append(overrides, "network.noise=1e-5")...).Summary; s.Final["error"] > 2e-4 {
			t.Errorf("%s: %s", name, s.Outcome)
		}
	}
}

func TestAStallEndsTheSameRunWhateverIsRecorded(t *testing.T) {
	first := runText(t, smoothRing, "algorithm.protocol=naive")
	for name, again := range map[string]*results.Run{
		"by round":        runText(t, smoothRing, "algorithm.protocol=naive", "record.every=round"),
		"without rows":    runText(t, smoothRing, "algorithm.protocol=naive", "record.every=1e6"),
		"from its folder": runText(t, contents(t, first.Dir, "scenario.toml")),
	} {
		if again.Summary.Fingerprint != first.Summary.Fingerprint {
			t.Errorf("%s: %s It first read: %s", name, again.Summary.Outcome, first.Summary.Outcome)
		}
	}
	for _, limit := range []string{"stop.rounds=%d", "stop.time=%d0", "stop.node_steps=%d00"} {
		limit = fmt.Sprintf(limit, 2*first.Summary.Rounds)
		key, _, _ := strings.Cut(limit, "=")
		if s := runText(t, smoothRing, "algorithm.protocol=naive", limit).Summary; !strings.Contains(s.Outcome, key) {
			t.Errorf("with %s: %s", limit, s.Outcome)
		}
	}
}

func TestARunThatWillConvergeIsNoStall(t *testing.T) {
	const (
		courier, admm = "algorithm.protocol=courier", "algorithm.name=admm"
		outage        = "network.outage=[{edges=[[0,1]],from=5,to=60000}]"
		slowLink      = "network.override=[{edges=[[0,1]],latency=2500}]"
		// Both nodes stay at their corners, 1e-3 apart, while node 0's dual unwinds.
		plateau = `problem={anchor=[[3],[-9]],function=[{nodes=[0],kind='l1',weight=20,center=1e-3},` +
			`{nodes=[1],kind='l1',weight=30}]}`
		pair = "graph={kind='path',nodes=2}"
	)
	for name, overrides := range map[string][]string{
		"a slow ring":            {"graph.nodes=60", "problem.function=[]", "algorithm.mode=scheduled"},
		"a tiny step":            {"algorithm.name=extra", "algorithm.step=1e-3"},
		"a courier in an outage": {courier, outage},
		"admm in an outage":      {admm, outage},
		"a slow link":            {admm, slowLink, "stop.tolerance=1e-3"},
		"a late retirement":      {courier, deadLink, "algorithm.retire_after=60000"},
		"a straggler":            {"compute.override=[{nodes=[2],delay=100}]"},
		"a pause":                {courier, "compute.pause=[{nodes=[2],from=5,to=5000}]"},
		"a plateau":              {pair, plateau},
		"one that looks agreed": {
			pair, plateau, "algorithm={mode='scheduled',schedule=[{nodes=[0,1]},{edges=[[0,1]]}]}",
			"record.every=round",
		},
		"a plateau of admm": {pair, plateau, admm},
	} {
		t.Run(name, func(t *testing.T) {
			run := runText(t, smoothRing, overrides...)
			wantStatus(t, run, results.Converged)
			t.Log(run.Summary.Outcome)
			wantStatus(t, runText(t, smoothRing, append(overrides, "network.quantize.step=1e-10")...),
				results.Converged)
		})
	}
}

func TestASlowFallWithinRoundingIsNoStall(t *testing.T) {
	// A step moves x by less than 1e-12 of its size long before it has arrived.
	run := runText(t, `graph = { nodes = 1, kind = "path" }
		problem = { anchor = 1, function = [{ kind = "quadratic", matrix = [[1e-12]] }] }
		algorithm = { name = "diging", step = 1e-3 }
		stop.tolerance = 2e-13`)
	wantStatus(t, run, results.Converged)
}

func TestARunThatGetsNowhereSaysSo(t *testing.T) {
	for warning, overrides := range map[string][]string{
		"no node took a step":         {"algorithm.name=diging", "network.loss=0.9999", "stop={time=200}"},
		"before its first round":      {"stop={time=2.5}"},
		"did not fall steadily":       {"algorithm.protocol=naive", "stop.time=2000"},
		"starts within its tolerance": {"stop.tolerance=100"},
	} {
		wantWarning(t, runText(t, smoothRing, overrides...), warning)
	}
	if w := runText(t, smoothRing).Summary.Warnings; len(w) > 0 {
		t.Errorf("a sound run is warned: %q", w)
	}
}

func TestTheRateForetellsTheTimeToTheTolerance(t *testing.T) {
	slow := []string{"graph.nodes=30", "problem.function=[]", "network.loss=0.2", "stop.tolerance=1e-9"}
	whole := runText(t, smoothRing, slow...).Summary.Time
	notes := runText(t, smoothRing, append(slow, fmt.Sprint("stop.time=", whole/3))...).Summary.Notes
	match := regexp.MustCompile(`at about time (\d+)`).FindStringSubmatch(strings.Join(notes, " "))
	if match == nil || mentions(notes, "slowing") {
		t.Fatalf("the notes are %q", notes)
	}
	if foretold, _ := strconv.ParseFloat(match[1], 64); math.Abs(foretold/whole-1) > 0.1 {
		t.Errorf("the time %v is foretold, and the run takes %v", foretold, whole)
	}
	sublinear := simulate(t, parse(t, smoothRing, "algorithm.name=subgradient", "stop.rounds=2000"),
		experiment.Options{})
	if !mentions(sublinear.Summary.Notes, "has been slowing") {
		t.Errorf("the notes are %q", sublinear.Summary.Notes)
	}
}

func TestAToleranceOnAnEmptyColumnDoesNotProlongARun(t *testing.T) {
	const unbounded = "problem={lambda=0,function=[{kind='max_affine',linear=[[1]]}]}"
	s := runText(t, smoothRing, unbounded).Summary
	if s.Rounds < 1000 || s.Rounds > 1100 || !strings.Contains(s.Outcome, "no minimiser") {
		t.Error(s.Outcome)
	}
	if s := runText(t, smoothRing, unbounded, "stop.rounds=1500").Summary; s.Rounds != 1500 {
		t.Errorf("with a limit of its own: %s", s.Outcome)
	}
}
