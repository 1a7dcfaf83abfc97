package plots

import "github.com/dyksim/dyksim/results"

// Sweep draws a sweep's figures and report.html into the folder out, and
// returns the paths it wrote: median curves with bands, and the cost of
// reaching the tolerance against one key and against two. It reads the curves
// from the runs' folders under s.Dir.
func Sweep(s *results.Sweep, out string, o Options) (files []string, err error) {
	p, err := sweepPublication(s, o)
	if err != nil {
		return nil, err
	}
	return p.write(out, o)
}

func sweepPublication(s *results.Sweep, o Options) (publication, error) {
	if err := o.ValidateFor(s.Columns); err != nil {
		return publication{}, err
	}
	v, err := newSweepView(s, o)
	if err != nil {
		return publication{}, err
	}
	p := publication{page: v.page}
	for _, kind := range sweepFigures() {
		if len(o.Quantities) > 0 && kind.section != convergenceSection {
			continue
		}
		figures, err := kind.draw(v)
		if err != nil {
			return p, err
		}
		for _, f := range figures {
			f.section = kind.section
			p.figures = append(p.figures, f)
		}
	}
	return p.finish(o)
}
