package baselines

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
)

func TestTheDefaultsReachTheOptimumAtAnyLambda(t *testing.T) {
	for _, lambda := range []float64{0, 3, 100} {
		for _, nodes := range []int{1, 5} {
			g := graph("path", nodes)
			for _, family := range []string{"quadratic", "constrained"} {
				p := sample(family, nodes, 2, 1)
				p.Lambda = &lambda
				best := optimum(p)
				for name, method := range methods {
					if (name == "diging" || name == "sonata") && family == "constrained" {
						continue
					}
					if name == "dual_proximal" && lambda == 0 {
						if _, err := method(p, g, Options{}); err == nil {
							t.Error("dual_proximal takes λ = 0")
						}
						continue
					}
					goal := 1e-8
					if name == "subgradient" {
						goal = 0.1
					}
					a := must(method(p, g, Options{}))
					runUntil(start(a, g, clean()), 8000)
					if e := worstError(a, g, best); !(e <= goal) {
						t.Errorf("%s, %s on %d nodes, λ = %v: the error is %.2g", name, family, nodes, lambda, e)
					}
				}
			}
		}
	}
}

// On a ring of 6, δ = 1/3. Each node holds 60x².
func TestTheDefaultsLeanOnTheFunctionsAsTheRegularizerFades(t *testing.T) {
	g, f := graph("ring", 6), must(convex.Quadratic([][]float64{{120}}, []float64{0}, 0))
	for r, c := range map[float64]struct{ convexity, step float64 }{0: {4, 1.0 / 120}, 0.5: {2, 2.0 / 121},
		0.9: {0.9, 2 / 121.8}, 5: {5, 2.0 / 130}} {
		p := &problem.Problem{Dim: 1, Anchors: make([]float64, 6), Lambda: new(6 * r)}
		for range 6 {
			p.Terms = append(p.Terms, []problem.Term{{Function: f}})
		}
		got := []float64{
			must(ADMM(p, g, Options{})).Options().Penalty, must(Subgradient(p, g, Options{})).Options().Step,
		}
		if want := []float64{math.Sqrt(c.convexity*(120+r)*3) / 2, c.step}; !(linalg.Distance(got, want) < 1e-6) {
			t.Errorf("at r = %v the penalty and the subgradient step are %v, want %v", r, got, want)
		}
	}
}
