package convex

// Function is a closed convex function on R^m whose proximal map is known.
//
// A Function may keep scratch space, so it is not safe for concurrent use. Prox may warm-start from its previous
// result. The result of every other method depends only on its arguments, and calling one does not affect later results
// of Prox. This is why recording metrics cannot change a run.
type Function interface {
	// Value returns f(x), which is +Inf outside the domain.
	Value(x []float64) float64
	// Prox sets dst to argmin f(x) + ‖x − p‖²/(2t), for t > 0, and returns
	// f(dst). dst may be p.
	Prox(dst, p []float64, t float64) float64
}

// Subdifferentiable is a Function that is finite everywhere.
type Subdifferentiable interface {
	Function
	// Subgradient sets dst, which must not be x, to an element of ∂f(x) and
	// returns f(x).
	Subgradient(dst, x []float64) float64
}

// Smooth is a Function whose gradient is Lipschitz.
type Smooth interface {
	Subdifferentiable
	// Smoothness returns an upper bound on the gradient's Lipschitz constant.
	Smoothness() float64
}

// Conjugable is a Function whose Fenchel conjugate can be evaluated.
type Conjugable interface {
	Function
	// Conjugate returns f*(z) = sup ⟨z, x⟩ − f(x). A z that is outside the conjugate's domain only by rounding error
	// counts as inside. near is a point at which f has a subgradient close to z. An iterative method starts from it,
	// and returns NaN if it cannot reach full accuracy.
	Conjugate(z, near []float64) float64
}
