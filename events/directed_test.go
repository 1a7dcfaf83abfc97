package events_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

func oneWayWorld(t *testing.T, c events.Config) *events.World {
	g, _, _ := topology.NewDirected(3, [][2]int{{0, 1}, {1, 0}, {1, 2}, {2, 0}})
	w, err := events.NewWorld(g, 1, c)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func TestEachDirectionIsALinkOfItsOwn(t *testing.T) {
	w := oneWayWorld(t, events.Config{
		Propagation: [][2]engine.Time{
			{unit, 9 * unit}, {2 * unit, 9 * unit}, {3 * unit, 9 * unit}, {4 * unit, 9 * unit},
		},
		Outages: []events.Outage{{Edges: []int{0}, To: engine.Never}},
	})
	var got []string
	w.Start(script{
		start: func(n events.Node) {
			for port := range n.OutPorts() {
				n.SendVector(port, int64(n.ID()), []float64{0})
			}
		},
		received: func(n events.Node, m *events.Message) {
			for port, p := range n.InPorts() {
				if port == m.Port && int64(p.Peer) == m.Tag {
					got = append(got, fmt.Sprintf("%d to %d at %v, usually %v",
						p.Peer, n.ID(), n.Now().Units(), n.TypicalLatency(port).Units()))
				}
			}
		},
	})
	for w.Step(engine.Never) != nil {
	}
	want := []string{"1 to 0 at 2, usually 2", "1 to 2 at 3, usually 3", "2 to 0 at 4, usually 4"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestNothingGoesAgainstALink(t *testing.T) {
	for want, act := range map[string]func(events.Node){
		"sends against the one-way link from node 1": func(n events.Node) { n.SendVector(1, 0, []float64{0}) },
		"works both ways": func(n events.Node) { n.Exchange(0, nil) },
	} {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %s", got)
				}
			}()
			oneWayWorld(t, events.Config{}).Start(script{start: onFirst(act)})
		})
	}
}

func TestLoopsOverPortsAllocateNothing(t *testing.T) {
	oneWayWorld(t, events.Config{}).Start(script{start: onFirst(func(n events.Node) {
		peers := 0
		loops := func() {
			for _, p := range n.OutPorts() {
				peers += int(p.Peer)
			}
			for _, p := range n.InPorts() {
				peers += int(p.Peer)
			}
		}
		if allocations := testing.AllocsPerRun(10, loops); allocations > 0 {
			t.Errorf("%v allocations", allocations)
		}
	})})
}
