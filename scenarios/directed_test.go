package scenarios

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/algorithms/baselines"
	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/engine"
)

const oneWay = "graph = { nodes = 3, edges = [[0, 1], [1, 0], [1, 2], [2, 0]], directed = true }\n"

func TestLinksAreNamedSenderFirst(t *testing.T) {
	s := parse(t, oneWay+"network = { latency = { kind = 'matrix', file = 'times.txt', missing = 7 }, "+
		"outage = [{ edges = [[1, 0]], to = inf }], override = [{ edges = [[0, 1]], loss = 0.5 }] }", folder(t, sampleFiles))
	wantRepeatable(t, s)
	setup := build(t, s)
	wantEqual(t, "the outage", setup.World.Outages[0].Edges, []int{1})
	wantEqual(t, "the override", setup.World.LinkOverrides[0].Edges, []int{0})
	const u = engine.Unit
	wantEqual(t, "the times", setup.World.Propagation,
		[][2]engine.Time{{2 * u, 2 * u}, {4 * u, 4 * u}, {6 * u, 6 * u}, {7 * u, 7 * u}})
	wantLines(t, setup.Warnings, "the latency of 1 link is not known")

	_, err := s.With("network.outage=[{ edges = [[2, 1]], to = 1 }]")
	wantErrors(t, err, "no edge from 2 to 1…node 2 sends to 0")
	wantLines(t, setUp(t, oneWay+"network.outage = [{ edges = [[0, 1]], to = inf }]").Warnings, "cut off permanently")
}

func TestADirectedGraphMustBeStronglyConnected(t *testing.T) {
	const tail = "graph = { nodes = 3, edges = [[0, 1], [1, 0], [1, 2]], directed = true }"
	_, err := Parse("test.toml", []byte(tail), "")
	wantErrors(t, err, "not strongly connected…node 0 cannot be reached from node 2")
	wantEqual(t, "the nodes kept", setUp(t, tail, "graph.largest_component=true").Graph.Nodes(), 2)

	dir := folder(t, map[string]string{"path.dot": "digraph { a -> b -> c }"})
	s := parse(t, "graph.file = 'path.dot'", dir)
	wantLines(t, build(t, s).Warnings, "2 one-way edges…graph.directed = true")
	wantEqual(t, "a default is written", strings.Contains(string(s.TOML()), "directed"), false)
	_, err = s.With("graph.directed=true")
	wantErrors(t, err, `node "a" cannot be reached from node "b"`)
}

func TestMethodsThatNeedBothDirectionsRefuse(t *testing.T) {
	for _, choice := range []string{
		"protocol=rendezvous", "protocol=courier", "protocol=express", "mode=scheduled", "name=extra", "name=admm",
	} {
		_, err := setUp(t, oneWay, "algorithm."+choice).NewAlgorithm()
		if err == nil || !strings.Contains(err.Error(), "the graph is directed: use dykstra with protocol = \"push\"") {
			t.Errorf("%s: got %v", choice, err)
		}
	}
	s := setUp(t, oneWay, "algorithm.protocol=push")
	if _, err := s.NewAlgorithm(); err != nil {
		t.Error(err)
	}
	_, rendezvous := dykstra.New(s.Problem, s.Graph, dykstra.Options{})
	_, admm := baselines.ADMM(s.Problem, s.Graph, baselines.Options{})
	_, synchronous := rounds.New(rounds.Iteration{
		Graph: s.Graph, First: s.Problem.Anchors, Dim: 1, Advance: func(*rounds.Step) {},
	})
	for _, err := range []error{rendezvous, admm, synchronous} {
		if err == nil || !strings.Contains(err.Error(), "both ways") {
			t.Errorf("got %v", err)
		}
	}
}

func TestPushWithADeadLinkGetsATimeLimit(t *testing.T) {
	const ring = "graph = { kind = 'ring', nodes = 4 }\nalgorithm.protocol = 'push'\n"
	for _, death := range []string{
		"network.outage = [{ edges = [[0, 1]], to = inf }]", "network.override = [{ edges = [[0, 1]], loss = 1 }]",
	} {
		setup := setUp(t, ring+death)
		wantLines(t, setup.Warnings, "push loses its weight permanently")
		wantEqual(t, "the limit", setup.Stop.Time, 10_000*engine.Unit)
		wantEqual(t, "that of rendezvous", setUp(t, ring+death, "algorithm.protocol=rendezvous").Stop.Time, 0)
	}
}

func TestPushHasALimitOfItsOwnOnEachDirection(t *testing.T) {
	const ring = "graph = { kind = 'ring', nodes = 1000, directed = %v }\nproblem.dim = %d\nalgorithm.protocol = 'push'"
	for directed, most := range map[bool]int{true: 40_000, false: 20_000} {
		parse(t, fmt.Sprintf(ring, directed, most), "")
		_, err := Parse("test.toml", fmt.Appendf(nil, ring, directed, most+1), "")
		wantErrors(t, err, fmt.Sprintf("edges × dimension…limit of %d", 1000*most))
	}
}
