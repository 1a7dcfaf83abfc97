package plots

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// Source is one of the results that [Compare] draws. Set one of its fields.
type Source struct {
	Run   *results.Run
	Sweep *results.Sweep
}

// Overlay draws a figure per quantity with a curve per run into the folder out,
// and returns the paths it wrote. The curves are labelled by the scenario keys
// in which the runs differ, or else by their names or folders.
func Overlay(runs []*results.Run, out string, o Options) (files []string, err error) {
	return Compare(sourcesOf(runs), out, o)
}

// Compare is like [Overlay] for runs and sweeps, of which each cell gets its
// median curve. Sweeps alone that vary one key also get their costs against it.
func Compare(sources []Source, out string, o Options) (files []string, err error) {
	p, err := comparison(sources, o)
	if err != nil {
		return nil, err
	}
	return p.write(out, o)
}

func sourcesOf(runs []*results.Run) []Source {
	return mapped(runs, func(r *results.Run) Source { return Source{Run: r} })
}

func comparison(sources []Source, o Options) (p publication, err error) {
	var columns []string
	var sweeps []*sweepView
	var all []contender
	for _, s := range sources {
		switch {
		case (s.Run == nil) == (s.Sweep == nil):
			return p, errors.New("a Source has both a Run and a Sweep, or neither: set exactly one of them")
		case s.Run != nil:
			columns = append(columns, ownColumns(s.Run)...)
			all = append(all, contender{
				s.Run, func() (track, error) { return track{runs: []*results.Run{s.Run}}, nil },
			})
			continue
		}
		v, err := newSweepView(s.Sweep, Options{})
		if err != nil {
			return p, err
		}
		sweeps, columns = append(sweeps, v), append(columns, s.Sweep.Columns...)
		all = append(all, mapped(v.Cells, v.contender)...)
	}
	if err := o.ValidateFor(columns); err != nil {
		return p, err
	}
	if len(sources) == 0 {
		return p, errors.New("there are no runs to draw: give at least one run or sweep")
	}
	// Labels and Order are for the curves, unless only costs are asked for.
	other := func(name string) bool { return !namesFigure(costFigureNames, name, columns) }
	onlyCosts := len(o.Figures) > 0 && !slices.ContainsFunc(o.Figures, other)
	if len(sweeps) == len(sources) && len(o.Quantities) == 0 && (onlyCosts || len(o.Labels)+len(o.Order) == 0) {
		p.figures, err = sharedCosts(sweeps, o)
	}
	if err == nil && (!onlyCosts || len(p.figures) == 0) {
		var curves []figure
		curves, err = overlayFigures(all, len(sources), o)
		p.figures = append(p.figures, curves...)
	}
	if err != nil {
		return p, err
	}
	return p.finish(o)
}

func overlayFigures(all []contender, sources int, o Options) (figures []figure, err error) {
	tracks, notes, err := overlayTracks(all, sources, o)
	if err != nil {
		return nil, err
	}
	x, names := chooseAbscissa(o.X, allRuns(tracks)...), o.Quantities
	if len(names) == 0 {
		names = []string{"error"} // it comes first
		for _, f := range runFigures {
			names = append(names, f.columns...)
		}
	}
	for _, name := range distinct(names) {
		c := trackCurves(tracks, quantityNamed(name), x)
		switch chosen := len(o.Quantities) > 0; {
		case chosen && len(c.lines) == 0:
			return nil, errUnknown(name, x)
		case !chosen && !slices.ContainsFunc(c.lines, hasNonzero):
			continue
		}
		c.notes = append(c.notes, notes...)
		figures = append(figures, figure{name: figureName(name), chart: c.chart(o)})
	}
	if len(figures) == 0 {
		return nil, errUnknown("any quantity", x)
	}
	return figures, nil
}

// hasNonzero passes over the +Inf that a diverged run has in every column.
func hasNonzero(l chart.Line) bool {
	return slices.ContainsFunc(l.Y, func(y float64) bool { return y != 0 && linalg.Finite(y) })
}

// contender is a run or a cell before its rows are read.
type contender struct {
	// sample is what it is labelled by.
	sample *results.Run
	read   func() (track, error)
}

// overlayTracks reads the contenders that are drawn. Their number is bounded, but never below that of the sources.
func overlayTracks(all []contender, sources int, o Options) (tracks []track, notes []chart.Text, err error) {
	labels, unshown := labelRuns(mapped(all, func(c contender) *results.Run { return c.sample }))
	entries, err := o.arrange(mapped(labels, chart.Literal))
	if err != nil {
		return nil, nil, err
	}
	if len(o.Labels)+len(o.Order) == 0 {
		entries = evenly(entries, max(mostCurves, sources))
		notes = shownNote(len(entries), len(all), sampledCurves)
	}
	for i, e := range entries {
		t, err := all[e.index].read()
		if err != nil {
			return nil, nil, err
		}
		t.label, t.style = e.label, chart.Series(i)
		tracks = append(tracks, t)
	}
	if len(unshown) > 0 && len(o.Labels) == 0 {
		notes = append(notes, note("The runs also differ in %s.", joinFirst(unshown, ", ")))
	}
	summaries := mapped(allRuns(tracks), func(r *results.Run) *results.Summary { return &r.Summary })
	if caution := results.UnlikeCalls(summaries); caution != "" {
		notes = append(notes, note("Steps differ: %s.", caution))
	}
	for _, caution := range results.Cautions(summaries) {
		notes = append(notes, note("Warning: %s.", caution.Detail))
	}
	return tracks, notes, nil
}

// contender gives a cell the scenario of its first run. Without one, it goes by its sweep's name.
func (v *sweepView) contender(cell results.Cell) contender {
	within := func(name string) string {
		return chart.Join([]chart.Text{chart.Literal(name), cellText(cell, v.varied)}, ": ").Plain()
	}
	sample := &results.Run{Dir: within(v.Dir), Summary: results.Summary{Name: within(v.Name)}}
	if folders := v.foldersOf(cell); len(folders) > 0 {
		sample.Scenario, _ = os.ReadFile(filepath.Join(folders[0], "scenario.toml"))
	}
	return contender{sample, func() (track, error) { return v.track(cell) }}
}
