package events_test

import (
	"slices"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

// Messages and exchanges have different sizes, so that the size of a flight tells which of the two it was.
const messageValues, exchangeValues = 2, 3

// diary is a handler that acts at random until some time, and writes down all
// that happens. The world's accounts are then worked out again from that.
type diary struct {
	*testing.T
	graph *topology.Graph
	until engine.Time

	nodes   []diaryNode
	flights []events.Flight
	downs   []events.Downtime
	totals  events.Totals
}

type diaryNode struct {
	computing, blocked bool
	exchanges          int
	steps              int64
	spent, spans       [events.Paused + 1]engine.Time
}

func (d *diary) Start(n events.Node) { d.Woken(n) }

func (d *diary) Woken(n events.Node) {
	if n.Now() > d.until {
		return
	}
	port, node := n.IntN(len(n.Ports())), &d.nodes[n.ID()]
	far := n.Ports()[port]
	want := !d.linkDown(int(far.Edge), n.Now(), n.Now()) && !d.paused(int(far.Peer), n.Now())
	if n.Reachable(port) != want || n.Computing() != node.computing {
		d.Fatalf("at %d, node %d has Reachable %v and Computing %v", n.Now(), n.ID(), n.Reachable(port), n.Computing())
	}
	n.SetTimer(engine.Time(n.Random().Exponential() * 1e9))
	switch n.IntN(4) {
	case 0:
		node.computing, node.blocked = true, node.blocked && node.computing
		n.Compute()
	case 1:
		node.blocked = !node.blocked
		n.SetBlocked(node.blocked)
	case 2:
		n.SendVector(port, int64(n.ID()), make([]float64, messageValues))
	case 3:
		for _, end := range []*diaryNode{node, &d.nodes[far.Peer]} {
			end.exchanges, end.blocked = end.exchanges+1, false
		}
		n.Exchange(port, nil)
	}
}

func (d *diary) Computed(n events.Node) {
	d.nodes[n.ID()].computing = false
	d.nodes[n.ID()].steps++
	d.totals.NodeSteps++
}

func (d *diary) Received(n events.Node, m *events.Message) {
	if peer := n.Ports()[m.Port].Peer; int64(peer) != m.Tag {
		d.Fatalf("a message from node %d came in on the port to node %d", m.Tag, peer)
	}
	if n.IntN(3) == 0 {
		m.MarkStale(0)
		m.MarkStale(1)
	}
}

func (d *diary) Exchanged(a, b events.End, _ []int32) {
	for end, far := range map[events.End]events.End{a: b, b: a} {
		if peer := end.Ports()[end.Port].Peer; int(peer) != far.ID() {
			d.Fatalf("an exchange with node %d ended on the port to node %d", far.ID(), peer)
		}
		d.nodes[end.ID()].exchanges--
	}
	a.SetTimer(unit / 3)
	b.SetTimer(unit / 2)
}

// linkDown reports whether a link is down at any instant of an interval.
func (d *diary) linkDown(edge int, from, to engine.Time) bool {
	return slices.ContainsFunc(d.downs, func(o events.Downtime) bool {
		return o.Edge == edge && o.Node == -1 && o.From <= to && from < o.To
	})
}

func (d *diary) paused(node int, at engine.Time) bool {
	return slices.ContainsFunc(d.downs, func(o events.Downtime) bool {
		return o.Node == node && o.Edge == -1 && o.From <= at && at < o.To
	})
}

func (d *diary) activity(node int, at engine.Time) events.Activity {
	switch n := &d.nodes[node]; {
	case d.paused(node, at):
		return events.Paused
	case n.computing:
		return events.Computing
	case n.exchanges > 0:
		return events.Exchanging
	case n.blocked:
		return events.Blocked
	}
	return events.Idle
}

// flightsOn returns an edge's flights, and checks the fate of each.
func (d *diary) flightsOn(edge int) (flights []events.Flight) {
	ends := d.graph.Edges()[edge]
	for _, f := range d.flights {
		if min(f.From, f.To) != int(min(ends.A, ends.B)) || max(f.From, f.To) != int(max(ends.A, ends.B)) {
			continue
		}
		lost := d.linkDown(edge, f.Sent, f.Arrived) || d.paused(f.To, f.Arrived) ||
			f.Values == exchangeValues && d.paused(f.From, f.Arrived)
		if lost != (f.Fate == events.Lost) {
			d.Fatalf("%+v: want lost to be %v", f, lost)
		}
		flights = append(flights, f)
	}
	return flights
}

func trafficOf(flights []events.Flight, counts func(events.Flight) bool) (sum events.Traffic) {
	for _, f := range flights {
		if !counts(f) {
			continue
		}
		sum.Messages, sum.Values = sum.Messages+1, sum.Values+int64(f.Values)
		switch f.Fate {
		case events.Lost:
			sum.MessagesLost, sum.ValuesLost = sum.MessagesLost+1, sum.ValuesLost+int64(f.Values)
		case events.Stale:
			sum.MessagesStale, sum.ValuesStale = sum.MessagesStale+1, sum.ValuesStale+int64(f.Values)
		}
	}
	return sum
}

func anyFlight(events.Flight) bool { return true }

// linkUsage recomputes a link's usage from its state in each interval between two successive events.
func (d *diary) linkUsage(edge int, instants []engine.Time) events.LinkUsage {
	flights, end := d.flightsOn(edge), instants[len(instants)-1]
	u := events.LinkUsage{
		Sent: trafficOf(flights, anyFlight),
		Down: d.linkDown(edge, end, end), Dead: d.linkDown(edge, engine.Never-1, engine.Never),
	}
	for k, at := range instants[:len(instants)-1] {
		flying := func(f events.Flight) bool { return f.Sent <= at && at < f.Arrived && !d.linkDown(edge, f.Sent, at) }
		switch length := instants[k+1] - at; {
		case d.linkDown(edge, at, at):
			u.Blocked += length
		case slices.ContainsFunc(flights, flying):
			u.Busy += length
		default:
			u.Idle += length
		}
	}
	return u
}

func TestTheAccountsAreThoseOfADiaryKeptEventByEvent(t *testing.T) {
	const end = 200 * unit
	g, _, _ := topology.New(4, [][2]int{{2, 3}, {0, 1}, {2, 0}, {1, 2}})
	failures := &events.Failures{Up: must(events.Exponential(15)), Down: must(events.Exponential(3))}
	for seed := range uint64(4) {
		w, err := events.NewWorld(g, exchangeValues, events.Config{
			Seed: engine.Seed{Base: seed}, Compute: fixed(1.7), NodeFailures: failures,
			Link: events.Link{Latency: must(events.Uniform(0, 3)), Failures: failures},
			Pauses: []events.Pause{
				{Nodes: []int{0, 2}, To: 9 * unit},
				{Nodes: []int{1, 2}, From: 5 * unit, To: 30 * unit},
			},
			Outages: []events.Outage{
				{Edges: []int{0, 1}, From: 40 * unit, To: 60 * unit},
				{Edges: []int{2}, From: 90 * unit, To: engine.Never},
			},
		})
		if err != nil {
			t.Fatal(err)
		}
		d := &diary{T: t, graph: g, until: 130 * unit, nodes: make([]diaryNode, g.Nodes())}
		span := func(s events.Span) {
			d.nodes[s.Node].spans[s.Activity] += s.To - s.From
			if s.To == s.From && s.To < end {
				t.Errorf("%+v is empty", s)
			}
		}
		w.Hooks = events.Hooks{
			Span:   span,
			Flight: func(f events.Flight) { d.flights = append(d.flights, f) },
			Down:   func(o events.Downtime) { d.downs = append(d.downs, o) },
		}
		w.Start(d)
		instants := []engine.Time{0}
		for w.Now() < end {
			began, doing := w.Now(), make([]events.Activity, g.Nodes())
			for i := range doing {
				doing[i] = d.activity(i, began)
			}
			if w.Step(end) != nil {
				d.totals.Events++
			}
			for i, activity := range doing {
				d.nodes[i].spent[activity] += w.Now() - began
			}
			instants = append(instants, w.Now())
		}

		for edge := range g.Edges() {
			same(t, "link usage", w.LinkUsage(edge), d.linkUsage(edge, instants))
		}
		for i := range d.nodes {
			span(w.OpenSpan(i))
			n := d.nodes[i]
			same(t, "spans", n.spans[events.Blocked:], n.spent[events.Blocked:])
			same(t, "node usage", w.NodeUsage(i), events.NodeUsage{
				TypicalCompute: 17 * unit / 10, Steps: n.steps, Computing: engine.Time(n.steps) * 17 * unit / 10,
				Exchanging: n.spent[events.Exchanging], Idle: n.spent[events.Idle],
				Blocked: n.spent[events.Blocked], Paused: n.spent[events.Paused],
				Sent: trafficOf(d.flights, func(f events.Flight) bool { return f.From == i }),
			})
		}
		all := trafficOf(d.flights, anyFlight)
		d.totals.Messages, d.totals.Values = all.Messages, all.Values
		same(t, "totals", w.Totals(), d.totals)
		if all.MessagesLost == 0 || all.MessagesStale == 0 || all.Messages < 100 {
			t.Errorf("too little happened: %+v", all)
		}
	}
}
