package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/topology"
)

// graphPlan holds the settings of [graph], and the graph once it has been read or generated.
type graphPlan struct {
	table *tomltree.Value
	seed  engine.Seed // zero unless the graph is random
	at    place
	spec  *topology.Spec // nil unless the graph is generated
	// directed is nil if the key is absent.
	directed *bool

	graph    *topology.Graph
	format   topology.Format // of the file, if there is one
	account  table.Account
	contacts *events.Contacts // nil unless the graph is the union of some contacts
	// When only the largest component is kept, node i was node original[i] of wholeNodes.
	original   []int
	wholeNodes int
}

// The defaults of the generators' parameters depend on the number of nodes, so package topology supplies them.
var graphTable = tableKey("graph",
	choiceKey("kind", "", append(topology.Kinds(), mobile)...), integerKey("nodes", 1, limits.Nodes, 0).required("10"),
	integerKey("columns", 1, limits.Nodes, 0), integerKey("branching", 1, limits.Nodes, 0),
	integerKey("neighbors", 1, limits.Nodes, 0), integerKey("attach", 1, limits.Nodes, 0),
	numberKey("probability", probability, 0), numberKey("radius", positive, 0),
	numberKey("speed", positive, 0.01).added(), numberKey("period", positive, 1000).added(), contactsKey,
	valueKey("edges"), flagKey("directed", false).added(),
	fileKey("file", "network.graphml"), encodingKey,
	choiceKey("format", "", topology.Formats()...).added(), headerKey.added(), separatorKey,
	flagKey("largest_component", false))

// graphSources are the keys of [graph] that say where the graph comes from.
var graphSources = []string{"kind", "edges", "file", "contacts"}

// readGraph determines the number of nodes. A generated graph is made later, by makeGraph.
func (s *section) readGraph(earlier *graphPlan) *graphPlan {
	plan := &graphPlan{table: s.in, at: s.place}
	if s.has("directed") {
		plan.directed = new(s.flag("directed"))
	}
	sources := slices.DeleteFunc(slices.Clone(graphSources), func(name string) bool { return !s.has(name) })
	switch nodes, _ := s.in.Get("nodes").Whole(); {
	case len(sources) > 1:
		s.fail(s.at(sources[1]), "this key cannot be combined with %s: keep one of them", sources[0])
	case len(sources) == 0 && nodes != 1:
		s.fail(s.place, `the scenario needs a graph, given by kind, edges, file or contacts: `+
			`for example, write [graph] and below it kind = "ring" and nodes = 10`)
	case s.has("contacts"):
		return s.readContactGraph(plan, earlier, s.readTrace)
	case s.has("kind") && s.in.Get("kind").Word() == string(mobile):
		return s.readContactGraph(plan, earlier, s.readMotion)
	case s.has("kind"):
		s.readSpec(plan)
		if plan.sameAs(earlier) {
			return earlier
		}
	default:
		return s.readGivenGraph(plan, earlier)
	}
	return plan
}

func (p *graphPlan) isDirected() bool { return p.directed != nil && *p.directed }

// sameAs compares tables by identity, since overrides copy only what they change.
func (p *graphPlan) sameAs(earlier *graphPlan) bool {
	return earlier != nil && earlier.table == p.table && earlier.seed == p.seed
}

func (s *section) readSpec(plan *graphPlan) {
	valid := s.watch()
	kind := s.choice("kind")
	s.nodes = s.count("nodes")
	spec := topology.Spec{Kind: topology.Kind(kind), Nodes: s.nodes, Directed: plan.isDirected()}.Resolved()
	if spec.Directed && !spec.Kind.OneWay() {
		s.note("edges_doubled", "a graph of kind %s is undirected, so each of its edges was replaced by two one-way links: "+
			"to choose the directions, list them in graph.edges", kind)
	}
	switch spec.Kind {
	case topology.Grid:
		spec.Columns = s.countOr("columns", spec.Columns)
	case topology.Tree:
		spec.Branching = s.countOr("branching", spec.Branching)
	case topology.ScaleFree:
		spec.Attach, plan.seed = s.countOr("attach", spec.Attach), s.seed
	case topology.Geometric:
		spec.Radius, plan.seed = s.numberOr("radius", spec.Radius), s.seed
	case topology.SmallWorld:
		spec.Neighbors = s.countOr("neighbors", spec.Neighbors)
		if spec.Neighbors%2 != 0 {
			s.fail(s.at("neighbors"),
				"the value %d is odd: give an even number, because half of the neighbours lie on each side", spec.Neighbors)
		}
		fallthrough
	case topology.ErdosRenyi:
		spec.Probability, plan.seed = new(s.numberOr("probability", *spec.Probability)), s.seed
	}
	if valid() {
		plan.spec = &spec
		s.warnOfUnread("on a graph of kind " + kind)
	}
}

// makeGraph generates the graph unless that has been done. It returns nil after an error and in a dry run.
func (d *decoder) makeGraph() *topology.Graph {
	plan := d.graphPlan
	if plan.graph == nil && plan.spec != nil && !d.dry && !d.oversize {
		var err error
		plan.graph, err = topology.Generate(*plan.spec, d.seed.Stream("graph", 0))
		if !d.accept(plan.at, err) {
			plan.spec = nil
		}
	}
	d.graph = plan.graph
	return d.graph
}

// roughEdges estimates the number of edges without generating the graph.
func (p *graphPlan) roughEdges() float64 {
	if p.spec == nil && p.graph == nil {
		return 0
	}
	if p.spec == nil {
		return float64(len(p.graph.Edges()))
	}
	s, others := p.spec, float64(p.spec.Nodes-1)
	degree := max(2, float64(s.Neighbors), 2*float64(s.Attach), math.Pi*s.Radius*s.Radius*others)
	switch s.Kind {
	case topology.Complete:
		degree = others
	case topology.ErdosRenyi:
		degree = *s.Probability * others
	case topology.Grid:
		degree = 4
	case topology.Exponential:
		degree = 2 * math.Ceil(math.Log2(others+1))
	}
	if s.Directed && s.Kind != topology.Ring && s.Kind != topology.Exponential {
		return float64(s.Nodes) * min(degree, others)
	}
	return float64(s.Nodes) * min(degree, others) / 2
}

// readGivenGraph reads a graph from its file or its list of edges.
func (s *section) readGivenGraph(plan, earlier *graphPlan) *graphPlan {
	valid := s.watch()
	var f *file
	var options topology.Options
	from := "edges"
	if s.has("file") {
		f, from = s.readFile("file"), "file"
		options = s.readGraphOptions()
		options.Directed = plan.directed
	} else {
		s.nodes = s.count("nodes")
		s.withDefault("edges", &tomltree.Value{Kind: tomltree.Array}).take("edges")
	}
	largest := s.flag("largest_component")
	s.warnOfUnread("together with graph." + from)
	if plan.sameAs(earlier) {
		plan = earlier
	} else if g := s.parseGraph(f, options, plan, valid); g != nil {
		s.connect(plan, g, largest, s.at(from))
	}
	s.addAccount(s.at(from), plan.account)
	if plan.graph != nil {
		s.nodes = plan.graph.Nodes()
	}
	return plan
}

// parseGraph returns nil after an error.
func (s *section) parseGraph(f *file, o topology.Options, plan *graphPlan, valid func() bool) (g *topology.Graph) {
	if f != nil && valid() {
		return s.parseGraphFile(f, o, plan)
	}
	var edges [][2]int
	if v := s.in.Get("edges"); v.Is(tomltree.Array) {
		edges = make([][2]int, 0, len(v.Items))
		s.pairs(v, s.at("edges"), func(a, b int, _ func() place) { edges = append(edges, [2]int{a, b}) })
	} else if v != nil {
		s.expected(s.at("edges"), v, "a list of pairs, such as [[0, 1], [1, 2]]")
	}
	if valid() {
		newGraph := topology.New
		if plan.isDirected() {
			newGraph = topology.NewDirected
		}
		var err error
		g, plan.account.Notes, err = newGraph(s.nodes, edges)
		s.accept(s.at("edges"), err)
	}
	return g
}

// connect stores the graph if it is connected, or its largest component if largest is set. Otherwise it reports an
// error.
func (s *section) connect(plan *graphPlan, g *topology.Graph, largest bool, at place) {
	const numbering = "its nodes are renumbered from 0 in their old order, and the scenario's lists of nodes and edges " +
		"use the new numbers"
	components := "components"
	if g.Directed() {
		components = "strongly connected components"
	}
	switch sizes := g.Components(); {
	case len(sizes) == 1:
		plan.graph = g
	case largest:
		plan.graph, plan.original = g.LargestComponent()
		plan.wholeNodes = g.Nodes()
		plan.account.Notes = append(plan.account.Notes,
			fmt.Sprintf("the largest of %d %s is used, which has %s out of %d (%s): %s",
				len(sizes), components, wording.Counted(sizes[0], "node"), g.Nodes(), smallComponents(g), numbering))
	case g.Directed():
		s.nodes = g.Nodes()
		s.fail(at, "the graph is not strongly connected, so its nodes cannot agree: %s; "+
			"add edges, set graph.directed = false if each works both ways, "+
			"or set graph.largest_component = true to keep the largest of its %d %s, with %s (%s)",
			describeUnreachable(g), len(sizes), components, wording.Counted(sizes[0], "node"), numbering)
	default:
		s.nodes = g.Nodes()
		fix := "add edges"
		// A header line that was read as an edge would have produced node 0.
		if (plan.format == topology.EdgeList || plan.format == topology.AdjacencyList) && g.ComponentRoots()[0] != 0 {
			fix = fmt.Sprintf("if %.40q is part of a header, start that line with #; otherwise add edges", g.Labels[0])
		}
		s.fail(at, "the graph is not connected, so its nodes cannot agree: it has %d components, of sizes %s, and %s; "+
			"%s, or set graph.largest_component = true to keep the largest (%s)",
			len(sizes), wording.Some(sizes), smallComponents(g), fix, numbering)
	}
}
