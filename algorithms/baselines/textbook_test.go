package baselines

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/mixing"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

func metropolis(g *topology.Graph) *mat.SymDense {
	w := mat.NewSymDense(g.Nodes(), nil)
	for i := range g.Nodes() {
		rest := 1.0
		for _, port := range g.Ports(i) {
			j := int(port.Peer)
			w.SetSym(i, j, 1/float64(1+max(len(g.Ports(i)), len(g.Ports(j)))))
			rest -= w.At(i, j)
		}
		w.SetSym(i, i, rest)
	}
	return w
}

// dense writes the methods as their papers do, on matrices with a row per node.
type dense struct {
	p *problem.Problem
	w *mat.SymDense
	// byProx says whether a term is used by its prox, and not by its subgradient.
	byProx func(convex.Function) bool
}

type scaled struct {
	by float64
	x  *mat.Dense
}

func sum(terms ...scaled) *mat.Dense {
	rows, cols := terms[0].x.Dims()
	total := mat.NewDense(rows, cols, nil)
	for _, t := range terms {
		floats.AddScaled(total.RawMatrix().Data, t.by, t.x.RawMatrix().Data)
	}
	return total
}

func (d dense) start() *mat.Dense { return mat.NewDense(d.p.Nodes(), d.p.Dim, d.p.Anchors) }

func (d dense) mix(x *mat.Dense) *mat.Dense {
	var mixed mat.Dense
	mixed.Mul(d.w, x)
	return &mixed
}

func (d dense) gradient(x *mat.Dense) *mat.Dense {
	total, one := sum(scaled{d.p.AnchorWeight(), x}, scaled{-d.p.AnchorWeight(), d.start()}), make([]float64, d.p.Dim)
	for i, terms := range d.p.Terms {
		for _, t := range terms {
			if !d.byProx(t.Function) {
				t.Function.(convex.Subdifferentiable).Subgradient(one, x.RawRowView(i))
				floats.Add(total.RawRowView(i), one)
			}
		}
	}
	return total
}

func (d dense) prox(z *mat.Dense, step float64) *mat.Dense {
	x := mat.DenseCopyOf(z)
	for i, terms := range d.p.Terms {
		for _, t := range terms {
			if d.byProx(t.Function) {
				t.Function.Prox(x.RawRowView(i), x.RawRowView(i), step)
			}
		}
	}
	return x
}

func (d dense) subgradient(first float64, steps int) []*mat.Dense {
	d.byProx = func(f convex.Function) bool { _, finite := f.(convex.Subdifferentiable); return !finite }
	x := []*mat.Dense{d.start()}
	for k := range steps {
		v, step := d.mix(x[k]), 1/(1/first+float64(k))
		x = append(x, d.prox(sum(scaled{1, v}, scaled{-step, d.gradient(v)}), step))
	}
	return x
}

func (d dense) extra(step float64, steps int) []*mat.Dense {
	d.byProx = func(f convex.Function) bool { _, smooth := f.(convex.Smooth); return !smooth }
	half := sum(scaled{1, d.mix(d.start())}, scaled{-step, d.gradient(d.start())})
	x := []*mat.Dense{d.start(), d.prox(half, step)}
	for k := 1; k < steps; k++ {
		half = sum(scaled{1, d.mix(x[k])}, scaled{1, half}, scaled{-0.5, x[k-1]}, scaled{-0.5, d.mix(x[k-1])},
			scaled{-step, d.gradient(x[k])}, scaled{step, d.gradient(x[k-1])})
		x = append(x, d.prox(half, step))
	}
	return x
}

func (d dense) diging(step float64, steps int) []*mat.Dense {
	d.byProx = func(convex.Function) bool { return false }
	x, y := []*mat.Dense{d.start()}, d.gradient(d.start())
	for k := range steps {
		x = append(x, sum(scaled{1, d.mix(x[k])}, scaled{-step, y}))
		y = sum(scaled{1, d.mix(y)}, scaled{1, d.gradient(x[k+1])}, scaled{-1, d.gradient(x[k])})
	}
	return x
}

func (d dense) nids(step float64, steps int) []*mat.Dense {
	d.byProx = func(f convex.Function) bool { _, smooth := f.(convex.Smooth); return !smooth }
	y := sum(scaled{1, d.start()}, scaled{-step, d.gradient(d.start())})
	x := []*mat.Dense{d.start(), d.prox(y, step)}
	for k := 1; k < steps; k++ {
		t := sum(scaled{2, x[k]}, scaled{-1, x[k-1]}, scaled{-step, d.gradient(x[k])}, scaled{step, d.gradient(x[k-1])})
		y = sum(scaled{1, y}, scaled{-1, x[k]}, scaled{0.5, t}, scaled{0.5, d.mix(t)})
		x = append(x, d.prox(y, step))
	}
	return x
}

// dualProximal takes proximal gradient steps on the whole dual. Row l of A is the
// constraint of multiplier l: x_i − x_j for each ordered pair of neighbours, and x_i for each term.
func (d dense) dualProximal(step float64, steps int) []*mat.Dense {
	n := d.p.Nodes()
	rows, terms := make([]float64, n), []convex.Function{nil} // a matrix may not be empty
	for i := range n {
		for j := range n {
			if i != j && d.w.At(i, j) > 0 {
				row := make([]float64, n)
				row[i], row[j] = 1, -1
				rows, terms = append(rows, row...), append(terms, nil)
			}
		}
		for _, t := range d.p.Terms[i] {
			row := make([]float64, n)
			row[i] = 1
			rows, terms = append(rows, row...), append(terms, t.Function)
		}
	}
	a, y := mat.NewDense(len(terms), n, rows), mat.NewDense(len(terms), d.p.Dim, nil)
	x := []*mat.Dense{d.start()}
	for k := range steps {
		var slope, force mat.Dense
		slope.Mul(a, x[k])
		y = sum(scaled{1, y}, scaled{step, &slope})
		for l, g := range terms {
			if g != nil {
				p := floats.ScaleTo(make([]float64, d.p.Dim), 1/step, y.RawRowView(l))
				g.Prox(p, p, 1/step)
				floats.AddScaled(y.RawRowView(l), -step, p)
			}
		}
		force.Mul(a.T(), y)
		x = append(x, sum(scaled{1, d.start()}, scaled{-1 / d.p.AnchorWeight(), &force}))
	}
	return x
}

// textbook returns each node's iterates, end to end.
func textbook(method string, p *problem.Problem, g *topology.Graph, step float64, steps int) [][]float64 {
	d := dense{p: p, w: metropolis(g)}
	run := map[string]func(float64, int) []*mat.Dense{
		"subgradient": d.subgradient, "extra": d.extra, "diging": d.diging, "nids": d.nids,
		"dual_proximal": d.dualProximal,
	}[method]
	byNode := make([][]float64, g.Nodes())
	for _, x := range run(step, steps) {
		for i := range byNode {
			byNode[i] = append(byNode[i], x.RawRowView(i)...)
		}
	}
	return byNode
}

func TestADMMOnACleanNetworkIsTheSynchronousIteration(t *testing.T) {
	const steps, dim, rho, theta = 15, 3, 0.7, 0.6
	g := graph("erdos_renyi", 7)
	p, c := sample("quadratic", 7, dim, 1), clean()
	c.Link.Latency = fixed(0.5)
	got, _ := iterates(t, must(ADMM(p, g, Options{Penalty: rho, Relaxation: theta})), g, c, steps)

	var z [7][7][dim]float64
	for i := range z {
		for j := range z {
			floats.ScaleTo(z[i][j][:], rho, p.Anchor(i))
		}
	}
	for k := 1; k <= steps; k++ {
		next := z
		for i := range z {
			x, stride := floats.ScaleTo(make([]float64, dim), 1, p.Anchor(i)), 1/(1+rho*float64(len(g.Ports(i))))
			for _, port := range g.Ports(i) {
				floats.Add(x, z[i][port.Peer][:])
			}
			floats.Scale(stride, x)
			p.Terms[i][0].Function.Prox(x, x, stride)
			if !floats.EqualApprox(got[i][k*dim:][:dim], x, 1e-12) {
				t.Fatalf("step %d of node %d gives %v, want %v", k, i, got[i][k*dim:][:dim], x)
			}
			for j := range z {
				for c := range x {
					next[j][i][c] = (1-theta)*z[j][i][c] - theta*z[i][j][c] + 2*theta*rho*x[c]
				}
			}
		}
		z = next
	}
}

func TestTheSpectrumIsThatOfTheDenseMatrix(t *testing.T) {
	for _, kind := range topology.Kinds() {
		for _, nodes := range []int{6, 9, 120} {
			g := graph(kind, nodes)
			var eigen mat.EigenSym
			eigen.Factorize(metropolis(g), false)
			w, values := mixing.SpectrumOf(g), eigen.Values(nil)
			if gap := 1 - values[nodes-2]; math.Abs(w.Gap-gap) > 1e-6*gap || math.Abs(w.Least-values[0]) > 1e-6 {
				t.Errorf("%s of %d: δ = %g and ω = %g, want %g and %g", kind, nodes, w.Gap, w.Least, gap, values[0])
			}
		}
	}
}

func TestTheLeastEigenvalueOfALargeRingIsAccurate(t *testing.T) {
	if w := mixing.SpectrumOf(graph("ring", 20_000)); math.Abs(w.Least+1.0/3) > 1e-3 || w.Gap > 1e-5 {
		t.Errorf("ω = %g and δ = %g, want −1/3 and nearly 0", w.Least, w.Gap)
	}
}
