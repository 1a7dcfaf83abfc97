package baselines

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// reaches runs until every node is within a tolerance of x, or a budget of
// steps for each is spent, and returns the error then.
func reaches(a *Algorithm, g *topology.Graph, c events.Config, x []float64, tolerance float64, steps int64) float64 {
	w := start(a, g, c)
	for w.Totals().NodeSteps < steps*int64(g.Nodes()) {
		if e := w.Step(engine.Never); e == nil || e.Kind == events.Computed && worstError(a, g, x) <= tolerance {
			break
		}
	}
	return worstError(a, g, x)
}

func TestEveryMethodReachesTheReferenceOptimumUnderFaults(t *testing.T) {
	for name, families := range map[string][]string{
		"subgradient":   {"gradient", "logistic", "lasso", "nonsmooth", "constrained", "two sets"},
		"extra":         {"consensus", "quadratic", "gradient", "logistic", "lasso", "nonsmooth", "constrained"},
		"nids":          {"consensus", "quadratic", "gradient", "logistic", "lasso", "nonsmooth", "constrained"},
		"dual_proximal": {"consensus", "quadratic", "logistic", "lasso", "nonsmooth", "constrained", "two sets"},
		"sonata":        {"consensus", "quadratic", "gradient", "logistic"},
		"diging":        {"consensus", "quadratic", "gradient", "logistic"},
		"admm":          {"consensus", "quadratic", "logistic", "lasso", "nonsmooth", "constrained", "two sets"},
	} {
		tolerance := 1e-9
		if name == "subgradient" {
			tolerance = 5e-3
		}
		for _, family := range families {
			for _, g := range []*topology.Graph{graph("path", 1), graph("star", 4), graph("grid", 6)} {
				p := sample(family, g.Nodes(), 3, 5)
				a := must(methods[name](p, g, Options{}))
				if e := reaches(a, g, faulty(), optimum(p), tolerance, 20_000); !(e <= tolerance) {
					t.Errorf("%s on %s with %d nodes ends %g away", name, family, g.Nodes(), e)
				}
			}
		}
	}
}

func TestADMMConvergesUnderAnyMixOfFaults(t *testing.T) {
	for seed := range uint64(120) {
		r := rand.New(rand.NewPCG(seed, 3))
		g := graph([]topology.Kind{"ring", "star", "complete", "grid"}[r.IntN(4)], 3+r.IntN(4))
		p := sample([]string{"quadratic", "lasso", "nonsmooth", "constrained"}[r.IntN(4)], g.Nodes(), 3, seed)
		c := randomWorld(r, g)
		c.Compute = exponential(1) // so that the budget of steps is one of time
		if e := reaches(must(ADMM(p, g, Options{})), g, c, optimum(p), 1e-7, 200_000); !(e <= 1e-7) {
			t.Errorf("seed %d: the run ends %g away, in %+v", seed, e, c)
		}
	}
}

func TestADMMNeverWaitsAndIgnoresWhatIsOutOfDate(t *testing.T) {
	g, c := graph("path", 2), clean()
	c.Link = events.Link{Latency: exponential(5), Duplication: 0.5}
	w := must(events.NewWorld(g, 1, c))
	var newest [2]engine.Time
	var fresh, stale int
	w.Hooks.Flight = func(f events.Flight) {
		if want := f.Sent > newest[f.To]; want != (f.Fate == events.Delivered) {
			t.Fatalf("%+v came after one sent at %v", f, newest[f.To])
		} else if want {
			newest[f.To] = f.Sent
			fresh++
		} else {
			stale++
		}
	}
	w.Start(must(ADMM(sample("quadratic", 2, 1, 1), g, Options{})))
	runUntil(w, 200)
	if steps := w.Totals().NodeSteps; steps != 400 || fresh == 0 || stale == 0 {
		t.Errorf("%d steps, with %d fresh and %d stale messages", steps, fresh, stale)
	}
}

func TestZeroDelaysDoNotHoldTheClockWhileANodeIsSlow(t *testing.T) {
	g := graph("path", 4)
	for name, create := range methods {
		c := events.Config{ComputeOverrides: []events.ComputeOverride{{Nodes: []int{0}, Delay: fixed(1)}}}
		w := start(must(create(sample("quadratic", 4, 2, 1), g, Options{})), g, c)
		for w.Totals().Events < 10_000 && w.Step(50*engine.Unit) != nil {
		}
		if steps := w.NodeUsage(0).Steps; steps != 50 {
			t.Errorf("%s: the slow node took %d steps by time %v", name, steps, w.Now().Units())
		}
	}
}

// proxless is a smooth function whose prox must not be called.
type proxless struct{ convex.Smooth }

func (proxless) Prox(_, _ []float64, _ float64) float64 { panic("the prox was used") }

func TestATermBySubgradientNeverHasItsProxUsed(t *testing.T) {
	g := graph("ring", 3)
	p := sample("gradient", 3, 2, 1)
	x := optimum(p)
	for _, terms := range p.Terms {
		terms[0].Function = proxless{terms[0].Function.(convex.Smooth)}
	}
	for _, name := range []string{"subgradient", "extra", "diging", "nids", "sonata"} {
		if e := reaches(must(methods[name](p, g, Options{})), g, clean(), x, 1e-2, 5000); !(e <= 1e-2) {
			t.Errorf("%s ends %g away", name, e)
		}
	}
}

func TestTheSubgradientStepHeedsTheCurvatureOfAKinkedFunction(t *testing.T) {
	g := graph("path", 1)
	f := must(convex.MaxQuadratic([][]float64{{5000}}, [][]float64{{1}, {-1}}, nil))
	p := &problem.Problem{
		Dim: 1, Anchors: []float64{5002}, Terms: [][]problem.Term{{{Function: f, BySubgradient: true}}},
	}
	if e := reaches(must(Subgradient(p, g, Options{})), g, clean(), []float64{1}, 1e-6, 5000); !(e <= 1e-6) {
		t.Errorf("the run ends %g away", e)
	}
}

func TestARefusalNamesTheNodeTheReasonAndTheFix(t *testing.T) {
	l1 := problem.Term{Function: must(convex.L1(1, []float64{0}))}
	cut := problem.Term{Function: l1.Function, BySubgradient: true}
	mapped := problem.Term{Function: l1.Function, Map: must(convex.NewLinearMap([][]float64{{2}}))}
	for _, c := range []struct {
		method  string
		terms   []problem.Term
		options Options
		want    []string
	}{
		{"diging", []problem.Term{l1}, Options{}, []string{"node 1", "not smooth", "extra"}},
		{"extra", []problem.Term{cut}, Options{}, []string{"node 1", "subgradients alone", `access = "prox"`}},
		{"extra", []problem.Term{l1, l1}, Options{}, []string{"node 1", "0 and 1", "admm"}},
		{"admm", []problem.Term{l1, cut}, Options{}, []string{"node 1", "term 1", `access = "prox"`}},
		{"nids", []problem.Term{l1, l1}, Options{}, []string{"node 1", "nids takes one prox", "admm"}},
		{"dual_proximal", []problem.Term{cut}, Options{}, []string{"node 1", "dual_proximal needs its prox"}},
		{"subgradient", []problem.Term{mapped}, Options{}, []string{"node 1", "map", "dykstra"}},
		{"extra", nil, Options{Step: math.NaN()}, []string{"step is NaN", "finite"}},
		{"admm", nil, Options{Relaxation: 1.5}, []string{"relaxation is 1.5", "at most 1"}},
	} {
		p := &problem.Problem{Dim: 1, Anchors: []float64{0, 0}, Terms: [][]problem.Term{nil, c.terms}}
		_, err := methods[c.method](p, graph("path", 2), c.options)
		for _, want := range c.want {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: the error is %v, want it to say %q", c.method, err, want)
			}
		}
	}
}
