// Package meter counts the gradients and proxes of a run, by replacing a problem's functions with the stand-ins of
// package calls.
package meter

import (
	"slices"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/calls"
	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/problem"
)

// Meter counts the calls to one problem's functions. Every term gets a stand-in of its own, so a function that
// several nodes share is charged to the node that calls it. A Meter must not be copied after Attach.
type Meter struct {
	calls.Counts
	// Pricing, if set before Attach, makes Take tell cheap proxes from others. Finding out which are cheap takes time.
	Pricing bool
	// Taken records each set of calls that Take has returned.
	Taken [2 * events.CalledCheapProx]bool
}

// Attach returns a copy of p whose functions are counted. If keepMethods is set, a function is left as it is, and so
// is not counted, when a stand-in would hide one of its methods.
func (m *Meter) Attach(p *problem.Problem, keepMethods bool) *problem.Problem {
	var block []calls.Counter // The counters lie next to each other in the order of the nodes, to save cache misses.
	return replaceFunctions(p, func(node int, t problem.Term) convex.Function {
		f := t.Function
		m.Rows += int64(form.DataRows(f))
		if keepMethods && calls.HidesMethods(f) {
			return f
		}
		if len(block) == 0 {
			block = make([]calls.Counter, p.Nodes())
		}
		counter := &block[0]
		block = block[1:]
		// A term with a map needs a linear solve besides its prox.
		structured, builtIn := f.(form.Structured)
		cheap := m.Pricing && builtIn && t.Map == nil && form.HasCheapProx(structured)
		return counter.StandIn(f, calls.Tally{Counts: &m.Counts, Node: int32(node), Cheap: cheap})
	})
}

// Detach returns a copy of p with the original functions, and reports whether m counts every one of them.
func (m *Meter) Detach(p *problem.Problem) (plain *problem.Problem, all bool) {
	all = true
	plain = replaceFunctions(p, func(_ int, t problem.Term) convex.Function {
		f, tally := calls.Bypass(t.Function)
		all = all && tally.Counts == &m.Counts
		return f
	})
	return plain, all
}

// Take returns what a node has called since the previous Take, and clears it. ByNode must be allocated.
func (m *Meter) Take(node int) (called events.Called) {
	if m.ByNode[node].Prox {
		called |= events.CalledProx
	}
	if m.ByNode[node].Gradient {
		called |= events.CalledGradient
	}
	if m.ByNode[node].CheapProx {
		called |= events.CalledCheapProx
	}
	m.ByNode[node], m.Taken[called] = calls.Kinds{}, true
	return called
}

func replaceFunctions(p *problem.Problem, replace func(node int, t problem.Term) convex.Function) *problem.Problem {
	q, block := *p, slices.Concat(p.Terms...)
	q.Terms = make([][]problem.Term, p.Nodes())
	for i, terms := range p.Terms {
		q.Terms[i], block = block[:len(terms):len(terms)], block[len(terms):]
		for k, t := range terms {
			q.Terms[i][k].Function = replace(i, t)
		}
	}
	return &q
}
