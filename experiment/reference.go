package experiment

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
)

// findReference sets the optimum that errors are measured against. If there is none, the run goes on without it.
func (s *simulation) findReference(ctx context.Context) {
	o, err := s.solve(ctx)
	if err == nil && !(math.Abs(o.Value)+floats.Norm(o.X, 1)+o.Accuracy+o.ValueAccuracy <= math.MaxFloat64) {
		err = errors.New("its numbers overflow; scale the problem down")
	}
	switch {
	case err != nil && ctx.Err() != nil: // The run was interrupted, which its status will say.
	case errors.Is(err, problem.ErrInfeasible):
		s.infeasible = true
	case errors.Is(err, problem.ErrNoMinimizer):
		s.noMinimizer = true
		s.remarks.Warn("no_minimizer", "%v; give problem.lambda a value above 0, or bound x by a set", err)
	case err != nil:
		s.remarks.Warn("no_reference", "there is no reference optimum, so gap, dist and error are empty: %v", err)
	default:
		s.optimum = &o
		s.warnIfReferenceIsInaccurate()
	}
}

// warnIfReferenceIsInaccurate compares the accuracy of x*, or of the optimal value, with the tolerance that applies to
// it. If no tolerance applies to x*, it should be accurate to six digits.
func (s *simulation) warnIfReferenceIsInaccurate() {
	o, stop := s.optimum, s.setup.Stop
	wanted := 1e-6 * max(1, floats.Norm(o.X, 2))
	switch on := stop.Criterion(); {
	case stop.Tolerance == 0, on == metrics.OnConsensus:
	case on == metrics.OnError:
		wanted = stop.Tolerance
	case o.ValueAccuracy > stop.Tolerance:
		s.remarks.Warn("rough_optimal_value", "the optimal value is accurate only to %.2g, and so is %s: raise "+
			"stop.tolerance", o.ValueAccuracy, on)
	}
	if o.X != nil && o.Accuracy > wanted {
		s.remarks.Warn("rough_optimum", "the reference optimum is accurate only to %.2g, and so are dist and error: "+
			"give problem.optimum to full precision if you know it", o.Accuracy)
	}
}

// solve returns the optimum that the central solver computes. If the scenario gives one, it returns that instead, with
// an accuracy that comes from comparing the two.
func (s *simulation) solve(ctx context.Context) (problem.Optimum, error) {
	p := s.finalProblem()
	if s.setup.Optimum == nil || p != s.setup.Problem { // A given optimum is that of all the nodes.
		return problem.Solve(ctx, p)
	}
	given, err := problem.Given(p, s.setup.Optimum)
	if err != nil {
		s.remarks.Warn("optimum_unused", "problem.optimum is not used: %v", err)
		return problem.Solve(ctx, p)
	}
	solved, err := problem.Solve(ctx, p)
	switch {
	case errors.Is(err, problem.ErrInfeasible), errors.Is(err, problem.ErrNoMinimizer):
		return solved, err
	case err == nil && solved.X == nil:
		s.remarks.Warn("optimum_unused", "problem.optimum is not used, since the minimiser is not unique: remove it")
		return solved, nil
	case err != nil:
		s.unverified = true
		s.remarks.Warn("optimum_unverified", "problem.optimum is unverified, and errors are measured against it: the "+
			"central solver gave no answer (%v)", err)
		return given, nil
	}
	return s.verify(given, solved), nil
}

// verify compares a given optimum with the solver's, and returns the given one with the accuracy that the solver can
// confirm. The number of digits with which it was written proves nothing about its accuracy.
func (s *simulation) verify(given, solved problem.Optimum) problem.Optimum {
	distance := floats.Distance(solved.X, given.X, 2)
	bound, valueBound := distance+solved.Accuracy, math.Abs(solved.Value-given.Value)+solved.ValueAccuracy
	negligible := 1e-9*floats.Norm(solved.X, 2) + 1e-12
	switch {
	case distance > 10*solved.Accuracy+negligible:
		s.remarks.Warn("optimum_differs", "problem.optimum is %.2g away from the central solver's answer, and errors "+
			"are measured against it: correct it, or remove it to have it computed", distance)
		given.Accuracy, given.ValueAccuracy = bound, valueBound
	case bound > given.Accuracy+negligible:
		s.unverified = true
		s.remarks.Note("optimum_trusted", "problem.optimum is taken on trust: the central solver confirms it only to "+
			"%.2g.", bound)
	case distance > solved.Accuracy:
		given.Accuracy, given.ValueAccuracy = bound, valueBound
	default:
		given.Accuracy, given.ValueAccuracy = min(given.Accuracy, bound), min(given.ValueAccuracy, valueBound)
	}
	return given
}
