// Package convex provides the closed convex functions and sets that nodes hold.
//
// A constructor checks its arguments and returns a [Function], which may satisfy further interfaces. Every finite
// function is [Subdifferentiable], every differentiable one is [Smooth], and all are [Conjugable] except [Absolute] and
// [Hinge] on a large table. A set is represented by its indicator function. A point that is outside a set only by
// rounding error counts as inside.
//
// Constructors copy their vectors and matrices; a [Data] is shared.
package convex
