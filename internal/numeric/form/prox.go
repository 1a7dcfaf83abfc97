package form

// Proximable is a function with a prox, as convex.Function is.
type Proximable interface {
	Prox(dst, p []float64, t float64) float64
}

// PointProximable is a function whose prox is cheaper without the value there.
type PointProximable interface {
	// ProxPoint sets dst to exactly the numbers that Prox would.
	ProxPoint(dst, p []float64, t float64)
}

// ProxPoint is Prox for a caller that has no use for the value.
func ProxPoint(f Proximable, dst, p []float64, t float64) {
	if cheaper, ok := f.(PointProximable); ok {
		cheaper.ProxPoint(dst, p, t)
	} else {
		f.Prox(dst, p, t)
	}
}
