package events

import (
	"reflect"
	"slices"
	"testing"
)

func TestEveryFieldOfALinkIsDeclaredAsAnEffect(t *testing.T) {
	for _, f := range reflect.VisibleFields(reflect.TypeFor[Link]()) {
		if !slices.ContainsFunc(effects, func(e effect) bool { return e.field == f.Name }) {
			t.Errorf("Link.%s has no entry in effects", f.Name)
		}
	}
	for _, e := range effects {
		if (e.distort == nil) != (e.stream == "") {
			t.Errorf("the effect %s must name a stream if, and only if, it distorts values", e.field)
		}
	}
}

// Methods that cannot survive loss rely on Lossless, so it must not overlook a new setting.
func TestLosslessAccountsForEveryFieldOfAConfig(t *testing.T) {
	harmless := []string{"Seed", "Compute", "ComputeOverrides", "Cost", "Propagation", "Sensing", "Detect"}
	lossy := map[string]Config{
		"NodeFailures":  {NodeFailures: &Failures{}},
		"Pauses":        {Pauses: []Pause{{}}},
		"Crashes":       {Crashes: []Crash{{}}},
		"Link":          {Link: Link{Loss: 0.5}},
		"LinkOverrides": {LinkOverrides: []LinkOverride{{}, {Link: Link{Loss: 0.5}}}},
		"Contacts":      {Contacts: &Contacts{}},
		"Outages":       {Outages: []Outage{{}}},
	}
	for _, f := range reflect.VisibleFields(reflect.TypeFor[Config]()) {
		if c := lossy[f.Name]; c.Lossless() && !slices.Contains(harmless, f.Name) {
			t.Errorf("list Config.%s as harmless, or give a lossy example for which Lossless is false", f.Name)
		}
	}
}
