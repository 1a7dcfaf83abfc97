// Package engine is a discrete-event engine: a clock, a queue of future events
// and named random streams. It knows nothing of what the events mean.
//
// An [Engine] delivers events in order of time, and events of the same time in
// the order in which they were scheduled. Events are plain values, and once the
// queue has grown to its working size nothing is allocated.
//
// A [Seed] gives each purpose of each entity its own [Stream], so that a change
// to one part of a model leaves the random numbers of the others as they were.
package engine
