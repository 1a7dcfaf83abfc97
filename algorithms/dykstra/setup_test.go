package dykstra

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
)

func TestWhatCannotRunIsRefusedWithItsReason(t *testing.T) {
	refusal := func(_ *Algorithm, err error) error { return err }
	pair, alone := graph("path", 2, 0), graph("path", 1, 0)
	scheduled := func(sets ...Set) error {
		return refusal(New(consensusOn(0, 0), pair, Options{Protocol: Scheduled, Schedule: Schedule{Sets: sets}}))
	}
	bundle := func(terms ...[]problem.Term) error {
		p := consensusOn(make([]float64, len(terms))...)
		p.Terms = terms
		return refusal(NewBundle(p, graph("path", len(terms), 0), 1))
	}
	cut := problem.Term{Function: must(convex.L1(1, []float64{0})), BySubgradient: true}
	mapped := cut
	mapped.Map = must(convex.NewLinearMap([][]float64{{2}}))
	for want, errs := range map[string][]error{
		"they must agree": {refusal(New(consensusOn(0, 0), alone, Options{}))},
		"proximal weight": {refusal(New(consensusOn(0), alone, Options{Proximal: -1})),
			refusal(New(consensusOn(0), alone, Options{Proximal: math.Inf(1)}))},
		"no protocol 99":           {refusal(New(consensusOn(0), alone, Options{Protocol: 99}))},
		"set 2 of the schedule is": {scheduled(Set{Nodes: []int{0}}, Set{Edges: []int{0}, Coords: []int{}})},
		"set 1 of the schedule na": {scheduled(Set{Nodes: []int{-1, 1}}), scheduled(Set{Nodes: []int{0, 2}})},
		"one node with one term": {
			bundle([]problem.Term{cut}, nil), bundle([]problem.Term{cut, cut}),
			bundle([]problem.Term{{Function: cut.Function}}), bundle([]problem.Term{mapped}),
		},
	} {
		for _, err := range errs {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got the error %v, want one with %q", err, want)
			}
		}
	}
	for protocol, want := range map[Protocol]string{-1: "protocol -1", Rendezvous: "rendezvous", Courier: "courier",
		Naive: "naive", Express: "express", Push: "push", Push + 1: "protocol 6"} {
		if protocol.String() != want || protocol.OneWay() != (want == "naive" || want == "push") {
			t.Errorf("%q is called %q, with OneWay %v", want, protocol, protocol.OneWay())
		}
	}
}

// valuesOnly hides a function's conjugate, and infiniteConjugate cannot compute it.
type (
	valuesOnly        struct{ convex.Subdifferentiable }
	infiniteConjugate struct{ convex.Subdifferentiable }
)

func (infiniteConjugate) Conjugate(_, _ []float64) float64 { return math.Inf(1) }

// The first model of x² from x̄ = 3 is 6x − 9, which is 36 too low at x = −3.
func TestTheBundleKnowsEFromTheStartAndSaysWhyDIsEmpty(t *testing.T) {
	square := must(convex.Quadratic([][]float64{{2}}, nil, 0)).(convex.Subdifferentiable)
	for want, f := range map[string]convex.Function{"not known": valuesOnly{square},
		"full accuracy": infiniteConjugate{square}} {
		p, g := consensusOn(3), graph("path", 1, 0)
		p.Terms[0] = []problem.Term{{Function: f, BySubgradient: true}}
		a, w := must(NewBundle(p, g, 1)), must(events.NewWorld(g, 1, events.Config{}))
		w.Start(a)
		_, notes := a.Remarks(w)
		if m := a.MeasureDual(nil); m.E != 36 || !math.IsNaN(m.D) || len(notes) != 1 || !strings.Contains(notes[0], want) {
			t.Errorf("%s: got %+v and the notes %q", want, m, notes)
		}
	}
}

func TestPrefetchingAnyNodeStaysWithinItsArrays(t *testing.T) {
	for protocol := range Express + 1 {
		p := randomProblem(rand.New(rand.NewPCG(1, 0)), 12, 2)
		p.Terms[5] = nil
		a, _ := start(p, graph("ring", 12, 0), Options{Protocol: protocol}, events.Config{})
		before := estimates(a)
		for i := range int32(12) {
			a.Prefetch([]int32{i}, []int32{i})
		}
		if !slices.Equal(estimates(a), before) {
			t.Errorf("%v: prefetching changed an estimate", protocol)
		}
	}
}

func TestThePapersOwnRegulariserIsNeverCalledSmall(t *testing.T) {
	p := consensusOn(1)
	p.Terms[0] = []problem.Term{{Function: must(convex.Quadratic([][]float64{{1e6}}, nil, 0))}}
	a, w := start(p, graph("path", 1, 0), Options{}, events.Config{})
	if _, notes := a.Remarks(w); len(notes) > 0 {
		t.Errorf("the notes are %q", notes)
	}
}
