package problem

import (
	"errors"
	"fmt"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Validate returns the first way in which the problem is malformed, or nil. It
// cannot check the dimension of a function from outside package convex.
func (p *Problem) Validate() error {
	if err := p.validateRegularizer(); err != nil {
		return err
	}
	for i, terms := range p.Terms {
		for k, term := range terms {
			if err := term.validate(p.Dim); err != nil {
				return fmt.Errorf("problem.function: term %d of node %d %w", k, i, err)
			}
		}
	}
	return p.Test.validate(p.Dim)
}

func (t *Test) validate(dim int) error {
	if t == nil {
		return nil
	}
	for k, part := range t.Parts {
		if part.Data == nil || part.Loss == nil || part.Data.Cols() != dim {
			return fmt.Errorf("part %d of the problem's Test needs a Loss, and Data with problem.dim = %d columns", k, dim)
		}
	}
	return nil
}

func (p *Problem) validateRegularizer() error {
	switch {
	case p.Dim < 1:
		return fmt.Errorf("problem.dim is %d: use 1 or more", p.Dim)
	case p.Nodes() == 0:
		return errors.New("the problem has no nodes: give Terms an entry for each node, even if it is empty")
	case len(p.Anchors)%p.Dim != 0 || len(p.Anchors)/p.Dim != p.Nodes():
		return fmt.Errorf("problem.anchor has %d numbers: give %d for each of the %d nodes", len(p.Anchors), p.Dim, p.Nodes())
	case p.lambda() < 0 || !linalg.Finite(p.lambda()):
		return fmt.Errorf("problem.lambda is %v: use a finite number, 0 or more", p.lambda())
	}
	for k, v := range p.Anchors {
		if !linalg.Finite(v) {
			return fmt.Errorf("problem.anchor is %v in coordinate %d of node %d: use a finite number", v, k%p.Dim, k/p.Dim)
		}
	}
	return nil
}

func (t Term) validate(dim int) error {
	if t.Function == nil {
		return errors.New("has no function: give it one, or remove the term")
	}
	if _, finite := t.Function.(convex.Subdifferentiable); t.BySubgradient && !finite {
		return errors.New(`has no subgradient, because it is a set or is not finite everywhere: use access = "prox"`)
	}
	if t.Map != nil {
		if t.Map.Cols() != dim {
			return fmt.Errorf("has a map with %d columns: give it problem.dim = %d columns", t.Map.Cols(), dim)
		}
		dim = t.Map.Rows()
	}
	if f, ok := t.Function.(form.Structured); ok && f.Dim() != 0 && f.Dim() != dim {
		return fmt.Errorf("has dimension %d, but its argument has dimension %d: give its vectors the length %[2]d",
			f.Dim(), dim)
	}
	return nil
}
