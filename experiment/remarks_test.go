package experiment_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

func storedKinds(t *testing.T, s results.Summary) (kinds []remark.Kind) {
	t.Helper()
	warnings, notes := remark.List(s.Remarks).Texts()
	if !slices.Equal(warnings, s.Warnings) || !slices.Equal(notes, s.Notes) {
		t.Errorf("the remarks %v are not the warnings %q and the notes %q", s.Remarks, s.Warnings, s.Notes)
	}
	for _, r := range s.Remarks {
		kinds = append(kinds, r.Kind)
	}
	return kinds
}

func TestTheSummaryStoresTheKindOfEachRemark(t *testing.T) {
	for want, overrides := range map[remark.Kind][]string{
		"no_effect:algorithm.step":  {"algorithm.step=1"},
		"check_failed:conservation": {"algorithm.protocol=naive"},
		"distortion":                {"network.noise=1e-3"},
		"proximal_term":             {"algorithm.proximal=1"},
	} {
		run := simulate(t, load(t, "quickstart", append(overrides, "stop.time=50")...), experiment.Options{})
		if kinds := storedKinds(t, run.Summary); !slices.Contains(kinds, want) || slices.Contains(kinds, "") {
			t.Errorf("%s: the kinds are %q, want %s and no empty one", overrides, kinds, want)
		}
	}
}

// outspoken is a user's algorithm that replaces the remarks of the built-in one that it embeds.
type outspoken struct{ *dykstra.Algorithm }

func (outspoken) Remarks(*events.World) (warnings, notes []string) { return []string{"mine"}, nil }

func TestAProgramsOwnRemarksAreKeptWithoutAKind(t *testing.T) {
	run := simulate(t, load(t, "quickstart", "algorithm.step=1"), experiment.Options{
		Algorithm: func(s *scenarios.Setup) (metrics.Algorithm, error) {
			s.Warnings = []string{"from my constructor"}
			a, err := dykstra.New(s.Problem, s.Graph, s.Algorithm.Dykstra)
			return outspoken{a}, err
		},
	})
	if diff := cmp.Diff([]string{"from my constructor", "mine"}, run.Summary.Warnings); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]remark.Kind{"", "", "own_algorithm"}, storedKinds(t, run.Summary)); diff != "" {
		t.Error(diff)
	}
}
