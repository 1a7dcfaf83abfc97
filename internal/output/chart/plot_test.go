package chart

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// addLine adds one of gonum's own lines, in purple.
func addLine(t *testing.T, p *plot.Plot, points plotter.XYs) *plotter.Line {
	t.Helper()
	line, err := plotter.NewLine(points)
	if err != nil {
		t.Fatal(err)
	}
	line.Color = Purple
	p.Add(line)
	return line
}

func TestLayersAndGonumsPlottersAgreeAfterAnyChange(t *testing.T) {
	for name, change := range map[string]func(*plot.Plot){
		"none":                func(*plot.Plot) {},
		"a narrower range":    func(p *plot.Plot) { p.X.Min, p.X.Max, p.Y.Max = 1.5, 3.5, 20 },
		"a taller label":      func(p *plot.Plot) { p.X.Label.Text = "two\nlines" },
		"log axis from zero":  func(p *plot.Plot) { p.Y.Min = 0 },
		"gonum's log scale":   func(p *plot.Plot) { p.X.Min, p.X.Scale = 0.5, plot.LogScale{} },
		"gonum's plain scale": func(p *plot.Plot) { p.Y.Scale = plot.LinearScale{} },
	} {
		t.Run(name, func(t *testing.T) {
			x, y := []float64{0, 1, 2, 3, 4, 5}, []float64{1000, 100, 10, 2, 0.5, inf}
			d := Chart{Y: Axis{Scale: Log}, Layers: []Layer{Line{X: x, Y: y}}}.Draw(OneColumn)
			addLine(t, d.Plot, plotter.XYs{{X: 2, Y: 10}, {X: 3, Y: 2}})
			change(d.Plot)
			wantOnPage(t, d)
			ours, theirs := inked(d, firstSeries), inked(d, inColor(Purple))
			if len(theirs) != 2 {
				t.Fatalf("gonum drew %v", theirs)
			}
			for _, want := range theirs {
				if !slices.ContainsFunc(ours, func(p vg.Point) bool { return near(p, want) }) {
					t.Errorf("the line misses %v", want)
				}
			}
		})
	}
}

func TestTheScaleIsGonumsWhereThatHoldsTheValue(t *testing.T) {
	for _, v := range []float64{0.01, 2, 7, 50, 1e4} {
		for theirs, ours := range map[plot.Normalizer]scale{plot.LinearScale{}: {}, plot.LogScale{}: {log: true}} {
			if got, want := ours.Normalize(2, 50, v), theirs.Normalize(2, 50, v); math.Abs(got-want) > 1e-12 {
				t.Errorf("%T puts %v at %v, not %v", theirs, v, want, got)
			}
		}
	}
}

func TestALaneLiesBeyondTheRangeAndKeepsItsLabel(t *testing.T) {
	c := lineChart(Log, 0, 1, inf, 100, 0)
	c.Y.Infinity = Literal("never")
	d := c.Draw(OneColumn)
	y := &d.Plot.Y
	y.Min, y.Max = 0.5, 1e6
	places := []float64{0, y.Norm(0), y.Norm(y.Min), y.Norm(y.Max), y.Norm(inf), 1}
	if !slices.IsSorted(places) || len(slices.Compact(places)) < 6 {
		t.Errorf("the lanes and the range are at %v", places)
	}
	for _, want := range []string{"never", "0", "10$^{6}$"} {
		if !slices.Contains(d.Texts(), want) {
			t.Errorf("%q is not among %q", want, d.Texts())
		}
	}
}

func TestAddedTextsGetRoomOutsideTheAxes(t *testing.T) {
	c := sampleChart()
	c.Notes = []Text{Literal("a note")}
	d := c.Draw(OneColumn)
	p, before := d.Plot, d.area().Size()
	line := addLine(t, p, plotter.XYs{{X: 1, Y: 1}, {X: 2, Y: 1}})
	p.Legend.Add("an entry long enough to need all of the page that there is", line)
	p.Title.Text, p.X.Label.Text = strings.Repeat("title ", 20), "step_size $α_k$"
	wantOnPage(t, d)
	if after := d.area().Size(); !near(before, after) {
		t.Errorf("the area went from %v to %v", before, after)
	}
	if sample := inked(d, inColor(Purple))[2]; sample.Y < d.area().Max.Y+4 {
		t.Errorf("the entry's sample is at %v", sample)
	}
	if !slices.Contains(d.Texts(), "step_size $α_{k}$") {
		t.Errorf("the texts are %q", d.Texts())
	}
}

func TestNotesLieUnderEverythingElse(t *testing.T) {
	names := slices.Repeat([]Text{Literal("a category with a long name")}, 12)
	for name, c := range map[string]Chart{
		"labelled": {X: Axis{Label: Markup("$y_j$")}}, "unlabelled": {}, "bare": {Bare: true},
		"slanted": {X: Categories(Literal("kind"), names)},
	} {
		c.Layers, c.Notes = []Layer{Line{X: steps(3), Y: steps(3)}}, []Text{
			Literal(strings.Repeat("A note. ", 20)), Literal("Another."),
		}
		d := c.Draw(OneColumn)
		wantOnPage(t, d)
		byHeight := func(a, b vg.Point) int { return cmp.Compare(a.Y, b.Y) }
		notes, rest := inked(d, inColor(Grey)), inked(d, func(s shape) bool { return s.color != Grey })
		if top, bottom := slices.MaxFunc(notes, byHeight).Y, slices.MinFunc(rest, byHeight).Y; top >= bottom {
			t.Errorf("%s: the notes reach up to %v, and the rest down to %v", name, top, bottom)
		}
	}
}

func TestALongLabelTakesNoWidthFromALogAxis(t *testing.T) {
	c := lineChart(Linear, 0, steps(3000)...)
	c.X.Scale = Log
	plain := c.Draw(OneColumn).area().Size().X
	c.X.Label = Literal("a label of a good many words")
	if got := c.Draw(OneColumn).area().Size().X; got != plain {
		t.Errorf("the axis went from %v to %v", plain, got)
	}
}

func TestShortLegendEntriesShareARow(t *testing.T) {
	first, second := Line{Label: Literal("first")}, Line{Label: Literal("second")}
	d := Chart{Layers: []Layer{first, second}}.Draw(OneColumn)
	a, b := inked(d, firstSeries), inked(d, inColor(Vermilion))
	if a[0].Y != b[0].Y || b[0].X-a[1].X < first.Label.width(tickSize) {
		t.Errorf("the samples are at %v and %v", a, b)
	}
}

func TestCrowdedCategoriesAreThinnedUntilTheRangeNarrows(t *testing.T) {
	names := slices.Repeat([]Text{Literal("name")}, 100)
	y := &Chart{Y: Categories(Text{}, names)}.Draw(OneColumn).Plot.Y
	if n := len(labelledTicks(y)); n < 9 || vg.Length(n-1)*tickSize > 135 {
		t.Errorf("%d labels share 135 points", n)
	}
	y.Max = 9.5
	if n := len(labelledTicks(y)); n != 10 {
		t.Errorf("10 categories have %d labels", n)
	}
}
