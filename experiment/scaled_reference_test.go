package experiment_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/dyksim/dyksim/results"
)

// The least-squares line through these points leaves the value 0.0343611, and a horizontal line 7.48.
func TestARunOnUnixTimesIsMeasuredAgainstTheTrueOptimum(t *testing.T) {
	text, file := "unix_time,level\n", filepath.Join(t.TempDir(), "levels.csv")
	for k, level := range []float64{10.1, 10.4, 11.1, 11.5, 11.9, 12.6, 13.0, 13.4, 14.1} {
		text += fmt.Sprintf("%d,%v\n", 1_700_000_000+3600*k, level)
	}
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	run := runText(t, fmt.Sprintf(`
graph = { kind = "ring", nodes = 3 }
problem = { lambda = 0, function = [{ kind = "least_squares", data = %q, intercept = true }] }
stop = { on = "objective_gap", tolerance = 1e-3, rounds = 100 }`, file))
	wantStatus(t, run, results.Limit)
	wantWarning(t, run, "standardize = true")
	if o := run.Summary.Optimum; len(o.X) != 2 || math.Abs(o.Value-0.0343611) > 1e-7 {
		t.Errorf("the optimum is %+v", o)
	}
}
