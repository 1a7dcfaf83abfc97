package reproduce

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/dyksim/dyksim/internal/output/chart"
)

// Options adjust what Run writes.
type Options struct {
	// Formats are those of the figures' files.
	Formats []chart.Format
	// Replace allows the folder to hold the files of an earlier Run, which are then replaced.
	Replace bool
	// Progress, if set, is called with the fraction of the claims that are done. The calls do not overlap.
	Progress func(done float64)
}

// Run tests the claims on all cores. It writes the runs, the figures, claims.csv and report.html to dir, which must be
// absent or empty. A claim that fails is not an error. After an error or a cancellation, dir is unchanged.
func (p *Plan) Run(ctx context.Context, dir string, o Options) (Outcome, error) {
	out, err := beginOutput(dir, o.Replace)
	if err != nil {
		return Outcome{}, err
	}
	defer out.Abandon()

	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	var mu sync.Mutex
	done := 0
	for _, t := range p.trials {
		group.Go(func() error {
			err := t.execute(groupCtx, out.Path, o.Formats)
			mu.Lock()
			defer mu.Unlock()
			done++
			if o.Progress != nil {
				o.Progress(float64(done) / float64(len(p.trials)))
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return Outcome{}, err
	}
	outcome := p.outcome()
	if err := p.writeReport(out.Path, outcome); err != nil {
		return Outcome{}, err
	}
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	return outcome, out.commit()
}

// execute runs and judges a claim, and writes its figures.
func (t *trial) execute(ctx context.Context, dir string, formats []chart.Format) error {
	if err := t.test(ctx, filepath.Join(dir, runsFolder)); err != nil {
		return err
	}
	for i, f := range t.figures {
		if err := ctx.Err(); err != nil {
			return err
		}
		t.figures[i].name = fmt.Sprintf("%02d-%s", t.number, f.name)
		png, err := t.figures[i].write(dir, formats)
		if err != nil {
			return err
		}
		t.images = append(t.images, png)
	}
	return nil
}

// write saves the figure in each format, and returns it as PNG for the report.
func (f figure) write(dir string, formats []chart.Format) (png []byte, err error) {
	drawing := f.chart.Draw(chart.OneColumn)
	png, err = drawing.Encode(chart.PNG)
	if err != nil {
		return nil, err
	}
	for _, format := range formats {
		data := png
		if format != chart.PNG {
			data, err = drawing.Encode(format)
		}
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, f.name+"."+string(format)), data, 0o666)
		}
		if err != nil {
			return nil, err
		}
	}
	return png, nil
}
