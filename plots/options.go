package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
)

// Options chooses what is drawn, and how. The zero value gives the default
// figures as PNG, one column wide, and the report.
type Options struct {
	// Formats are the files written of each figure; none means PNG.
	Formats []Format
	// Quantities names columns of metrics.csv. If there are any, each gets a
	// figure of its own and nothing else is written.
	Quantities []string
	// X is what curves are drawn against: "round", "iteration", or a column of metrics.csv. The default is "time".
	// For a sweep, it may also be one of the results.Measures. The costs are then drawn against that, as they are
	// against "age_mean" or "age_max".
	X              string
	XScale, YScale Scale
	Size           Size
	// Fit adds a fitted rate to each convergence curve.
	Fit Fit
	// Slope, if not nil, adds the guide line y ∝ x^Slope to convergence curves.
	Slope *float64

	// Figures, if any, names the only figures to write, as their files are named.
	Figures []string
	// Title, XLabel, YLabel and Labels are shown as they are written, except between
	// dollar signs: "step $\alpha_k$". With any of the fields down to Order, no
	// report is written.
	Title, XLabel, YLabel string
	// XLim and YLim are empty, or the two ends of an axis. An infinite end is left
	// to the data.
	XLim, YLim []float64
	// Labels names the curves, in the Order; an empty one keeps the usual name.
	// In a sweep they name the values of the key that the colours follow, or the cells.
	Labels []string
	// Order, if any, lists the only curves to draw, by their numbers from 1.
	Order []int
	// DPI is the resolution of a PNG; 0 means 300.
	DPI int
}

// Format is a kind of file.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
	TeX Format = "tex" // a pgfpicture, whose text LaTeX sets
	CSV Format = "csv" // the points that are drawn
)

// Scale is how an axis spaces its values. The zero value means Auto.
type Scale string

// The scales.
const (
	Auto   Scale = "auto" // whichever shows the data best
	Linear Scale = "linear"
	Log    Scale = "log"
)

// Fit is a law to fit to the later half of a curve's descent, above its
// rounding floor. The zero value means NoFit.
type Fit string

// The fits.
const (
	NoFit      Fit = "none"
	PowerLaw   Fit = "power"  // y ∝ x^p
	LinearRate Fit = "linear" // y ∝ ρ^x
)

var formats = []Format{PNG, SVG, PDF, TeX, CSV}

// Validate reports every field that has no meaning, by the flag of simrun that sets it.
func (o Options) Validate() error { return o.ValidateFor(nil) }

// ValidateFor is like [Options.Validate] for results that have a program's own columns.
func (o Options) ValidateFor(columns []string) error {
	columns = allColumns(columns)
	_, errSize := o.Size.parse()
	errs := []error{
		choices("--format", o.Formats, formats),
		choices("--y", o.Quantities, columns),
		choice("--x", o.X, allNames(columns)...),
		choice("--xscale", o.XScale, Auto, Linear, Log),
		choice("--yscale", o.YScale, Auto, Linear, Log),
		errSize,
		choice("--fit", o.Fit, NoFit, PowerLaw, LinearRate),
		validTexts("--title", o.Title), validTexts("--xlabel", o.XLabel), validTexts("--ylabel", o.YLabel),
		validTexts("--label", o.Labels...),
		validLimits("--xlim", o.XLim, o.XScale), validLimits("--ylim", o.YLim, o.YScale),
	}
	if len(o.Figures) > 0 && len(o.Quantities) > 0 {
		errs = append(errs, errors.New("--figure and --y both choose what is drawn: give only one of them"))
	}
	if len(o.Order) > 0 && (slices.Min(o.Order) < 1 || !allDistinct(o.Order)) {
		errs = append(errs, errors.New("--order: curves are numbered from 1, and each may be listed only once: give "+
			"a list such as 3,1,2"))
	}
	const coarsest, finest = 50, 1200
	if o.DPI != 0 && (o.DPI < coarsest || o.DPI > finest) {
		errs = append(errs, fmt.Errorf("--dpi: %d is out of range: give a number from %d to %d", o.DPI, coarsest,
			finest))
	}
	const steepest = 100
	if o.Slope != nil && !(math.Abs(*o.Slope) <= steepest) {
		errs = append(errs, fmt.Errorf("--slope: %v is out of range: give a number from -%d to %[2]d, such as -1",
			*o.Slope, steepest))
	}
	return errors.Join(errs...)
}

func validTexts(flag string, texts ...string) error {
	for _, text := range texts {
		if _, err := chart.Notation(text); err != nil {
			return fmt.Errorf("%s: in %q %w", flag, text, err)
		}
	}
	return nil
}

func validLimits(flag string, limits []float64, scale Scale) error {
	switch {
	case len(limits) == 0:
	case len(limits) != 2 || !(limits[0] < limits[1]):
		return fmt.Errorf("%s: this is not a range: give the lower end and then the higher one, such as 1e-8,10", flag)
	case slices.ContainsFunc(limits, func(end float64) bool { return math.Abs(end) >= 1e300 && !math.IsInf(end, 0) }):
		return fmt.Errorf("%s: the ends of an axis must lie within ±1e300: give a smaller end, or leave it out", flag)
	case scale == Log && !suitsLog(limits):
		return fmt.Errorf("%s: a log axis cannot show 0 or less: give positive ends, or leave one out", flag)
	}
	return nil
}

// choice accepts an empty value, which stands for the default.
func choice[T ~string](flag string, value T, allowed ...T) error {
	if value == "" {
		return nil
	}
	return choices(flag, []T{value}, allowed)
}

func choices[T ~string](flag string, values, allowed []T) error {
	var errs []error
	for _, v := range values {
		if !slices.Contains(allowed, v) {
			names := mapped(allowed, func(name T) string { return string(name) })
			errs = append(errs, fmt.Errorf("%s: %q is not one of %s", flag, v, strings.Join(names, ", ")))
		}
	}
	return errors.Join(errs...)
}

func (o Options) formats() []Format {
	if len(o.Formats) == 0 {
		return []Format{PNG}
	}
	return distinct(o.Formats)
}

// size is for options that have been validated.
func (o Options) size() chart.Size {
	size, _ := o.Size.parse()
	return size
}

func (o Options) draw(c chart.Chart) chart.Drawing {
	d := c.Draw(o.size())
	d.DPI = o.DPI
	return d
}

// or returns the scale that s asks for or, if it leaves the choice, a log scale if log.
func (s Scale) or(log bool) chart.Scale {
	if s == Log || log && s != Linear {
		return chart.Log
	}
	return chart.Linear
}
