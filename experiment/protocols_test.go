package experiment_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/dyksim/dyksim/results"
)

const ring = `graph = { nodes = 6, kind = "ring" }
	problem = { dim = 3, anchor = { kind = "normal", sigma = 3 }, function = [
		{ nodes = [0, 1], kind = "random_quadratic", access = "subgradient" },
		{ nodes = [2, 3], kind = "random_quadratic" },
		{ nodes = [4], kind = "halfspace", normal = [1, 1, 1], offset = -2 }] }
	stop = { tolerance = 1e-6, time = 2e5 }
`

func TestRendezvousStarvesNoLinkWhenAllDelaysAreEqual(t *testing.T) {
	for _, kind := range []string{"path", "ring", "star", "complete", "grid", "tree", "scale_free"} {
		for _, delay := range []string{"1", "0"} {
			run := runText(t, "graph.nodes = 12\nstop.rounds = 300", "graph.kind="+kind, "compute.delay="+delay,
				"network.latency="+delay)
			if run.Summary.Rounds != 300 {
				t.Errorf("%s, delay %s: %s", kind, delay, run.Summary.Outcome)
			}
			for _, l := range run.Links {
				if l.Messages < 60 {
					t.Errorf("%s, delay %s: link %d–%d carried %d messages in 300 rounds", kind, delay, l.A, l.B,
						l.Messages)
				}
			}
		}
	}
}

func TestAveragingOnAStarTakesTimeInProportionToItsSize(t *testing.T) {
	const text = "graph.kind = 'star'\nproblem.anchor = { kind = 'normal' }\nstop.tolerance = 1e-6"
	small, large := runText(t, text, "graph.nodes=32").Summary.Time, runText(t, text, "graph.nodes=128").Summary.Time
	if large > 6*small {
		t.Errorf("32 nodes take %v, and 128 take %v", small, large)
	}
}

func TestASlowNeighbourOrDeadLinkHoldsNobodyForLong(t *testing.T) {
	const text = `graph = { nodes = 5, kind = 'path' }
		compute.delay = { kind = 'exponential', mean = 1 }
		stop.time = 1e4`
	useful := func(run *results.Run) float64 { return float64(run.Links[1].Messages) } // between nodes 1 and 2
	unhindered := useful(runText(t, text))
	for _, fault := range []string{
		"compute.override=[{nodes=[0],delay=1000}]", "network.outage=[{edges=[[0,1]],from=0,to=inf}]",
	} {
		if got := useful(runText(t, text, fault)); got < unhindered {
			t.Errorf("with %s the next link carried %v messages, and %v without", fault, got, unhindered)
		}
	}
}

var courierProtocols = []string{"algorithm.protocol=courier", "algorithm.protocol=express"}

func TestCouriersReachTheOptimumUnderEveryKindOfFault(t *testing.T) {
	const faults = ring + `algorithm.cuts = 3
		compute = { delay = { kind = "pareto", min = 0.2, shape = 1.5 }, failures = { up = 100, down = 10 } }
		[network]
		latency = { kind = "lognormal", median = 1, sigma = 1.5 }
		loss = 0.3
		coordinate_loss = 0.3
		duplication = 0.3
		bandwidth = 2
		coordinates_per_message = 2
		burst = { enter = 0.05, leave = 0.3 }
		failures = { up = { kind = "exponential", mean = 50 }, down = { kind = "exponential", mean = 20 } }`
	for _, protocol := range courierProtocols {
		run := runText(t, faults, protocol)
		wantStatus(t, run, results.Converged)
		wantFailed(t, run)
	}
}

const deadLink = "network.outage=[{edges=[[0,1]],from=20,to=inf}]"

func TestAStrandedCourierBiasesTheRunAndIsWarnedOf(t *testing.T) {
	run := runText(t, ring, "algorithm.protocol=courier", deadLink, "stop.time=1e4")
	wantStatus(t, run, results.Limit)
	wantWarning(t, run, "stranded on a dead or silent link ([0, 1])")
}

func TestAStragglerIsNotTakenForASilentLink(t *testing.T) {
	run := runText(t, ring, "algorithm.protocol=courier", "compute.override=[{nodes=[0],delay=1000}]", "stop.time=2900")
	if mentions(run.Summary.Warnings, "stranded") {
		t.Errorf("no link is faulty, but the warnings are %q", run.Summary.Warnings)
	}
}

func TestRetiringLinksRestoresTheOptimum(t *testing.T) {
	for name, c := range map[string]struct {
		fault   string
		givenUp int
	}{
		"a link dies for good":                     {deadLink, 2},
		"a partition heals after its links retire": {"network.partition=[{groups=[[0,1,2]],from=20,to=400}]", 4},
		"a node is paused for long":                {"compute.pause=[{nodes=[3],from=20,to=400}]", 4},
	} {
		for _, protocol := range courierProtocols {
			t.Run(name+", "+protocol, func(t *testing.T) {
				run := runText(t, ring, protocol, "algorithm.retire_after=60", "network.loss=0.1", c.fault)
				wantStatus(t, run, results.Converged)
				wantFailed(t, run)
				if len(run.Summary.Warnings) > 0 ||
					!mentions(run.Summary.Notes, fmt.Sprintf("too long: %d,", c.givenUp)) {
					t.Errorf("warnings %q, notes %q", run.Summary.Warnings, run.Summary.Notes)
				}
			})
		}
	}
}

func TestPassingSilencesDoNotSetARunBackForEver(t *testing.T) {
	run := runText(t, ring, "algorithm.protocol=courier", "algorithm.retire_after=5", "network.loss=0.4", deadLink,
		"network.failures={up={kind='exponential',mean=60},down={kind='exponential',mean=20}}")
	wantStatus(t, run, results.Converged)
}

func TestALinkThatOnlyOneEndGaveUpRejoins(t *testing.T) {
	// Node 2 checks its links only every 50 units. At time 100 the silence is still too short for it to retire the
	// link, and by 150 it has heard from node 1, which retired the link near 125.
	overrides := []string{"algorithm.protocol=courier", "algorithm.retire_after=60",
		"compute.override=[{nodes=[2],delay=50}]", "network.outage=[{edges=[[1,2]],from=60,to=130}]"}
	midway := runText(t, ring, append(overrides, "stop.time=140")...)
	if !mentions(midway.Summary.Notes, "too long: 1,") {
		t.Fatalf("the fault is not one-sided: %q", midway.Summary.Notes)
	}
	run := runText(t, ring, overrides...)
	wantStatus(t, run, results.Converged)
	wantFailed(t, run)
}

func TestNaiveAgreesOnAWrongPointAndTheSummarySaysWhy(t *testing.T) {
	run := runText(t, `graph = { nodes = 3, kind = 'path' }
		problem.anchor = [[0], [0], [9]]
		algorithm.protocol = 'naive'
		stop.time = 200`)
	final := run.Summary.Final
	if final["consensus"] > 1e-9 || final["error"] < 0.1 {
		t.Fatalf("final values %v", final)
	}
	// With f = 0 the drift is the three nodes' common error.
	wantWarning(t, run, fmt.Sprintf("conservation broke: the sum is off by %.3g", 3*final["error"]))
}

func TestGeneratedSchedulesMeetTheHypothesesAndConverge(t *testing.T) {
	for _, generator := range []string{"edge_by_edge", "matchings", "spanning_tree", "blocks"} {
		for _, kind := range []string{"ring", "star", "complete"} {
			t.Run(generator+" on "+kind, func(t *testing.T) {
				run := runText(t, ring, "algorithm.mode=scheduled", "algorithm.schedule="+generator, "graph.kind="+kind)
				wantStatus(t, run, results.Converged)
				for _, c := range run.Summary.Checks {
					if c.Verdict != "held" && (generator != "blocks" || c.Name != "proposition_3_20") {
						t.Errorf("%+v", c)
					}
				}
				want := fmt.Sprintf("it holds in each of the %d rounds", run.Summary.Rounds)
				if run.Summary.Checks[0].Detail != want {
					t.Errorf("connectivity: %s", run.Summary.Checks[0].Detail)
				}
			})
		}
	}
}

func TestASetIsAsLongAsItsSlowestMember(t *testing.T) {
	run := runText(t, `graph = { nodes = 3, kind = "path" }
		algorithm = { mode = "scheduled", schedule = [{ nodes = [0, 1] }, { nodes = [2], edges = [[0, 1], [1, 2]] }] }
		compute.override = [{ nodes = [1], delay = 7 }]
		network.override = [{ edges = [[1, 2]], latency = 4 }]
		stop.rounds = 3`)
	if run.Summary.Time != 3*(7+4) {
		t.Errorf("three rounds took %v, want 33", run.Summary.Time)
	}
}

func TestOneSetOfEverythingSolvesTheProblemInOneStep(t *testing.T) {
	run := runText(t, `graph = { nodes = 4, kind = "ring" }
		problem = { dim = 3, anchor = { kind = "normal", sigma = 3 }, function = [
			{ nodes = [0, 1], kind = "random_quadratic" }, { nodes = [1, 2], kind = "l1", weight = 0.7 },
			{ nodes = [3], kind = "ball", radius = 0.4 }, { nodes = [2], kind = "l2", map = [[1, 2, 0], [0, 1, -1]] }] }
		algorithm = { mode = "scheduled", schedule = [
			{ nodes = [0, 1, 2, 3], edges = [[0, 1], [1, 2], [2, 3], [3, 0]] }] }
		stop.rounds = 1`)
	wantEstimates(t, run, run.Summary.Optimum.X, 1e-10)
}

func TestCompositionSolvesTheRegularisedProblem(t *testing.T) {
	// |2x| + ½(2x)² + 2·½(x − 7)² has its minimum at x = 2, with the value 37.
	const text = `graph = { nodes = 2, kind = "path" }
		problem = { anchor = [7], function = [{ nodes = [0], kind = "l1", map = [[2]] }] }
		stop.rounds = 500`
	for _, variant := range []string{
		"algorithm.protocol=rendezvous", "algorithm.protocol=courier", "problem.function.0.access=subgradient",
	} {
		run := runText(t, text, variant)
		wantEstimates(t, run, []float64{2}, 1e-7)
		wantFailed(t, run)
		if f := run.Summary.Final["F"]; math.Abs(f-37) > 1e-10 {
			t.Errorf("%s: F ends at %v, want 37", variant, f)
		}
	}
}

func TestSeveralTermsOnANodeSolveALasso(t *testing.T) {
	// With orthonormal rows the answer is a soft threshold: (y − 1)/3 for y = 7, and 0 for y = 0.5.
	const text = `graph = { nodes = 2, kind = "path" }
		problem.function = [{ kind = "least_squares", data = "testdata/identity.csv" }, { kind = "l1", weight = 0.5 }]
		stop.rounds = 500`
	for _, access := range []string{"prox", "subgradient"} {
		run := runText(t, text, "problem.function.0.access="+access)
		wantEstimates(t, run, []float64{2, 0}, 1e-7)
		wantFailed(t, run)
	}
}

func TestANetworkLargeEnoughToBePrefetchedPassesItsChecks(t *testing.T) {
	const text = `graph = { nodes = 20000, kind = "small_world" }
		problem = { dim = 2, anchor = { kind = "normal" }, function = [{ kind = "l1", nodes = [0, 19999] }] }
		stop.rounds = 1`
	for _, variant := range []string{
		"algorithm.protocol=rendezvous", "algorithm.protocol=courier", "algorithm.mode=scheduled",
	} {
		wantFailed(t, runText(t, text, variant))
	}
}
