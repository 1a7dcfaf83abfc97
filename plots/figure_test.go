package plots

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/dyksim/dyksim/results"
)

func TestAnUnchangedFigureSavesTheFileThatIsWrittenOfIt(t *testing.T) {
	run, sweep, o := ringRun(5, 100), gridSweep([]string{"a", "b"}, numbers(3), numbers(2)),
		Options{Formats: []Format{SVG}, Size: TwoColumns}
	runs := []*results.Run{run, ringRun(5, 50)}
	for name, c := range map[string]struct {
		write   func(out string) ([]string, error)
		figures func() ([]Figure, error)
	}{
		"run": {func(out string) ([]string, error) { return Run(run, out, o) }, func() ([]Figure, error) {
			return RunFigures(run, o)
		}},
		"overlay": {func(out string) ([]string, error) { return Overlay(runs, out, o) }, func() ([]Figure, error) {
			return OverlayFigures(runs, o)
		}},
		"sweep": {func(out string) ([]string, error) { return Sweep(sweep, out, o) }, func() ([]Figure, error) {
			return SweepFigures(sweep, o)
		}},
	} {
		written, err := c.write(t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range written {
			if file := filepath.Base(path); !IsOutput(file) ||
				(Outputs{}).OfSweep(file) != (name == "sweep" || file == reportName) {
				t.Errorf("%s: %s is not known for what it is", name, file)
			}
		}
		written = filtered(written, func(path string) bool { return filepath.Ext(path) == ".svg" })
		figures, err := c.figures()
		if err != nil || len(figures) != len(written) {
			t.Fatalf("%s: %d figures for %v: %v", name, len(figures), written, err)
		}
		for i, f := range figures {
			path := filepath.Join(t.TempDir(), f.Name+".svg")
			err := f.Save(path)
			got, _ := os.ReadFile(path)
			want, _ := os.ReadFile(written[i])
			if err != nil || len(got) == 0 || !bytes.Equal(got, want) ||
				filepath.Base(path) != filepath.Base(written[i]) {
				t.Errorf("%s: %s differs from %s: %v", name, path, written[i], err)
			}
		}
	}
}

func TestAFigureSavesThroughGonumInEveryFormat(t *testing.T) {
	figures, err := RunFigures(ringRun(5, 100), Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range figures {
		width, height := f.Size()
		for _, format := range []string{"png", "svg", "pdf", "eps", "tex"} {
			if err := f.Plot.Save(width, height, filepath.Join(t.TempDir(), "figure."+format)); err != nil {
				t.Errorf("%s as %s: %v", f.Name, format, err)
			}
		}
	}
	if err := figures[0].Save(filepath.Join(t.TempDir(), "figure.gif")); err == nil {
		t.Error("a GIF was saved")
	}
}
