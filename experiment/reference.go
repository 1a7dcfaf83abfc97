package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/problem"
)

// checkedSize is the largest nodes × m at which a given optimum is compared with
// the solver's. Above it, giving one saves the solver's time.
const checkedSize = 10_000

// findReference sets the optimum that errors are measured against, if it can.
func (s *simulation) findReference(ctx context.Context) {
	p := s.setup.Problem
	if s.setup.Optimum != nil {
		given, err := problem.Given(p, s.setup.Optimum)
		if s.adopt(ctx, given, err); err == nil && len(p.Anchors) <= checkedSize {
			s.compareWithSolver(ctx)
		}
		return
	}
	solved, err := problem.Solve(ctx, p)
	s.adopt(ctx, solved, err)
}

func (s *simulation) adopt(ctx context.Context, o problem.Optimum, err error) {
	if err == nil && !(math.Abs(o.Value)+floats.Norm(o.X, 1)+o.Accuracy+o.ValueAccuracy <= math.MaxFloat64) {
		err = errors.New("its numbers overflow; scale the problem down")
	}
	switch {
	case ctx.Err() != nil && err != nil:
	case errors.Is(err, problem.ErrInfeasible):
		s.infeasible = true
	case err != nil:
		s.warn("there is no reference optimum, so gap, dist and error are empty: %v", err)
	default:
		s.optimum = &o
		wanted := s.setup.Stop.Tolerance
		if wanted == 0 {
			wanted = 1e-6 * max(1, floats.Norm(o.X, 2))
		}
		if o.Accuracy > wanted {
			s.warn("the reference optimum is sure only to %.2g, and so are dist and error: set problem.optimum if you know it", o.Accuracy)
		}
	}
}

func (s *simulation) compareWithSolver(ctx context.Context) {
	solved, err := problem.Solve(ctx, s.setup.Problem)
	if err != nil || s.optimum == nil {
		return
	}
	off := floats.Distance(solved.X, s.optimum.X, 2)
	if off > 10*solved.Accuracy+1e-9*floats.Norm(solved.X, 2)+1e-12 {
		s.warn("problem.optimum is %.2g away from the central solver's answer, and errors are measured against it: "+
			"correct it, or remove it to have it computed", off)
		s.optimum.Accuracy = max(s.optimum.Accuracy, off)
	}
}

func (s *simulation) warn(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}
