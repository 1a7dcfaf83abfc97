package form

import "math"

// LossKind names a convex function of a prediction u and a target y.
type LossKind int

// The losses. Logistic and Hinge take targets of ±1.
const (
	Squares  LossKind = iota // ½(u − y)²
	Huber                    // Squares up to |u − y| = Delta, then linear
	Logistic                 // log(1 + exp(−yu))
	Absolute                 // |u − y|
	Hinge                    // max(0, 1 − yu)
)

// Loss is a weighted loss.
type Loss struct {
	Kind          LossKind
	Weight, Delta float64
}

// Kinked reports whether the loss is linear on each side of a kink at u = y.
func (l Loss) Kinked() bool { return l.Kind == Absolute || l.Kind == Hinge }

// Slopes returns the limits of the derivative as u goes to −∞ and to +∞.
func (l Loss) Slopes(y float64) (lower, upper float64) {
	switch l.Kind {
	case Squares:
		return math.Inf(-1), math.Inf(1)
	case Huber:
		return -l.Weight * l.Delta, l.Weight * l.Delta
	case Absolute:
		return -l.Weight, l.Weight
	}
	if y > 0 {
		return -l.Weight, 0
	}
	return 0, l.Weight
}

// Value returns the loss.
func (l Loss) Value(u, y float64) float64 {
	r := math.Abs(u - y)
	switch {
	case l.Kind == Logistic:
		return l.Weight * (max(-y*u, 0) + math.Log1p(math.Exp(-math.Abs(u))))
	case l.Kind == Hinge:
		return l.Weight * max(1-y*u, 0)
	case l.Kind == Absolute:
		return l.Weight * r
	case l.Kind == Huber && r > l.Delta:
		return l.Weight * l.Delta * (r - l.Delta/2)
	}
	return l.Weight * r * r / 2
}

// Derivatives returns the first two derivatives in u. At a kink both are 0.
func (l Loss) Derivatives(u, y float64) (slope, curvature float64) {
	r := u - y
	switch {
	case l.Kind == Logistic:
		e := math.Exp(-math.Abs(u))
		sigmoid := 1 / (1 + e)
		curvature = l.Weight * e * sigmoid * sigmoid
		if y*u > 0 {
			sigmoid *= e
		}
		return -l.Weight * y * sigmoid, curvature
	case l.Kind == Squares || l.Kind == Huber && math.Abs(r) <= l.Delta:
		return l.Weight * r, l.Weight
	case r == 0:
		return 0, 0
	}
	lower, upper := l.Slopes(y)
	if r < 0 {
		return lower, 0
	}
	return upper, 0
}

// SmoothConjugate returns the conjugate of a loss that is not kinked, at a slope within the range of Slopes.
func (l Loss) SmoothConjugate(slope, y float64) float64 {
	if l.Kind != Logistic {
		return slope * (y + slope/(2*l.Weight))
	}
	p := math.Abs(slope) / l.Weight
	if p == 0 || p == 1 {
		return 0
	}
	return l.Weight * (p*math.Log(p) + (1-p)*math.Log1p(-p))
}
