package calls

import (
	"reflect"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/form"
)

// Counter counts the calls to one term's function. StandIn sets it up.
type Counter struct {
	f     convex.Function
	tally Tally
	rows  int // the rows of data that a gradient reads
}

// Bypass returns the function that f stands in for, and the tally to which the caller must then report its own calls.
// If f is not a stand-in, it is returned as it is.
func Bypass(f convex.Function) (convex.Function, Tally) {
	if s, ok := f.(interface {
		parts() (convex.Function, Tally)
	}); ok {
		return s.parts()
	}
	return f, Tally{}
}

func (c *Counter) parts() (convex.Function, Tally) { return c.f, c.tally }

// Value is not counted.
func (c *Counter) Value(x []float64) float64 { return c.f.Value(x) }

// Prox counts as one prox.
func (c *Counter) Prox(dst, p []float64, t float64) float64 {
	c.tally.CountProx()
	return c.f.Prox(dst, p, t)
}

// ProxPoint counts as one prox.
func (c *Counter) ProxPoint(dst, p []float64, t float64) {
	c.tally.CountProx()
	form.ProxPoint(c.f, dst, p, t)
}

// allMethods has every method that a stand-in can pass on.
type allMethods interface {
	convex.Smooth
	convex.Conjugable
	form.Structured
}

// HidesMethods reports whether f is a program's own function with a method that its stand-in would lack.
func HidesMethods(f convex.Function) bool {
	if _, builtIn := f.(form.Structured); builtIn {
		return false
	}
	for method := range reflect.TypeOf(f).Methods() {
		if _, known := reflect.TypeFor[allMethods]().MethodByName(method.Name); !known {
			return true
		}
	}
	return false
}

// An algorithm chooses what to do by the interfaces that a function has, so its
// stand-in must have just those. Each of these types adds one.
type (
	finite     struct{ *Counter }
	smooth     struct{ finite }
	conjugable struct{ c *Counter }
	structured struct{ c *Counter }
)

func (s finite) Subgradient(dst, x []float64) float64 {
	s.tally.CountGradient(s.rows)
	return s.f.(convex.Subdifferentiable).Subgradient(dst, x)
}

func (s smooth) Smoothness() float64 { return s.f.(convex.Smooth).Smoothness() }

func (s conjugable) Conjugate(z, near []float64) float64 {
	return s.c.f.(convex.Conjugable).Conjugate(z, near)
}

func (s structured) Dim() int                { return s.c.f.(form.Structured).Dim() }
func (s structured) Describe(sink form.Sink) { s.c.f.(form.Structured).Describe(sink) }

// StandIn makes c count the calls to function, and returns c with exactly the interfaces that function has. Go cannot
// embed a type parameter, so the twelve combinations are written out.
func (c *Counter) StandIn(function convex.Function, tally Tally) convex.Function {
	c.f, c.tally, c.rows = function, tally, form.DataRows(function)
	_, isFinite := c.f.(convex.Subdifferentiable)
	_, isSmooth := c.f.(convex.Smooth)
	_, hasConjugate := c.f.(convex.Conjugable)
	_, hasForm := c.f.(form.Structured)
	f, s, conj, parts := finite{c}, smooth{finite{c}}, conjugable{c}, structured{c}
	switch {
	case isSmooth && hasConjugate && hasForm:
		return smoothBoth{s, conj, parts}
	case isSmooth && hasConjugate:
		return smoothConjugable{s, conj}
	case isSmooth && hasForm:
		return smoothStructured{s, parts}
	case isSmooth:
		return s
	case isFinite && hasConjugate && hasForm:
		return finiteBoth{f, conj, parts}
	case isFinite && hasConjugate:
		return finiteConjugable{f, conj}
	case isFinite && hasForm:
		return finiteStructured{f, parts}
	case isFinite:
		return f
	case hasConjugate && hasForm:
		return plainBoth{c, conj, parts}
	case hasConjugate:
		return plainConjugable{c, conj}
	case hasForm:
		return plainStructured{c, parts}
	}
	return c
}

type (
	smoothBoth struct {
		smooth
		conjugable
		structured
	}
	smoothConjugable struct {
		smooth
		conjugable
	}
	smoothStructured struct {
		smooth
		structured
	}
	finiteBoth struct {
		finite
		conjugable
		structured
	}
	finiteConjugable struct {
		finite
		conjugable
	}
	finiteStructured struct {
		finite
		structured
	}
	plainBoth struct {
		*Counter
		conjugable
		structured
	}
	plainConjugable struct {
		*Counter
		conjugable
	}
	plainStructured struct {
		*Counter
		structured
	}
)
