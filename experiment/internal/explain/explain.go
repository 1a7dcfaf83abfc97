// Package explain finds what holds a scenario back, by running it again with parts of its network improved. Package
// experiment provides its public API.
//
// A change is compared with the unchanged scenario on the same replicates. One set of replicates chooses the leading
// changes and their combinations, and another set gives the reported gains, so that the choice does not bias them.
package explain

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/experiment/internal/sweep"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

const (
	// fewestReplicates is the least number that gives a median a 95% interval. The leading changes get leaderFactor
	// times as many replicates as the others.
	fewestReplicates, mostReplicates = 6, 20
	leaderFactor                     = 3
	leadingSingles                   = 6
	// workBudget is the number of steps and messages, with few coordinates, that all runs should add up to.
	workBudget = 6e7
	// partners is the number of single changes that are tried together with the leader because of their gain. As many
	// again are tried because of their settings, since a bottleneck that is hidden has no gain.
	partners           = 8
	largestCombination = 3
	// choosingOffset separates the replicates that choose from those that are reported.
	choosingOffset = 1_000_000_000
)

// Performer does a batch of runs, as [sweep.Variants.Do] does.
type Performer func(ctx context.Context, purpose string, batch []sweep.Variant) ([]*results.Summary, error)

// Admit returns an error that says what to set if a scenario cannot be explained.
func Admit(s *scenarios.Scenario) error {
	if grid := s.Sweep(); grid != nil && len(grid.Keys) > 0 {
		var settings []string
		for k, key := range grid.Keys {
			settings = append(settings, "--set", key+"="+grid.Values[k][0])
		}
		return refuse(s, "only one cell of a sweep can be explained: remove the [sweep] table, "+
			"or choose a value for each key that it varies, as in %s", wording.Command(settings...))
	}
	if tuning := s.Tuning(); tuning != nil {
		return refuse(s, `a key that is "tune" has no value to explain: let the command sweep choose one, `+
			"and give it with --set algorithm.%s=NUMBER", tuning.Keys[0].Name)
	}
	setup, err := s.BuildSample()
	if err == nil && setup.Stop.Tolerance == 0 {
		return refuse(s, "improvements are ranked by the time to the tolerance, but the scenario has none: "+
			"set one, as in --set stop.tolerance=1e-6")
	}
	return err
}

func refuse(s *scenarios.Scenario, format string, args ...any) error {
	return &scenarios.Error{Faults: []scenarios.Fault{{File: s.Name(), Message: fmt.Sprintf(format, args...)}}}
}

// series holds the times to the tolerance on consecutive replicates, by the String of each change.
type series struct {
	perform Performer
	first   int
	times   map[string]sample
	// unchanged holds the summaries of the runs without a change.
	unchanged []*results.Summary
}

// extend brings the changes, and the unchanged scenario, up to a number of replicates.
func (s *series) extend(ctx context.Context, purpose string, replicates int, changes []Change) error {
	var batch []sweep.Variant
	unchanged := Change(nil).String()
	names := []string{unchanged}
	for _, c := range changes {
		if !slices.Contains(names, c.String()) {
			names = append(names, c.String())
		}
	}
	for i := range replicates {
		for _, name := range names {
			if i >= len(s.times[name]) {
				batch = append(batch, sweep.Variant{Replicate: s.first + i, Change: name})
			}
		}
	}
	runs, err := s.perform(ctx, fmt.Sprintf("%s, on %d replicates", purpose, replicates), batch)
	for i, run := range runs {
		line := results.SweepRun{Status: run.Status, Final: run.Final}
		if run.AtTolerance != nil { // The time of stop.hold is not part of the cost.
			line.Final = run.AtTolerance
		}
		cell := results.SummarizeCell([]results.SweepRun{line}, true)
		s.times[batch[i].Change] = append(s.times[batch[i].Change], cell.Cost("time").Median())
		if batch[i].Change == unchanged {
			s.unchanged = append(s.unchanged, run)
		}
	}
	return err
}

func (s *series) timesOf(c Change) sample { return s.times[c.String()] }

func (s *series) gains(c Change) sample { return gains(s.timesOf(nil), s.timesOf(c)) }

// ranked returns the changes with the greatest gain first. Changes with equal gains keep their order.
func (s *series) ranked(changes []Change) []Change {
	return slices.SortedStableFunc(slices.Values(changes), func(a, b Change) int {
		return cmp.Compare(s.gains(b).atLeast(), s.gains(a).atLeast())
	})
}

// combination is a change of several parts. It is of interest if it saves more than the sum of what its pieces save.
type combination struct {
	change Change
	pieces []Change
}

// search holds the state of Run.
type search struct {
	setup *scenarios.Setup
	candidates
	choosing, reported series
	combinations       []combination
}

// Run carries out the experiment on a scenario that Admit accepts, and whose setup is given. leaderReplicates may be 0.
func Run(
	ctx context.Context, scenario *scenarios.Scenario, setup *scenarios.Setup, leaderReplicates int, perform Performer,
) (*results.Explanation, error) {
	first := int(setup.World.Seed.Replicate)
	s := &search{
		setup:    setup,
		choosing: series{perform: perform, first: first + choosingOffset, times: map[string]sample{}},
		reported: series{perform: perform, first: first, times: map[string]sample{}},
	}
	if err := s.choosing.extend(ctx, "running the scenario as it is", fewestReplicates, nil); err != nil {
		return nil, err
	}
	if reason := s.choosing.whyUnusable(setup.Stop); reason != "" {
		return nil, refuse(scenario, "%s", reason)
	}
	var horizon, work float64
	for _, run := range s.choosing.unchanged {
		horizon = max(horizon, run.Final["time"])
		work += (run.Final["node_steps"] + run.Final["messages"] + run.Final["values_sent"]/20) / fewestReplicates
	}
	s.candidates = newNetwork(setup.Graph, &setup.World).candidates(horizon)
	if leaderReplicates == 0 {
		const otherRuns = 60 // about the number of runs, for each replicate, of combinations and leaders
		affordable := workBudget / (work * float64(2*len(s.singles)+otherRuns))
		leaderReplicates = leaderFactor * int(min(max(affordable, fewestReplicates), mostReplicates))
	}
	replicates := max(leaderReplicates/leaderFactor, fewestReplicates)
	leaders, err := s.choose(ctx, replicates)
	if err == nil {
		err = s.reported.extend(ctx, "measuring each change afresh", replicates, s.singles)
	}
	if err == nil {
		err = s.reported.extend(ctx, "measuring the leading changes", max(leaderReplicates, replicates), leaders)
	}
	if err != nil {
		return nil, err
	}
	return s.conclude(scenario), nil
}

// whyUnusable says what to set if the unchanged runs give no time to compare with, and otherwise returns "".
func (s *series) whyUnusable(stop scenarios.Stop) string {
	times := s.timesOf(nil)
	if median, _ := times.median(); median.High == 0 {
		return "the scenario reaches its tolerance at time 0, so there is no time to save: " +
			"lower stop.tolerance, or make compute.delay or network.latency positive"
	}
	if 2*times.exact() >= len(times) {
		return ""
	}
	missed := s.unchanged[slices.IndexFunc(s.unchanged, func(r *results.Summary) bool {
		return r.Status != results.Converged
	})]
	fix := "raise stop.tolerance, or allow longer runs with stop.time or stop.rounds"
	if missed.Status != results.Limit {
		fix = "change the settings of [algorithm] or [problem] until it converges; the command run shows what goes wrong"
	}
	return fmt.Sprintf("%d of %d runs reached stop.tolerance = %g, which is too few to compare times (%s): %s",
		times.exact(), len(times), stop.Tolerance, strings.TrimSuffix(missed.Outcome, "."), fix)
}

// choose tries the single changes, and then adds to the best of them the one that helps most, up to
// largestCombination. It sets s.combinations, and returns the changes that deserve more replicates.
func (s *search) choose(ctx context.Context, replicates int) (leaders []Change, err error) {
	if len(s.singles) < 2 {
		return slices.Concat(s.whole, s.singles), nil
	}
	purpose := "trying " + wording.Counted(len(s.singles), "change") + " to single nodes and links"
	if err := s.choosing.extend(ctx, purpose, replicates, s.singles); err != nil {
		return nil, err
	}
	ranked := s.choosing.ranked(s.singles)
	others := slices.Concat(s.singles[:min(partners, len(ranked))], ranked[:min(partners, len(ranked))])
	for best := ranked[0]; len(best) < min(largestCombination, len(ranked)); {
		var tried []Change
		added := map[string]Change{}
		for _, other := range others {
			if c := best.with(other); len(c) > len(best) {
				tried, added[c.String()] = append(tried, c), other
			}
		}
		if err := s.choosing.extend(ctx, fmt.Sprintf("trying %d changes at once", len(best)+1), replicates,
			tried); err != nil {
			return nil, err
		}
		next := s.choosing.ranked(tried)[0]
		helps := s.choosing.gains(next).minus(s.choosing.gains(best)).atLeast() > margin
		if helps || len(best) == 1 { // The best pair is reported even if it adds nothing.
			s.combinations = append(s.combinations, combination{next, []Change{best, added[next.String()]}})
		}
		if !helps {
			break
		}
		best = next
	}
	// Several equal bottlenecks hide each other so well that no one of them leads, so try all the suspects together.
	isSuspects := func(c combination) bool { return slices.Equal(c.change, s.suspects) }
	best := slices.IndexFunc(ranked, func(c Change) bool { return slices.Contains(s.suspects, c[0]) })
	if n := len(s.suspects); n > 1 && n <= maxSuspects && best >= 0 && !slices.ContainsFunc(s.combinations, isSuspects) {
		pieces := []Change{ranked[best]}
		if n == 2 {
			pieces = []Change{s.suspects[:1], s.suspects[1:]}
		}
		s.combinations = append(s.combinations, combination{s.suspects, pieces})
	}
	leaders = slices.Concat(s.whole, ranked[:min(leadingSingles, len(ranked))])
	for _, c := range s.combinations {
		leaders = append(append(leaders, c.change), c.pieces...)
	}
	return leaders, nil
}
