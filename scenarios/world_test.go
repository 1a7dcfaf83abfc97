package scenarios

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

const unit = engine.Unit

func edge(s *Setup, a, b int) int {
	k, _ := s.Graph.Find(a, b)
	return k
}

// travel returns the fixed time from node a to node b.
func travel(s *Setup, a, b int) float64 {
	k := edge(s, a, b)
	if int(s.Graph.Edges()[k].A) == a {
		return s.World.Propagation[k][0].Units()
	}
	return s.World.Propagation[k][1].Units()
}

func TestEveryKeyReachesItsField(t *testing.T) {
	s := setUp(t, everything(t))
	link := events.Link{
		Latency: must(events.Uniform(0, 1)), Loss: 0.1, CoordinateLoss: 0.2, Duplication: 0.3,
		Bandwidth: 4, CoordinatesPerMessage: 2,
		Burst:    &events.Burst{Enter: 0.1, Leave: 0.5, Loss: 1},
		Failures: &events.Failures{Up: must(events.Exponential(90)), Down: must(events.Fixed(10))},
	}
	own := link
	own.Latency, own.Failures = must(events.Fixed(9)), nil
	wantEqual(t, "the world", s.World, events.Config{
		Seed:             engine.Seed{Base: 7, Replicate: 2},
		Compute:          must(events.Empirical([]float64{0.5, 1, 3})),
		ComputeOverrides: []events.ComputeOverride{{Nodes: []int{1}, Delay: must(events.Lognormal(5, 0.5))}},
		NodeFailures:     &events.Failures{Up: must(events.Fixed(100)), Down: must(events.Pareto(1, 2))},
		Pauses:           []events.Pause{{Nodes: []int{2}, From: 10 * unit, To: 20 * unit}},
		Link:             link,
		LinkOverrides:    []events.LinkOverride{{Edges: []int{edge(s, 0, 1)}, Link: own}},
		Propagation:      s.World.Propagation,
		Outages: []events.Outage{
			{Edges: []int{edge(s, 1, 2)}, From: 5 * unit, To: engine.Never},
			{Edges: []int{edge(s, 0, 1), edge(s, 1, 2), edge(s, 3, 0)}, From: unit, To: 2 * unit},
		},
	})
	wantEqual(t, "the time of the overridden link", travel(s, 0, 1), 0)
	wantEqual(t, "half a round trip, scaled", travel(s, 0, 3), 8*3/2)
	wantEqual(t, "the options", s.Algorithm.Dykstra,
		dykstra.Options{Protocol: dykstra.Courier, Cuts: 3, RetireAfter: 101 * unit / 2})
	wantEqual(t, "the limits", s.Stop, Stop{Rounds: 12, Time: 500 * unit, Tolerance: 1e-12})
	wantEqual(t, "the record", s.Record, Record{Every: EveryInterval, Interval: unit / 4, Estimates: true})
	wantEqual(t, "record.estimates", s.Record.Estimates, true)
}

func TestEachAlgorithmTakesItsOwnKeys(t *testing.T) {
	for keys, want := range map[string]Algorithm{
		"name = 'DIGing', step = 0.1":                  {Name: DIGing, Step: 0.1},
		"name = 'extra', step = 'Auto'":                {Name: Extra},
		"name = 'admm', penalty = 2, relaxation = 0.5": {Name: ADMM, Penalty: 2, Relaxation: 0.5},
		"protocol = 'naive'": {
			Name: Dykstra, Dykstra: dykstra.Options{Protocol: dykstra.Naive, Cuts: 1},
		},
		"mode = 'scheduled'": scheduled(dykstra.Schedule{Generator: dykstra.Matchings}),
		"mode = 'scheduled', schedule = 'blocks', block_size = 3": scheduled(dykstra.Schedule{
			Generator: dykstra.Blocks, BlockSize: 3,
		}),
		"mode = 'scheduled', schedule = [{ nodes = [2], edges = [[2, 1], [1, 2]], coords = [1, 0] }]": scheduled(
			dykstra.Schedule{Sets: []dykstra.Set{{Nodes: []int{2}, Edges: []int{1}, Coords: []int{0, 1}}}}),
	} {
		wantEqual(t, keys, setUp(t, ring, "problem.dim=2", "algorithm={"+keys+"}").Algorithm, want)
	}
	bundle := setUp(t, "graph.nodes = 1\nalgorithm.name = 'bundle'\nproblem.function = [{ kind = 'l1' }]")
	wantEqual(t, "access by subgradient under bundle", bundle.Problem.Terms[0][0].BySubgradient, true)
}

func scheduled(s dykstra.Schedule) Algorithm {
	return Algorithm{Name: Dykstra, Dykstra: dykstra.Options{Protocol: dykstra.Scheduled, Cuts: 1, Schedule: s}}
}

func TestAMatrixGivesEachDirectionItsTimeAndFillsTheGaps(t *testing.T) {
	const text = ring + "[network.latency]\nkind = 'matrix'\nfile = 'times.txt'"
	s := setUp(t, text)
	got := []float64{travel(s, 0, 1), travel(s, 1, 0), travel(s, 0, 3), travel(s, 3, 0), travel(s, 2, 1), travel(s, 2, 3)}
	wantEqual(t, "the list of times", got, []float64{2, 4, 8, 10, 6, 6})
	wantLines(t, s.Warnings, "1 link is not known…6, the median", "only one direction for 1 link")
	wantLines(t, s.Notes, "5 rows…4 nodes…first")
	wantEqual(t, "the missing time", travel(setUp(t, text, "network.latency.missing=7"), 3, 2), 7)
}

func TestAMatrixForTheWholeGraphFollowsItsLargestComponent(t *testing.T) {
	s := setUp(t,
		"graph = { file = 'split.txt', largest_component = true }\nnetwork.latency = { kind = 'matrix', file = 'times.txt' }")
	wantEqual(t, "the time between the file's nodes 3 and 4", travel(s, 1, 2), 1)
	wantLines(t, s.Notes[len(s.Notes)-2:], "3 nodes…renumbered from 0", "rows of the largest component")
}

func TestGeographicLatencyIsDistanceOverSpeed(t *testing.T) {
	s := setUp(t, "graph.file = 'map.gml'\nnetwork.latency = { kind = 'geographic', speed = 100 }")
	if quarterOfEquator := 10_010.0; math.Abs(100*travel(s, 0, 1)-quarterOfEquator) > 10 ||
		travel(s, 1, 2) != travel(s, 0, 1) {
		t.Errorf("the times are %v", s.World.Propagation)
	}
	wantLines(t, s.Warnings, "1 link is not known")
}

func TestAGraphCutForGoodGetsATimeLimit(t *testing.T) {
	for override, cut := range map[string]bool{
		"network.loss=1":                                    true,
		"network.burst={enter=0.1, leave=0}":                true,
		"network.partition={nodes=[0], to=inf}":             true,
		"network.partition={nodes=[0], to=5}":               false,
		"network.outage={edges=[[0, 1]], to=inf}":           false,
		"network.override={edges='all', coordinate_loss=1}": true,
	} {
		s := setUp(t, ring, override)
		if (s.Stop.Time == 10_000*unit) != cut || (len(s.Warnings) == 1) != cut {
			t.Errorf("%s: the limits are %+v and the warnings %q", override, s.Stop, s.Warnings)
		}
	}
}
