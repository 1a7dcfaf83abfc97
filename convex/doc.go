// Package convex provides the closed convex functions and sets that nodes hold.
//
// A constructor checks its arguments and returns a [Function]. What else the
// function can do shows in the interfaces it satisfies: every finite one is
// [Subdifferentiable], every differentiable one is [Smooth], and all but
// [Absolute] and [Hinge] are [Conjugable]. A set is its indicator function, and
// a point within rounding of it counts as inside.
//
// Constructors copy their vectors and matrices; a [Data] is shared.
package convex
