package cli

import (
	"errors"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/dyksim/dyksim/algorithms/baselines"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/scenarios"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"simrun": func() { Main() }, "mine": mine})
}

// mine is a program with one extension of each sort.
func mine() {
	to := scenarios.VectorKey{Name: "to"}
	Main(
		scenarios.FunctionKind{Name: "pull", Keys: []scenarios.Key{to},
			New: func(f scenarios.FunctionSetup) (convex.Function, error) {
				return convex.L1(100, to.In(f.Keys, f.Dim))
			}},
		scenarios.Column{
			Name: "first_x", Measure: func(s metrics.Subject) float64 { return s.Algorithm.Estimate(0)[0] },
		},
		scenarios.Cost{Name: "energy", Measure: func(s metrics.Subject) float64 {
			return 0.5 * float64(s.World.Totals().Messages)
		}},
		scenarios.AlgorithmKind{Name: "my_admm", New: func(s *scenarios.Setup) (metrics.Algorithm, error) {
			return baselines.ADMM(s.Problem, s.Graph, baselines.Options{})
		}},
	)
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status},
	})
}

// status runs a program and demands an exit status: "status 2 simrun run x".
func status(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N program [args...]")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	if ts.Check(err); got != want {
		ts.Fatalf("the exit status is %d, want %d", got, want)
	}
}
