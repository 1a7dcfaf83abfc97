package results

import (
	"math"
	"slices"
	"strconv"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/output/csvfile"
	"github.com/dyksim/dyksim/metrics"
)

// The files of a run's folder, besides its figures and inputs.
const (
	summaryFile    = "summary.json"
	scenarioFile   = "scenario.toml"
	metricsFile    = "metrics.csv"
	estimatesFile  = "estimates.csv"
	nodesFile      = "nodes.csv"
	linksFile      = "links.csv"
	timelineFile   = "timeline.csv"
	outagesFile    = "outages.csv"
	nodeErrorsFile = "node_errors.csv"
	trajectoryFile = "trajectory.csv"
	delaysFile     = "delays.csv"
	traceFile      = "trace.json"
)

// Version 1.1 had this many built-in columns and costs, and wrote other columns after them. Any further ones go at the
// end of each file, so that no column moves.
const leadingColumns, leadingCosts = metrics.ReservedColumns, 6

// Each layout below binds the columns of one file to the fields of one value,
// and so serves both to write and to read it.

// rowLayout takes the fields of a program's own columns, and leaves out the built-in ones that they replace.
func rowLayout(r *metrics.Row, own []csvfile.Field) []csvfile.Field {
	var fields []csvfile.Field
	for _, q := range metrics.Quantities() {
		switch {
		case len(fields) >= leadingColumns &&
			slices.ContainsFunc(own, func(f csvfile.Field) bool { return f.Name() == q.Name }):
			*q.Float(r) = math.NaN() // This is what a row that is read then holds.
		case q.Time != nil:
			fields = append(fields, csvfile.Time(q.Name, q.Time(r)))
		case q.Int != nil:
			fields = append(fields, csvfile.Int(q.Name, q.Int(r)))
		default:
			fields = append(fields, csvfile.Measure(q.Name, q.Float(r)))
		}
	}
	return slices.Insert(fields, leadingColumns, own...)
}

func trafficLayout(t *events.Traffic) []csvfile.Field {
	return []csvfile.Field{
		csvfile.Int("messages_sent", &t.Messages), csvfile.Int("messages_lost", &t.MessagesLost),
		csvfile.Int("messages_stale", &t.MessagesStale), csvfile.Int("values_sent", &t.Values),
		csvfile.Int("values_lost", &t.ValuesLost), csvfile.Int("values_stale", &t.ValuesStale),
	}
}

func nodeLayout(id *int, busy *float64, n *Node) []csvfile.Field {
	return slices.Concat([]csvfile.Field{
		csvfile.Int("node", id), csvfile.Text("label", &n.Label), csvfile.Float("x", &n.X), csvfile.Float("y", &n.Y),
		csvfile.Float("compute_delay", &n.ComputeDelay), csvfile.Int("steps", &n.Steps),
		csvfile.Float("busy", busy), csvfile.Float("idle", &n.Idle), csvfile.Float("blocked", &n.Blocked),
		csvfile.Float("paused", &n.Paused),
		csvfile.Float("computing", &n.Computing), csvfile.Float("exchanging", &n.Exchanging),
	}, trafficLayout(&n.Traffic), []csvfile.Field{csvfile.Measure("step_mean", &n.StepMean)})
}

func linkLayout(l *Link) []csvfile.Field {
	return slices.Concat([]csvfile.Field{
		csvfile.Int("a", &l.A), csvfile.Int("b", &l.B),
		csvfile.Float("busy", &l.Busy), csvfile.Float("idle", &l.Idle), csvfile.Float("blocked", &l.Blocked),
	}, trafficLayout(&l.Traffic), []csvfile.Field{
		csvfile.Measure("latency", &l.Latency), csvfile.Measure("age_mean", &l.AgeMean),
	})
}

func delayLayout(b *DelayBin) []csvfile.Field {
	return []csvfile.Field{csvfile.Int("low", &b.Low), csvfile.Int("high", &b.High), csvfile.Int("count", &b.Count)}
}

func spanLayout(s *Span) []csvfile.Field {
	return []csvfile.Field{
		csvfile.Int("node", &s.Node), csvfile.Text("activity", &s.Activity), csvfile.Float("from", &s.From),
		csvfile.Float("to", &s.To),
	}
}

func outageLayout(o *Outage) []csvfile.Field {
	return []csvfile.Field{
		csvfile.Int("a", &o.A), csvfile.OptionalIndex("b", &o.B),
		csvfile.Float("from", &o.From), csvfile.Float("to", &o.To), csvfile.Bool("scripted", &o.Scripted),
		csvfile.Flag("crash", &o.Crash),
	}
}

func estimateLayout(node *int, x []float64) []csvfile.Field {
	fields := []csvfile.Field{csvfile.Int("node", node)}
	for k := range x {
		fields = append(fields, csvfile.Float("x"+strconv.Itoa(k), &x[k]))
	}
	return fields
}

func waypointLayout(p *Waypoint) []csvfile.Field {
	when := []csvfile.Field{csvfile.Float("time", &p.Time), csvfile.Int("n", &p.N), csvfile.Int("w", &p.W)}
	return append(when, estimateLayout(&p.Node, p.X)...)
}

// groupPrefix and a group's first node head a column of node_errors.csv.
const groupPrefix = "node"

func nodeErrorLayout(time *float64, firstNodes []int, errors []float64) []csvfile.Field {
	fields := []csvfile.Field{csvfile.Float("time", time)}
	for g, first := range firstNodes {
		fields = append(fields, csvfile.Float(groupPrefix+strconv.Itoa(first), &errors[g]))
	}
	return fields
}
