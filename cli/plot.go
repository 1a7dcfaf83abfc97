package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/plots"
	"github.com/dyksim/dyksim/results"
)

type plotFlags struct {
	options    plots.Options
	out        string
	force      bool
	formats    []string
	slope      float64
	xlim, ylim string
}

func newPlotCommand() *cobra.Command {
	var f plotFlags
	cmd := &cobra.Command{
		Use:   "plot DIR...",
		Short: "Redraw the figures of a run or a sweep, or overlay several",
		Example: `  simrun plot out/quickstart --format pdf --size two
  simrun plot out/quickstart --y gap --x round --fit linear
  simrun plot out/clean out/lossy --y error --x values_sent --out figures
  simrun plot out/study --figure time_to_tolerance --format tex --label Dykstra --label 'EXTRA, $\alpha = 0.1$'`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, dirs []string) error { return f.plot(cmd, dirs) },
	}
	flags, o := cmd.Flags(), &f.options
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "",
		"write to `DIR` (default: the result folder, or out/overlay if there are several)")
	flags.BoolVar(&f.force, "force", false, "replace figures of the same name in the --out folder")
	flags.StringSliceVar(&f.formats, "format", []string{"png"},
		"write this `list` of formats, out of png, svg, pdf, tex and csv")
	flags.IntVar(&o.DPI, "dpi", 0, "the resolution of PNG files, in dots per inch (default 300)")
	flags.StringSliceVar(&o.Figures, "figure", nil,
		"write only this `list` of figures, given by their file names without the extension")
	flags.StringSliceVar(&o.Quantities, "y", nil, "draw only this `list` of metrics.csv columns")
	flags.StringVar(&o.X, "x", "", "the x `axis`: round, iteration, a metrics.csv column such as values_sent, or, "+
		"for a sweep's costs, a measure such as delay_max (default time)")
	flags.StringVar((*string)(&o.XScale), "xscale", "auto", "the scale of the x axis: auto, linear or log")
	flags.StringVar((*string)(&o.YScale), "yscale", "auto", "the scale of the y axis: auto, linear or log")
	flags.StringVar((*string)(&o.Size), "size", "one",
		"the `width` of a figure: one or two columns of a paper, or a length such as 12cm, 5in or 345pt")
	flags.StringVar((*string)(&o.Fit), "fit", "none", "fit and draw a convergence rate: none, power or linear")
	flags.Float64Var(&f.slope, "slope", 0, "draw a reference line y ∝ x^`P`")
	flags.StringVar(&o.Title, "title", "",
		"put `text` above the figure; any text may hold mathematics, as in $\\alpha_k^2$")
	flags.StringVar(&o.XLabel, "xlabel", "", "label the x axis with `text`")
	flags.StringVar(&o.YLabel, "ylabel", "", "label the y axis with `text`")
	flags.StringVar(&f.xlim, "xlim", "", "limit the x axis to the range `A,B`; either end may be left out")
	flags.StringVar(&f.ylim, "ylim", "", "limit the y axis to the range `A,B`; either end may be left out")
	flags.StringArrayVar(&o.Labels, "label", nil, "label a curve with `text`; repeat the flag for each curve")
	flags.IntSliceVar(&o.Order, "order", nil, "draw only this `list` of curves, given by their positions in the legend")
	return cmd
}

// imageFormats converts the values of --format, ignoring their case.
func imageFormats[F ~string](names []string) (formats []F) {
	for _, name := range names {
		formats = append(formats, F(strings.ToLower(strings.TrimSpace(name))))
	}
	return formats
}

// parseLimits parses the range "A,B" of an axis. An end that is left out is infinite.
func parseLimits(flag, text string) ([]float64, error) {
	if text == "" {
		return nil, nil
	}
	from, to, found := strings.Cut(text, ",")
	low, errLow := strconv.ParseFloat(cmp.Or(strings.TrimSpace(from), "-inf"), 64)
	high, errHigh := strconv.ParseFloat(cmp.Or(strings.TrimSpace(to), "inf"), 64)
	if !found || errLow != nil || errHigh != nil {
		return nil, fmt.Errorf("%s: is %q: give two numbers with a comma between them, such as 1e-8,10", flag, text)
	}
	return []float64{low, high}, nil
}

// drawing writes figures into a folder, and returns their paths.
type drawing func(out string) ([]string, error)

func (f *plotFlags) plot(cmd *cobra.Command, dirs []string) error {
	f.options.Formats = imageFormats[plots.Format](f.formats)
	if cmd.Flags().Changed("slope") {
		f.options.Slope = &f.slope
	}
	var errX, errY error
	f.options.XLim, errX = parseLimits("--xlim", f.xlim)
	f.options.YLim, errY = parseLimits("--ylim", f.ylim)
	draw, err := f.read(cmd, dirs)
	if err := errors.Join(errX, errY, f.options.ValidateFor(ownColumns(dirs...)), err); err != nil {
		return badInput{err}
	}
	out := f.out
	switch {
	case out == "" && len(dirs) == 1:
		out = dirs[0]
	case out == "":
		out = unusedFolder("overlay")
	}
	var files []string
	if f.force || len(dirs) == 1 && filepath.Clean(out) == filepath.Clean(dirs[0]) {
		files, err = draw(out)
	} else {
		files, err = drawWithoutOverwriting(out, draw)
	}
	if err != nil {
		return err
	}
	printWarnings(cmd, texWarnings(files))
	return printResult(cmd, strings.Join(files, "\n")+"\n")
}

// texWarnings names the figures that may not fit in pdflatex's memory. That has about three million words free, and a
// picture takes up to one word for each byte of its file.
func texWarnings(files []string) (warnings []string) {
	const mostBytes = 3e6
	for _, path := range files {
		if info, err := os.Stat(path); err == nil && filepath.Ext(path) == ".tex" && info.Size() > mostBytes {
			warnings = append(warnings, path+" has so much detail that it may exceed pdflatex's memory: "+
				`use --format pdf and \includegraphics instead`)
		}
	}
	return warnings
}

// read loads the result folders, and returns the function that draws them. Call that only if there is no error.
func (f *plotFlags) read(cmd *cobra.Command, dirs []string) (drawing, error) {
	sources, errs := make([]plots.Source, len(dirs)), make([]error, len(dirs))
	for i, dir := range dirs {
		if sweepdir.Is(dir) {
			sources[i].Sweep, errs[i] = results.ReadSweep(dir)
		} else {
			sources[i].Run, errs[i] = results.Read(dir)
		}
	}
	return func(out string) ([]string, error) {
		switch {
		case len(sources) > 1:
			printWarnings(cmd, comparisonWarnings(sources))
			return plots.Compare(sources, out, f.options)
		case sources[0].Sweep != nil:
			return plots.Sweep(sources[0].Sweep, out, f.options)
		}
		return plots.Run(sources[0].Run, out, f.options)
	}, errors.Join(errs...)
}

// comparisonWarnings says how the sources were treated unevenly. One replicate stands for each cell of a sweep.
func comparisonWarnings(sources []plots.Source) []string {
	var summaries []*results.Summary
	for _, source := range sources {
		if source.Run != nil {
			summaries = append(summaries, &source.Run.Summary)
			continue
		}
		for _, r := range source.Sweep.Runs {
			if r.Replicate != source.Sweep.Runs[0].Replicate {
				continue
			}
			if summary, err := results.ReadSummary(filepath.Join(source.Sweep.Dir, r.Folder)); err == nil {
				summaries = append(summaries, summary)
			}
		}
	}
	warnings, _ := remark.List(results.Cautions(summaries)).Texts()
	return warnings
}

// ownColumns returns the names of the columns that users' programs have added to the results in dirs.
func ownColumns(dirs ...string) (names []string) {
	for _, dir := range dirs {
		if summary, err := results.ReadSummary(dir); err == nil {
			names = append(names, summary.Columns...)
		} else if sweep, err := results.ReadSweep(dir); err == nil {
			names = append(names, sweep.Columns...)
		}
	}
	return names
}

// replaceFigures removes the figures of a folder's previous results, which isFigure recognises by name. It then draws
// the new ones, unless noPlots is set.
func replaceFigures(dir string, isFigure func(name string) bool, noPlots bool, draw drawing) error {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if isFigure(e.Name()) {
			err = errors.Join(err, os.Remove(filepath.Join(dir, e.Name())))
		}
	}
	if err == nil && !noPlots {
		_, err = draw(dir)
	}
	if err != nil {
		return fmt.Errorf("the results were saved, but their figures could not be updated: %w", err)
	}
	return nil
}

// drawWithoutOverwriting adds figures to a folder. If any of them would replace an existing file, it adds none.
func drawWithoutOverwriting(out string, draw drawing) ([]string, error) {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp(out, ".drawing")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	drawn, err := draw(scratch)
	if err != nil {
		return nil, err
	}
	files := make([]string, len(drawn))
	for i, path := range drawn {
		files[i] = filepath.Join(out, filepath.Base(path))
		if _, err := os.Lstat(files[i]); err == nil {
			return nil, badInput{fmt.Errorf("%s already exists: choose another --out, or add --force to replace it",
				files[i])}
		}
	}
	for i, path := range drawn {
		if err := os.Rename(path, files[i]); err != nil {
			return nil, err
		}
	}
	return files, nil
}
