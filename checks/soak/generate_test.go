package soak

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// faultsEnd is the time by which every scripted fault has ended or begun for good.
const faultsEnd = 400

// slightChange is rounding or noise that leaves the tolerance within reach.
const slightChange = 1e-11

// draft is a random scenario, written as TOML so that a failure can print it.
type draft struct {
	*rand.Rand
	text       strings.Builder
	nodes, dim int
	edges      [][2]int // the first nodes − 1 make a spanning tree
	directed   bool     // the first nodes edges then make a ring
	inside     []float64
	mostTerms  int   // on one node
	gone       []int // the nodes that crash for good

	variant          string // a protocol, or "scheduled"
	retires, fewBits bool
	// divisible says that there is a loss by subgradient, which a batch can divide.
	divisible bool
	// weight is λ/n. With proximal there is no F to watch.
	weight   float64
	proximal bool
	// slow says that a nonsmooth function is used by subgradient, so that the gap
	// falls only like 1/n.
	slow bool
	// change is the size of the rounding step or the noise, or 0.
	change float64
}

func generate(seed uint64) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 1))}
	d.nodes, d.dim = 1+d.IntN(8), 1+d.IntN(4)
	d.line("seed = %d", seed)
	d.variant = d.pick("rendezvous", "courier", "express", "express", "scheduled", "push", "push")
	d.directed = d.variant == "push" && d.chance(0.7)
	d.graph()
	d.problem()
	d.algorithm()
	d.compute()
	d.network()
	d.scriptedFaults()
	d.line("[stop]\ntime = 1e6")
	return d
}

func (d *draft) line(format string, args ...any) { fmt.Fprintf(&d.text, format+"\n", args...) }

func (d *draft) chance(p float64) bool { return d.Float64() < p }

func (d *draft) between(low, high float64) float64 {
	return float64(int(1000*(low+(high-low)*d.Float64()))) / 1000
}

func (d *draft) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

// list writes numbers, or lists of them, as TOML.
func list[T int | float64 | [2]int | []float64](items []T) string {
	return strings.ReplaceAll(fmt.Sprint(items), " ", ", ")
}

func (d *draft) vector(n int, size float64) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = d.between(-size, size)
	}
	return v
}

func (d *draft) matrix(rows, cols int) [][]float64 {
	m := make([][]float64, rows)
	for r := range m {
		m[r] = d.vector(cols, 1.5)
	}
	return m
}

func (d *draft) graph() {
	joined := map[[2]int]bool{}
	join := func(a, b int) {
		if a != b && !joined[[2]int{a, b}] {
			joined[[2]int{a, b}], joined[[2]int{b, a}] = true, !d.directed || joined[[2]int{b, a}]
			d.edges = append(d.edges, [2]int{a, b})
		}
	}
	order := d.Perm(d.nodes)
	for k := 1; k < d.nodes; k++ {
		if d.directed {
			join(order[k-1], order[k])
		} else {
			join(order[k], order[d.IntN(k)])
		}
	}
	if d.directed {
		join(order[d.nodes-1], order[0])
	}
	for range d.IntN(2 * d.nodes) {
		join(d.IntN(d.nodes), d.IntN(d.nodes))
	}
	d.line("[graph]\nnodes = %d\nedges = %s\ndirected = %v", d.nodes, list(d.edges), d.directed)
}

func (d *draft) problem() {
	d.inside = d.vector(d.dim, 1)
	d.line("[problem]\ndim = %d\nanchor = { kind = 'normal', sigma = 2 }", d.dim)
	d.lambda()
	kinks := d.chance(0.2)
	d.mostTerms = 1 + d.IntN(2)
	for i := range d.nodes {
		terms := min(d.IntN(5), 1) * (1 + d.IntN(d.mostTerms))
		for range terms {
			d.line("[[problem.function]]\nnodes = [%d]", i)
			if d.chance(0.3) {
				d.set()
			} else {
				d.function(kinks)
			}
		}
	}
	if d.chance(0.2) {
		d.loss()
		d.mostTerms++
	}
	if d.weight == 0 { // so that there is one minimiser
		d.line("[[problem.function]]\nnodes = [%d]\nkind = 'random_quadratic'", d.IntN(d.nodes))
	}
}

func (d *draft) lambda() {
	d.weight = []float64{1, 1, 0, d.between(0.2, 1), d.between(1, 20)}[d.IntN(5)]
	if d.weight != 1 {
		d.line("lambda = %v", d.weight*float64(d.nodes))
	}
}

// set writes a set with the point inside in its interior, so that the problem is feasible.
func (d *draft) set() {
	shifted := func(by float64) []float64 {
		v := make([]float64, d.dim)
		for k := range v {
			v[k] = d.inside[k] + by*d.between(0.3, 1)
		}
		return v
	}
	switch d.IntN(3) {
	case 0:
		d.line("kind = 'box'\nlower = %s\nupper = %s", list(shifted(-1)), list(shifted(1)))
	case 1:
		d.line("kind = 'ball'\ncenter = %s\nradius = %v", list(shifted(0.2)), d.between(0.7, 1.5))
	default:
		normal, offset := d.vector(d.dim, 1), d.between(0.3, 1)
		normal[0] += 1.1
		for k, a := range normal {
			offset += a * d.inside[k]
		}
		d.line("kind = 'halfspace'\nnormal = %s\noffset = %v", list(normal), offset)
	}
}

func (d *draft) function(kinks bool) {
	dim, smooth := d.dim, false
	switch kind := d.pick("random_quadratic", "random_quadratic", "l1", "l2", "linf", "max_affine", "composed"); kind {
	case "random_quadratic":
		smooth = true
		d.line("kind = '%s'", kind)
	case "max_affine":
		pieces := 2 + d.IntN(3)
		d.line("kind = '%s'\nlinear = %s\nconstant = %s", kind, list(d.matrix(pieces, dim)), list(d.vector(pieces, 1)))
	case "composed":
		dim, kind = 1+d.IntN(3), d.pick("l1", "l2")
		d.line("map = %s", list(d.matrix(dim, d.dim)))
		fallthrough
	default:
		d.line("kind = '%s'\nweight = %v\ncenter = %s", kind, d.between(0.1, 1.5), list(d.vector(dim, 1)))
	}
	if (smooth || kinks) && d.chance(0.6) {
		d.line("access = 'subgradient'")
		d.slow = d.slow || !smooth
	}
}

// loss writes a sum over generated rows, which are split among all nodes.
func (d *draft) loss() {
	kind := d.pick("least_squares", "huber", "logistic", "absolute", "hinge")
	d.line("[[problem.function]]\nkind = '%s'\nweight = 'mean'\ntest = %s", kind, d.pick("0", "0.3"))
	d.line("data = { rows = %d, features = %d }", d.nodes*(2+d.IntN(6)), d.dim)
	d.line("split = %s", d.pick("'blocks'", "'shuffle'", "'label'", "{ alpha = 0.1 }"))
	if d.divisible = d.chance(0.6); d.divisible {
		d.line("access = 'subgradient'")
		d.slow = d.slow || kind == "absolute" || kind == "hinge"
	}
}

func (d *draft) algorithm() {
	d.line("[algorithm]\ncuts = %s", d.pick("1", "1", "2", "5"))
	if d.divisible && d.chance(0.7) {
		d.line("batch = %d", 1+d.IntN(4))
	}
	d.proximal = d.weight == 0
	if d.chance(0.2) {
		d.proximal = true
		d.line("proximal = %v", d.between(0.2, 3))
	}
	if d.variant == "scheduled" {
		d.line("mode = 'scheduled'\nschedule = '%s'", d.pick("edge_by_edge", "matchings", "spanning_tree", "blocks"))
		d.line("shqp = %v", d.chance(0.5))
		return
	}
	d.line("protocol = '%s'", d.variant)
	if d.variant == "express" && d.chance(0.3) {
		d.line("relaxation = %v", d.between(1, 1.99))
	}
	d.fewBits = d.hasCouriers() && d.chance(0.35)
	if d.fewBits {
		d.line("bits = %s", d.pick("2", "2", "3", "4", "8", "16"))
	}
	d.retires = d.hasCouriers() && d.chance(0.6)
	if d.retires {
		d.line("retire_after = %v", d.between(5, 200))
	}
}

func (d *draft) hasCouriers() bool { return d.variant == "courier" || d.variant == "express" }

// delay writes a delay of about the given size.
func (d *draft) delay(size float64) string {
	switch d.IntN(5) {
	case 0:
		return fmt.Sprintf("{ kind = 'uniform', min = 0, max = %v }", 2*size)
	case 1:
		return fmt.Sprintf("{ kind = 'exponential', mean = %v }", size)
	case 2:
		return fmt.Sprintf("{ kind = 'lognormal', median = %v, sigma = 1 }", size)
	case 3:
		return fmt.Sprintf("{ kind = 'pareto', min = %v, shape = 1.5 }", size/2)
	}
	return fmt.Sprint(size)
}

func (d *draft) failures() {
	d.line("failures = { up = %s, down = %s }", d.delay(40), d.delay(4))
}

func (d *draft) compute() {
	d.line("[compute]\ndelay = %s", d.delay(1))
	if d.chance(0.15) {
		d.failures()
	}
	if d.nodes > 1 && d.chance(0.4) {
		d.line("[[compute.override]]\nnodes = [%d]\ndelay = %s", d.IntN(d.nodes), d.pick("0", d.delay(4)))
	}
}

func (d *draft) network() {
	d.line("[network]")
	d.link()
	if d.chance(0.2) && !d.fewBits {
		d.change = []float64{slightChange, 1e-4, 0.05}[d.IntN(3)]
		d.line(d.pick("noise = %v", "quantize.step = %v", "quantize = { step = %v, stochastic = true }"), d.change)
	}
	if len(d.edges) > 0 && d.chance(0.3) {
		d.line("[[network.override]]\nedges = %s", list(d.someEdges(d.edges)))
		d.link()
	}
}

func (d *draft) link() {
	d.line("latency = %s", d.delay(d.between(0.1, 2)))
	for _, key := range []string{"loss", "coordinate_loss", "duplication"} {
		if d.chance(0.5) {
			d.line("%s = %v", key, d.between(0, 0.4))
		}
	}
	if d.chance(0.3) {
		d.line("coordinates_per_message = %d", 1+d.IntN(d.dim))
	}
	if d.chance(0.2) {
		d.line("bandwidth = %v", d.between(1, 5))
	}
	if d.chance(0.2) {
		d.line("burst = { enter = 0.05, leave = 0.5 }")
	}
	if d.chance(0.3) {
		d.failures()
	}
}

func (d *draft) someEdges(from [][2]int) [][2]int {
	start := d.IntN(len(from))
	return from[start : start+1+d.IntN(len(from)-start)]
}

func (d *draft) scriptedFaults() {
	if d.nodes == 1 {
		return
	}
	for range d.IntN(4) {
		from := d.between(0, faultsEnd/3)
		d.scriptedFault(fmt.Sprintf("from = %v\nto = %v", from, from+d.between(1, faultsEnd/2)))
	}
	// Links outside the spanning tree may die, unless that would strand a courier or a share.
	strands := d.variant == "push" || d.hasCouriers() && !d.retires && !d.proximal
	if spare := d.edges[d.nodes-1:]; len(spare) > 0 && !strands && d.chance(0.4) {
		d.line("[[network.outage]]\nedges = %s\nfrom = %v\nto = inf", list(d.someEdges(spare)), d.between(0, faultsEnd))
	}
}

// scriptedFault writes an outage, a partition or a pause that lasts for the given interval.
func (d *draft) scriptedFault(interval string) {
	switch d.IntN(3) {
	case 0:
		d.line("[[network.outage]]\nedges = %s\n%s", list(d.someEdges(d.edges)), interval)
	case 1:
		d.line("[[network.partition]]\ngroups = [%s]\n%s", list(d.Perm(d.nodes)[:1+d.IntN(d.nodes-1)]), interval)
	default:
		d.line("[[compute.pause]]\nnodes = [%d]\n%s", d.IntN(d.nodes), interval)
	}
}
