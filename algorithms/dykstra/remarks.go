package dykstra

import (
	"fmt"
	"math"
	"strings"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

// Remarks returns what a reader of the results should know of the run so far.
func (a *Algorithm) Remarks(w *events.World) (warnings, notes []string) {
	s := a.state
	if a.couriers != nil {
		warnings, notes = a.couriers.remarks(w)
	}
	if a.push != nil {
		warnings = a.push.warnings(w)
	}
	notes = append(notes, a.proximalNotes()...)
	if s.unfinished > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"%d joint steps stopped short of full accuracy after %d inner sweeps; F is still a valid bound, "+
				"but smaller sets would be solved exactly", s.unfinished, maxSweeps))
	}
	for i := range s.nodes {
		for _, t := range s.termsOf(i) {
			if t.cuts == nil || t.cuts.at == nil {
				continue
			}
			if _, ok := t.f.(convex.Conjugable); !ok {
				return warnings, append(notes, fmt.Sprintf("D is empty: it needs f*, which is not known for the function of node %d.", i))
			}
			if _, d := t.errorTerms(); math.IsNaN(d) {
				return warnings, append(notes, fmt.Sprintf("D is empty: f* could not be computed to full accuracy on node %d.", i))
			}
		}
	}
	return warnings, notes
}

// Stranded returns the edges whose courier, or a share of Push, is stuck on a dead or silent link.
func (a *Algorithm) Stranded(w *events.World) (edges []int) {
	if a.push != nil {
		return a.push.stranded(w)
	}
	if a.couriers == nil {
		return nil
	}
	return a.couriers.stranded(w)
}

func (c *courier) stranded(w *events.World) (edges []int) {
	c.eachLink(func(edge int, a, b courierSide) {
		usual := max(a.resendAfter, b.resendAfter) * c.copies // either end may be a straggler
		stuck := func(s courierSide) bool {
			silence := w.Now() - s.tokenAt
			return s.lent && (w.LinkUsage(edge).Dead || silence > w.Now()/4 && silence/50 > usual)
		}
		if stuck(a) || stuck(b) {
			edges = append(edges, edge)
		}
	})
	return edges
}

// remarks warns of couriers that are stuck on a link, and tells of retirements.
func (c *courier) remarks(w *events.World) (warnings, notes []string) {
	edges := c.stranded(w)
	if len(edges) > 0 {
		mend := "set algorithm.retire_after to have silent links given up"
		if c.watches != nil {
			mend = "run for longer or lower algorithm.retire_after; a link that passes messages but none of their values is never silent, and needs an outage"
		}
		warnings = append(warnings, fmt.Sprintf(
			"a courier is stranded on a dead or silent link (%s), which biases the result: %s",
			nameEdges(c.graph, edges), mend))
	}
	if c.retirements > 0 {
		notes = append(notes, fmt.Sprintf("Retirements of a link by one of its ends: %d, the last at time %.6g. F may drop at each.",
			c.retirements, c.retiredAt.Units()))
	}
	return warnings, notes
}

// nameEdges lists the first few of some edges as a scenario would.
func nameEdges(g *topology.Graph, edges []int) string {
	var names []string
	for _, edge := range edges[:min(len(edges), 5)] {
		names = append(names, fmt.Sprintf("[%d, %d]", g.Edges()[edge].A, g.Edges()[edge].B))
	}
	if len(edges) > len(names) {
		names = append(names, fmt.Sprintf("%d more", len(edges)-len(names)))
	}
	return strings.Join(names, ", ")
}
