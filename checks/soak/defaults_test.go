package soak

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/scenarios"
)

// The other test ends its faults early and then waits for convergence, so it cannot see an error
// that explodes during a fault and recovers afterwards. Here the faults are long, and the error is
// compared with its start several times, during them and at the end.
const (
	longRun   = 2000
	looks     = 8
	maxGrowth = 1000
)

func TestNoDefaultBlowsUpUnderLongFaults(t *testing.T) {
	forEachSeed(t, generateWithDefaults, staysBounded)
}

// generateWithDefaults draws a scenario that leaves every parameter of its algorithm at the default.
func generateWithDefaults(seed uint64) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 2))}
	d.nodes, d.dim = 2+d.IntN(9), 1+d.IntN(3)
	d.line("seed = %d", seed)
	key, rival := "protocol", d.chance(0.4)
	d.variant = d.pick("rendezvous", "courier", "courier", "express", "express", "express", "push")
	if rival {
		key, d.variant = "name", d.pick("admm", "extra", "nids", "diging", "subgradient", "sonata", "choco", "lead")
	}
	d.directed = (d.variant == "push" || d.variant == "sonata") && d.chance(0.5)
	d.graph()
	lambda := d.pick("0", "0", "0", "0.1", fmt.Sprint(d.nodes))
	d.line("[problem]\ndim = %d\nanchor = { kind = 'normal', sigma = 2 }\nlambda = %s", d.dim, lambda)
	d.smoothFunctions()
	if !rival && d.chance(0.5) {
		d.line("[[problem.function]]\nnodes = [%d]", d.IntN(d.nodes))
		d.function(false)
	}
	d.line("[algorithm]\n%s = '%s'", key, d.variant)
	d.compression()
	if d.divisible && d.variant != "admm" && d.chance(0.5) {
		d.line("batch = %d\naccess = 'subgradient'", 1+d.IntN(3))
	}
	d.line("[compute]\ndelay = %s", d.delay(1))
	d.line("[network]")
	d.link()
	for range 1 + d.IntN(2) {
		from := d.between(0, 100)
		d.scriptedFault(fmt.Sprintf("from = %v\nto = %v", from, from+d.between(longRun/4, 2*longRun)))
	}
	d.line("[stop]\ntime = %d", longRun)
	return d
}

// compression writes a compressor, or a number of bits, for an algorithm that takes one.
func (d *draft) compression() {
	kinds := []string{"{ kind = 'qsgd', bits = 2 }", "{ kind = 'qsgd', bits = 4 }", "{ kind = 'rand_k', k = 1 }"}
	switch {
	case d.variant == "choco":
		d.line("compress = %s", d.pick(append(kinds, "{ kind = 'top_k', k = 1 }")...))
	case d.variant == "lead":
		d.line("compress = %s", d.pick(kinds...))
	case d.hasCouriers() && d.chance(0.3):
		d.line("bits = %d", 2+d.IntN(3))
	}
}

// smoothFunctions writes a problem that every algorithm accepts, and that has one minimiser.
func (d *draft) smoothFunctions() {
	if d.chance(0.4) {
		d.line("[[problem.function]]\nkind = 'random_quadratic'")
		return
	}
	curved := d.IntN(d.nodes)
	d.line("[[problem.function]]\nnodes = [%d]\nkind = 'random_quadratic'", curved)
	if d.chance(0.7) {
		others := slices.DeleteFunc(d.Perm(d.nodes), func(i int) bool { return i == curved })
		d.line("[[problem.function]]\nnodes = %s\nkind = 'logistic'", list(others))
		d.line("data = { rows = %d, features = %d }", (4+26*d.IntN(2))*d.nodes, d.dim)
		d.divisible = true
	}
}

func staysBounded(ctx context.Context, d *draft) error {
	s, err := scenarios.Parse("soak.toml", []byte(d.text.String()), ".")
	if err != nil {
		return err
	}
	setup, err := s.Build()
	if err != nil {
		return err
	}
	optimum, err := problem.Solve(ctx, setup.Problem)
	if err != nil {
		return err
	}
	algorithm, err := setup.NewAlgorithm()
	if err != nil {
		return err
	}
	world, err := events.NewWorld(setup.Graph, d.dim, setup.World)
	if err != nil {
		return err
	}
	worstError := func(estimate func(node int) []float64) (worst float64) {
		for i := range d.nodes {
			worst = max(worst, floats.Distance(estimate(i), optimum.X, 2))
		}
		return worst
	}
	start := worstError(setup.Problem.Anchor)
	world.Start(algorithm)
	for look := range engine.Time(looks) {
		until := (look + 1) * longRun * engine.Unit / looks
		for world.Step(until) != nil {
		}
		if now := worstError(algorithm.Estimate); !(now <= maxGrowth*start) {
			return fmt.Errorf("the error has grown from %g to %g by time %v", start, now, until.Units())
		}
	}
	return nil
}
