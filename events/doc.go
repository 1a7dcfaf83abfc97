// Package events is the simulated world in which algorithms run. Its nodes take time to compute, and its links
// delay, lose, duplicate and distort messages.
//
// An algorithm is a [Handler]. The [World] calls it with a [Node], through which it starts a computation, sends a
// message or sets a timer. The world knows nothing about optimisation: a message is a list of numbered values.
//
// A fault puts a link or a node out of service for a while. It is either random ([Failures]) or scripted ([Outage]
// for links, [Pause] for nodes). A [Crash] also destroys a node's state, and a [Recoverer] is a handler that copes
// with that.
//
// Every node and link has a separate random stream for each purpose, so one seed gives every algorithm the same
// faults.
package events
