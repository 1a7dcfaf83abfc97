package events_test

import (
	"slices"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

// Stored results depend on the order in which the effects draw from a link's stream. This test spells it out.
func TestTheEffectsDrawInAFixedOrder(t *testing.T) {
	const dim, messages = 3, 300
	burst := events.Burst{Enter: 0.2, Leave: 0.4, Loss: 0.7}
	link := events.Link{Burst: &burst, Loss: 0.2, CoordinateLoss: 0.3, Duplication: 0.4}

	// Each copy of a message is written as its tag, followed by the coordinates that arrive.
	var got, want [][]int64
	random, bad := engine.Seed{}.Stream("loss", 0), false
	for tag := range int64(messages) {
		deliver := func() {
			arrived := []int64{tag}
			for k := range int64(dim) {
				if !random.Chance(link.CoordinateLoss) {
					arrived = append(arrived, k)
				}
			}
			want = append(want, arrived)
		}
		bad = bad && !random.Chance(burst.Leave) || !bad && random.Chance(burst.Enter)
		if bad && random.Chance(burst.Loss) || !bad && random.Chance(link.Loss) {
			continue
		}
		deliver()
		if random.Chance(link.Duplication) {
			deliver()
		}
	}
	run(pair(t, dim, events.Config{Link: link}), beacon(dim, func(_ events.Node, m *events.Message) {
		arrived := []int64{m.Tag}
		for _, e := range m.Entries {
			arrived = append(arrived, int64(e.Coord))
		}
		got = append(got, arrived)
	}), (messages-1)*unit)
	same(t, "arrivals", got, want)
}

func TestALinkIsBusyUntilBothCopiesHaveArrived(t *testing.T) {
	link := events.Link{Latency: must(events.Exponential(1)), Duplication: 1}
	for seed := range uint64(20) {
		w := pair(t, 1, events.Config{Seed: engine.Seed{Base: seed}, Link: link})
		run(w, script{start: onFirst(func(n events.Node) { n.Send(0, 0, nil) })}, engine.Never)
		same(t, "busy time", w.LinkUsage(0).Busy, w.Now())
	}
}

func TestExchangesNeitherQueueNorDrawForDuplicates(t *testing.T) {
	outcomes := func(duplication float64) (all [][]int32) {
		link := events.Link{Bandwidth: 4, CoordinateLoss: 0.5, Duplication: duplication}
		run(pair(t, 8, events.Config{Link: link}), script{
			start: func(n events.Node) { n.Exchange(0, nil) },
			exchanged: func(a, _ events.End, coords []int32) {
				same(t, "the end of an exchange", a.Now(), 2*unit)
				all = append(all, slices.Clone(coords))
			},
		}, engine.Never)
		return all
	}
	same(t, "coordinates", outcomes(0.5), outcomes(0))
}

func TestTheEffectsOfOneLinkDoNotCarryOverToTheNext(t *testing.T) {
	g, _, _ := topology.New(3, [][2]int{{0, 1}, {0, 2}})
	bad := events.LinkOverride{Edges: []int{0}, Link: events.Link{CoordinateLoss: 1, Duplication: 1}}
	w, _ := events.NewWorld(g, 2, events.Config{LinkOverrides: []events.LinkOverride{bad}})
	sizes := map[int][]int{}
	run(w, script{
		start: onFirst(func(n events.Node) {
			n.SendVector(0, 0, []float64{1, 2})
			n.SendVector(1, 0, []float64{1, 2})
		}),
		received: func(n events.Node, m *events.Message) { sizes[n.ID()] = append(sizes[n.ID()], len(m.Entries)) },
	}, unit)
	same(t, "the sizes of the messages at each node", sizes, map[int][]int{1: {0, 0}, 2: {2}})
}

func TestOnlyRoundingAndNoiseMakeAWorldInexact(t *testing.T) {
	lossy := events.Config{Link: events.Link{Loss: 0.5, Quantize: events.Quantizer{Stochastic: true}}}
	rounded := events.Config{Link: events.Link{Quantize: events.Quantizer{Step: 1}}}
	noisy := events.Config{LinkOverrides: []events.LinkOverride{{Link: events.Link{Noise: 1}}, {}}}
	same(t, "exact", []bool{lossy.Exact(), rounded.Exact(), noisy.Exact()}, []bool{true, false, false})
}

func TestLinksAndNodesFailIndependently(t *testing.T) {
	failures := &events.Failures{Up: must(events.Exponential(5)), Down: must(events.Exponential(2))}
	ofNodes := func(link events.Link) (list []events.Downtime) {
		w := pair(t, 1, events.Config{NodeFailures: failures, Link: link})
		w.Hooks.Down = func(d events.Downtime) {
			if d.Node >= 0 {
				list = append(list, d)
			}
		}
		run(w, script{}, 100*unit)
		return list
	}
	same(t, "the failures of the nodes", ofNodes(events.Link{Failures: failures}), ofNodes(events.Link{}))
}
