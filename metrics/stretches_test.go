package metrics_test

import (
	"strings"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/topology"
)

// wait moves the puppet's clock on.
func (p *puppet) wait(units float64) {
	w := p.subject.World
	for until := w.Now() + must(engine.FromUnits(units)); w.Step(until) != nil; {
	}
}

func wantVerdict(t *testing.T, name string, got metrics.Check, verdict metrics.Verdict, detail string) {
	t.Helper()
	if got.Verdict != verdict || !strings.HasSuffix(got.Detail, detail) {
		t.Errorf("%s: got %+v, want %s: %s", name, got, verdict, detail)
	}
}

// Each round takes 7 steps and one time unit. After them only node 1 steps. A last
// stretch is too long at five times the longest before it and a tenth of the run.
func TestAnAsynchronousRunFailsConnectivityOnceItsLastRoundIsOverdue(t *testing.T) {
	const stuck = "the exchanges never connected the network in coordinate 0, and nodes 0, 2, 3 never stepped"
	for name, c := range map[string]struct {
		rounds, steps   int
		time, tolerance float64
		downUntil       engine.Time
		verdict         metrics.Verdict
		detail          string
	}{
		"no step":              {verdict: metrics.Skipped},
		"too short to tell":    {steps: 39, verdict: metrics.Skipped},
		"ten steps a node":     {steps: 40, verdict: metrics.Failed, detail: "in the whole run, " + stuck},
		"arrived all the same": {steps: 40, tolerance: 9, verdict: metrics.Skipped},
		"one round": {
			rounds: 1, verdict: metrics.Held, detail: "completed 1 round, and the longest took 7 steps",
		},
		"five times the steps": {rounds: 2, steps: 35, verdict: metrics.Held},
		"more steps": {
			rounds: 2, steps: 36, verdict: metrics.Failed, detail: "in the last 36 of 50 steps, " + stuck,
		},
		"a tenth of the steps":      {rounds: 60, steps: 46, verdict: metrics.Held},
		"over a tenth of the steps": {rounds: 60, steps: 47, verdict: metrics.Failed},
		"less, but cut":             {rounds: 60, steps: 36, downUntil: 99 * engine.Unit, verdict: metrics.Failed},
		"cut for a moment":          {rounds: 60, steps: 35, downUntil: 99 * engine.Unit, verdict: metrics.Held},
		"cut for good": {
			rounds: 60, downUntil: engine.Never, verdict: metrics.Failed, detail: "no further round can be completed",
		},
		"five times the time": {rounds: 2, steps: 1, time: 5, verdict: metrics.Held},
		"more time": {
			rounds: 2, steps: 1, time: 5.1, verdict: metrics.Failed, detail: "from time 2 on, " + stuck,
		},
		"a tenth of the time":      {rounds: 90, time: 10, verdict: metrics.Held},
		"over a tenth of the time": {rounds: 90, steps: 1, time: 10.1, verdict: metrics.Failed},
	} {
		p := newPuppet(func(p *puppet) {
			outage := events.Outage{Edges: []int{1}, To: c.downUntil}
			p.subject.World = must(events.NewWorld(p.subject.Graph, 1, events.Config{Outages: []events.Outage{outage}}))
			p.subject.Tolerance = c.tolerance
			p.subject.World.Start(p)
		})
		for range c.rounds {
			p.wait(1)
			for i := range 4 {
				p.step(i, metrics.Ascent{})
			}
			for i := range 3 {
				p.exchange(i, i+1, 0)
			}
		}
		for range c.steps {
			p.step(1, metrics.Ascent{})
		}
		p.wait(c.time)
		got := p.check("connectivity")
		wantVerdict(t, name, got, c.verdict, c.detail)
		if got.Verdict == metrics.Failed && got.Worst != float64(c.steps) {
			t.Errorf("%s: the open stretch has %v steps, want %d", name, got.Worst, c.steps)
		}
	}
}

func TestScheduledRoundsThatConnectVOnlyTogetherCountAsOne(t *testing.T) {
	type sets = []metrics.AppliedSet
	whole := metrics.AppliedSet{Edges: []int{0, 1, 2}, EndsRound: true}
	unfinished := metrics.AppliedSet{Edges: []int{0, 1, 2}}
	left := metrics.AppliedSet{Edges: []int{0}, EndsRound: true}
	right := metrics.AppliedSet{Edges: []int{1, 2}, EndsRound: true}
	for name, c := range map[string]struct {
		sets    sets
		verdict metrics.Verdict
		detail  string
	}{
		"no round": {sets{unfinished}, metrics.Skipped, "before its first round was complete"},
		"half": {
			sets{left}, metrics.Failed, "in the whole run, the exchanges never connected the network in coordinate 0",
		},
		"whole rounds": {sets{whole, whole, unfinished}, metrics.Held, "in each of the 2 rounds"},
		"halves": {
			sets{left, right, left, right, left}, metrics.Held,
			"2 groups of at most 2 consecutive rounds, which count as the paper's rounds",
		},
		"just in time": {
			sets{whole, left, left, left, left, left, left, unfinished}, metrics.Held,
			"2 groups of consecutive rounds, the last of which includes the unfinished final round",
		},
	} {
		p := newPuppet(func(p *puppet) { p.scheduled = true })
		for _, set := range c.sets {
			p.apply(set)
		}
		wantVerdict(t, name, p.check("connectivity"), c.verdict, c.detail)
	}
}

func TestOneWayLinksCloseARoundOnlyOnceMessagesHaveGoneAllTheWayRound(t *testing.T) {
	p := newPuppet(func(p *puppet) {
		p.subject.Graph, _, _ = topology.NewDirected(4, [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 0}})
		p.subject.World = must(events.NewWorld(p.subject.Graph, 1, events.Config{}))
	})
	for i := range 4 {
		p.step(i, metrics.Ascent{})
	}
	for from, want := range []int64{0, 0, 0, 1} {
		p.Observe(&events.Event{Kind: events.Received, Node: (from + 1) % 4, Peer: from, Coords: []int32{0}})
		if p.Rounds() != want {
			t.Errorf("%d rounds after the message from node %d", p.Rounds(), from)
		}
	}
	if claim := p.check("connectivity").Claim; !strings.Contains(claim, "strongly") {
		t.Errorf("the claim is %q", claim)
	}
}
