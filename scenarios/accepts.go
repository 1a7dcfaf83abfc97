package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/problem"
)

// Accepts says which problems an algorithm can solve. Any other problem is refused before the run starts. The zero
// value accepts only smooth terms whose prox may be used, the default problem.lambda, and undirected graphs.
type Accepts struct {
	// Sets accepts constraints, and any other term that has no subgradients.
	Sets bool
	// Kinks accepts finite terms that are not smooth and whose prox may be used.
	Kinks bool
	// SeveralNonsmooth accepts more than one nonsmooth term on a node.
	SeveralNonsmooth bool
	// Gradients and Subgradients accept terms with access = "subgradient", whose prox may not be used. Gradients is for
	// those that are smooth, and Subgradients for those that are not.
	Gradients, Subgradients bool
	// Maps accepts compositions g(Ax).
	Maps bool
	// Lambda accepts a positive problem.lambda other than the number of nodes. The algorithm must then weight each ½‖x
	// − x̄_i‖² by Problem.AnchorWeight, as Problem.Local does.
	Lambda bool
	// ZeroLambda accepts problem.lambda = 0, where the problem may not be strongly convex.
	ZeroLambda bool
	// OneWay accepts a directed graph. The algorithm must then send only on Node.OutPorts.
	OneWay bool
	// Batch accepts the key algorithm.batch, whose value is then in Setup.Algorithm.Batch. The algorithm can pass it to
	// problem.Local.BatchGradient.
	Batch bool
}

// firstUnsupported describes the first part of a problem that a does not accept, or returns "". With allByProx it
// assumes that the prox of every term may be used.
func (a Accepts) firstUnsupported(p *problem.Problem, allByProx bool) string {
	switch r := p.AnchorWeight(); {
	case r == 0 && !a.ZeroLambda:
		return "problem.lambda = 0"
	case r != 0 && r != 1 && !a.Lambda:
		return "a problem.lambda other than the number of nodes"
	}
	for node, terms := range p.Terms {
		nonsmooth := 0
		for k, t := range terms {
			_, smooth := t.Function.(convex.Smooth)
			_, finite := t.Function.(convex.Subdifferentiable)
			byProx := allByProx || !t.BySubgradient
			if !smooth {
				nonsmooth++
			}
			var what string
			switch {
			case t.Map != nil && !a.Maps:
				what = "has a map"
			case !finite && !a.Sets:
				what = "is a set or has no subgradients"
			case finite && !smooth && byProx && !a.Kinks:
				what = "is not smooth"
			case !smooth && !byProx && !a.Subgradients:
				what = "is not smooth and may be used only through its subgradients"
			case smooth && !byProx && !a.Gradients:
				what = "may be used only through its gradients"
			case nonsmooth > 1 && !a.SeveralNonsmooth:
				what = "is that node's second nonsmooth term"
			default:
				continue
			}
			return fmt.Sprintf("term %d of node %d, which %s", k, node, what)
		}
	}
	return ""
}

// checkProblem returns an error if the algorithm does not accept the problem. The error names those that do.
func (kind AlgorithmKind) checkProblem(p *problem.Problem) error {
	unsupported := kind.Accepts.firstUnsupported(p, false)
	if unsupported == "" {
		return nil
	}
	others := slices.DeleteFunc(algorithmNames(), func(name string) bool {
		other := algorithmKind(name)
		return other.oneNode || other.Accepts.firstUnsupported(p, false) != ""
	})
	fix := "use " + strings.Join(others, " or ")
	if kind.Accepts.firstUnsupported(p, true) == "" {
		fix = `set access = "prox", or ` + fix
	}
	return fmt.Errorf("%s does not support %s: %s", kind.Name, unsupported, fix)
}
