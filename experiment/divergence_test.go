package experiment_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

const gradientRing = `graph = { kind = "ring", nodes = 6 }
	problem = { dim = 3, anchor.kind = "normal", function = [{ kind = "random_quadratic", access = "subgradient" }] }
	stop.time = 3000`

func peakError(run *results.Run) (peak float64) {
	for _, row := range run.Rows {
		peak = max(peak, row.Error)
	}
	return peak
}

func TestAnUnstableStepIsEndedLongBeforeItOverflows(t *testing.T) {
	for name, overrides := range map[string][]string{
		"no tolerance":     nil,
		"a tolerance":      {"stop.tolerance=1e-6"},
		"another column":   {"stop.tolerance=1e-6", "stop.on=objective_gap"},
		"a start at 0":     {"problem.anchor={kind='normal',sigma=0}"},
		"random delays":    {"compute.delay={kind='exponential',mean=1}", "network.loss=0.2"},
		"many minimisers":  {"problem={lambda=0,function=[{kind='least_squares',data={rows=6,features=9}}]}"},
		"an optimal start": {"problem={dim=1,anchor=[[0],[0],[0],[0],[0],[0]],function=[" + oppositeSlopes + "]}"},
	} {
		t.Run(name, func(t *testing.T) {
			overrides = append(overrides, "algorithm={name='diging',step=1,access='subgradient'}")
			run := runText(t, gradientRing, overrides...)
			wantStatus(t, run, results.Diverged)
			wantWarning(t, run, "smaller algorithm.step")
			if size := math.Abs(run.Estimates[0][0]); size < 1e25 || size > 1e60 {
				t.Errorf("the run ended with an estimate of %g: %s", size, run.Summary.Outcome)
			}
			for _, every := range []string{"step", "round", "7"} {
				other := runText(t, gradientRing, append(overrides, "record.every="+every)...).Summary
				if other.Fingerprint != run.Summary.Fingerprint || other.Outcome != run.Summary.Outcome {
					t.Errorf("recording every %s: %s By default: %s", every, other.Outcome, run.Summary.Outcome)
				}
			}
		})
	}
}

// oppositeSlopes has its optimum at 0, where the gradients of two nodes cancel.
const oppositeSlopes = `{nodes=[0],kind='quadratic',matrix=[[1]],linear=[1e9]},` +
	`{nodes=[3],kind='quadratic',matrix=[[1]],linear=[-1e9]}`

func TestLeavingAnOptimalStartIsNotDivergence(t *testing.T) {
	run := runText(t, gradientRing, "algorithm={name='subgradient',access='subgradient'}", "stop.time=100",
		"problem={dim=1,anchor=[[0],[0],[0],[0],[0],[0]],function=["+oppositeSlopes+"]}")
	wantStatus(t, run, results.Limit)
	if s := run.Summary; run.Rows[0].Error > 1e-6 || s.Final["error"] < 1e7 || mentions(s.Warnings, "algorithm.step") {
		t.Errorf("the error went from %g to %g, with the warnings %q", run.Rows[0].Error, s.Final["error"], s.Warnings)
	}
}

func TestALargeTransientIsNotCutOff(t *testing.T) {
	decaying := []string{"algorithm={name='subgradient',step=32}", "stop={tolerance=0.1,time=12000}"}
	run := runText(t, gradientRing, decaying...)
	wantStatus(t, run, results.Converged)
	wantWarning(t, run, "moved away by a factor of")
	if peak := peakError(run); peak < 1e80 {
		t.Errorf("the error only rose to %g", peak)
	}
	// A limit that falls within the transient leaves the run diverged on the way up, but not on the way down.
	for end, want := range map[string]results.Status{"40": results.Diverged, "330": results.Limit} {
		run := runText(t, gradientRing, append(decaying, "stop.time="+end)...)
		if s := run.Summary; s.Status != want || s.Final["error"] < 1e10 {
			t.Errorf("at time %s the status is %s with an error of %g, want %s", end, s.Status, s.Final["error"], want)
		}
	}
}

func TestAProgramsOwnAlgorithmIsJudgedByItsDistance(t *testing.T) {
	for name, c := range map[string]struct {
		distance func(step float64) float64
		status   results.Status
		cutOff   bool
	}{
		"doubling":            {func(k float64) float64 { return math.Pow(2, k) }, results.Diverged, true},
		"slow growth":         {func(k float64) float64 { return math.Pow(1.05, k) }, results.Diverged, false},
		"growth below 1e6":    {func(k float64) float64 { return math.Pow(1.03, k) }, results.Limit, false},
		"a plateau far away":  {func(k float64) float64 { return math.Pow(2, min(k, 60)) }, results.Diverged, false},
		"a leap at the start": {func(k float64) float64 { return 1 + 1e9*min(k, 1) }, results.Diverged, false},
		"a return from 1e27": {
			func(k float64) float64 { return math.Pow(2, 90-math.Abs(k-90)) }, results.Limit, false,
		},
		"a return from a leap to 1e40": {
			func(k float64) float64 { return 1 + 1e40*math.Floor(min(k/50, 1))*math.Pow(2, 50-k) },
			results.Limit, false,
		},
		"a floor after a return": {
			func(k float64) float64 { return math.Pow(2, min(k, max(180-k, 40))) }, results.Diverged, false,
		},
		"no optimum: doubling after a rest at 0": {
			func(k float64) float64 { return math.Floor(math.Pow(2, k-30)) }, results.Diverged, true,
		},
		"no optimum: a long way to a distant point": {
			func(k float64) float64 { return math.Pow(k, 4) }, results.Limit, false,
		},
	} {
		const steps = 400
		setup, taken := triangleSetup(t), make([]float64, 3)
		setup.Stop = scenarios.Stop{NodeSteps: 3 * steps}
		if strings.HasPrefix(name, "no optimum") {
			setup.Problem.Lambda = new(0.0) // With no functions either, every point is a minimiser.
		}
		a := alone{func(i int) []float64 { return []float64{-c.distance(taken[i])} }, func(i int) { taken[i]++ }}
		run, err := experiment.Simulate(t.Context(), setup, experiment.Options{
			Algorithm: func(*scenarios.Setup) (metrics.Algorithm, error) { return a, nil }, AcceptsLambda: true,
		})
		if err != nil {
			t.Fatal(err)
		}
		s := run.Summary
		if s.Status != c.status || (s.NodeSteps < 3*steps) != c.cutOff || mentions(s.Warnings, "algorithm.step") {
			t.Errorf("%s: %s %q", name, s.Outcome, s.Warnings)
		}
	}
}

func TestTheAdviceOnDivergenceNamesTheAlgorithmsOwnKeys(t *testing.T) {
	// Enormous noise makes any method leave the optimum.
	for algorithm, want := range map[string]string{
		"{name='admm'}":           "change algorithm.penalty, or lower algorithm.relaxation",
		"{name='nids'}":           "take a smaller algorithm.step",
		"{name='lead'}":           "lower algorithm.gamma, or take a smaller algorithm.step",
		"{proximal=1}":            "change algorithm.proximal",
		"{protocol='express'}":    "set algorithm.relaxation = 1",
		"{protocol='rendezvous'}": "raise problem.lambda",
	} {
		run := runText(t, gradientRing, "problem.function[0].access=prox", "algorithm="+algorithm,
			"network.noise=1e12", "stop.time=100")
		warnings := strings.Join(run.Summary.Warnings, "\n")
		want = "the run diverged: " + want + ", or reduce network.noise"
		if !strings.Contains(warnings, want) || strings.Contains(warnings, "anchors") {
			t.Errorf("%s: the warnings are %s", algorithm, warnings)
		}
	}
}

func TestASweepCountsGrowthAsItCountsAnOverflow(t *testing.T) {
	s := parse(t, gradientRing+"\nalgorithm.name = 'diging'\nsweep.vary.'algorithm.step' = [0.2, 1e300]",
		"stop={tolerance=1e-6,time=100}", "sweep.replicates=1")
	sweep, err := experiment.Sweep(t.Context(), s, t.TempDir(), experiment.SweepOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for _, run := range sweep.Runs {
		if run.Status != results.Diverged {
			t.Errorf("the run is %+v", run)
		}
	}
}
