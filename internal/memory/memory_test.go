package memory

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyTheLowerBoundRefuses(t *testing.T) {
	l := Limit{Most: 2e9, Free: 1e9, Source: "the limit"}
	if w := l.Warnings(Estimate{Least: 1e9, Likely: 2e9}); w != nil {
		t.Errorf("a run that fits gets the warning %q", w)
	}
	doubtful := Estimate{Least: 2e9, Likely: 3e9}
	if err, w := l.Admit(doubtful), l.Warnings(doubtful); err != nil || len(w) != 1 {
		t.Errorf("a run that may fit gets the error %v and the warnings %q", err, w)
	}
	_, err := NewGate(l).Enter(t.Context(), Estimate{Least: 2.1e9, Likely: 3e9, Loaded: 5e8})
	const want = "it needs about 3.5 GB, and at least 2.1 GB, but the limit allows only 2.0 GB"
	if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), want) {
		t.Errorf("a run that cannot fit gets the error %v", err)
	}
}

func TestGateAdmitsAsManyAsFit(t *testing.T) {
	for likely, want := range map[float64]int{1e8: 6, 3e8: 2, 5e8: 1, 5e9: 1} {
		synctest.Test(t, func(t *testing.T) {
			gate := NewGate(Limit{Most: 2e9, Free: 1e9})
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			var leaves []func()
			for len(leaves) <= want {
				leave, err := gate.Enter(ctx, Estimate{Likely: likely})
				if err != nil {
					break
				}
				leaves = append(leaves, leave)
			}
			if len(leaves) != want {
				t.Fatalf("%d runs of %g bytes entered, want %d", len(leaves), likely, want)
			}
			leaves[0]()
			if _, err := gate.Enter(t.Context(), Estimate{Likely: likely}); err != nil {
				t.Errorf("no run could enter after one had left: %v", err)
			}
		})
	}
}
