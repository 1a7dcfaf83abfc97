// Package engine is a discrete-event engine: a clock, a queue of future events, and named random streams. It knows
// nothing about what the events mean.
//
// An [Engine] delivers events in order of time. Events with the same time are delivered in the order in which they
// were scheduled. Events are plain values, so nothing is allocated once the queue has grown to its working size.
//
// A [Seed] gives each entity a separate [Stream] for each purpose. A change to one part of a model therefore leaves
// the random numbers of the other parts unchanged.
package engine
