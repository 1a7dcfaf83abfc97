package metrics

import (
	"fmt"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/problem"
)

// emptyV4 is the detail of a check that is skipped because it concerns only the nodes in V4.
const emptyV4 = "V4 is empty: no function is accessed by subgradients"

// stepOrder checks what the theorem assumes about the order and the contents of the sets S_{n,w}: Assumption 3.11
// and the conditions of Proposition 3.20. Part 1 of the assumption needs no check. It requires z_i to be optimal for
// the node's model, and an affine model has only one possible z_i.
//
// An asynchronous run calls observeAsync for each event. A scheduled run calls observeSetExchange for each exchange
// of a set, and then observeSet for the set itself.
type stepOrder struct {
	inV4   []bool
	v4Size int // the number of nodes in V4

	// In an asynchronous run, steps counts each node's steps since its last exchange, up to 2.
	steps []uint8

	// On a schedule, a round must begin with sets that hold only V4 nodes and no edges. steppedAtStart holds the nodes
	// that
	// stepped in those sets, and pastOpening says that another kind of set has followed. needStep holds the V4 nodes
	// that have exchanged since their last step. All three are cleared at the end of a round.
	needStep, steppedAtStart nodeSet
	pastOpening              bool
	exchanged                bool // whether the current set has had an exchange

	tests, violations int64
	firstViolation    string // the description of the first violation

	// sets counts the sets applied, and coupled those that coupled duals. The last of them was in round lastCoupled.
	sets, coupled, lastCoupled int64
}

func newStepOrder(nodes int, inV4 func(int) bool) stepOrder {
	o := stepOrder{inV4: make([]bool, nodes), steps: make([]uint8, nodes)}
	o.needStep.has, o.steppedAtStart.has = make([]bool, nodes), make([]bool, nodes)
	for i := range nodes {
		o.inV4[i] = inV4(i)
		if o.inV4[i] {
			o.v4Size++
		}
	}
	return o
}

// violate counts a violation. Only the first is described, so that the others cost no formatting.
func (o *stepOrder) violate(describe func() string) {
	o.violations++
	if o.violations == 1 {
		o.firstViolation = describe()
	}
}

// observeAsync requires a V4 node to take two steps between one exchange and the next. The first can then be counted as
// the end of one round (part 2), and the second as the start of the next (part 3).
func (o *stepOrder) observeAsync(e *events.Event, mixed bool) {
	if e.Kind == events.Computed {
		o.steps[e.Node] = min(o.steps[e.Node]+1, 2)
	}
	exchanged := e.Kind == events.Exchanged && len(e.Coords) > 0
	if exchanged {
		o.exchange(e.Peer)
	}
	if exchanged || mixed {
		o.exchange(e.Node)
	}
}

func (o *stepOrder) exchange(node int) {
	if !o.inV4[node] {
		return
	}
	o.tests++
	if o.steps[node] < 2 {
		o.violate(func() string { return fmt.Sprintf("node %d took fewer than two steps between two exchanges", node) })
	}
	o.steps[node] = 0
}

// observeSetExchange records an exchange between a and b in the current set of a schedule.
func (o *stepOrder) observeSetExchange(a, b int) {
	o.needStep.put(a, o.inV4[a])
	o.needStep.put(b, o.inV4[b])
	o.exchanged = true
}

func (o *stepOrder) observeSet(set *AppliedSet, round int64) {
	o.sets++
	if set.Coupled {
		o.coupled, o.lastCoupled = o.coupled+1, round
	}
	if o.v4Size == 0 {
		return
	}
	o.pastOpening, o.exchanged = o.pastOpening || o.exchanged, false
	for _, i := range set.Nodes {
		o.needStep.put(i, false)
		o.pastOpening = o.pastOpening || !o.inV4[i]
	}
	if !o.pastOpening {
		for _, i := range set.Nodes {
			o.steppedAtStart.put(i, true)
		}
	}
	if set.EndsRound {
		o.endRound(round)
	}
}

func (o *stepOrder) endRound(round int64) {
	o.tests++
	if o.needStep.size > 0 {
		o.violate(func() string {
			late := nameThose("node", len(o.inV4), func(i int) bool { return o.needStep.has[i] })
			return fmt.Sprintf("round %d has an exchange after the last step of %s (part 2)", round, late)
		})
	}
	if round > 1 && o.steppedAtStart.size < o.v4Size {
		o.violate(func() string {
			absent := nameThose("node", len(o.inV4), func(i int) bool { return o.inV4[i] && !o.steppedAtStart.has[i] })
			return fmt.Sprintf("round %d does not begin with a set of V4 nodes that includes %s (part 3)",
				round, absent)
		})
	}
	o.needStep.clear()
	o.steppedAtStart.clear()
	o.pastOpening = false
}

// checkAssumption is given the number of blocks into which losses are divided.
func (o *stepOrder) checkAssumption(blocks int) Check {
	c := Check{Name: "assumption_3_11", Hypothesis: true, Verdict: Held, Worst: float64(o.violations),
		Claim:  "Each V4 node steps at the start of every round, and again after its last exchange (Assumption 3.11)",
		Detail: fmt.Sprintf("V4 holds %d of the %d nodes", o.v4Size, len(o.inV4))}
	switch {
	case o.v4Size == 0:
		c.Verdict, c.Detail = Skipped, emptyV4
	case o.tests == 0:
		c.Verdict, c.Detail = Skipped, "no scheduled round was completed, and no V4 node exchanged asynchronously"
	case o.violations > 0:
		c.Verdict, c.Detail = Failed, fmt.Sprintf("of %s, the first was that %s",
			wording.Counted(int(o.violations), "violation"), o.firstViolation)
	case blocks > 0:
		c.Verdict, c.Detail = Skipped, fmt.Sprintf("the nodes step as it requires, but a step improves only one of a "+
			"node's blocks, and there are %d in all; convergence on blocks is observed but not proved", blocks)
	}
	return c
}

func (o *stepOrder) checkGrowth(rounds int64, p *problem.Problem) Check {
	c := Check{Name: "proposition_3_20", Hypothesis: true, Verdict: Held, Worst: float64(o.coupled),
		Claim: "After some round, no set couples the duals of several nodes, so the duals grow no faster than √n " +
			"(Proposition 3.20)",
		Detail: "no set coupled two duals"}
	switch {
	case o.coupled > 0:
		c.Detail = fmt.Sprintf("%d sets coupled two duals or more, the last in round %d", o.coupled, o.lastCoupled)
	case o.sets == 0:
		c.Verdict, c.Detail = Skipped, "only the sets of a schedule can couple duals, and none was applied"
	case proxTerms(p) < 2:
		c.Verdict, c.Detail = Skipped, "the problem has fewer than two prox terms, so no duals can be coupled"
	}
	if 2*o.lastCoupled > rounds {
		c.Verdict = Failed
		c.Detail += "; this condition is sufficient but not necessary, and the column z_norm shows how the duals " +
			"actually grew"
	}
	return c
}

// proxTerms counts the terms that take prox steps. Only their duals can change in a joint step.
func proxTerms(p *problem.Problem) (count int) {
	for _, terms := range p.Terms {
		for _, t := range terms {
			if !t.BySubgradient || t.Map != nil {
				count++
			}
		}
	}
	return count
}
