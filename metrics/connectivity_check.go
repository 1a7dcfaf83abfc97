package metrics

import (
	"fmt"
	"strings"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/wording"
)

// VirtualNodes is an Algorithm that adds nodes of its own to V, such as couriers. The events do not show whether those
// nodes are still connected, so the algorithm is asked.
type VirtualNodes interface {
	Algorithm
	// Stranded returns the edges whose virtual node has been cut off from the rest.
	Stranded(*events.World) (edges []int)
}

// checkConnectivity fails a run in which no window was completed, in which no further one can be, or whose last window
// has been open far longer than any before it. It skips an asynchronous run that was too short to tell, or that reached
// its tolerance within the first round, or whose last window is only held up by a slow step or message.
func (c *Collector) checkConnectivity() Check {
	check := Check{Name: "connectivity", Hypothesis: true, Verdict: Held,
		Claim: "In every round, every node steps and the exchanges connect the network in every coordinate " +
			"(Definition 3.2)"}
	if c.connectivity.oneWay != nil {
		check.Claim = "In every round, every node steps and the messages connect the network strongly in every " +
			"coordinate (Definition 3.2, for one-way links)"
	}
	k, now, unit := &c.connectivity, c.steps, "steps"
	if k.scheduled {
		now, unit = c.Rounds(), "rounds"
	}
	var stranded []int
	if v, ok := c.run.Algorithm.(VirtualNodes); ok {
		stranded = v.Stranded(c.run.World)
	}
	nodes, open, time := int64(len(k.stepped)), now-k.start, c.run.World.Now()
	complete := k.waiting == 0 && k.connected()
	tooShort := now == 0 || k.closed == 0 && !k.scheduled && (c.Arrived() || now < 10*nodes)
	overdue := !complete && k.closed > 0 && open > 5*k.longest
	waited := time - k.startTime
	fail := func(format string, args ...any) {
		check.Verdict, check.Detail, check.Worst = Failed, fmt.Sprintf(format, args...), float64(open)
	}
	failUnlessSlow := func(format string, args ...any) {
		fail(format, args...)
		if cause := c.slowCause(waited); cause != "" && len(stranded) == 0 && !k.scheduled {
			check.Verdict, check.Worst = Skipped, 0
			check.Detail = "the run ended in a round that was waiting for " + cause
		}
	}
	switch {
	case nodes == 1:
		check.Verdict, check.Detail = Skipped, "a single node has nothing to connect"
	case !complete && k.closed == 0 && !tooShort:
		failUnlessSlow("in the whole run, %s", k.missing())
	case overdue && (open > now/10 || c.disconnectedBy(func(u events.LinkUsage) bool { return u.Down })):
		failUnlessSlow("in the last %d of %d %s, %s", open, now, unit, k.missing())
	case c.disconnectedBy(func(u events.LinkUsage) bool { return u.Dead }):
		fail("links that are permanently down disconnect the graph, so no further round can be completed")
	case len(stranded) > 0:
		e := c.run.Graph.Edges()[stranded[0]]
		fail("the virtual node on the link [%d, %d] is cut off from the rest of the network (%s affected)",
			e.A, e.B, wording.Counted(len(stranded), "link"))
	case tooShort:
		check.Verdict, check.Detail = Skipped, "the run ended before its first round was complete"
	case complete && open > 0:
		check.Detail = fmt.Sprintf("it holds for %d groups of consecutive rounds, the last of which includes the "+
			"unfinished final round", k.closed+1)
	case !complete && waited/5 > k.longestTime && waited > time/10:
		failUnlessSlow("from time %.6g on, %s", k.startTime.Units(), k.missing())
	case !k.scheduled:
		check.Detail = fmt.Sprintf("the run completed %s, and the longest took %d steps",
			wording.Counted(int(k.closed), "round"), k.longest)
	case k.closed == now:
		check.Detail = fmt.Sprintf("it holds in each of the %d rounds", now)
	default:
		check.Detail = fmt.Sprintf("it does not hold in each round alone, but it does in %d groups of at most %d "+
			"consecutive rounds, which count as the paper's rounds", k.closed, k.longest)
	}
	return check
}

// slowCause names a step, exchange or message that is still under way, and has taken over a fifth of a wait. It
// returns "" if there is none, or if faulty links disconnect the graph, since the wait would then go on in any case.
func (c *Collector) slowCause(wait engine.Time) string {
	w := c.run.World
	if c.disconnectedBy(func(u events.LinkUsage) bool { return u.Down || u.Sent.ValuesLost > u.Sent.Values/10*9 }) {
		return ""
	}
	for node := range c.run.Graph.Nodes() {
		switch span := w.OpenSpan(node); {
		case span.To-span.From <= wait/5:
		case span.Activity == events.Computing:
			return fmt.Sprintf("a long step of node %d, which began at time %.6g", node, span.From.Units())
		case span.Activity == events.Exchanging:
			return fmt.Sprintf("a slow exchange of node %d, which began at time %.6g", node, span.From.Units())
		}
	}
	if sent := w.OldestInFlight(); sent < w.Now()-wait/5 {
		return fmt.Sprintf("a slow message, which was sent at time %.6g", sent.Units())
	}
	return ""
}

// disconnectedBy reports whether the live nodes are disconnected without the links for which removed returns true.
func (c *Collector) disconnectedBy(removed func(events.LinkUsage) bool) bool {
	w, absent := c.run.World, make([]bool, c.run.Graph.Nodes())
	for i := range absent {
		absent[i] = !w.Live(i)
	}
	_, _, cut := c.run.Graph.UnreachableWithout(absent, func(edge int) bool { return removed(w.LinkUsage(edge)) })
	return cut
}

// missing describes what the open window still lacks.
func (c *connectivity) missing() string {
	var lacks []string
	switch {
	case c.connected():
	case c.oneWay != nil:
		lacks = append(lacks, "the messages never connected the network strongly in "+
			nameThose("coordinate", c.problem.Dim, c.oneWay.unconnected))
	default:
		unconnected := func(k int) bool { return !c.partial || c.byCoordinate[k].Count() > 1+c.absent }
		lacks = append(lacks, "the exchanges never connected the network in "+
			nameThose("coordinate", c.problem.Dim, unconnected))
	}
	if c.waiting > 0 {
		lacks = append(lacks, nameThose("node", len(c.stepped),
			func(i int) bool { return !c.stepped[i] })+" never stepped")
	}
	return strings.Join(lacks, ", and ")
}

// nameThose names the first few of the numbers from 0 to count − 1 for which chosen returns true, as in "nodes 0, 2".
func nameThose(noun string, count int, chosen func(int) bool) string {
	var numbers []int
	for i := range count {
		if chosen(i) {
			numbers = append(numbers, i)
		}
	}
	return wording.Named(noun, numbers)
}
