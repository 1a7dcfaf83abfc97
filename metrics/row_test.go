package metrics_test

import (
	"reflect"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/metrics"
)

func TestEachFieldOfARowIsOneColumnInTheSameOrder(t *testing.T) {
	var row metrics.Row
	fields, quantities := reflect.ValueOf(&row).Elem(), metrics.Quantities()
	if fields.NumField() != len(quantities) {
		t.Fatalf("a Row has %d fields, but there are %d columns", fields.NumField(), len(quantities))
	}
	row.Time = engine.Unit
	for i := 1; i < fields.NumField(); i++ {
		fields.Field(i).Set(reflect.ValueOf(i + 1).Convert(fields.Field(i).Type()))
	}
	for i, q := range quantities {
		if got := metrics.QuantityNamed(q.Name).Value(&row); got != float64(i+1) {
			t.Errorf("%s reads field number %v of a Row, want number %d", q.Name, got, i+1)
		}
		if hasCounter := q.Spent != nil; hasCounter != (q.Cost && q.Name != "time") {
			t.Errorf("%s: every cost but the time must have Spent, and no other column may", q.Name)
		}
	}
}

func TestTheCostsOfCallsReadTheirOwnCounters(t *testing.T) {
	subject := &metrics.Subject{Calls: &metrics.Calls{Gradients: 3, Proxes: 5}}
	for name, want := range map[string]float64{"gradients": 3, "proxes": 5} {
		if q := metrics.QuantityNamed(name); !q.Calls || q.Spent(subject) != want {
			t.Errorf("%s has Calls = %v and has spent %v, want true and %v", name, q.Calls, q.Spent(subject), want)
		}
	}
}
