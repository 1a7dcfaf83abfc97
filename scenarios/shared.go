package scenarios

import (
	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
)

// divisor is the number by which a shared term is divided on each of its nodes. Built-in kinds divide their
// coefficients instead of being wrapped, so that the reference solver still sees their structure.
type divisor float64

// readShared returns the number of the term's nodes if they share it, and else 1.
func (t *termPlan) readShared() divisor {
	if !t.flag("shared") {
		return 1
	}
	if t.has("map") {
		t.fail(t.at("shared"), "this key cannot be combined with map, because the map's regulariser would not be divided "+
			"among the nodes: put the term on one node instead, with nodes = [0]")
	}
	return divisor(max(len(t.nodes), 1))
}

func (d divisor) number(x float64) float64 { return x / float64(d) }

func (d divisor) list(list []float64) []float64 {
	divided := make([]float64, len(list))
	for i, x := range list {
		divided[i] = d.number(x)
	}
	return divided
}

func (d divisor) rows(rows [][]float64) [][]float64 {
	divided := make([][]float64, len(rows))
	for i, row := range rows {
		divided[i] = d.list(row)
	}
	return divided
}

// function returns f/d. The result implements the same interfaces of package convex as f.
func (d divisor) function(f convex.Function) convex.Function {
	if d == 1 {
		return f
	}
	all := dividedFunction{f, float64(d)}
	_, hasConjugate := f.(convex.Conjugable)
	_, isFinite := f.(convex.Subdifferentiable)
	_, isSmooth := f.(convex.Smooth)
	switch { // Embedding an interface hides the methods that f does not have.
	case isSmooth && hasConjugate:
		return all
	case isSmooth:
		return struct{ convex.Smooth }{all}
	case isFinite && hasConjugate:
		return struct{ finiteConjugable }{all}
	case isFinite:
		return struct{ convex.Subdifferentiable }{all}
	case hasConjugate:
		return struct{ convex.Conjugable }{all}
	}
	return struct{ convex.Function }{all}
}

type finiteConjugable interface {
	convex.Subdifferentiable
	convex.Conjugable
}

// dividedFunction is f/k.
type dividedFunction struct {
	f convex.Function
	k float64
}

func (d dividedFunction) Value(x []float64) float64 { return d.f.Value(x) / d.k }

func (d dividedFunction) Prox(dst, p []float64, t float64) float64 {
	return d.f.Prox(dst, p, t/d.k) / d.k
}

func (d dividedFunction) Subgradient(dst, x []float64) float64 {
	value := d.f.(convex.Subdifferentiable).Subgradient(dst, x)
	floats.Scale(1/d.k, dst)
	return value / d.k
}

func (d dividedFunction) Smoothness() float64 { return d.f.(convex.Smooth).Smoothness() / d.k }

// Conjugate uses (f/k)*(z) = f*(kz)/k.
func (d dividedFunction) Conjugate(z, near []float64) float64 {
	kz := floats.ScaleTo(make([]float64, len(z)), d.k, z)
	return d.f.(convex.Conjugable).Conjugate(kz, near) / d.k
}
