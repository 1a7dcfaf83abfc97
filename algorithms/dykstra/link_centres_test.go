package dykstra

import (
	"math"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/algorithms/baselines"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Two nodes with f = (h/2)x² pass one token to and fro, and the formulas follow them.
func TestAVisitMovesTheLinksCentreAndOvershootsByTheCurvature(t *testing.T) {
	const h, r, tau = 0.5, 0.25, 2.0
	const loan = (r + tau) / 2.5
	const own, mu = r + tau - loan, 2 * loan
	p := consensusOn(1, 6)
	p.Lambda = new(2 * r)
	for i := range p.Terms {
		p.Terms[i] = []problem.Term{{Function: must(convex.Quadratic([][]float64{{h}}, nil, 0))}}
	}
	a, w := start(p, graph("path", 2, 0), Options{Protocol: Express, Proximal: tau}, constantDelays(1, 0.5))
	visits := 0
	for visits < 6 {
		x, y := []float64{a.state.x(0)[0], a.state.x(1)[0]}, slices.Clone(a.handler.(*express).linkCentres.byPort.Values)
		z := []float64{a.state.terms[0].z()[0], a.state.terms[1].z()[0]}
		before := slices.Clone(a.handler.(*express).tokens)
		e := w.Step(engine.Never)
		if e.Kind != events.Computed || !before[e.Node].held {
			continue
		}
		i, v := e.Node, before[e.Node].mass()/mu
		next := (own*x[i] + mu*v + z[i]) / (own + mu + h)
		curvature := r + math.Abs((h*next-z[i])/(next-y[i]))
		beta := a.handler.(*express).relaxation.betas[i] * curvature * curvature / (curvature*curvature + tau*tau/10)
		token := next + beta*(next-v) + tau*(next-y[i])/mu
		got := []float64{a.Estimate(i)[0], a.handler.(*express).linkCentres.byPort.Values[i],
			(a.handler.(*express).tokens[0].ownMass + a.handler.(*express).tokens[1].ownMass) / mu}
		if !near(got[0], next) || !near(got[1], next) || !near(got[2], token) {
			t.Fatalf("visit %d: x⁺, its centre and the token are %v, want %v, %v and %v", visits, got, next, next, token)
		}
		visits++
	}
}

// With a constant overshoot, this network of nodes without curvature explodes.
func TestExpressIsStableWhereMostNodesHaveNoFunction(t *testing.T) {
	a, w := start(oneParabola(30), graph("erdos_renyi", 30, 1), Options{Protocol: Express, Proximal: 0.1},
		constantDelays(1, 0.1))
	if advance(w, 600); worstError(a, 3) > 1e-6 || a.MeasureDual(nil).Drift > 1e-9 {
		t.Errorf("the error is %g and the drift %g", worstError(a, 3), a.MeasureDual(nil).Drift)
	}
}

func TestExpressWithTheSuggestedProximalTermKeepsUpWithADMM(t *testing.T) {
	for _, kind := range []topology.Kind{"grid", "ring", "geometric", "complete"} {
		for _, lambda := range []float64{0, 0.1, 1} {
			p, g, world := quadratics(12, false), graph(kind, 12, 3), randomDelays(3, 0, 0)
			p.Lambda = &lambda
			express := timeToOptimum(t, p, g, Options{Protocol: Express, SuggestedProximal: true}, world)

			admm, w := must(baselines.ADMM(p, g, baselines.Options{})), must(events.NewWorld(g, p.Dim, world))
			w.Start(admm)
			advance(w, express/2.5)
			best, worst := must(problem.Solve(t.Context(), p)).X, 0.0
			for i := range g.Nodes() {
				for k, x := range admm.Estimate(i) {
					worst = max(worst, math.Abs(x-best[k]))
				}
			}
			if worst < 1e-6 {
				t.Errorf("%s, λ = %v: express takes %v, and ADMM less than 1/2.5 of that", kind, lambda, express)
			}
		}
	}
}

func TestALoneExpressNodeTakesTheStepsOfTheProximalPointMethod(t *testing.T) {
	a, w := start(oneParabola(1), graph("path", 1, 1), Options{Protocol: Express, Proximal: 3}, constantDelays(1, 1))
	if advance(w, 5.5); !near(a.Estimate(0)[0], 3*(1-math.Pow(0.75, 5))) {
		t.Errorf("five steps give %v", a.Estimate(0))
	}
}

// A ring of n nodes has δ = (2 − 2cos(2π/n))/3, and one parabola on it has the mean smoothness 1/n.
// At λ = 1 the regulariser's weight is 1/n too.
func TestTheSuggestedWeightOfExpressRisesOnLongRingsAndWithTheRegulariser(t *testing.T) {
	for nodes, factor := range map[int]float64{6: 0.07, 40: 0.1306, 200: 0.2} {
		n, p := float64(nodes), oneParabola(nodes)
		p.Lambda = new(1.0)
		unit := 1 / n / math.Sqrt((2-2*math.Cos(2*math.Pi/n))/3)
		for relaxation, want := range map[float64]float64{0: factor + 0.6, 1.5: 0.07} {
			a := must(New(p, graph("ring", nodes, 1), Options{Protocol: Express, Relaxation: relaxation,
				SuggestedProximal: true}))
			if got := a.MeasureDual(nil).Proximal / unit; math.Abs(got-want) > 1e-4 {
				t.Errorf("%d nodes, relaxation %v: the factor is %v, want %v", nodes, relaxation, got, want)
			}
		}
	}
}

// hubCentres returns the centres of a star with three links in two dimensions. All its centres and estimates are 0.
func hubCentres(tau float64) *linkCentres {
	p := &problem.Problem{Dim: 2, Anchors: make([]float64, 8), Terms: make([][]problem.Term, 4), Lambda: new(1.0)}
	a, _ := start(p, graph("star", 4, 1), Options{Protocol: Express, Proximal: tau}, constantDelays(1, 1))
	return a.handler.(*express).linkCentres
}

// Each link has a third of the hub's term, so the mean of ‖x⁺ − y_e‖² over the links stands in for ‖x⁺ − y‖².
func TestTheCurvatureCountsOnlyHeldTokensAndAveragesOverTheLinks(t *testing.T) {
	const r, tau = 0.25, 2.0
	c := hubCentres(tau)
	copy(c.x(0), []float64{3, 7})
	c.weights, c.mean = []float64{2, 2}, []float64{5, 7} // Δz = (4, 0)
	c.links = []heldLink{{tokens: []token{{held: true}, {}}, port: 1}}
	h := r + 4/math.Sqrt(3.0*3/3)
	if got, want := c.overshootFactor(0), h*h/(h*h+tau*tau/10); !near(got, want) {
		t.Errorf("the factor is %v, want %v", got, want)
	}
}

func TestTheCentreOfARetiredLinkMovesAsFarAsTheOthersDoOnAverage(t *testing.T) {
	const tau = 2.0
	c := hubCentres(tau)
	c.ends[2].lent = false
	copy(c.estimates.At(0), []float64{12, 0})
	c.moveVisited(0, 0, 1, 0) // one of the four tokens of the other two links
	c.moveUnvisited(0)
	got := []float64{c.byPort.At(2)[0], c.centres.At(0)[0], c.x(0)[0] * c.nodes[0].weight}
	if want := []float64{12.0 / 4, 12.0 / 4 / 3, tau * 12 / 4 / 3}; !slices.EqualFunc(got, want, near) {
		t.Errorf("the link's centre, the node's centre and the added mass are %v, want %v", got, want)
	}
}
