package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/output/csvfile"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// margin is the least gain that matters. A run notices that it has reached its tolerance up to 1% late.
const margin = 0.02

// conclude ranks the changes by their gains on the reported replicates.
func (s *search) conclude(scenario *scenarios.Scenario) *results.Explanation {
	g, times := s.setup.Graph, s.reported.timesOf(nil)
	e := &results.Explanation{
		Name: scenario.Name(), Scenario: scenario.SweepTOML(), Directed: g.Directed(),
		Nodes: make([]results.Node, g.Nodes()),
	}
	// The cause of a slow run may lie outside the network, as with a small λ, and only the run's remarks can say so.
	e.Warnings, e.Notes = remark.List(s.reported.unchanged[0].Remarks).Texts()
	e.Warnings = append(e.Warnings, s.warnings(scenario)...)
	if scenario.Extended() {
		e.Program = version.Program()
	}
	e.Time, _ = times.median()
	for i := range e.Nodes {
		e.Nodes[i].X, e.Nodes[i].Y = math.NaN(), math.NaN()
		if g.Positions != nil {
			e.Nodes[i].X, e.Nodes[i].Y = g.Positions[i].X, g.Positions[i].Y
		}
		if g.Labels != nil {
			e.Nodes[i].Label = g.Labels[i]
		}
	}
	for _, edge := range g.Edges() {
		e.Links = append(e.Links, results.Link{A: int(edge.A), B: int(edge.B)})
	}

	const mostFindings = 3
	for _, c := range s.reported.ranked(s.singles) {
		line := s.line(c, s.standsOut(combination{change: c}))
		if line.StandsOut && len(e.Findings) < mostFindings {
			e.Findings = append(e.Findings, fmt.Sprintf("This stands out: %s, which saves %s.", line.Change, s.saves(c)))
		}
		e.Improvements = append(e.Improvements, line)
	}
	for _, c := range s.combinations {
		line := s.line(c.change, s.standsOut(c))
		if line.StandsOut {
			e.Findings = append(e.Findings, s.finding(c))
		}
		e.Improvements = append(e.Improvements, line)
	}
	if e.Findings == nil {
		e.Findings = []string{"No node or link stands out from the others by more than the noise."}
	}
	for i, c := range s.reported.ranked(s.whole) {
		line := s.line(c, false)
		if i == 0 && s.reported.gains(c).exceeds(margin, 0.05/float64(len(s.whole))) {
			e.Findings = append(e.Findings,
				fmt.Sprintf("The best change to the whole network is to %s, which saves %s.", line.Change, s.saves(c)))
		}
		e.Improvements = append(e.Improvements, line)
	}
	slices.SortStableFunc(e.Improvements, func(a, b results.Improvement) int {
		return cmp.Compare(b.Gain.Low, a.Gain.Low)
	})
	return e
}

func (s *search) line(c Change, standsOut bool) results.Improvement {
	line, gains := c.describe(s.setup.Graph), s.reported.gains(c)
	line.Gain, line.Interval = gains.median()
	line.Replicates, line.StandsOut = len(gains), standsOut
	for i, after := range s.reported.timesOf(c) {
		line.Reached += sample{after}.exact() * s.reported.timesOf(nil)[i:i+1].exact()
	}
	return line
}

// finding describes a combination that stands out.
func (s *search) finding(c combination) string {
	g := s.setup.Graph
	together := c.change.describe(g).Change + ", which saves " + s.saves(c.change)
	if len(c.pieces) == 1 {
		return fmt.Sprintf("These matter together: %s. The leading one alone saves %s.", together, s.saves(c.pieces[0]))
	}
	return fmt.Sprintf("These hide each other: %s. Apart, they save %s (%s) and %s (%s).", together,
		s.saves(c.pieces[0]), c.pieces[0].describe(g).Target, s.saves(c.pieces[1]), c.pieces[1].describe(g).Target)
}

func (s *search) saves(c Change) string {
	gain, _ := s.reported.gains(c).median()
	return wording.Percents(gain.Low, gain.High)
}

// standsOut tests that a change saves more than twice as much as the same change to ordinary nodes or links, and more
// than its pieces, both by the margin. In a symmetric network every node has some gain, so a positive one is not
// enough. The level of 5% is divided among all the changes that are tested (Bonferroni's correction).
func (s *search) standsOut(c combination) bool {
	var ordinary [len(kinds)][]float64
	for _, single := range s.singles {
		if p := single[0]; !slices.Contains(s.suspects, p) {
			ordinary[p.Kind] = append(ordinary[p.Kind], s.reported.gains(single).atLeast())
		}
	}
	threshold := margin
	for _, p := range c.change {
		threshold += 2 * max(lowerMedian(ordinary[p.Kind]), 0)
	}
	gains := s.reported.gains(c.change)
	surplus := gains
	for _, piece := range c.pieces {
		// A piece that costs time must not make the combination look better.
		saved := slices.Clone(s.reported.gains(piece))
		for i := range saved {
			saved[i].High = max(saved[i].High, 0)
		}
		surplus = surplus.minus(saved)
	}
	level := 0.05 / float64(len(s.singles)+len(s.combinations))
	return gains.exceeds(threshold, level) && surplus.exceeds(margin, level)
}

func (s *search) warnings(scenario *scenarios.Scenario) (warnings []string) {
	if scenario.Sweep() != nil {
		warnings = append(warnings, "the [sweep] table has no effect here: use --replicates to choose their number")
	}
	if len(s.setup.World.Crashes) > 0 {
		warnings = append(warnings, "crashes are left as they are, because the optimum depends on them, and no change "+
			"can make a run end before the last crash or return")
	}
	if s.setup.World.Contacts != nil {
		warnings = append(warnings, "contacts are left as they are, although waiting for them may take most of the time")
	}
	missed, runs := 0, 0
	for _, times := range s.reported.times {
		missed, runs = missed+len(times)-times.exact(), runs+len(times)
	}
	if missed > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d runs did not reach the tolerance, which widens the intervals "+
			"and can leave a gain known only as a range: if a limit cut them off, raise it", missed, runs))
	}
	if s.possible > len(s.singles) {
		warnings = append(warnings, fmt.Sprintf("only %d of the %d changes to single nodes and links were tried: those "+
			"with the worst settings, or at the graph's bottlenecks", len(s.singles), s.possible))
	}
	return warnings
}

// Encode returns the contents of explain.csv.
func Encode(e *results.Explanation) []byte {
	var line results.Improvement
	return csvfile.Encode([]csvfile.Field{
		csvfile.Text("change", &line.Change), csvfile.Text("kind", &line.Kind), csvfile.Text("target", &line.Target),
		csvfile.Float("gain", &line.Gain.Low),
		csvfile.Float("low", &line.Interval.Low), csvfile.Float("high", &line.Interval.High),
		csvfile.Float("gain_at_most", &line.Gain.High),
		csvfile.Int("replicates", &line.Replicates), csvfile.Int("reached", &line.Reached),
		csvfile.Bool("stands_out", &line.StandsOut),
	}, len(e.Improvements), func(i int) { line = e.Improvements[i] })
}
