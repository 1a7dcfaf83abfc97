package calls

import (
	"slices"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/form"
)

func is[T any](f convex.Function) bool { _, ok := f.(T); return ok }

func interfaces(f convex.Function) [4]bool {
	return [4]bool{
		is[convex.Subdifferentiable](f), is[convex.Smooth](f), is[convex.Conjugable](f), is[form.Structured](f),
	}
}

// square returns x².
func square(t *testing.T) allMethods {
	f, err := convex.Quadratic([][]float64{{2}}, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	return f.(allMethods)
}

func TestAStandInHasJustItsFunctionsInterfaces(t *testing.T) {
	c := &Counter{f: square(t)}
	f, s, conj, parts := finite{c}, smooth{finite{c}}, conjugable{c}, structured{c}
	seen := map[[4]bool]bool{}
	for _, given := range []convex.Function{
		c, plainConjugable{c, conj}, plainStructured{c, parts}, plainBoth{c, conj, parts},
		f, finiteConjugable{f, conj}, finiteStructured{f, parts}, finiteBoth{f, conj, parts},
		s, smoothConjugable{s, conj}, smoothStructured{s, parts}, smoothBoth{s, conj, parts},
	} {
		seen[interfaces(given)] = true
		if got := new(Counter).StandIn(given, Tally{}); interfaces(got) != interfaces(given) {
			t.Errorf("%T is stood in for by %T", given, got)
		}
	}
	if len(seen) != 12 {
		t.Errorf("%d mixtures were tried", len(seen))
	}
}

func TestAStandInPassesOnEveryCallAndCountsOnlyProxesAndGradients(t *testing.T) {
	counts := &Counts{ByNode: make([]Kinds, 2)}
	answers := func(f allMethods) []float64 {
		x, dst := []float64{3}, []float64{0}
		return []float64{
			f.Value(x), f.Conjugate(x, x), f.Smoothness(), f.Prox(dst, x, 1), f.Prox(dst, x, 1), f.Subgradient(dst, x),
		}
	}
	standIn := new(Counter).StandIn(square(t), Tally{Counts: counts, Node: 1}).(allMethods)
	if got, want := answers(standIn), answers(square(t)); !slices.Equal(got, want) {
		t.Errorf("the stand-in gives %v, want %v", got, want)
	}
	if counts.Totals != (Totals{Gradients: 1, Proxes: 2}) ||
		!slices.Equal(counts.ByNode, []Kinds{{}, {Gradient: true, Prox: true}}) {
		t.Errorf("the counts are %+v", counts)
	}
}
