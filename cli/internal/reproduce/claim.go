package reproduce

import (
	"fmt"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// claim is one statement of the paper, with the means to test it. judge and draw receive one run for each variant, in
// order, and may assume that every run has a reference optimum.
type claim struct {
	title, statement string
	variants         []variant
	// asymptotic says that finding i tests a rate of convergence of run i. Such a rate may set in late, so the run is
	// extended if the test fails.
	asymptotic bool
	// columns are the quantities that the judge needs from each run, beyond those in metrics.csv.
	columns []scenarios.Column
	judge   func([]*run) []Finding
	draw    func([]*run) []figure
}

func claims() []claim {
	return []claim{
		oneFunction(), severalCuts(), star(), theorem(), consensus(), classical(),
		touchingDiscs(), partial(), timeVarying(), blocks(), composition(), greedySHQP(),
	}
}

// variant is a scenario with overrides.
type variant struct {
	folder    string // under runs/
	label     string // in tables and legends
	scenario  string
	overrides []string
	// needs are the judge's assumptions about the scenario, which a user's edits could break.
	needs []need
}

// run is a variant with its results.
type run struct {
	variant
	source   string // the scenario's name or path, as on a command line
	resolved *scenarios.Scenario
	setup    *scenarios.Setup // a copy for the judge to use
	iterates []iterate        // set by replay
	extended bool             // whether it was run for more rounds than the scenario asks for
	*results.Run
}

// figure is a chart with what the report says about it.
type figure struct {
	name           string // the name of its files, which follows the claim's number
	title, reading string
	chart          chart.Chart
}

// Finding is one test of a claim: a line of claims.csv.
type Finding struct {
	Claim, Expected, Measured string
	Verdict                   metrics.Verdict
}

func finding(claim, expected string, held bool, measured string, args ...any) Finding {
	return Finding{claim, expected, fmt.Sprintf(measured, args...), verdictOf(held)}
}

func verdictOf(held bool) metrics.Verdict {
	if held {
		return metrics.Held
	}
	return metrics.Failed
}

// tally counts the cases in which a statement was tested, and those in which it held.
type tally struct{ cases, held int }

func (t *tally) count(held bool) {
	t.cases++
	if held {
		t.held++
	}
}

// finding holds if the statement held in every case. It fails if there were no cases.
func (t tally) finding(claim, expected, cases string) Finding {
	return finding(claim, expected, t.cases > 0 && t.held == t.cases, "true in %d of %d %s", t.held, t.cases, cases)
}

// tolerance is the distance within which an estimate counts as having reached a point.
const tolerance = 1e-6

// converges tests that every node ends at the reference optimum.
func converges(claim string, r *run) Finding {
	last := r.last()
	return finding(claim, fmt.Sprintf("error ≤ %.0e", tolerance), last.Error <= tolerance, "%.1e after %d rounds",
		last.Error, r.Summary.Rounds)
}

// reaches tests that a distance is within the tolerance.
func reaches(claim string, distance float64) Finding {
	return finding(claim, fmt.Sprintf("distance ≤ %.0e", tolerance), distance <= tolerance, "%.1e", distance)
}

// verdict returns the verdict of one of the run's own checks.
func (r *run) verdict(check string) metrics.Verdict {
	for _, c := range r.Summary.Checks {
		if c.Name == check {
			return c.Verdict
		}
	}
	return metrics.Skipped
}

func (r *run) last() metrics.Row { return r.Rows[len(r.Rows)-1] }

// estimatesAt returns every node's estimate at one row.
func (r *run) estimatesAt(row int) []results.Waypoint {
	return r.Trajectory[row*r.Summary.Nodes:][:r.Summary.Nodes]
}

// path returns a node's estimate at each row.
func (r *run) path(node int) (points [][]float64) {
	for _, w := range r.Trajectory {
		if w.Node == node {
			points = append(points, w.X)
		}
	}
	return points
}
