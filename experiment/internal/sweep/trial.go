package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"

	"github.com/dyksim/dyksim/experiment/internal/sweep/tune"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// trialFile is the stored result of a tuning run.
type trialFile struct {
	Overrides   []string           `json:"overrides"`
	Version     string             `json:"version"`
	Status      results.Status     `json:"status"`
	Outcome     string             `json:"outcome"`
	Final       map[string]float64 `json:"final"`
	AtTolerance map[string]float64 `json:"at_tolerance,omitempty"`
	// These two are kept only for a Variant.
	Warnings []string `json:"warnings,omitempty"`
	Notes    []string `json:"notes,omitempty"`
}

func (f trialFile) summary() *results.Summary {
	return &results.Summary{
		Version: f.Version, Status: f.Status, Outcome: f.Outcome, Final: f.Final, AtTolerance: f.AtTolerance,
		Warnings: f.Warnings, Notes: f.Notes,
	}
}

func readTrial(path string) (f trialFile, err error) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &f)
	}
	if err != nil || f.Status == "" {
		return f, fmt.Errorf("%s is not the result of a tuning run", path)
	}
	return f, nil
}

// runTrial performs a tuning run in memory, and writes its result to path. A failure is stored like any other result,
// since the run would fail again.
func (g *grid) runTrial(ctx context.Context, id runID, s *scenarios.Scenario, path string) (*results.Summary, error) {
	summary, err := runSafely(func() (*results.Summary, error) { return g.runner(ctx, s, "") })
	if err != nil {
		summary = &results.Summary{Status: results.Failed, Outcome: err.Error()}
	}
	return g.storeTrial(ctx, id, s, summary, path)
}

// storeTrial writes the result of a run to path, unless the run was interrupted, and returns what it has written.
func (g *grid) storeTrial(
	ctx context.Context, id runID, s *scenarios.Scenario, run *results.Summary, path string,
) (*results.Summary, error) {
	f := trialFile{Overrides: g.overrides(id), Version: version.Of(s.Extended())}
	f.Status, f.Outcome, f.Final, f.AtTolerance = run.Status, run.Outcome, run.Final, run.AtTolerance
	if id.Change != "" {
		f.Warnings, f.Notes = run.Warnings, run.Notes
	}
	text, err := json.Marshal(f)
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return f.summary(), os.WriteFile(path, append(text, '\n'), 0o666)
}

// stopTable is a cell's [stop] table, together with the name of the cost that is tuned for. Its defaults are already
// filled in, because they depend on which limits are set and must not change when tuning adds one.
type stopTable struct {
	table *tomltree.Value
	cost  string
}

// tighterLimits translates l into keys of [stop], and returns those that are tighter than the cell's own. Each key
// except rounds is also a column. A cost that a program has added is not a key of [stop], so it cannot end a run early.
func (s stopTable) tighterLimits(l tune.Limit) map[string]float64 {
	const clockEnd = 9e9 // about the latest time that the clock can represent
	limits := map[string]float64{}
	for _, key := range append(results.CostColumns(), "rounds") {
		own, isSet := s.table.Get(key).Number()
		if !isSet {
			own = math.Inf(1)
		}
		limit := own * l.Share
		if key == s.cost {
			limit = min(limit, l.Cost)
		}
		if hold, isSet := s.table.Get("hold").Number(); isSet && key == "time" {
			limit += hold // The limit is on when the run gets to the tolerance.
		}
		if key == "node_steps" || key == "messages" {
			limit = min(limit, l.Work)
		}
		if key == "rounds" || metrics.QuantityNamed(key).Whole {
			limit = math.Ceil(limit)
		}
		if limit < own && (key == "time" && 1e-9 <= limit && limit < clockEnd || key != "time" && limit < 1<<53) {
			limits[key] = limit
		}
	}
	return limits
}

// within returns the [stop] table of a tuning run with the limit l.
func (s stopTable) within(l tune.Limit) *tomltree.Value {
	table, limits := s.table, s.tighterLimits(l)
	for _, key := range slices.Sorted(maps.Keys(limits)) {
		table = table.With(key, tomltree.NewFloat(limits[key]))
	}
	return table
}

func (s stopTable) tolerance() float64 {
	tolerance, _ := s.table.Get("tolerance").Number()
	return tolerance
}

// lastError returns the final value of the criterion to which the tolerance applies. If that is the error and the
// minimiser is not unique, it returns the objective gap instead.
func (s stopTable) lastError(run *results.Summary) float64 {
	last := func(column string) float64 {
		if v, known := run.Final[column]; known {
			return v
		}
		return math.NaN()
	}
	row := metrics.Row{Error: last("error"), ObjectiveGap: last("objective_gap"), Violation: last("violation"),
		Gap: last("gap"), Consensus: last("consensus")}
	on := metrics.OnError
	if named := s.table.Get("on"); named != nil {
		on = metrics.Criterion(named.Text)
	}
	if on == metrics.OnError && math.IsNaN(row.Error) {
		on = metrics.OnObjectiveGap
	}
	return on.Of(&row)
}

// outcome translates the summary of a run with the limit l into the terms of the search.
func (s stopTable) outcome(run *results.Summary, l tune.Limit) tune.Outcome {
	o := tune.Outcome{
		Cost: run.Final[s.cost], Work: run.Final["node_steps"] + run.Final["messages"], Error: s.lastError(run),
	}
	if cost, within := run.AtTolerance[s.cost]; within {
		o.Cost, o.Holding = cost, true
	}
	switch run.Status {
	case results.Converged:
		o.End = tune.Reached
	case results.Diverged, results.Failed, results.Infeasible:
		o.End = tune.Broke
	default:
		o.End = tune.Missed
		if o.Holding && s.table.Get("hold") == nil { // A reported run would have converged within the same limits.
			o.End = tune.Reached
		}
		for key, limit := range s.tighterLimits(l) {
			if l.Share < 1 || run.Final[key] >= limit-1e-9 { // 1e-9 is one tick of the clock
				o.End = tune.Cut
			}
		}
	}
	return o
}
