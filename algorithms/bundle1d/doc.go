// Package bundle1d is Algorithm 2.1: it minimises f(x) + ½‖x − x̄‖² for one
// function f, in any dimension, from values and subgradients alone.
//
// It keeps an affine model h ≤ f and the minimiser x of h + ½‖· − x̄‖². A step takes the cut of f at x, which is its
// linearisation there. It then solves the problem with the maximum of the model and the cut in place of f. The new
// model is the affine function that gives the same minimiser and minimum. That minimum rises to the optimal value.
//
// [Solver] runs the whole algorithm. [Cut] and [Model.Improve] are the two halves of one step, which Algorithm 3.10
// takes on a node of a network.
package bundle1d
