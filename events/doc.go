// Package events is the simulated world that algorithms live in: nodes that
// take time to compute, and links that delay, lose and duplicate messages, fail
// and recover.
//
// An algorithm is a [Handler]. The [World] calls it with a [Node], through which
// it starts a computation, sends a message or sets a timer. The world knows
// nothing of optimisation: a message is a list of numbered values.
//
// Every node and link draws each kind of chance from a stream of its own, so
// one seed gives every algorithm the same failures.
package events
