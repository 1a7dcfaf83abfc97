package scenarios

import (
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/remark"
)

var networkTable = tableKey("network", latencyKey).and(linkKeys(new(events.Link))...).and(
	listKey("override", edgesKey, delayKey("latency", 1)).and(linkKeys(new(events.Link))...),
	listKey("outage", edgesKey, fromKey, outageEndKey),
	listKey("partition", valueKey("groups").required(groupsExample), nodesKey, fromKey, outageEndKey),
	flagKey("sensing", false).added())

var outageEndKey = requiredNumberKey("to", bounds{0, infinity, "a time, 0 or more, or inf for a permanent outage"}, 100)

const groupsExample = "[[0, 1], [2, 3]]"

// linkKeys are the keys that [network] and its overrides have in common, apart from latency.
func linkKeys(link *events.Link) []key {
	return []key{
		bind(&link.Loss, (*section).number, numberKey("loss", probability, 0)),
		bind(&link.CoordinateLoss, (*section).number, numberKey("coordinate_loss", probability, 0)),
		bind(&link.Duplication, (*section).number, numberKey("duplication", probability, 0)),
		bind(&link.Bandwidth, (*section).number, numberKey("bandwidth", positiveOrInf, infinity)),
		bind(&link.CoordinatesPerMessage, (*section).count,
			integerKey("coordinates_per_message", 1, limits.Dim, 0).orWord("all")),
		bind(&link.Burst, (*section).readBurst, burstKey),
		bind(&link.Failures, (*section).readFailures, failuresKey),
		bind(&link.Quantize, (*section).readQuantizer, quantizeKey),
		bind(&link.Noise, (*section).number, numberKey("noise", nonNegative, 0).added()),
	}
}

func (s *section) readNetwork(world *events.Config, a Algorithm) {
	latency, propagation := s.readLatency()
	world.Link, world.Propagation = s.readLink(events.Link{Latency: latency}, a, false), propagation
	s.readLinkOverrides(world, a)
	s.readSensing(world)
	for _, t := range s.tables("outage") {
		outage := events.Outage{Edges: t.edgeList("edges")}
		outage.From, outage.To = t.readInterval()
		world.Outages = append(world.Outages, outage)
	}
	partitions := s.tables("partition")
	if s.graph != nil && s.exceeds(s.at("partition"), "partitions × (nodes + edges)",
		float64(len(partitions))*float64(s.nodes+len(s.graph.Edges())), limits.NodesTimesDim, "use fewer partitions") {
		return
	}
	for _, t := range partitions {
		world.Outages = append(world.Outages, t.readPartition())
	}
}

// readLink reads the linkKeys. With inherit, a key that is absent keeps its value in link instead of its default.
func (s *section) readLink(link events.Link, a Algorithm, inherit bool) events.Link {
	s.readBound(slices.DeleteFunc(linkKeys(&link), func(k key) bool { return inherit && !s.has(k.name) }))
	if link.Bandwidth == infinity {
		link.Bandwidth = 0
	}
	if s.has("duplication") && link.Duplication > 0 && a.traits().Atomic {
		s.warn(remark.NoEffect, s.at("duplication"), `this key has no effect on the atomic exchanges of rendezvous and `+
			`scheduled runs: remove it, or use protocol = "courier"`)
	}
	if s.has("duplication") && link.Duplication > 0 && a.LiveMixing {
		s.warn(remark.NoEffect, s.at("duplication"),
			`this key has no effect on the atomic exchanges of live mixing: remove it, or use mixing = "fixed"`)
	}
	const name = "coordinates_per_message"
	if size := link.CoordinatesPerMessage; s.has(name) && a.Name == Dykstra && s.dim > 0 && size > s.dim {
		s.warn(remark.NoEffect, s.at(name),
			"the value %d has no effect, because the dimension is only %d: give a smaller value", size, s.dim)
	}
	return link
}

var quantizeKey = tableKey("quantize",
	requiredNumberKey("step", nonNegative, 1e-3), flagKey("stochastic", false)).orWord("none").added()

func (s *section) readQuantizer(name string) events.Quantizer {
	if t := s.optionalTable(name); t != nil {
		return events.Quantizer{Step: t.number("step"), Stochastic: t.flag("stochastic")}
	}
	return events.Quantizer{}
}

var burstKey = tableKey("burst",
	requiredNumberKey("enter", probability, 0.05), requiredNumberKey("leave", probability, 0.25),
	numberKey("loss", probability, 1)).orWord("none")

func (s *section) readBurst(name string) *events.Burst {
	if t := s.optionalTable(name); t != nil {
		return &events.Burst{Enter: t.number("enter"), Leave: t.number("leave"), Loss: t.number("loss")}
	}
	return nil
}

func (s *section) readLinkOverrides(world *events.Config, a Algorithm) {
	tables := s.tables("override")
	if len(tables) == 0 {
		return
	}
	var last []*section // for each edge, the last override that names it
	if s.graph != nil {
		last = make([]*section, len(s.graph.Edges()))
	}
	for _, t := range tables {
		o := events.LinkOverride{Edges: t.edgeList("edges"), Link: t.readLink(world.Link, a, true)}
		if t.has("latency") {
			o.Link.Latency = t.delay("latency")
		}
		world.LinkOverrides = append(world.LinkOverrides, o)
		warned := false
		for _, edge := range o.Edges {
			if e := s.graph.Edges()[edge]; last[edge] != nil && !warned {
				warned = true
				s.warn(remark.NoEffect, t.at("edges"), "this override also names the link [%d, %d], "+
					"so %s has no effect on that link: put all of a link's keys in one override", e.A, e.B, last[edge].key)
			}
			last[edge] = t
		}
	}
	for edge := range world.Propagation {
		if last[edge] != nil && last[edge].has("latency") {
			world.Propagation[edge] = [2]engine.Time{}
		}
	}
}

// readPartition returns the outage of the edges between groups.
func (s *section) readPartition() events.Outage {
	valid := s.watch()
	groups := s.readGroups()
	var outage events.Outage
	outage.From, outage.To = s.readInterval()
	if !valid() || s.graph == nil {
		return outage
	}
	groupOf := make([]int32, s.nodes) // group 0 holds the nodes that are not named
	for g, group := range groups {
		for _, node := range group {
			if groupOf[node] != 0 {
				s.fail(s.at("groups"), "node %d is in two groups: keep it in one", node)
			}
			groupOf[node] = int32(g + 1)
		}
	}
	for k, e := range s.graph.Edges() {
		if groupOf[e.A] != groupOf[e.B] {
			outage.Edges = append(outage.Edges, k)
		}
	}
	if len(outage.Edges) == 0 {
		s.warn(remark.NoEffect, s.place,
			"this partition has no effect, because all nodes are in one group: leave some nodes out of the group")
	}
	return outage
}

func (s *section) readGroups() [][]int {
	if s.has("nodes") {
		if s.has("groups") {
			s.fail(s.at("nodes"), "this key cannot be combined with groups: keep one of them")
		}
		return [][]int{s.nodeList("nodes")}
	}
	v, at := s.take("groups"), s.at("groups")
	if v == nil || !s.isList(v, at, "lists of nodes, such as "+groupsExample) {
		return nil
	}
	if !v.Items[0].Is(tomltree.Array) {
		s.expected(at, v, "lists of nodes, such as "+groupsExample+", or use the key nodes for a single group")
		return nil
	}
	groups := make([][]int, len(v.Items))
	for g, group := range v.Items {
		groups[g] = s.indices(group, at.index(g, group.Line), "node", s.nodes)
	}
	return groups
}
