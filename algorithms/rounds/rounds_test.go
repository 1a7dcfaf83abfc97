package rounds_test

import (
	"fmt"
	"log"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func path(nodes int) *topology.Graph {
	return must(topology.Generate(topology.Spec{Kind: "path", Nodes: nodes}, engine.Stream{}))
}

// Three nodes average their numbers over links that lose half of all messages.
func Example() {
	g := path(3)
	average := must(rounds.New(rounds.Iteration{
		Graph: g, First: []float64{0, 3, 9}, Dim: 1,
		Advance: func(s *rounds.Step) { s.V[0] -= s.Pull[0] },
	}))
	world := must(events.NewWorld(g, 1, events.Config{Link: events.Link{Latency: must(events.Fixed(1)), Loss: 0.5}}))
	world.Start(average)
	for world.Step(1000*engine.Unit) != nil {
	}
	fmt.Printf("%.6f\n", average.Estimate(0))
	// Output: [4.000000]
}

// Each node shares its number and the iteration's, so every value shows where it is from.
func TestAStepSeesTheSameIterateOfEveryNeighbourWhateverIsLost(t *testing.T) {
	g, steps := path(3), 0
	a := must(rounds.New(rounds.Iteration{Graph: g, First: []float64{0, 0, 1, 0, 2, 0}, Dim: 1,
		Advance: func(s *rounds.Step) {
			for p, port := range g.Ports(s.Node) {
				if got, want := s.Neighbor(p), []float64{float64(port.Peer), float64(s.K)}; !slices.Equal(got, want) {
					t.Fatalf("node %d has %v from port %d, want %v", s.Node, got, p, want)
				}
			}
			if want := []float64{float64(s.Node-1) / 3, 0}; !slices.Equal(s.Pull, want) {
				t.Fatalf("node %d has the pull %v, want %v", s.Node, s.Pull, want)
			}
			s.V[1]++
			steps++
		}}))
	random := must(events.Exponential(1))
	world := must(events.NewWorld(g, 1, events.Config{
		Compute: random, Link: events.Link{Latency: random, Loss: 0.3, CoordinateLoss: 0.3, Duplication: 0.3},
	}))
	world.Start(a)
	for world.Step(2000*engine.Unit) != nil {
	}
	if steps < 300 {
		t.Errorf("the nodes took only %d steps", steps)
	}
}

// Each node shares the iteration's number, and keeps for each neighbour that times the neighbour's own.
func TestEachNeighbourGetsItsOwnVectorWhateverIsLost(t *testing.T) {
	g, steps := path(3), 0
	a := must(rounds.New(rounds.Iteration{Graph: g, First: make([]float64, 3), Dim: 1, PerLink: 1,
		Advance: func(s *rounds.Step) {
			for p, port := range g.Ports(s.Node) {
				if got, want := slices.Concat(s.Neighbor(p), s.FromNeighbor(p)),
					[]float64{float64(s.K), float64(int(s.K) * s.Node)}; !slices.Equal(got, want) {
					t.Fatalf("node %d has %v from port %d, want %v", s.Node, got, p, want)
				}
				s.ToNeighbor(p)[0] += float64(port.Peer)
			}
			s.V[0]++
			steps++
		}}))
	random := must(events.Exponential(1))
	world := must(events.NewWorld(g, 1, events.Config{
		Compute: random, Link: events.Link{Latency: random, Loss: 0.3, CoordinateLoss: 0.3, Duplication: 0.3},
	}))
	world.Start(a)
	for world.Step(2000*engine.Unit) != nil {
	}
	if steps < 300 {
		t.Errorf("the nodes took only %d steps", steps)
	}
}

func TestALocalFirstStepWaitsForNothing(t *testing.T) {
	g, unit := path(2), must(events.Fixed(1))
	x := [][]float64{{0}, {0}}
	a := must(rounds.New(rounds.Iteration{
		Graph: g, First: []float64{3, 5}, Dim: 1, LocalFirstStep: true, Lossless: true,
		Advance:  func(s *rounds.Step) { x[s.Node][0] += 10 + s.Pull[0] },
		Estimate: func(node int) []float64 { return x[node] },
	}))
	world := must(events.NewWorld(g, 1, events.Config{Compute: unit, Link: events.Link{Latency: unit}}))
	world.Start(a)
	for world.Step(3*engine.Unit) != nil {
	}
	if got, sent := a.Estimate(0)[0], world.Totals().Messages; got != 19 || sent != 4 {
		t.Errorf("the estimate is %v after %d messages, want 10 + 9 after 4", got, sent)
	}
}

func TestAMalformedIterationIsRefused(t *testing.T) {
	stay := func(*rounds.Step) {}
	for name, it := range map[string]rounds.Iteration{
		"no graph":        {First: []float64{1, 2}, Dim: 1, Advance: stay},
		"no advance":      {Graph: path(2), First: []float64{1, 2}, Dim: 1},
		"no dimension":    {Graph: path(2), First: []float64{1, 2}, Advance: stay},
		"uneven vectors":  {Graph: path(2), First: []float64{1, 2, 3}, Dim: 1, Advance: stay},
		"negative length": {Graph: path(2), First: []float64{1, 2}, Dim: 1, PerLink: -1, Advance: stay},
		"short vectors":   {Graph: path(2), First: []float64{1, 2}, Dim: 2, Advance: stay},
	} {
		if _, err := rounds.New(it); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestAdvanceMayReplaceTheVectorByOneAsLong(t *testing.T) {
	firstStep := func(next ...float64) (x []float64, panicked bool) {
		defer func() { panicked = recover() != nil }()
		a := must(rounds.New(rounds.Iteration{
			Graph: path(1), First: []float64{1}, Dim: 1, Advance: func(s *rounds.Step) { s.V = next },
		}))
		world := must(events.NewWorld(path(1), 1, events.Config{}))
		world.Start(a)
		world.Step(engine.Never)
		return a.Estimate(0), false
	}
	if x, _ := firstStep(7); !slices.Equal(x, []float64{7}) {
		t.Errorf("the estimate is %v, want [7]", x)
	}
	if x, panicked := firstStep(7, 8); !panicked {
		t.Errorf("a longer vector was cut to %v", x)
	}
}
