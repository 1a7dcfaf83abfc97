package results

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/remark"
)

// Implied records behaviour that a run got from its other settings, without a key that asked for it. A field is nil if
// it does not apply to the run's method, or if the scenario chose for itself.
type Implied struct {
	// Resend says whether a synchronous method asked for overdue messages again.
	Resend *bool `json:"resend,omitempty"`
	// Proximal says whether Dykstra's method had a proximal term.
	Proximal *bool `json:"proximal,omitempty"`
	// Throttled says whether network.coordinates_per_message limited the rate at which the method could send values.
	Throttled *bool `json:"throttled,omitempty"`
}

// unevenBehaviour declares the warning for each field of Implied. Its text takes the methods of the runs in which the
// field is true, and then those of the runs in which it is false.
var unevenBehaviour = []struct {
	field func(Implied) *bool
	Remark
}{
	{func(i Implied) *bool { return i.Resend }, Remark{
		Kind: "uneven_resend",
		Detail: "algorithm.resend differs between the runs: it is on for %[1]s only where a loss or fault is set. " +
			"Resends also overtake slow messages, so a loss may seem to help. Set it to true in all runs; in a " +
			`sweep, end [sweep.vary] with "algorithm.resend" = [true]`,
	}},
	{func(i Implied) *bool { return i.Proximal }, Remark{
		Kind: "uneven_proximal",
		Detail: "algorithm.proximal differs between the runs: %[1]s has a proximal term only where problem.lambda " +
			`is 0, so that may seem far easier than a small λ. Set it to "suggested" in all runs`,
	}},
	{func(i Implied) *bool { return i.Throttled }, Remark{
		Kind: "uneven_message_size",
		Detail: "network.coordinates_per_message throttles the methods that send one message at each step (%s), " +
			"but not those that send all the parts of a vector at once (%s). To limit them alike, use " +
			"network.bandwidth instead, or also set the bandwidth so low that a full message takes at least 10 " +
			"steps of the slowest node",
	}},
}

// Cautions returns a warning for each way in which runs that are to be compared were treated differently, although
// nobody asked for that. See also [UnlikeCalls].
func Cautions(runs []*Summary) (warnings []Remark) {
	for _, b := range unevenBehaviour {
		methods := map[bool][]string{}
		for _, s := range runs {
			if on := b.field(s.Implied); on != nil && !slices.Contains(methods[*on], s.Algorithm) {
				methods[*on] = append(methods[*on], s.Algorithm)
			}
		}
		if len(methods) == 2 {
			detail := fmt.Sprintf(b.Detail, strings.Join(methods[true], ", "), strings.Join(methods[false], ", "))
			warnings = append(warnings, Remark{Kind: b.Kind, Warning: true, Detail: detail})
		}
	}
	if slices.ContainsFunc(runs, func(s *Summary) bool { return s.unpricedBatch() != runs[0].unpricedBatch() }) {
		warnings = append(warnings, Remark{Kind: "uneven_batch", Warning: true, Detail: "the runs' gradients read " +
			"different shares of the data, but their steps take equally long, which is unfair to small batches. " +
			`Compare epochs instead of times, or set compute.cost.gradient = "batch"`})
	}
	return warnings
}

// unpricedBatch returns the note that gives the share of the rows that a batch reads, or "" if the run has none.
func (s *Summary) unpricedBatch() string {
	for _, r := range s.Remarks {
		if r.Kind.Is(remark.UnpricedBatch) {
			return r.Detail
		}
	}
	return ""
}
