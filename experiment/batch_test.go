package experiment_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

// There are 4 nodes with 500 training rows each.
const batchScenario = `
graph = { kind = "ring", nodes = 4 }
stop = { on = "objective_gap", tolerance = 1e-8 }
[problem]
lambda = 0.02
[[problem.function]]
kind = "logistic"
data = { rows = 2500, features = 5 }
weight = "mean"
split = "label"
test = 0.2
access = "subgradient"
`

func lastRow(run *results.Run) metrics.Row { return run.Rows[len(run.Rows)-1] }

func TestBlocksSolveTheSameProblemInAFifthOfTheEpochs(t *testing.T) {
	whole, blocks := runText(t, batchScenario), runText(t, batchScenario, "algorithm.batch=20")
	wantStatus(t, blocks, results.Converged)
	wantFailed(t, blocks)
	a, b := lastRow(whole), lastRow(blocks)
	if a.Epochs != a.Gradients/4 || b.Epochs != b.Gradients/100 || b.Epochs > a.Epochs/5 {
		t.Errorf("%v gradients are %v epochs, and %v on blocks are %v", a.Gradients, a.Epochs, b.Gradients, b.Epochs)
	}
	if whole.Summary.Optimum.Value != blocks.Summary.Optimum.Value || math.Abs(a.Objective-b.Objective) > 1e-8 ||
		!(math.Abs(a.TestAccuracy-b.TestAccuracy) < 0.005) {
		t.Errorf("all rows end with %+v, and blocks with %+v", a, b)
	}
	// Every model starts at 0, where the mean loss is ln 2.
	if first := blocks.Rows[0]; first.F != 0 || math.Abs(first.E-math.Ln2) > 1e-12 || first.Epochs != 0 {
		t.Errorf("the first row is %+v", first)
	}
	for _, c := range blocks.Summary.Checks {
		if c.Name == "assumption_3_11" && c.Verdict != metrics.Skipped || c.Name == "ascent" && c.Verdict != metrics.Held {
			t.Errorf("the check is %+v", c)
		}
	}
	if large := runText(t, batchScenario, "algorithm.batch=500"); large.Summary.Fingerprint != whole.Summary.Fingerprint {
		t.Error("a batch of all rows changes the run")
	}
}

func TestEveryGradientMethodSpendsABudgetOfEpochsInBatches(t *testing.T) {
	for _, name := range []string{"dykstra", "subgradient", "extra", "nids", "diging", "sonata", "bundle"} {
		set := []string{"algorithm.name=" + name, "algorithm.batch=20", "stop.epochs=0.5"}
		if name == "bundle" {
			set = append(set, "graph={kind='path',nodes=1}")
		}
		run := runText(t, batchScenario, set...)
		if last := lastRow(run); last.Epochs != 0.5 || last.Gradients != 50 {
			t.Errorf("%s ends after %v epochs and %v gradients", name, last.Epochs, last.Gradients)
		}
		if other := runText(t, batchScenario, append(set, "replicate=1")...); lastRow(other).Error == lastRow(run).Error {
			t.Errorf("%s: two replicates are the same", name)
		}
	}
}

func TestABatchShortensAStepOnlyIfItIsPriced(t *testing.T) {
	timeOf := func(set ...string) (float64, *results.Summary) {
		set = append(set, "algorithm.name=subgradient", "network.latency=0", "stop.node_steps=40")
		run := runText(t, batchScenario, set...)
		return run.Summary.Time, &run.Summary
	}
	const price = "compute.cost.gradient=batch"
	whole, wholeRun := timeOf(price)
	plain, plainRun := timeOf("algorithm.batch=20")
	priced, pricedRun := timeOf("algorithm.batch=20", price)
	if whole != 10 || plain != 10 || math.Abs(priced-0.4) > 1e-9 {
		t.Errorf("ten iterations take %v with all rows, %v with a batch, and %v with a priced one", whole, plain, priced)
	}
	if len(results.Cautions([]*results.Summary{wholeRun, plainRun})) != 1 ||
		len(results.Cautions([]*results.Summary{wholeRun, pricedRun})) != 0 {
		t.Error("only the comparison with the unpriced batch should get a caution")
	}
}

func TestRowsAreRareWhenThereAreManyBlocks(t *testing.T) {
	run := runText(t, batchScenario, "algorithm.batch=1", "problem.function.data.rows=15000", "stop.node_steps=1000",
		"problem.function.kind=least_squares")
	if len(run.Rows) > 30 {
		t.Errorf("1,000 steps have %d rows, each of which reads 12,000 blocks", len(run.Rows))
	}
}

func TestARunAtTheFloorOfItsBatchesStalls(t *testing.T) {
	run := runText(t, batchScenario, "algorithm.name=nids", "algorithm.batch=5", "problem.function.data.rows=100")
	wantWarning(t, run, "under the noise of its batches")
}

func TestABatchOrABudgetThatCannotApplyIsExplained(t *testing.T) {
	const noData = "problem.function=[{kind='random_quadratic'}]"
	run := runText(t, batchScenario, noData, "algorithm.batch=20", "stop.rounds=1")
	if wantWarning(t, run, "no function is a loss on data"); !math.IsNaN(lastRow(run).Epochs) {
		t.Errorf("without data there are %v epochs", lastRow(run).Epochs)
	}
	run = runText(t, batchScenario, "algorithm={name='admm',access='prox',batch=20}", "stop.rounds=1")
	wantWarning(t, run, "a prox reads all rows")
	_, byProx := experiment.Check(parse(t, batchScenario, "algorithm={access='prox',batch=20}"))
	_, inFile := parse(t, batchScenario).With(noData, "stop.epochs=3")
	setup := triangleSetup(t)
	setup.Stop.Epochs = 3
	_, inProgram := experiment.Simulate(t.Context(), setup, experiment.Options{})
	for want, err := range map[string]error{
		"used by its prox": byProx, "set another limit": inFile, "remove stop.epochs": inProgram,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
