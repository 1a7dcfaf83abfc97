package events

import (
	"reflect"
	"slices"
	"testing"
)

func checkRules[T any](t *testing.T, rules []lossRule[T]) {
	t.Helper()
	settings := reflect.TypeFor[T]()
	for _, f := range reflect.VisibleFields(settings) {
		if !slices.ContainsFunc(rules, func(r lossRule[T]) bool { return r.field == f.Name }) {
			t.Errorf("%s.%s does not say whether it loses messages: add a lossRule below its type", settings.Name(), f.Name)
		}
	}
}

func TestEverySettingSaysWhatItLoses(t *testing.T) {
	checkRules(t, configLosses)
	checkRules(t, linkLosses)
}
