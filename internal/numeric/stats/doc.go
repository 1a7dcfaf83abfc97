// Package stats computes order statistics. They assume no particular distribution, and treat +Inf, the cost of a run
// that never reached its target, like any other value.
package stats
