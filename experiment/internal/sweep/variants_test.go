//go:build unix

package sweep_test

import (
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/experiment"
)

func TestAnExplanationOnSlurmIsTheLocalOneAndResumes(t *testing.T) {
	onStandIn(t, func(c *standIn) {
		s, local := parse(c, `graph = { kind = "path", nodes = 2 }
problem = { dim = 1, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
network.latency = { kind = "exponential", mean = 1 }
stop.tolerance = 1e-2`), c.TempDir()
		explain := func(dir string, cluster *experiment.Slurm) (performed int) {
			o := experiment.SweepOptions{Slurm: cluster, Progress: func(done, missing int) { performed += missing }}
			if _, err := experiment.Explain(c.Context(), s, dir, 12, o); err != nil {
				c.Fatal(err)
			}
			return performed
		}
		c.options.RunsPerTask = 1000
		explain(local, nil)
		explain(c.dir, &c.options)
		submitted := contents(c.T, c.state, "arrays")
		if diff := cmp.Diff(contents(c.T, local, "explain.csv"), contents(c.T, c.dir, "explain.csv")); diff != "" {
			c.Errorf("the table differs from the local one:\n%s", diff)
		}
		if explain(c.dir, &c.options) != 0 || contents(c.T, filepath.Join(c.state, "arrays")) != submitted {
			c.Error("repeating the command did some runs again")
		}
	})
}
