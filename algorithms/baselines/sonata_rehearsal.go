package baselines

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// stage is the network on which SONATA is rehearsed. It treats one coordinate as the real network treats the first of
// many, so a rehearsal costs the same in any dimension.
//
// It has a fixed seed, so that all replicates get the same step. It leaves out rounding and noise, which do not affect
// the stability of a linear iteration.
type stage struct {
	objective *objective // the real one
	graph     *topology.Graph
	config    events.Config
	links     []*events.Link // the real settings, by edge
}

// newStage expects a Config that is valid for the graph.
func newStage(f *objective, g *topology.Graph, c events.Config) *stage {
	s := &stage{objective: f, graph: g, links: slices.Repeat([]*events.Link{new(c.Link)}, len(g.Edges()))}
	// A rehearsal's message has two values, and must occupy the link for as long as a real one.
	scaled := func(l events.Link) events.Link {
		l.Bandwidth /= float64(s.messageSize(&l)) / 2
		l.CoordinatesPerMessage, l.Quantize, l.Noise = 0, events.Quantizer{}, 0
		return l
	}
	s.config = c
	s.config.Seed, s.config.Link, s.config.LinkOverrides = engine.Seed{}, scaled(c.Link), nil
	for _, o := range c.LinkOverrides {
		s.config.LinkOverrides = append(s.config.LinkOverrides,
			events.LinkOverride{Edges: o.Edges, Link: scaled(o.Link)})
		for _, edge := range o.Edges {
			s.links[edge] = &o.Link
		}
	}
	return s
}

// messageSize returns how many of the 2m values of v and ρ a real message holds.
func (s *stage) messageSize(l *events.Link) int {
	if l.CoordinatesPerMessage == 0 {
		return 2 * s.objective.problem.Dim
	}
	return min(l.CoordinatesPerMessage, 2*s.objective.problem.Dim)
}

// Usual and Next apply compute.cost: a step calls a gradient unless its node has no terms.
func (s *stage) Next(node int) events.Called { return s.Usual(node) }
func (s *stage) Usual(node int) events.Called {
	if len(s.objective.nodes[node].byGradient) == 0 {
		return 0
	}
	return events.CalledGradient
}

// rehearsal is one run of SONATA on a stage, with s = x²/2 on every node and a random start. Messages are tagged with
// the time at which they were sent, plus one tick, so that their age can be measured.
type rehearsal struct {
	*sonata
	stage   *stage
	world   *events.World
	cursors []int     // by port: the coordinate at which the next real message would start
	ages    []moments // by port: the age of the newest v at each step of its receiver; nil unless measured
}

// moments accumulates a sample's mean and variance.
type moments struct{ count, sum, squares float64 }

func (m *moments) add(v float64)     { *m = moments{m.count + 1, m.sum + v, m.squares + v*v} }
func (m *moments) mean() float64     { return m.sum / m.count }
func (m *moments) variance() float64 { return max(0, m.squares/m.count-m.mean()*m.mean()) }

// rehearse starts a rehearsal with the given step.
func (s *stage) rehearse(step float64) *rehearsal {
	g := s.graph
	w, err := events.NewWorld(g, 1, s.config)
	if err != nil {
		panic(err) // The real settings were valid, and each message takes as long as it did.
	}
	p := &problem.Problem{Dim: 1, Anchors: make([]float64, g.Nodes()), Terms: make([][]problem.Term, g.Nodes())}
	f, _ := newObjective(p, splitAllByGradient("sonata"), &Options{}) // Only a term can be refused, and there are none.
	r := &rehearsal{sonata: newSONATA(f, g, step), stage: s, world: w, cursors: make([]int, 2*len(g.Edges()))}
	random := engine.Seed{}.Stream("rehearsal", 0)
	for i := range r.x.Values {
		r.x.Values[i] = 1 + random.Normal()
	}
	w.PriceSteps(s)
	w.Start(r)
	return r
}

func (r *rehearsal) Computed(n events.Node) {
	i, dim := n.ID(), r.stage.objective.problem.Dim
	r.descend(i)
	r.track(i)
	r.steps[i]++
	for p, port := range n.OutPorts() {
		if n.Sending(p) {
			continue
		}
		// A value that the real message would not hold is sent as a control value, which Received ignores.
		cursor, size := &r.cursors[r.graph.FirstPort(i)+p], r.stage.messageSize(r.stage.links[port.Edge])
		entries := [2]events.Entry{{Coord: 0, Value: r.message[0]}, {Coord: 1, Value: r.totals.Values[i]}}
		for k := range entries {
			if (k*dim+2*dim-*cursor)%(2*dim) >= size {
				entries[k].Coord = -1
			}
		}
		*cursor = (*cursor + size) % (2 * dim)
		n.Send(p, int64(n.Now().Add(1)), entries[:])
	}
	if r.ages != nil {
		r.measureAges(n)
	}
	stepAgain(n)
}

func (r *rehearsal) Received(n events.Node, m *events.Message) {
	for _, e := range m.Entries {
		if e.Coord >= 0 {
			r.store(r.receivedOn(n.ID(), m.Port), e, m.Tag)
		}
	}
}

func (r *rehearsal) measureAges(n events.Node) {
	for p := range n.InPorts() {
		port := r.graph.FirstPort(n.ID()) + p
		sent := engine.Time(r.received[port].v.tag)
		age := (n.Now() - sent).Units()
		if sent == 0 { // Nothing has arrived yet, so assume the worst case, a constant delay.
			age, r.ages[port] = age+n.TypicalLatency(p).Units(), moments{}
		}
		r.ages[port].add(age)
	}
}

// run handles events until their total reaches the limit, and calls visit after each node step.
func (r *rehearsal) run(limit int64, visit func(node int, x float64)) {
	for r.world.Totals().Events < limit {
		e := r.world.Step(engine.Never)
		if e == nil {
			return
		}
		if e.Kind == events.Computed {
			visit(e.Node, r.x.Values[e.Node])
		}
	}
}

// grows runs the rehearsal for a number of events, and reports whether it is unstable: whether some |x_i| in the last
// quarter is more than twice the greatest at the start. Averaging alone can never cause that, so every step that is
// small enough passes. The rehearsal ends early once x has clearly exploded or vanished.
func (r *rehearsal) grows(length int64) bool {
	const parts, explosion, vanished = 64, 1e4, 1e-12
	start := floats.Norm(r.x.Values, math.Inf(1))
	for part := range int64(parts) {
		peak, limit := 0.0, explosion*start
		if part >= parts*3/4 {
			limit = 2 * start
		}
		r.run(length*(part+1)/parts, func(_ int, x float64) { peak = max(peak, math.Abs(x)) })
		if !(peak <= limit) {
			return true
		}
		if floats.Norm(r.x.Values, math.Inf(1)) < vanished {
			break
		}
	}
	return false
}

// averaging is what a rehearsal with the step 0, in which the nodes only average, shows about the network.
type averaging struct {
	agreed bool
	// These are rates per step of the fastest node, at the end of the rehearsal: how quickly the changes of x die out,
	// and how large they are beside the spread of x. They are about equal unless x oscillates.
	damping, frequency float64
}

// average runs a rehearsal with the step 0 until the nodes agree or the budget of events is spent. It works in windows
// that each double the number of events, and leaves the ages of the last window in r.ages.
//
// Agreement must last a whole window and include the values heard on links. Otherwise the nodes could be oscillating
// together, or a slow link could still be about to disturb them.
func (r *rehearsal) average(budget int64) (a averaging) {
	const tolerance = 1e-4
	r.ages = make([]moments, len(r.received))
	previous, lastMovement := slices.Clone(r.x.Values), 0.0
	for doublings := 16; doublings >= 0 && !a.agreed; doublings-- {
		low, high := slices.Min(r.x.Values), slices.Max(r.x.Values)
		clear(r.ages)
		r.eachLiveLink(func(_, port int) {
			if v := r.received[port].v; v.tag > 0 {
				low, high = min(low, v.value), max(high, v.value)
			} else {
				high = math.Inf(1)
			}
		})
		var values, changes moments
		r.run(budget>>doublings, func(node int, x float64) {
			low, high = min(low, x), max(high, x)
			values.add(x)
			changes.add(x - previous[node])
			previous[node] = x
		})
		movement := math.Sqrt(changes.squares / changes.count)
		elapsed := 3.0 / 8 * float64(slices.Max(r.steps)) // from the middle of the last window to that of this one
		a = averaging{
			agreed:    high-low <= tolerance,
			damping:   math.Abs(math.Log(lastMovement/movement)) / elapsed,
			frequency: movement / math.Sqrt(values.variance()),
		}
		lastMovement = movement
	}
	return a
}

// eachLiveLink visits the receiving end of every link that delivers anything. Ports are numbered over the whole graph.
func (r *rehearsal) eachLiveLink(visit func(node, port int)) {
	for i := range r.graph.Nodes() {
		for p, port := range r.graph.InPorts(i) {
			if !r.stage.links[port.Edge].LosesEverything() {
				visit(i, r.graph.FirstPort(i)+p)
			}
		}
	}
}
