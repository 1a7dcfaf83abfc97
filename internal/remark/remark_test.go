package remark

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestTextsKeepTheirKindsWhenAProgramEditsThem(t *testing.T) {
	var list List
	list.Note("step", "The step is %g.", 0.5)
	list.Warn("diverged", "the run diverged")
	list.Warn("stalled", "the run stalled at time %d", 7)
	warnings, notes := list.Texts()
	got := list.Classify(append(warnings[1:], "my own warning"), notes)
	want := List{
		{"stalled", true, "the run stalled at time 7"},
		{"", true, "my own warning"},
		{"step", false, "The step is 0.5."},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestRemarksAreGroupedByKindOrElseByTextWithoutNumbers(t *testing.T) {
	for _, c := range []struct {
		a, b Remark
		same bool
	}{
		{Remark{Kind: "stalled", Detail: "one wording"}, Remark{Kind: "stalled", Detail: "another"}, true},
		{Remark{Kind: NoEffect.About("a"), Detail: "x"}, Remark{Kind: NoEffect.About("b"), Detail: "x"}, false},
		{Remark{Detail: "nodes 1, 2 are off by -1.5e-07"}, Remark{Detail: "nodes 30 are off by 2"}, true},
		{Remark{Detail: "node 1 is slow"}, Remark{Detail: "node 1 is dead"}, false},
	} {
		if same := c.a.Group() == c.b.Group(); same != c.same {
			t.Errorf("%v and %v: in one group is %v, want %v", c.a, c.b, same, c.same)
		}
	}
}

func TestAKindIsItselfAboutAnySubject(t *testing.T) {
	for kind, want := range map[Kind]bool{NoEffect: true, NoEffect.About("a"): true, "no_effects": false, "": false} {
		if kind.Is(NoEffect) != want {
			t.Errorf("%q.Is(NoEffect) is not %v", kind, want)
		}
	}
}
