package explain

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/scenarios"
)

func load(t *testing.T, text string, overrides ...string) (*scenarios.Scenario, *scenarios.Setup) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "ping.csv"), []byte("0,2,4\n6,0,8\n10,12,0\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	s, err := scenarios.Parse("test.toml", []byte("problem.dim = 1\nstop.tolerance = 1e-6\n"+text), dir, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	setup, err := s.Build()
	if err != nil {
		t.Fatal(err)
	}
	return s, setup
}

// settings is what a world does to each node and link, however its Config spells that.
type settings struct {
	Delays       []events.Delay
	Links        []events.Link
	Propagation  [][2]engine.Time
	NodeFailures *events.Failures
	Down, Paused []int
}

func settingsOf(setup *scenarios.Setup) settings {
	w := setup.World
	s := settings{Delays: slices.Repeat([]events.Delay{w.Compute}, setup.Graph.Nodes()), NodeFailures: w.NodeFailures,
		Links: slices.Repeat([]events.Link{w.Link}, len(setup.Graph.Edges())), Propagation: slices.Clone(w.Propagation)}
	for _, o := range w.ComputeOverrides {
		for _, node := range o.Nodes {
			s.Delays[node] = o.Delay
		}
	}
	for _, o := range w.LinkOverrides {
		for _, edge := range o.Edges {
			s.Links[edge] = o.Link
		}
	}
	for _, o := range w.Outages {
		s.Down = append(s.Down, o.Edges...)
	}
	for _, p := range w.Pauses {
		s.Paused = append(s.Paused, p.Nodes...)
	}
	return s
}

const faultyTriangle = `
graph = { nodes = 3, edges = [[0, 1], [1, 2], [2, 0]], directed = true }
algorithm.protocol = "push"
[compute]
delay = 2
failures = { up = 50, down = 1 }
override = [{ nodes = [1, 2], delay = 8 }, { nodes = [2], delay = 6 }]
pause = [{ nodes = [0, 1], to = 5 }]
[network]
latency = { kind = "matrix", file = "ping.csv", jitter = 4 }
loss = 0.1
burst = { enter = 0.1, leave = 0.5 }
bandwidth = 10
duplication = 0.2
failures = { up = 40, down = 2 }
override = [{ edges = [[1, 2]], latency = 30, coordinate_loss = 0.3, bandwidth = 1 }]
outage = [{ edges = [[0, 1], [1, 2]], to = 9 }]`

func TestAChangeEqualsEditingTheScenario(t *testing.T) {
	const slow = "network.override.0."
	for _, c := range []struct {
		change Change
		edits  []string
	}{
		{nil, nil},
		{Change{{compute, 2}}, []string{"compute.override.1.delay=3"}},
		{Change{{compute, all}}, []string{"compute.delay=1", "compute.override.0.delay=4", "compute.override.1.delay=3"}},
		{Change{{latency, all}}, []string{"network.latency.scale=0.5", "network.latency.jitter=2", slow + "latency=15"}},
		{Change{{bandwidth, all}}, []string{"network.bandwidth=20", slow + "bandwidth=2"}},
		{Change{{loss, all}}, []string{"network.loss=0", "network.burst=none", slow + "coordinate_loss=0"}},
		{Change{{latency, 1}, {loss, 1}},
			[]string{slow + "latency=15", slow + "loss=0", slow + "burst=none", slow + "coordinate_loss=0"}},
		{Change{{linkFailures, 1}}, []string{slow + "failures=none", "network.outage.edges=[[0, 1]]"}},
		{Change{{nodeFailures, 0}}, []string{"compute.pause.nodes=[1]"}},
		{Change{{linkFailures, all}, {nodeFailures, all}},
			[]string{"network.failures=none", "network.outage=[]", "compute.failures=none", "compute.pause=[]"}},
	} {
		s, changed := load(t, faultyTriangle)
		_, edited := load(t, faultyTriangle, c.edits...)
		before := settingsOf(changed)
		c.change.Apply(changed.Graph, &changed.World)
		unexported := cmp.Exporter(func(reflect.Type) bool { return true })
		if diff := cmp.Diff(settingsOf(edited), settingsOf(changed), unexported); diff != "" {
			t.Errorf("%v:\n%s", c.change, diff)
		}
		if again, _ := s.Build(); !cmp.Equal(before, settingsOf(again), unexported) {
			t.Errorf("%v has changed the scenario itself", c.change)
		}
	}
}

func TestHalvingOneLinkHalvesItsMeasuredLatencyInThatDirectionOnly(t *testing.T) {
	_, setup := load(t, `graph = { nodes = 3, edges = [[0, 1], [1, 0], [1, 2], [2, 0]], directed = true }
algorithm.protocol = "push"
network.latency = { kind = "matrix", file = "ping.csv" }`)
	edge, _ := setup.Graph.Find(1, 0)
	change := Change{{latency, edge}}
	change.Apply(setup.Graph, &setup.World)
	for ends, want := range map[[2]int]float64{{0, 1}: 2, {1, 0}: 3, {1, 2}: 8, {2, 0}: 10} {
		if k, _ := setup.Graph.Find(ends[0], ends[1]); setup.World.Propagation[k][0].Units() != want {
			t.Errorf("the link %v takes %v, want %v", ends, setup.World.Propagation[k][0].Units(), want)
		}
	}
	if line := change.describe(setup.Graph); line.Target != "1-0" || line.Change != "halve the latency of link 1→0" {
		t.Errorf("the change is described as %+v", line)
	}
}

func TestALargeGraphHasFewCandidatesAndTheyIncludeThePlantedOnes(t *testing.T) {
	_, setup := load(t, `graph = { kind = "grid", nodes = 1000, columns = 40 }
compute.override = [{ nodes = [777], delay = { kind = "lognormal", median = 1, sigma = 2.5 } }]
network.override = [{ edges = [[998, 999]], latency = 5 }, { edges = [[0, 1]], loss = 0.5 }]`)
	c := newNetwork(setup.Graph, &setup.World).candidates(100)
	slow, _ := setup.Graph.Find(998, 999)
	lossy, _ := setup.Graph.Find(0, 1)
	planted := Change{{compute, 777}, {latency, slow}, {loss, lossy}}
	if len(c.singles) != maxSingles || len(c.whole) != 3 || !slices.Equal(c.suspects, planted) ||
		!slices.Equal(slices.Concat(c.singles[:3]...), planted) {
		t.Errorf("the candidates are %+v", c)
	}
}

func TestABridgeIsTheFirstCandidateAmongEqualLinks(t *testing.T) {
	_, setup := load(t, `graph = { nodes = 8, edges = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3],
[4, 5], [4, 6], [4, 7], [5, 6], [5, 7], [6, 7], [3, 4]] }`)
	c := newNetwork(setup.Graph, &setup.World).candidates(100)
	node, link := c.singles[0].describe(setup.Graph).Target, c.singles[1].describe(setup.Graph).Target
	if node != "3" && node != "4" || link != "3-4" || c.suspects != nil {
		t.Errorf("the first candidates are %s and %s, and the suspects %v", node, link, c.suspects)
	}
}
