package record

import (
	"cmp"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/topology"
)

// These bound what outages.csv keeps.
const (
	randomOutages   = 2000
	scriptedOutages = 100_000
)

// outageLog keeps the scripted faults and the first random ones.
type outageLog struct {
	kept             []events.Downtime
	scripted, random int
}

func (l *outageLog) add(d events.Downtime) {
	count, most := &l.random, randomOutages
	if d.Scripted {
		count, most = &l.scripted, scriptedOutages
	}
	*count++
	if *count <= most {
		l.kept = append(l.kept, d)
	}
}

func (l *outageLog) finish(g *topology.Graph, end engine.Time) []results.Outage {
	var outages []results.Outage
	for _, d := range l.kept {
		if d.From >= end {
			continue
		}
		o := results.Outage{A: d.Node, B: -1, From: d.From.Units(), To: min(d.To, end).Units(), Scripted: d.Scripted}
		if d.Edge >= 0 {
			o.A, o.B = int(g.Edges()[d.Edge].A), int(g.Edges()[d.Edge].B)
		}
		outages = append(outages, o)
	}
	slices.SortStableFunc(outages, func(a, b results.Outage) int { return cmp.Compare(a.From, b.From) })
	return outages
}
