package soak

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/scenarios"
)

var (
	first = flag.Uint64("first", 0, "the first seed")
	seeds = flag.Uint64("seeds", 300, "how many seeds to try")
)

// A run must come this close to x* after the faults stop. The slow kind gains a
// digit only by running a hundred times longer.
const (
	tolerance     = 1e-5
	slowTolerance = 3e-2
)

// rounding bounds what a step may lose, as a share of the size of F's summands.
const rounding = 1e-12

func TestRandomScenariosKeepTheInvariantsAndConverge(t *testing.T) { forEachSeed(t, generate, try) }

// forEachSeed tries one random scenario for each seed, and prints those that fail.
func forEachSeed(t *testing.T, generate func(seed uint64) *draft, try func(context.Context, *draft) error) {
	for seed := *first; seed < *first+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			d := generate(seed)
			defer func() {
				if failure := recover(); failure != nil {
					t.Errorf("panic: %v", failure)
				}
				if t.Failed() {
					t.Logf("this scenario repeats it:\n%s", d.text.String())
				}
			}()
			if err := try(t.Context(), d); err != nil {
				t.Error(err)
			}
		})
	}
}

// trial is a run under watch.
type trial struct {
	*draft
	algorithm *dykstra.Algorithm
	world     *events.World
	optimum   problem.Optimum

	// The state after the previous event.
	measured  metrics.Measurement
	estimates [][]float64
}

func try(ctx context.Context, d *draft) error {
	t, setup, err := begin(ctx, d)
	if err != nil {
		return err
	}
	goal := tolerance
	if d.slow {
		goal = slowTolerance
	}
	if d.change > slightChange { // only the invariants are tested
		goal = math.Inf(1)
	}
	collector := metrics.NewCollector(metrics.Subject{
		World: t.world, Algorithm: t.algorithm, Graph: setup.Graph, Problem: setup.Problem,
		Optimum: &t.optimum, Tolerance: goal,
	})
	// Links that died at the last moment need time to be given up.
	for t.world.Now() < 2*faultsEnd*engine.Unit || !collector.Arrived() {
		e := t.world.Step(setup.Stop.Time)
		if e == nil {
			return fmt.Errorf("the error is still %g at the end, and the goal %g", collector.Row().Error, goal)
		}
		collector.Observe(e)
		if err := t.checkInvariants(e); err != nil {
			return fmt.Errorf("at time %v, after %+v: %w", t.world.Now().Units(), *e, err)
		}
	}
	collector.Row()
	for _, c := range collector.Checks() {
		// Large blocks lie outside Proposition 3.20, and a short run may end within a long silence.
		excused := []string{"proposition_3_20", "connectivity", "exact_values"}
		if c.Verdict == metrics.Failed && !slices.Contains(excused, c.Name) {
			return fmt.Errorf("check %s failed: %s", c.Name, c.Detail)
		}
	}
	return nil
}

func begin(ctx context.Context, d *draft) (*trial, *scenarios.Setup, error) {
	s, err := scenarios.Parse("soak.toml", []byte(d.text.String()), ".")
	if err != nil {
		return nil, nil, err
	}
	setup, err := s.Build()
	if err != nil {
		return nil, nil, err
	}
	t := &trial{draft: d}
	t.optimum, err = problem.Solve(ctx, setup.Problem)
	if err != nil {
		return nil, nil, err
	}
	algorithm, err := setup.NewAlgorithm()
	if err != nil {
		return nil, nil, err
	}
	t.algorithm = algorithm.(*dykstra.Algorithm)
	t.world, err = events.NewWorld(setup.Graph, d.dim, setup.World)
	if err != nil {
		return nil, nil, err
	}
	t.world.Start(t.algorithm)
	t.measured = t.algorithm.MeasureDual(t.optimum.X)
	for i := range d.nodes {
		t.estimates = append(t.estimates, slices.Clone(t.algorithm.Estimate(i)))
	}
	return t, setup, nil
}

// checkInvariants compares two fresh measurements, and so does not rely on what
// the algorithm says of its own steps.
func (t *trial) checkInvariants(e *events.Event) error {
	var moved float64
	for i, before := range t.estimates {
		x := t.algorithm.Estimate(i)
		if slices.Equal(before, x) {
			continue
		}
		involved := e.Kind != events.Fault && (i == e.Node || e.Kind == events.Exchanged && i == e.Peer)
		if !involved && t.variant != "scheduled" {
			return fmt.Errorf("the estimate of node %d changed", i)
		}
		moved += t.weight * math.Pow(floats.Distance(before, x, 2), 2)
		copy(before, x)
	}
	before, now := t.measured, t.algorithm.MeasureDual(t.optimum.X)
	t.measured = now
	allowed := rounding * (1 + now.Scale)
	// Changed values make mass, except with couriers, and then only a node's own step must raise F.
	changed := t.world.Distortion()
	conserves, ownStep := changed == 0 || t.hasCouriers(), e.Kind == events.Computed && t.variant == "rendezvous"
	settled := now.Retirements == before.Retirements && !before.Unsettled && (changed == 0 || ownStep)
	switch gap := t.optimum.Value - now.F; {
	case !(now.Drift <= 1e-9) && (conserves || !(now.Drift <= 1e-9+2*max(1, t.weight+now.Proximal)*changed)):
		return fmt.Errorf("conservation is off by %g", now.Drift)
	case t.proximal && !math.IsNaN(now.F):
		return fmt.Errorf("F is %g, though it is no bound", now.F)
	case !math.IsNaN(before.F) && math.IsNaN(now.F):
		return fmt.Errorf("F became unknown")
	case settled && now.F-before.F < t.leastGain()*moved-allowed:
		return fmt.Errorf("F changed by %g while ‖Δv_A‖² = %g (Proposition 3.16)", now.F-before.F, moved)
	case conserves && gap < now.Bound-1e-9-t.optimum.ValueAccuracy-10*t.optimum.Accuracy*math.Sqrt(now.Bound):
		return fmt.Errorf("the gap %g is below ½ dist² = %g", gap, now.Bound)
	case now.E < -allowed || now.D < -1e-9:
		return fmt.Errorf("E = %g and D = %g", now.E, now.D)
	}
	return nil
}

// leastGain is the ½ of Proposition 3.16, for an event that may be k steps of a
// node of weight w: their moves' squares add up to at least w/k of the total's.
func (t *trial) leastGain() float64 {
	if t.variant == "express" {
		return 0 // its estimates are not the points that move, so F must only not fall
	}
	if t.variant == "push" { // a node keeps 0.15 of its weight, and merges before and after its step
		return 0.5 * 0.125 / float64(t.mostTerms+2)
	}
	if t.variant == "courier" {
		return 0.5 * 0.5 / float64(t.mostTerms+t.nodes)
	}
	return 0.5 / float64(t.mostTerms)
}
