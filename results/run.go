package results

import (
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
)

// Format is the version of the result folders that this package writes.
const Format = 1

// Run is a run's result folder in memory. Times are in time units.
type Run struct {
	Dir      string
	Summary  Summary
	Scenario []byte // the text of scenario.toml
	Rows     []metrics.Row
	// Columns are those of metrics.csv that a program added.
	Columns []Column
	// Estimates holds each node's last estimate.
	Estimates [][]float64
	Nodes     []Node
	Links     []Link
	// Timeline covers the start of the run, for a few dozen nodes at most.
	Timeline []Span
	// Outages holds the scripted outages and pauses and the first random ones.
	Outages    []Outage
	NodeErrors NodeErrors
	// Trajectory is empty unless the scenario sets record.estimates.
	Trajectory []Waypoint
	// Shares is empty unless the problem has data.
	Shares []Share
	// Delays is the distribution of the delay in steps. Folders written before version 1.2.0 lack it.
	Delays []DelayBin
}

// DelayBin is one line of delays.csv.
type DelayBin = events.DelayBin

// Column is a program's own column of metrics.csv, with a value for each row.
type Column struct {
	Name   string
	Values []float64
}

// Traffic counts what was sent and what came of it.
type Traffic = events.Traffic

// Node is one line of nodes.csv.
type Node struct {
	Label string  // empty if the graph has none
	X, Y  float64 // position, or NaN
	// ComputeDelay is the typical time of a step, as the scenario sets it.
	ComputeDelay float64
	Steps        int64
	// These add up to the length of the run. The column busy is Computing + Exchanging.
	Computing, Exchanging, Idle, Blocked, Paused float64
	Traffic                                      // of what the node sent
	// StepMean is the measured mean time of a step, or NaN.
	StepMean float64
}

// Link is one line of links.csv.
type Link struct {
	A, B int
	// These add up to the length of the run. A link is blocked while it is down.
	Busy, Idle, Blocked float64
	Traffic             // both directions, unless Summary.Directed
	// Latency and AgeMean are the measured mean latency and the mean age of information, or NaN.
	Latency, AgeMean float64
}

// Span is one line of timeline.csv: what a node did from From to To.
type Span struct {
	Node     int
	Activity Activity
	From, To float64
}

// Activity is what a node does during a Span. It is idle where no span covers it.
type Activity string

// The activities.
const (
	Computing  Activity = "computing"
	Exchanging Activity = "exchanging"
	Blocked    Activity = "blocked"
	Paused     Activity = "paused"
	// Lost marks the instant at which a message to the node was lost whole.
	Lost Activity = "lost"
)

// Outage is one line of outages.csv: the link between A and B was down, or, if
// B is -1, node A was paused. To is at most the end of the run.
type Outage struct {
	A, B     int
	From, To float64
	Scripted bool
	// Crash says that the node had crashed or had not yet joined, and was not merely paused.
	Crash bool
}

// NodeErrors is node_errors.csv: ‖x_i − x*‖ by node and time. A large network
// is cut into groups of consecutive nodes, each with its largest error.
type NodeErrors struct {
	FirstNodes []int // group g starts at node FirstNodes[g]
	Times      []float64
	Errors     [][]float64 // by time, then by group
}

// Waypoint is one line of trajectory.csv: a node's estimate at a recorded row.
type Waypoint struct {
	Time float64
	N, W int64
	Node int
	X    []float64
}
