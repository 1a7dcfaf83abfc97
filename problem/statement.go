package problem

import (
	"fmt"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Statement describes the objective in one line, including the regularisers, which are not among the terms.
func (p *Problem) Statement() string {
	regularizer := " + (λ/n) Σ_i ½‖x − x̄_i‖²"
	switch {
	case p.lambda() == 0:
		regularizer = ""
	case linalg.MaxAbs(p.Anchors) == 0:
		regularizer = " + (λ/2)‖x‖²"
	}
	text := fmt.Sprintf("minimise Σ_i f_i(x)%s, with λ = %.10g", regularizer, p.lambda())
	if p.Lambda == nil {
		text += ", the number of nodes (problem.lambda sets it)"
	}
	mapped := func(t Term) bool { return t.Map != nil }
	if slices.ContainsFunc(p.Terms, func(terms []Term) bool { return slices.ContainsFunc(terms, mapped) }) {
		text += "; a term with a map is g(Ax) + ½‖Ax‖²"
	}
	return text
}
