package baselines

import (
	"fmt"
	"math"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/problem"
)

// split holds a node's terms, divided into those whose gradient the method takes and those whose prox it takes.
type split struct {
	byGradient []convex.Subdifferentiable
	byProx     []convex.Function
}

// splitRule divides a node's terms for one method. Its error message continues a sentence that begins "node i".
type splitRule func([]problem.Term) (split, error)

func splitAllByProx(method string) splitRule {
	return func(terms []problem.Term) (s split, _ error) {
		for k, t := range terms {
			if t.BySubgradient {
				return s, fmt.Errorf(`knows its term %d by subgradients alone, but %s needs its prox: `+
					`set access = "prox", or use subgradient or dykstra`, k, method)
			}
			s.byProx = append(s.byProx, t.Function)
		}
		return s, nil
	}
}

func splitAllByGradient(method string) splitRule {
	return func(terms []problem.Term) (s split, _ error) {
		for k, t := range terms {
			f, smooth := t.Function.(convex.Smooth)
			if !smooth {
				return s, fmt.Errorf("has a term that is not smooth (term %d), but %s needs gradients: "+
					`use subgradient or dykstra, or extra or admm with access = "prox"`, k, method)
			}
			s.byGradient = append(s.byGradient, f)
		}
		return s, nil
	}
}

// splitWithOneProx takes the prox of at most one term, and the gradients of the rest. It chooses the term that is not
// smooth or, if there is none, the one with the greatest curvature among those whose prox may be used.
func splitWithOneProx(method string) splitRule {
	return func(terms []problem.Term) (s split, _ error) {
		chosen, greatest := -1, math.Inf(-1)
		for k, t := range terms {
			f, smooth := t.Function.(convex.Smooth)
			switch {
			case smooth:
				if !t.BySubgradient && f.Smoothness() > greatest {
					chosen, greatest = k, f.Smoothness()
				}
			case t.BySubgradient:
				return s, fmt.Errorf(`knows its nonsmooth term %d by subgradients alone, but %s needs its prox: `+
					`set access = "prox", or use subgradient or dykstra`, k, method)
			case math.IsInf(greatest, 1):
				return s, fmt.Errorf("has two terms that are not smooth, %d and %d, but %s takes one prox per node: "+
					"move one to another node, or use admm, subgradient or dykstra", chosen, k, method)
			default:
				chosen, greatest = k, math.Inf(1)
			}
		}
		for k, t := range terms {
			if k == chosen {
				s.byProx = append(s.byProx, t.Function)
			} else {
				s.byGradient = append(s.byGradient, t.Function.(convex.Smooth))
			}
		}
		return s, nil
	}
}
