//go:build qemu

package arm64

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// Each case is a built-in scenario and its overrides. All of them converge.
var cases = [][]string{
	{"study-logistic", "algorithm={protocol='express',proximal=0.0032}"},
	{"study-logistic", "algorithm={name='admm',access='prox',penalty=0.0059}"},
	{"study-logistic", "algorithm={name='nids',step=24}"},
	{"quickstart"},
	{"quickstart", "algorithm.protocol=express"},
	{"quickstart", "algorithm.protocol=express", "problem.lambda=0"},
	{"quickstart", "algorithm.protocol=courier"},
	{"quickstart", "algorithm.protocol=push"},
	{"study-constraints", "algorithm={protocol='express'}"},
	{"study-rivals", "algorithm={name='dual_proximal'}"},
	{"study-rivals", "algorithm={name='extra',access='subgradient'}"},
}

func TestTheArm64ProgramAgreesWithTheNativeOne(t *testing.T) {
	program := filepath.Join(t.TempDir(), "simrun")
	build := exec.Command("go", "build", "-o", program, "github.com/dyksim/dyksim/cmd/simrun")
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	for _, c := range cases {
		t.Run(strings.Join(c, " "), func(t *testing.T) {
			got, want := emulated(t, program, c[0], c[1:]), native(t, c[0], c[1:])
			if got.Status != results.Converged || want.Status != results.Converged {
				t.Fatalf("on arm64: %s\nnatively: %s", got.Outcome, want.Outcome)
			}
			// Only the last bits should differ, which may move the end of a run by a few events.
			if math.Abs(got.Time-want.Time) > 0.02*want.Time {
				t.Errorf("the run takes the time %g on arm64, and %g natively", got.Time, want.Time)
			}
			if x, y := got.Optimum, want.Optimum; !floats.EqualApprox(x.X, y.X, 1e-9) ||
				math.Abs(x.Value-y.Value) > 1e-11*max(1, math.Abs(y.Value)) {
				t.Errorf("the optimum is %+v on arm64, and %+v natively", x, y)
			}
			if len(got.Warnings) != len(want.Warnings) { // A failed check is a warning too.
				t.Errorf("the warnings are %q on arm64, and %q natively", got.Warnings, want.Warnings)
			}
		})
	}
}

func emulated(t *testing.T, program, scenario string, overrides []string) *results.Summary {
	dir := filepath.Join(t.TempDir(), "run")
	args := []string{program, "run", scenario, "--no-plots", "--out", dir}
	for _, o := range overrides {
		args = append(args, "--set", o)
	}
	if output, err := exec.Command("qemu-aarch64", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	run, err := results.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	return &run.Summary
}

func native(t *testing.T, scenario string, overrides []string) *results.Summary {
	s, err := scenarios.Load(scenario, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	summary, err := experiment.Run(t.Context(), s, t.TempDir(), experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return summary
}
