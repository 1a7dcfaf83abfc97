// Package reproduce tests the claims of the paper on built-in scenarios.
//
// Each claim has a file of its own. It names the runs that it needs, a judge function that turns those runs into
// findings, and its figures. A judge's expected values come from a theorem, or from a calculation that shares no code
// with the algorithm. They never come from an earlier result. docs/paper.md lists the claims.
package reproduce
