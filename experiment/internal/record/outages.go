package record

import (
	"cmp"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/topology"
)

// The greatest numbers of random and of scripted faults that outages.csv lists.
const (
	randomOutages   = 2000
	scriptedOutages = 100_000
)

// outageLog collects the faults for outages.csv. It counts all of them, and keeps the first ones of each kind.
type outageLog struct {
	kept             []events.Downtime
	scripted, random int
}

func (l *outageLog) add(d events.Downtime) {
	count, limit := &l.random, randomOutages
	if d.Scripted {
		count, limit = &l.scripted, scriptedOutages
	}
	*count++
	if *count <= limit {
		l.kept = append(l.kept, d)
	}
}

// finish returns the faults that began before the end of the run, cut off at that end and sorted by their start.
func (l *outageLog) finish(g *topology.Graph, end engine.Time) []results.Outage {
	var outages []results.Outage
	for _, d := range l.kept {
		if d.From >= end {
			continue
		}
		o := results.Outage{A: d.Node, B: -1, From: d.From.Units(), To: min(d.To, end).Units(), Scripted: d.Scripted}
		o.Crash = d.Crash
		if d.Edge >= 0 {
			o.A, o.B = int(g.Edges()[d.Edge].A), int(g.Edges()[d.Edge].B)
		}
		outages = append(outages, o)
	}
	slices.SortStableFunc(outages, func(a, b results.Outage) int { return cmp.Compare(a.From, b.From) })
	return outages
}
