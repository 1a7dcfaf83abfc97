package scenarios

import (
	"slices"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/input/tomltree"
)

// ensureEnd sees to it that some limit can be reached. Time stands still when
// all delays are 0, and rounds may once links have died.
func (s *section) ensureEnd(stop *Stop, world *events.Config, a Algorithm) {
	if stop.Rounds == 0 && stop.Time == 0 && !stop.limitsComputing() && len(s.graph.Edges()) == 0 {
		s.fail(s.place, "no limit would ever be reached, since a single node sends nothing: give rounds, time or node_steps")
	}
	if stop.hasBudget() {
		return
	}
	cut := s.whyRoundsStop(world, a.traits())
	stalls := cut != ""
	if stop.Rounds > 0 && !stalls {
		return
	}
	pace := s.slowestPace(world)
	switch instant := pace < engine.Time(1).Units(); {
	case instant && stalls:
		s.fail(s.place, "no limit would ever be reached: all delays are 0, and %s: give a delay above 0", cut)
	case instant:
		s.fail(s.at("time"), "would never be reached, since all delays are 0: give stop.rounds, or a delay above 0")
	case stop.Time == 0:
		const clockEnd = 9e9
		var lastCut engine.Time
		for _, o := range world.Outages {
			lastCut = max(lastCut, o.From)
		}
		units := min(lastCut.Units()+10*pace*float64(min(stop.Rounds, defaultRounds(s.nodes, false))), clockEnd)
		stop.Time, _ = engine.FromUnits(units) // it is within the clock
		s.put("time", tomltree.NewFloat(units))
		s.warn("default_end", s.place, "%s: the run ends at time %g; set stop.time to choose", cut, units)
	}
}

// holding returns, for each of count nodes or links, the index of the last
// override that names it, or −1.
func holding[O any](count int, overrides []O, members func(O) []int) []int32 {
	last := slices.Repeat([]int32{-1}, count)
	for k, o := range overrides {
		for _, i := range members(o) {
			last[i] = int32(k)
		}
	}
	return last
}

// eachLink calls visit with the settings of every edge.
func (d *decoder) eachLink(world *events.Config, visit func(edge int, link *events.Link)) {
	for edge, k := range holding(len(d.graph.Edges()), world.LinkOverrides, func(o events.LinkOverride) []int { return o.Edges }) {
		if k < 0 {
			visit(edge, &world.Link)
		} else {
			visit(edge, &world.LinkOverrides[k].Link)
		}
	}
}

// slowestPace returns the longest typical time of a step or a message.
func (d *decoder) slowestPace(world *events.Config) (units float64) {
	for _, k := range holding(d.nodes, world.ComputeOverrides, func(o events.ComputeOverride) []int { return o.Nodes }) {
		if k < 0 {
			units = max(units, world.Compute.Typical().Units())
		} else {
			units = max(units, world.ComputeOverrides[k].Delay.Typical().Units())
		}
	}
	units *= max(1, world.Cost.Factor(events.CalledProx|events.CalledGradient))
	d.eachLink(world, func(edge int, link *events.Link) {
		trip := link.Latency.Typical().Units()
		if world.Propagation != nil {
			trip += max(world.Propagation[edge][0], world.Propagation[edge][1]).Units()
		}
		if link.Bandwidth > 0 {
			trip += float64(d.dim) / link.Bandwidth
		}
		units = max(units, trip)
	})
	return units
}

// whyRoundsStop returns "" if rounds go on closing on the links that last. Those
// that a schedule counts always do.
func (d *decoder) whyRoundsStop(world *events.Config, protocol dykstra.Traits) string {
	const how = "for good, by an outage without end or by links that lose everything, so rounds stop closing"
	dead := d.deadLinks(world)
	if protocol.OnSchedule || !slices.Contains(dead, true) {
		return ""
	}
	if _, _, cut := d.graph.Unreachable(func(edge int) bool { return dead[edge] }); cut {
		return "some nodes are cut off " + how
	}
	if protocol.SendsWeight {
		return protocol.Name + " loses its weight " + how
	}
	return ""
}

// deadLinks tells by edge which links sooner or later deliver no more. It may return nil for none.
func (d *decoder) deadLinks(world *events.Config) []bool {
	if len(world.Outages) == 0 && len(world.LinkOverrides) == 0 && !world.Link.LosesEverything() {
		return nil
	}
	dead := make([]bool, len(d.graph.Edges()))
	for _, o := range world.Outages {
		for _, edge := range o.Edges {
			dead[edge] = dead[edge] || o.To == engine.Never
		}
	}
	d.eachLink(world, func(edge int, link *events.Link) {
		dead[edge] = dead[edge] || link.LosesEverything()
	})
	return dead
}
