package soak

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

func TestTheSurvivorsOfRandomCrashesReachTheirOwnOptimum(t *testing.T) {
	forEachSeed(t, generateCrashes, tryCrashes)
}

// generateCrashes is like generate, for the methods that recover from crashes.
func generateCrashes(seed uint64) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 3))}
	d.nodes, d.dim = 2+d.IntN(6), 1+d.IntN(3)
	d.line("seed = %d", seed)
	d.variant = d.pick("rendezvous", "courier", "express", "express", "admm")
	d.graph()
	d.problem()
	// The graph's tree grows from this node, which never crashes. Its function keeps the minimiser unique.
	root := d.edges[0][1]
	d.line("[[problem.function]]\nnodes = [%d]\nkind = 'random_quadratic'", root)
	if d.variant == "admm" { // It needs a prox of every term, and takes no maps.
		lines := slices.DeleteFunc(strings.Split(d.text.String(), "\n"), func(l string) bool {
			return strings.HasPrefix(l, "access")
		})
		d.text.Reset()
		d.line("%s[algorithm]\nname = 'admm'", strings.Join(lines, "\n"))
		d.slow = false
		if strings.Contains(d.text.String(), "map =") {
			return generateCrashes(seed + 1<<32)
		}
	} else {
		d.algorithm()
	}
	d.line("[compute]\ndelay = %s\ndetect = %s", d.delay(1), d.pick("0", "3", "10", "100", "inf", "inf"))
	if d.chance(0.15) {
		d.failures()
	}
	if d.chance(0.3) {
		d.line("[[compute.override]]\nnodes = [%d]\ndelay = %s", d.IntN(d.nodes), d.pick("0", d.delay(4)))
	}
	d.line("[network]\nsensing = %v", d.chance(0.3))
	d.link()
	if d.chance(0.4) {
		d.scriptedFault(fmt.Sprintf("from = %v\nto = %v", d.between(0, 100), d.between(100, 200)))
	}
	d.crashes()
	goal := tolerance
	if d.slow {
		goal = slowTolerance
	}
	d.line("[stop]\ntime = 1e6\ntolerance = %v", goal/2)
	return d
}

// crashes lets any nodes but the root restart or join late. Those that joined the tree last may leave for good, which
// keeps the others connected.
func (d *draft) crashes() {
	var others []int
	for _, e := range d.edges[:d.nodes-1] {
		others = append(others, e[0])
	}
	when := func() float64 { return float64(min(d.IntN(6), 1)) * d.between(0, faultsEnd/4) }
	for range 1 + d.IntN(4) {
		first, at := d.IntN(len(others)), when()
		d.line("[[compute.crash]]\nnodes = %s\nat = %v\nback = %v", list(others[first:first+1+d.IntN(len(others)-first)]),
			at, at+[]float64{0, d.between(0, 3), d.between(0, 50)}[d.IntN(3)])
	}
	for _, node := range others[len(others)-d.IntN(2)*d.IntN(d.nodes):] {
		d.line("[[compute.crash]]\nnodes = [%d]\nat = %v", node, when())
		d.gone = append(d.gone, node)
	}
}

func tryCrashes(ctx context.Context, d *draft) error {
	s, err := scenarios.Parse("soak.toml", []byte(d.text.String()), ".")
	if err != nil {
		return err
	}
	setup, err := s.Build()
	if err != nil {
		return err
	}
	survivors := &problem.Problem{Dim: d.dim, Lambda: new(d.weight * float64(d.nodes-len(d.gone)))}
	for i, terms := range setup.Problem.Terms {
		if !slices.Contains(d.gone, i) {
			survivors.Terms = append(survivors.Terms, terms)
			survivors.Anchors = append(survivors.Anchors, setup.Problem.Anchor(i)...)
		}
	}
	optimum, err := problem.Solve(ctx, survivors)
	if err != nil {
		return err
	}
	run, err := experiment.Simulate(ctx, setup, experiment.Options{})
	if err != nil {
		return err
	}
	if run.Summary.Status != results.Converged {
		return fmt.Errorf("%s %q", run.Summary.Outcome, run.Summary.Warnings)
	}
	for i, x := range run.Estimates {
		if off := floats.Distance(x, optimum.X, 2); !slices.Contains(d.gone, i) && !(off <= 2*setup.Stop.Tolerance) {
			return fmt.Errorf("node %d is %g away from the optimum of the survivors", i, off)
		}
	}
	for _, c := range run.Summary.Checks {
		if c.Verdict == metrics.Failed && c.Name != "connectivity" { // A short run may end within a long silence.
			return fmt.Errorf("check %s failed: %s", c.Name, c.Detail)
		}
	}
	return nil
}
