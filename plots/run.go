package plots

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// Run draws a run's figures and report.html into the folder out, and returns
// the paths it wrote. Figures of what the run does not know are left out, and
// the report says which. It is an error to ask for such a quantity by name.
func Run(run *results.Run, out string, o Options) (files []string, err error) {
	p, err := runPublication(run, o)
	if err != nil {
		return nil, err
	}
	return p.write(out, o)
}

func runPublication(run *results.Run, o Options) (publication, error) {
	if err := o.ValidateFor(ownColumns(run)); err != nil {
		return publication{}, err
	}
	v := newRunView(run, o)
	if !v.abscissa.places(run) {
		return publication{}, unsuitable{fmt.Errorf("--x: the run has no %s on record: choose another column", o.X)}
	}
	p := publication{page: v.page}
	if len(o.Quantities) == 0 {
		p.figures = v.figures()
	}
	for _, name := range distinct(o.Quantities) {
		c, unknown := v.curves("", name)
		if len(unknown) > 0 {
			return p, errUnknown(name, v.abscissa)
		}
		p.figures = append(p.figures, figure{name: figureName(name), chart: c.chart(o)})
	}
	if v.misfit != nil && !v.arranged {
		return p, v.misfit
	}
	return p.finish(o)
}

// runView makes the figures of one run, and keeps notes of what they leave out.
type runView struct {
	*results.Run
	options  Options
	abscissa abscissa
	x        []float64
	shading  []chart.Layer

	convergenceNotes, simulationNotes []string
	// arranged tells that Labels and Order suited a figure, and misfit why they did not suit one.
	arranged bool
	misfit   error
}

func newRunView(run *results.Run, o Options) *runView {
	v := &runView{Run: run, options: o, abscissa: chooseAbscissa(o.X, run)}
	v.x = v.abscissa.of(run)
	if o.X == "" && v.abscissa.Name != "time" {
		v.convergenceNotes = append(v.convergenceNotes,
			"Simulated time stood still, so the curves are drawn against "+v.abscissa.Name+".")
	}
	v.shadeOutages()
	return v
}

// ErrNoValues is wrapped by the error for a chosen quantity that no run knows.
var ErrNoValues = errors.New("its column in metrics.csv is empty")

func errUnknown(quantity string, x abscissa) error {
	if x.Calls || !x.Cost {
		return fmt.Errorf("--y, --x: there is no value of %s to draw against %s: either no %[2]s is on record, or "+
			"%w: choose other columns", quantity, x.Name, ErrNoValues)
	}
	return fmt.Errorf("--y: there is no value of %s to draw: %w: choose another column", quantity, ErrNoValues)
}

// figures draws those of the runFigures that the run has values for.
func (v *runView) figures() (figures []figure) {
	var unknown []string
	for _, f := range runFigures {
		if f.draw != nil {
			if c, ok := f.draw(v); ok {
				figures = append(figures, figure{f.name, simulationSection, f.title, f.reading, c})
			}
			continue
		}
		replaced := slices.ContainsFunc(f.columns, func(c string) bool { return slices.Contains(v.Summary.Columns, c) })
		if replaced || f.optional && !hasNonzero(chart.Line{Y: quantityNamed(f.columns[0]).in(v.Run)}) {
			continue
		}
		c, missing := v.curves(f.label, f.columns...)
		unknown = append(unknown, missing...)
		if len(c.lines) > 0 {
			figures = append(figures, figure{f.name, convergenceSection, f.title, f.reading, c.chart(v.options)})
		}
	}
	if len(unknown) > 0 {
		v.convergenceNotes = append(v.convergenceNotes,
			"These columns are not drawn, because the run has no value for them: "+strings.Join(unknown, ", ")+".")
	}
	return figures
}

// curves draws those of the quantities that are known, and lists the others.
// One alone labels the y axis itself.
func (v *runView) curves(label string, names ...string) (c curves, unknown []string) {
	c = curves{x: v.abscissa, label: chart.Literal(label), context: slices.Clone(v.shading)}
	for i, name := range names {
		q := quantityNamed(name)
		y := q.in(v.Run)
		if !known(y) {
			unknown = append(unknown, name)
			continue
		}
		c.y = q
		c.lines = append(c.lines, chart.Line{
			Label: q.label, X: v.x, Y: y, Style: chart.Series(i), Floor: v.Summary.Floors[name],
		})
		if q.tendsToOptimum() && v.Summary.Optimum != nil {
			c.context = append(c.context, optimalValue(q, v.Summary.Optimum.Value))
		}
	}
	if len(c.lines) == 1 {
		c.label, c.lines[0].Label, c.lines[0].Style = c.lines[0].Label, chart.Text{}, chart.Series(0)
	}
	c.lines = v.arrange(c.lines)
	return c, unknown
}

// arrange leaves the lines as they are if Labels and Order are for another figure.
func (v *runView) arrange(lines []chart.Line) []chart.Line {
	entries, err := v.options.arrange(mapped(lines, func(l chart.Line) chart.Text { return l.Label }))
	if err != nil {
		v.misfit = cmp.Or(v.misfit, err)
		return lines
	}
	v.arranged = true
	return mapped(entries, func(e entry) chart.Line {
		line := lines[e.index]
		line.Label = e.label
		return line
	})
}

func optimalValue(q quantity, value float64) chart.Level {
	symbol := chart.Markup("$f^*$")
	if q.Name == "F" {
		symbol = chart.Markup("$F^*$")
	}
	return chart.Level{Label: chart.Markup("optimal value %s = %s", symbol, chart.Number(value, 6)), Y: value}
}

// leaveOut notes why a view of the simulation is not drawn.
func (v *runView) leaveOut(why string) (chart.Chart, bool) {
	v.simulationNotes = append(v.simulationNotes, why)
	return chart.Chart{}, false
}

// nodeName is a node's label, or else its number.
func (v *runView) nodeName(node int) string {
	if node >= 0 && node < len(v.Nodes) && v.Nodes[node].Label != "" {
		return v.Nodes[node].Label
	}
	return fmt.Sprint(node)
}

func note(format string, args ...any) chart.Text { return chart.Literal(fmt.Sprintf(format, args...)) }
