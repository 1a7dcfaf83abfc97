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

// trialFile is all that is kept of a run for tuning.
type trialFile struct {
	Overrides []string           `json:"overrides"`
	Version   string             `json:"version"`
	Status    results.Status     `json:"status"`
	Outcome   string             `json:"outcome"`
	Final     map[string]float64 `json:"final"`
}

func (f trialFile) summary() *results.Summary {
	return &results.Summary{Version: f.Version, Status: f.Status, Final: f.Final}
}

func readTrial(path string) (*results.Summary, error) {
	var f trialFile
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &f)
	}
	if err != nil || f.Status == "" {
		return nil, fmt.Errorf("%s holds no trial", path)
	}
	return f.summary(), nil
}

// try does a run in memory. Its failure is a result like any other, since it would fail again.
func (g *grid) try(ctx context.Context, id runID, s *scenarios.Scenario, path string) (*results.Summary, error) {
	f := trialFile{Overrides: g.overrides(id), Version: version.Of(s.Extended())}
	if summary, err := g.runSafely(ctx, s, ""); err != nil {
		f.Status, f.Outcome = results.Failed, err.Error()
	} else {
		f.Status, f.Outcome, f.Final = summary.Status, summary.Outcome, summary.Final
	}
	text, err := json.Marshal(f)
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return f.summary(), os.WriteFile(path, append(text, '\n'), 0o666)
}

// stopTable is a cell's [stop] with its defaults filled in, so that a further limit
// changes none of them.
type stopTable struct {
	table *tomltree.Value
	cost  string
}

// cuts returns the limits that are tighter than the cell's own, by key. Each key but rounds is also a column.
// A program's own cost is not a key of [stop], so no run is cut by it.
func (s stopTable) cuts(l tune.Limit) map[string]float64 {
	const clockEnd = 9e9
	cuts := map[string]float64{}
	for _, key := range append(results.CostColumns(), "rounds") {
		own, isSet := s.table.Get(key).Number()
		if !isSet {
			own = math.Inf(1)
		}
		most := own * l.Share
		if key == s.cost {
			most = min(most, l.Cost)
		}
		if key == "node_steps" || key == "messages" {
			most = min(most, l.Work)
		}
		if key == "rounds" || metrics.QuantityNamed(key).Whole {
			most = math.Ceil(most)
		}
		if most < own && (key == "time" && 1e-9 <= most && most < clockEnd || key != "time" && most < 1<<53) {
			cuts[key] = most
		}
	}
	return cuts
}

func (s stopTable) within(l tune.Limit) *tomltree.Value {
	table, cuts := s.table, s.cuts(l)
	for _, key := range slices.Sorted(maps.Keys(cuts)) {
		table = table.With(key, tomltree.NewFloat(cuts[key]))
	}
	return table
}

func (s stopTable) tolerance() float64 {
	tolerance, _ := s.table.Get("tolerance").Number()
	return tolerance
}

// lastError is how near a run came, by the criterion of its tolerance. Where the
// minimiser is not unique, the objective's gap stands in for the error.
func (s stopTable) lastError(run *results.Summary) float64 {
	last := func(column string) float64 {
		if v, known := run.Final[column]; known {
			return v
		}
		return math.NaN()
	}
	row := metrics.Row{Error: last("error"), ObjectiveGap: last("objective_gap"), Violation: last("violation"), Gap: last("gap"), Consensus: last("consensus")}
	on := metrics.OnError
	if named := s.table.Get("on"); named != nil {
		on = metrics.Criterion(named.Text)
	}
	if on == metrics.OnError && math.IsNaN(row.Error) {
		on = metrics.OnObjectiveGap
	}
	return on.Of(&row)
}

func (s stopTable) outcome(run *results.Summary, l tune.Limit) tune.Outcome {
	o := tune.Outcome{Cost: run.Final[s.cost], Work: run.Final["node_steps"] + run.Final["messages"], Error: s.lastError(run)}
	switch run.Status {
	case results.Converged:
		o.End = tune.Reached
	case results.Diverged, results.Failed, results.Infeasible:
		o.End = tune.Broke
	default:
		o.End = tune.Missed
		for key, most := range s.cuts(l) {
			if l.Share < 1 || run.Final[key] >= most-1e-9 { // a tick of the clock
				o.End = tune.Cut
			}
		}
	}
	return o
}
