package plots

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/internal/output/report"
)

// figure is a chart with what a report says about it.
type figure struct {
	name string // of its files, without the extension
	// The report puts it in the section with this heading, between its title and its caption.
	section, title, reading string
	chart                   chart.Chart
}

// file is the content of a file to be written.
type file struct {
	name string
	data []byte
}

// publication is what is drawn of some results.
type publication struct {
	figures []figure
	// page, if not nil, builds the report without its figures.
	page func() report.Page
}

// write draws the figures and the report into out, and returns their paths.
func (p publication) write(out string, o Options) ([]string, error) {
	images := make([][]file, len(p.figures))
	embedded := make([]report.Figure, len(p.figures))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, f := range p.figures {
		group.Go(func() (err error) {
			embedded[i] = report.Figure{Title: f.title, Reading: f.reading}
			images[i], embedded[i].PNG, err = f.encode(o, p.page != nil)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	files := slices.Concat(images...)
	if p.page != nil {
		html, err := p.report(embedded).HTML()
		if err != nil {
			return nil, err
		}
		files = append(files, file{reportName, html})
	}
	if len(files) == 0 {
		return nil, unsuitable{errors.New("there is nothing to write, because --format csv applies only to curves " +
			"and costs: choose another format, or use the tables in the result folder")}
	}
	return writeAll(out, files)
}

// report puts the image of each figure in its section of the page, and drops the sections that stay empty.
func (p publication) report(images []report.Figure) report.Page {
	page := p.page()
	for i, f := range p.figures {
		k := slices.IndexFunc(page.Sections, func(s report.Section) bool { return s.Heading == f.section })
		page.Sections[k].Figures = append(page.Sections[k].Figures, images[i])
	}
	page.Sections = filtered(page.Sections, func(s report.Section) bool {
		return len(s.Figures)+len(s.Notes)+len(s.Table.Rows) > 0
	})
	return page
}

// encode returns the figure in each format of o, and its PNG if that is needed.
func (f figure) encode(o Options, needPNG bool) (files []file, png []byte, err error) {
	drawing := o.draw(f.chart)
	for _, format := range o.formats() {
		if format == CSV && f.section == simulationSection {
			continue
		}
		data, err := drawing.Encode(chart.Format(format))
		if err != nil {
			return nil, nil, fmt.Errorf("drawing %s.%s: %w", f.name, format, err)
		}
		files = append(files, file{f.name + "." + string(format), data})
		if format == PNG && o.DPI == 0 {
			png = data
		}
	}
	if needPNG && png == nil {
		drawing.DPI = 0
		png, err = drawing.Encode(chart.PNG)
	}
	return files, png, err
}

func writeAll(out string, files []file) (paths []string, err error) {
	out = filepath.Clean(out)
	if err := os.MkdirAll(out, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the folder for the figures: %w", err)
	}
	for _, f := range files {
		path := filepath.Join(out, f.name)
		if err := replace(path, f.data); err != nil {
			if onTemporary, ok := errors.AsType[*fs.PathError](err); ok {
				err = onTemporary.Err
			}
			return paths, fmt.Errorf("cannot write %s: %w", path, err)
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// replace leaves either the whole new file at path or what was there before.
func replace(path string, data []byte) error {
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%08x.tmp", filepath.Base(path), rand.Uint32()))
	err := os.WriteFile(temporary, data, 0o666)
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		os.Remove(temporary)
	}
	return err
}
