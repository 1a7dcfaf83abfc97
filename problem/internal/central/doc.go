// Package central minimises a convex sum of functions in one place, to
// give the simulated algorithms a reference that shares no iteration with them.
//
// It is the augmented Lagrangian method with a semismooth Newton inner solver.
// Each nonsmooth summand g(Ax) is replaced by its Moreau envelope of stiffness
// σ, shifted by a multiplier y. Newton's method minimises the smooth sum over
// all of x at once, the envelopes' gradients become the next multipliers, and σ
// grows until the error falls by orders of magnitude a round. This needs no
// interior point and no strict complementarity, so kinks and weakly active
// constraints at the optimum are solved to rounding level.
//
// The method needs strong convexity. A problem without a regulariser is solved by the proximal point method, whose
// subproblems are strongly convex.
//
// The code uses a mechanical vocabulary. A block is one summand g(Ax), its stiffness is the penalty parameter σ, and
// its force is the gradient of its envelope. The modulus is that of strong convexity. An opaque function is one that is
// known only through its prox.
package central
