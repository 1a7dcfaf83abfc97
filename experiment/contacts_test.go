package experiment_test

import (
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
)

// Each link is up for about a twentieth of the time.
const moving = `
graph = { kind = "mobile", nodes = 4, radius = 0.1, period = 3000 }
problem = { dim = 2, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
compute.delay = { kind = "exponential", mean = 1 }
network.latency = 0.01
stop = { tolerance = 1e-6, time = 3e6 }`

func TestEveryMethodConvergesOnContactsAndSendsOnlyOnLinksThatAreUp(t *testing.T) {
	for _, settings := range []string{
		"protocol=rendezvous", "protocol=courier", "protocol=express", "protocol=push", "mode=scheduled",
		"protocol=rendezvous proximal=1", "protocol=courier proximal=1", "protocol=express proximal=1",
		"protocol=courier retire_after=20", "name=admm", "name=nids", "name=diging mixing=live", "name=sonata step=0.1",
	} {
		t.Run(settings, func(t *testing.T) {
			overrides := strings.Fields(strings.ReplaceAll(" "+settings, " ", " algorithm."))
			run := runText(t, moving, overrides...)
			wantStatus(t, run, results.Converged)
			if len(run.Summary.Warnings) > 0 || len(run.Outages) > 0 {
				t.Errorf("there are %d outages, and the warnings %q", len(run.Outages), run.Summary.Warnings)
			}
			var sent, lost int64
			for _, link := range run.Links {
				sent, lost = sent+link.Messages, lost+link.MessagesLost
			}
			if lost > sent/100 { // Only what is in flight at the end of a contact is lost.
				t.Errorf("%d of %d messages were lost", lost, sent)
			}
			last := run.Rows[len(run.Rows)-1]
			asleep := 1 - float64(last.NodeSteps)/(4*last.Time.Units())
			if asleep < 0.6 && !strings.HasPrefix(settings, "mode") {
				t.Errorf("the nodes were asleep for only %.2f of the time", asleep)
			}
		})
	}
}

func TestALinkBetweenContactsDoesNotStrandACourier(t *testing.T) {
	if run := runText(t, moving, "algorithm.protocol=courier", "stop.time=2000"); mentions(run.Summary.Warnings,
		"stranded") {
		t.Errorf("the warnings are %q", run.Summary.Warnings)
	}
}

func TestLiveMixingNeedsSensing(t *testing.T) {
	s := parse(t, moving, "algorithm.name=subgradient", "algorithm.mixing=live", "network.sensing=false")
	if _, err := experiment.Check(s); err == nil || !strings.Contains(err.Error(), "set network.sensing = true") {
		t.Errorf("the error is %v", err)
	}
}
