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
	flags.StringVar(&f.out, "out", "", "write to `DIR` (default the result folder, or out/overlay for several)")
	flags.BoolVar(&f.force, "force", false, "replace figures of the same name in the --out folder")
	flags.StringSliceVar(&f.formats, "format", []string{"png"}, "a `list` of png, svg, pdf, tex and csv")
	flags.IntVar(&o.DPI, "dpi", 0, "the resolution of a PNG (default 300)")
	flags.StringSliceVar(&o.Figures, "figure", nil, "write only this `list` of figures, named as their files are")
	flags.StringSliceVar(&o.Quantities, "y", nil, "draw only this `list` of metrics.csv columns")
	flags.StringVar(&o.X, "x", "", "the x `axis`: round, or a metrics.csv column such as values_sent (default time)")
	flags.StringVar((*string)(&o.XScale), "xscale", "auto", "auto, linear or log")
	flags.StringVar((*string)(&o.YScale), "yscale", "auto", "auto, linear or log")
	flags.StringVar((*string)(&o.Size), "size", "one", "the width in columns of a paper: one or two")
	flags.StringVar((*string)(&o.Fit), "fit", "none", "add a fitted rate: none, power or linear")
	flags.Float64Var(&f.slope, "slope", 0, "add the guide line y ∝ x^`P`")
	flags.StringVar(&o.Title, "title", "", "a `text` above the figure; $\\alpha_k^2$ is mathematics in any text")
	flags.StringVar(&o.XLabel, "xlabel", "", "the x axis's `text`")
	flags.StringVar(&o.YLabel, "ylabel", "", "the y axis's `text`")
	flags.StringVar(&f.xlim, "xlim", "", "the x axis's range `A,B`; either may be left out")
	flags.StringVar(&f.ylim, "ylim", "", "the y axis's range `A,B`")
	flags.StringArrayVar(&o.Labels, "label", nil, "a curve's `text`; repeat it for each")
	flags.IntSliceVar(&o.Order, "order", nil, "draw only this `list` of curves, by their numbers in the legend")
	return cmd
}

// imageFormats takes the values of --format in any letter case.
func imageFormats[F ~string](names []string) (formats []F) {
	for _, name := range names {
		formats = append(formats, F(strings.ToLower(strings.TrimSpace(name))))
	}
	return formats
}

// parseLimits takes an end that is left out for an infinite one.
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
	draw, err := f.read(dirs)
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
		files, err = drawBeside(out, draw)
	}
	if err != nil {
		return err
	}
	return printResult(cmd, strings.Join(files, "\n")+"\n")
}

func (f *plotFlags) read(dirs []string) (drawing, error) {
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
			return plots.Compare(sources, out, f.options)
		case sources[0].Sweep != nil:
			return plots.Sweep(sources[0].Sweep, out, f.options)
		}
		return plots.Run(sources[0].Run, out, f.options)
	}, errors.Join(errs...)
}

// ownColumns names the columns that programs added to the results in dirs, if there are any.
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

// replaceFigures removes the figures of whatever was in a result folder before,
// and draws the new ones unless noPlots.
func replaceFigures(dir string, ours func(name string) bool, noPlots bool, draw drawing) error {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if ours(e.Name()) {
			err = errors.Join(err, os.Remove(filepath.Join(dir, e.Name())))
		}
	}
	if err == nil && !noPlots {
		_, err = draw(dir)
	}
	if err != nil {
		return fmt.Errorf("the results are saved, but not their figures: %w", err)
	}
	return nil
}

// drawBeside adds figures to a folder, unless one would replace a file there.
func drawBeside(out string, draw drawing) ([]string, error) {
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
			return nil, badInput{fmt.Errorf("%s exists: choose another --out, or add --force to replace it", files[i])}
		}
	}
	for i, path := range drawn {
		if err := os.Rename(path, files[i]); err != nil {
			return nil, err
		}
	}
	return files, nil
}
