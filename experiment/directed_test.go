package experiment_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/scenarios"
)

func TestOneDeadLinkCutsAOneWayRing(t *testing.T) {
	s, err := scenarios.Parse("ring", []byte(`graph = { kind = "ring", nodes = 5, directed = true }
		algorithm.protocol = "naive"
		network.outage = [{ edges = [[4, 0]], from = 20, to = inf }]
		stop.time = 200`), "")
	if err != nil {
		t.Fatal(err)
	}
	dir, o := filepath.Join(t.TempDir(), "run"), experiment.Options{
		Trace: true, Algorithm: (*scenarios.Setup).NewAlgorithm,
	}
	if _, err := experiment.Run(context.Background(), s, dir, o); !errors.Is(err, experiment.ErrUnsuitable) {
		t.Fatalf("an algorithm that may need both directions got %v", err)
	}
	o.AcceptsOneWay = true
	summary, err := experiment.Run(context.Background(), s, dir, o)
	if err != nil {
		t.Fatal(err)
	}
	if !summary.Directed || summary.Rounds < 15 || summary.Rounds > 20 {
		t.Errorf("directed is %v, and %d rounds closed: want about one a time unit until the cut", summary.Directed,
			summary.Rounds)
	}
	for _, c := range summary.Checks {
		if c.Name == "connectivity" && (c.Verdict != metrics.Failed ||
			!strings.Contains(c.Detail, "the network strongly")) {
			t.Errorf("got %+v", c)
		}
	}
	if trace, _ := os.ReadFile(filepath.Join(dir, "trace.json")); !strings.Contains(string(trace), "link 4→0 outages") {
		t.Error("the trace does not name the link by its direction")
	}
}
