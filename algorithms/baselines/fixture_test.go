package baselines

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

type constructor func(*problem.Problem, *topology.Graph, Options) (*Algorithm, error)

var methods = map[string]constructor{
	"subgradient": Subgradient, "extra": Extra, "diging": DIGing, "admm": ADMM, "nids": NIDS,
	"dual_proximal": DualProximal, "sonata": SONATA,
}

var synchronous = []string{"subgradient", "extra", "diging", "nids", "dual_proximal"}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func fixed(units float64) events.Delay       { return must(events.Fixed(units)) }
func exponential(units float64) events.Delay { return must(events.Exponential(units)) }

func graph(kind topology.Kind, nodes int) *topology.Graph {
	return must(topology.Generate(topology.Spec{Kind: kind, Nodes: nodes}, engine.Seed{Base: 1}.Stream("graph", nodes)))
}

func digraph(kind topology.Kind, nodes int) *topology.Graph {
	return must(topology.Generate(topology.Spec{Kind: kind, Nodes: nodes, Directed: true},
		engine.Seed{Base: 1}.Stream("graph", nodes)))
}

func normals(r *rand.Rand, count int, sigma float64) []float64 {
	v := make([]float64, count)
	for k := range v {
		v[k] = sigma * r.NormFloat64()
	}
	return v
}

func table(r *rand.Rand, rows, dim int, sigma float64) *convex.Data {
	start, index, labels := []int{0}, []int32{}, make([]float64, rows)
	for row := range rows {
		for k := range dim {
			index = append(index, int32(k))
		}
		start, labels[row] = append(start, len(index)), float64(2*r.IntN(2)-1)
	}
	values := normals(r, rows*dim, sigma)
	for j := range values {
		values[j] /= float64(1 + index[j]*index[j])
	}
	return must(convex.NewData(dim, start, index, values, labels))
}

// sample returns a seeded problem of a named family.
func sample(family string, nodes, dim int, seed uint64) *problem.Problem {
	r := rand.New(rand.NewPCG(seed, 1))
	p := &problem.Problem{Dim: dim, Anchors: normals(r, nodes*dim, 2), Terms: make([][]problem.Term, nodes)}
	for i := range nodes {
		add := func(f convex.Function, bySubgradient bool) {
			p.Terms[i] = append(p.Terms[i], problem.Term{Function: f, BySubgradient: bySubgradient})
		}
		stream := engine.Seed{Base: seed}.Stream("function", i)
		quadratic := convex.RandomQuadratic(dim, stream)
		switch family {
		case "consensus":
		case "quadratic", "gradient":
			add(quadratic, family == "gradient")
		case "logistic":
			add(must(convex.Logistic(table(r, 20, dim, 2), 1)), false)
		case "stiff", "stiff gradient":
			add(must(convex.LeastSquares(table(r, 10, dim, 3), 1)), family != "stiff")
		case "lasso":
			add(must(convex.LeastSquares(table(r, 10, dim, 1), 1)), false)
			add(must(convex.L1(0.5, make([]float64, dim))), false)
		case "nonsmooth":
			add(must(convex.L1(1, normals(r, dim, 1))), false)
		case "constrained":
			add(quadratic, false)
			add(must(convex.Halfspace(normals(r, dim, 1), 0.1)), false)
		case "two sets":
			add(must(convex.Ball(normals(r, dim, 0.1), 0.5)), false)
			add(must(convex.Halfspace(normals(r, dim, 1), 0.1)), false)
		default:
			panic("there is no family " + family)
		}
	}
	return p
}

func optimum(p *problem.Problem) []float64 { return must(problem.Solve(context.Background(), p)).X }

func start(a *Algorithm, g *topology.Graph, c events.Config) *events.World {
	w := must(events.NewWorld(g, len(a.Estimate(0)), c))
	w.Start(a)
	return w
}

func runUntil(w *events.World, units float64) {
	for end := must(engine.FromUnits(units)); w.Step(end) != nil; {
	}
}

// worstError returns max_i ‖x_i − x‖, or NaN.
func worstError(a *Algorithm, g *topology.Graph, x []float64) (worst float64) {
	for i := range g.Nodes() {
		worst = math.Max(worst, linalg.Distance(a.Estimate(i), x))
	}
	return worst
}

func clean() events.Config {
	return events.Config{Compute: fixed(1), Link: events.Link{Latency: fixed(1)}}
}

func faulty() events.Config {
	return events.Config{
		Compute:          exponential(1),
		ComputeOverrides: []events.ComputeOverride{{Nodes: []int{0}, Delay: exponential(3)}},
		NodeFailures:     &events.Failures{Up: exponential(200), Down: exponential(5)},
		Link: events.Link{
			Latency: exponential(1), Loss: 0.2, CoordinateLoss: 0.2, Duplication: 0.2,
			Failures: &events.Failures{Up: exponential(100), Down: exponential(5)},
		},
	}
}

// randomWorld draws a mix of every delay and fault there is.
func randomWorld(r *rand.Rand, g *topology.Graph) events.Config {
	sometimes := func(v float64) float64 { return v * float64(r.IntN(2)) }
	delay := func() events.Delay {
		return []events.Delay{{}, fixed(1), exponential(1), exponential(0.01), must(events.Pareto(0.3, 1.2))}[r.IntN(5)]
	}
	failures := func() *events.Failures {
		return []*events.Failures{nil, nil, {Up: exponential(50), Down: exponential(5)}}[r.IntN(3)]
	}
	c := events.Config{
		Seed: engine.Seed{Base: r.Uint64()}, Compute: delay(), NodeFailures: failures(),
		ComputeOverrides: []events.ComputeOverride{{Nodes: []int{r.IntN(g.Nodes())}, Delay: fixed(sometimes(10))}},
		Link: events.Link{
			Latency: delay(), Loss: sometimes(0.5), CoordinateLoss: sometimes(0.5), Duplication: sometimes(0.5),
			Bandwidth: sometimes(20), CoordinatesPerMessage: int(sometimes(float64(1 + r.IntN(5)))),
			Failures: failures(),
			Burst:    []*events.Burst{nil, nil, {Enter: 0.1, Leave: 0.3, Loss: 1}}[r.IntN(3)],
		},
	}
	if edges := len(g.Edges()); edges > 0 && r.IntN(2) == 0 {
		c.Outages = []events.Outage{
			{Edges: []int{r.IntN(edges)}, From: engine.Time(r.IntN(5)) * engine.Unit, To: 100 * engine.Unit},
		}
		c.Pauses = []events.Pause{
			{Nodes: []int{r.IntN(g.Nodes())}, From: engine.Time(r.IntN(5)) * engine.Unit, To: 30 * engine.Unit},
		}
	}
	return c
}
