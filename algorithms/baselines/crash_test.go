package baselines

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// The nodes have no functions, so the optimum is the mean of the anchors of those that stay.
func TestAsynchronousMethodsRecoverFromCrashes(t *testing.T) {
	const unit = engine.Unit
	g, _, _ := topology.New(4, [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 0}})
	p := &problem.Problem{Dim: 1, Anchors: []float64{0, 1, 5, 10}, Terms: make([][]problem.Term, 4)}
	restart := events.Crash{Nodes: []int{1, 2}, At: 900 * unit, Back: 901 * unit}
	leave := events.Crash{Nodes: []int{3}, At: 50 * unit, Back: engine.Never}
	delay, _ := events.Exponential(1)
	for name, c := range map[string]struct {
		create  func(*problem.Problem, *topology.Graph, Options) (*Algorithm, error)
		crashes []events.Crash
		want    float64
	}{
		"admm":   {ADMM, []events.Crash{restart, leave}, 2},
		"sonata": {SONATA, []events.Crash{restart}, 4},
	} {
		config := events.Config{Compute: delay, Crashes: c.crashes, Detect: 5 * unit,
			Link: events.Link{Latency: delay, Loss: 0.2, Duplication: 0.2}}
		a, err := c.create(p, g, Options{Network: &config})
		if err != nil {
			t.Fatal(err)
		}
		w, _ := events.NewWorld(g, 1, config)
		w.Start(a)
		for w.Step(restart.Back) != nil {
		}
		if x := a.Estimate(2)[0]; x != 5 {
			t.Errorf("%s: node 2 restarts at %v", name, x)
		}
		for w.Step(1500*unit) != nil {
		}
		for i := range 3 {
			if x := a.Estimate(i)[0]; !(math.Abs(x-c.want) < 1e-9) {
				t.Errorf("%s: node %d ends at %v, want %v", name, i, x, c.want)
			}
		}
	}
}
