// Package problem states what the network minimises, a function and an anchor
// for each node, and finds the optimum that a run is measured against.
//
// The optimum comes from [Solve], a central solver that shares no iteration
// with the simulated algorithms, or from the user through [Given]. [Planted]
// makes functions whose optimum is known in advance.
package problem
