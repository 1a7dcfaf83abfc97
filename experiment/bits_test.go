package experiment_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

const wideQuadratics = `
graph = { kind = "ring", nodes = 5 }
problem = { dim = 16, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
compute.delay = { kind = "exponential", mean = 1 }
network.latency = { kind = "exponential", mean = 1 }
stop = { tolerance = 1e-7, time = 2e4 }`

func TestABudgetOfBitsEndsARunWithTheMessageThatUsesItUp(t *testing.T) {
	const message = 32 + 16*64
	run := runText(t, wideQuadratics, "algorithm.name=admm", "stop.bits_sent=50000")
	last := run.Rows[len(run.Rows)-1]
	if last.BitsSent != float64(message*last.Messages) || last.BitsSent < 50000 || last.BitsSent >= 50000+2*message {
		t.Errorf("%d messages took %v bits", last.Messages, last.BitsSent)
	}
}

func TestFewBitsReachTheOptimumOfTheNodesThatRemain(t *testing.T) {
	for _, algorithm := range []string{
		`{protocol="express", bits=2}`, `{protocol="courier", bits=4}`, `{protocol="express", bits=4, proximal=1}`,
	} {
		run := runText(t, wideQuadratics, "algorithm="+algorithm, "problem.dim=4",
			"network={latency=1.5, loss=0.1, coordinate_loss=0.1, duplication=0.1}",
			"compute.crash=[{nodes=[1], at=30}, {nodes=[3], at=50, back=52}, {nodes=[4], at=0, back=70}]")
		wantStatus(t, run, results.Converged)
		wantFailed(t, run)
	}
}

func TestFewBitsAreFasterOnANarrowLink(t *testing.T) {
	timeOf := func(algorithm string) float64 {
		run := runText(t, wideQuadratics, "algorithm="+algorithm, "network.bandwidth=0.1", "stop.time=1e6")
		wantStatus(t, run, results.Converged)
		return run.Summary.Time
	}
	for exact, compressed := range map[string]string{
		`{protocol="express"}`: `{protocol="express", bits=4}`,
		`{name="lead"}`:        `{name="lead", compress={kind="qsgd", bits=6}}`,
	} {
		if slow, fast := timeOf(exact), timeOf(compressed); fast > slow/5 {
			t.Errorf("%s takes %v, and %v with exact values", compressed, fast, slow)
		}
	}
}

func TestRoundsCloseThoughTopKNeverSendsSomeCoordinate(t *testing.T) {
	run := runText(t, `
graph = { kind = "path", nodes = 2 }
problem.anchor = [[1, 0], [3, 0]]
algorithm = { name = "choco", compress = { kind = "top_k", k = 1 } }
stop = { rounds = 20, time = 1000 }`)
	if run.Summary.Rounds != 20 {
		t.Errorf("the run ended after %d rounds", run.Summary.Rounds)
	}
}

func TestCompressionThatCannotWorkIsRefusedWithItsFix(t *testing.T) {
	for overrides, want := range map[string]string{
		"algorithm={protocol='express',bits=17}":                   "from 2 to 16, or 64",
		"algorithm={protocol='express',bits=4} network.noise=0.1":  "remove network.quantize and network.noise",
		"algorithm={name='lead',compress={kind='top_k',k=2}}":      "use rand_k or qsgd",
		"algorithm={name='choco',compress={kind='rand_k'}}":        "compress.k",
		"algorithm={name='choco',compress='qsgd'}":                 "a table such as",
		"algorithm={name='choco',compress={kind='qsgd',bits=1}}":   "compress.bits",
		"algorithm.name=choco problem.function=[{kind='simplex'}]": "does not support",
	} {
		s, err := scenarios.Parse("test.toml", []byte(wideQuadratics), "", strings.Fields(overrides)...)
		if err == nil {
			_, err = experiment.Check(s)
		}
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: the error is %v", overrides, err)
		}
	}
}
