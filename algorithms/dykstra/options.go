package dykstra

import (
	"strconv"

	"github.com/dyksim/dyksim/engine"
)

// Protocol says how the paper's steps are put on a clock.
type Protocol int

// The protocols.
const (
	// Rendezvous is asynchronous, with the paper's atomic exchange: it starts
	// when both ends are free and holds both for the link's delay.
	Rendezvous Protocol = iota
	// Courier is asynchronous, with one-way messages. No node waits.
	Courier
	// Naive averages with whatever arrives. It is the control: it breaks
	// conservation, and so agrees on a wrong point.
	Naive
	// Scheduled runs the sets S_{n,w} in order on a global clock.
	Scheduled
	// Express is Courier with over-relaxation, and several times as fast.
	Express
	// Push is asynchronous, and needs no link to work both ways. Weight travels with mass.
	Push
)

// String returns the protocol's name in lower case.
func (p Protocol) String() string {
	if names := [...]string{"rendezvous", "courier", "naive", "scheduled", "express", "push"}; p >= 0 && int(p) < len(names) {
		return names[p]
	}
	return "protocol " + strconv.Itoa(int(p))
}

// OneWay reports whether the protocol runs on a directed graph.
func (p Protocol) OneWay() bool { return p == Push || p == Naive }

// Options choose a variant of the algorithm. The zero value is Rendezvous with
// one cut per model.
type Options struct {
	Protocol Protocol
	// Cuts is the number of cuts kept per model (Remark 2.4); 0 means 1.
	Cuts int
	// RetireAfter is the silence after which Courier or Express first gives a link up;
	// it doubles for a link each time that link comes back. With 0, links are given up
	// only if there is a proximal term, after a silence that follows from the run.
	RetireAfter engine.Time
	// Relaxation is that of Express, from 1 to below 2. With 0 each node adapts its own.
	Relaxation float64
	// Proximal is the weight τ of a proximal term, which lets λ be 0 and is much
	// faster where λ is small. The paper's theorem does not cover τ > 0, and F is then
	// unknown. With 0 there is none, unless λ = 0: it is then derived from the problem.
	Proximal float64
	// SuggestedProximal derives τ from the problem at any λ, unless Proximal is above 0.
	SuggestedProximal bool
	// Schedule gives the sets of Scheduled.
	Schedule Schedule
	// SHQP has Scheduled follow each set with the greedy step for V2.
	SHQP bool
}

// Schedule is one round's sets, repeated, or else a generator of rounds.
type Schedule struct {
	Sets []Set
	// Generator makes the rounds when Sets is empty.
	Generator Generator
	// BlockSize is the most nodes in one block of Blocks; 0 means 4.
	BlockSize int
}

// Set is one S_{n,w}: some nodes, and some coordinates of some edges.
type Set struct {
	Nodes  []int
	Edges  []int // indices into the graph's edges
	Coords []int // ascending; nil means all
}

// Generator names a way to make rounds. All of them satisfy Assumption 3.11.
type Generator int

// The generators.
const (
	// EdgeByEdge takes each edge in turn, then its two ends.
	EdgeByEdge Generator = iota
	// Matchings takes disjoint edges at once, then their ends.
	Matchings
	// SpanningTree is Matchings on a new random spanning tree each round.
	SpanningTree
	// Blocks solves connected groups of nodes jointly with their edges.
	Blocks
)
