package experiment

import (
	"cmp"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// implied returns the behaviour that the run got without asking, so that a comparison can warn if it differs.
func (s *simulation) implied() (i results.Implied) {
	a := s.setup.Algorithm
	if s.options.Algorithm != nil || !a.Builtin() {
		return i
	}
	if a.Synchronous() && a.Resend == nil {
		i.Resend = new(s.setup.Resends())
	}
	if a.Name == scenarios.Dykstra && a.Dykstra.Proximal == 0 && !a.Dykstra.SuggestedProximal {
		i.Proximal = new(s.setup.Problem.AnchorWeight() == 0)
	}
	capped := func(l events.Link) bool { return l.CoordinatesPerMessage > 0 }
	switch links := s.linkSettings(); {
	case !slices.ContainsFunc(links, capped):
	case a.Synchronous():
		i.Throttled = new(false)
	case slices.ContainsFunc(links, s.throttles):
		i.Throttled = new(true)
	}
	return i
}

// linkSettings returns the common settings of the links, and those of each override.
func (s *simulation) linkSettings() []events.Link {
	links := []events.Link{s.setup.World.Link}
	for _, o := range s.setup.World.LinkOverrides {
		links = append(links, o.Link)
	}
	return links
}

// throttles reports whether a link's cap holds back a method that sends one message at each step. After each message
// the link stands idle for up to a step, which matters little if the bandwidth makes a message take many steps.
func (s *simulation) throttles(l events.Link) bool {
	const manySteps = 8 // The warning advises 10, which leaves room for the user's rounding.
	values := s.setup.Problem.Dim
	switch a := s.setup.Algorithm; {
	case a.Name == scenarios.SONATA:
		values *= 2
	case a.Name == scenarios.Dykstra && a.Dykstra.Protocol.Traits().SendsWeight:
		values++
	}
	if l.CoordinatesPerMessage == 0 || l.CoordinatesPerMessage >= values {
		return false
	}
	var step engine.Time
	for node := range s.setup.Graph.Nodes() {
		step = max(step, s.world.NodeUsage(node).TypicalCompute)
	}
	step = cmp.Or(step, l.Latency.Typical()) // A node whose steps take no time rests for a latency between them.
	// The bandwidth is in values of 64 bits, so a message of shorter values leaves the link sooner.
	size := float64(l.CoordinatesPerMessage*cmp.Or(s.setup.Algorithm.Dykstra.Bits, 64)) / 64
	return l.Bandwidth == 0 || size/l.Bandwidth < manySteps*step.Units()
}

// noteHandicaps adds a note for each default that may have made the run much slower than the user would expect.
func (s *simulation) noteHandicaps(implied results.Implied) {
	random := func(l events.Link) bool { return l.Latency.Random() }
	if implied.Resend != nil && !*implied.Resend && slices.ContainsFunc(s.linkSettings(), random) {
		s.remarks.Note("no_resends", "No loss is set, so the method waited for every slow message, whereas courier "+
			"and express send theirs again. With algorithm.resend = true it asks again, which is much faster if the "+
			"latency has a heavy tail.")
	}
	cost := s.setup.World.Cost
	for kinds, taken := range s.meter.Taken {
		called := events.Called(kinds)
		if taken && cost.CheapProx == 0 && cost.Factor(called) > cost.Factor(called&^events.CalledCheapProx) {
			s.remarks.Note("cheap_prox", "Some steps took the factor compute.cost.prox = %g only for the prox of a "+
				"norm or a simple set, which needs no inner solve. Set compute.cost.cheap_prox to price that "+
				"separately.", cost.Prox)
			return
		}
	}
}
