package scenarios

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/numeric/disjoint"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/wording"
)

var generators = map[string]dykstra.Generator{
	"edge_by_edge":  dykstra.EdgeByEdge,
	"matchings":     dykstra.Matchings,
	"spanning_tree": dykstra.SpanningTree,
	"blocks":        dykstra.Blocks,
}

// scheduleKey takes the name of a generator, or a list of sets.
var scheduleKey = choiceKey("schedule", "matchings", slices.Sorted(maps.Keys(generators))...).
	and(nodesKey, edgesKey, valueKey("coords").orWord("all")).as(listForm)

func (s *section) readSchedule(p *problemPlan) dykstra.Schedule {
	var schedule dykstra.Schedule
	v := s.in.Get("schedule")
	if !v.Is(tomltree.Array) && !v.Is(tomltree.Table) {
		schedule.Generator = generators[s.choice("schedule")]
		if schedule.Generator == dykstra.Blocks {
			schedule.BlockSize = s.count(blockSizeKey.name)
		}
		return schedule
	}
	s.makeGraph()
	valid := s.watch()
	if v.Is(tomltree.Array) {
		s.isList(v, s.at("schedule"), "sets such as { nodes = [0], edges = [[0, 1]] }, or a generator's name")
	}
	for _, t := range s.tables("schedule") {
		schedule.Sets = append(schedule.Sets, t.readSet())
	}
	if valid() && s.graph != nil && s.dim > 0 && !s.oversize {
		s.warnOfIdleNodes(schedule.Sets, p)
		s.warnOfUnconnected(schedule.Sets)
	}
	return schedule
}

func (s *section) readSet() dykstra.Set {
	// An empty list of nodes or edges counts as absent.
	given := func(name string) bool {
		v := s.in.Get(name)
		return v != nil && !(v.Is(tomltree.Array) && len(v.Items) == 0)
	}
	var set dykstra.Set
	if given("nodes") {
		set.Nodes = s.nodeList("nodes")
	}
	switch {
	case given("edges"):
		set.Edges = s.edgeList("edges")
		if !s.isDefault("coords") {
			set.Coords = s.indices(s.take("coords"), s.at("coords"), "coordinate", s.dim)
			slices.Sort(set.Coords)
		}
	case !given("nodes"):
		s.fail(s.place, "the set is empty: give it nodes or edges")
	case s.has("coords"):
		s.warn(remark.NoEffect, s.at("coords"),
			"this key has no effect on a set without edges, because a node's step changes all coordinates: remove it")
	}
	return set
}

func (s *section) warnOfIdleNodes(sets []dykstra.Set, p *problemPlan) {
	waiting := make([]bool, s.nodes)
	for _, t := range p.terms {
		if t.adds() {
			for _, node := range t.nodes {
				waiting[node] = true
			}
		}
	}
	for _, set := range sets {
		for _, node := range set.Nodes {
			waiting[node] = false
		}
	}
	if idle := slices.DeleteFunc(upTo(s.nodes), func(node int) bool { return !waiting[node] }); len(idle) > 0 {
		s.warn("node_never_steps", s.at("schedule"), "the schedule has no step for %s, "+
			"so the run cannot reach the optimum: put every node that has a function in some set", wording.Named("node", idle))
	}
}

// warnOfUnconnected checks Definition 3.2: in each coordinate, the edges of a
// round connect the nodes.
func (s *section) warnOfUnconnected(sets []dykstra.Set) {
	var always, parts disjoint.Sets
	always.Reset(s.nodes)
	setsOf := map[int][]int{}
	for k, set := range sets {
		if set.Coords == nil {
			s.join(&always, set.Edges)
		}
		for _, c := range set.Coords {
			setsOf[c] = append(setsOf[c], k)
		}
	}
	var unconnected []int
	connected := map[string]bool{} // cached by the list of sets, which many coordinates share
	for c := 0; c < s.dim && always.Count() > 1; c++ {
		id := fmt.Sprint(setsOf[c])
		if _, known := connected[id]; !known {
			parts.CopyFrom(&always)
			for _, k := range setsOf[c] {
				s.join(&parts, sets[k].Edges)
			}
			connected[id] = parts.Count() == 1
		}
		if !connected[id] {
			unconnected = append(unconnected, c)
		}
	}
	if len(unconnected) > 0 {
		s.warn("never_connected", s.at("schedule"), "the schedule never connects all nodes in %s, "+
			"so they cannot agree there (Definition 3.2): add edges that carry it", wording.Named("coordinate", unconnected))
	}
}

func (d *decoder) join(parts *disjoint.Sets, edges []int) {
	for _, k := range edges {
		e := d.graph.Edges()[k]
		parts.Join(int(e.A), int(e.B))
	}
}
