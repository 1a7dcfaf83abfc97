package experiment_test

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/experiment"
)

type traceEntry struct {
	Name, Ph string
	Ts, Dur  int64
	Tid, ID  int
}

// importTrace reads a trace by Perfetto's rules, and returns its slices. On each
// track a slice nests in those that are open, and must end within them. One of no
// length stays open for others of no length at its instant. An arrow binds to the
// innermost slice.
func importTrace(t *testing.T, text string) (slices []traceEntry) {
	t.Helper()
	run := simulate(t, parse(t, text), experiment.Options{Trace: true})
	var trace struct{ TraceEvents []traceEntry }
	if err := json.Unmarshal([]byte(contents(t, run.Dir, "trace.json")), &trace); err != nil {
		t.Fatal(err)
	}
	stacks, started, now := map[int][]traceEntry{}, map[int]bool{}, int64(0)
	for _, e := range trace.TraceEvents {
		if e.Ts < now {
			t.Fatalf("%+v is out of order", e)
		}
		now = e.Ts
		open := stacks[e.Tid]
		switch e.Ph {
		case "X":
			for ; len(open) > 0; open = open[:len(open)-1] {
				top := open[len(open)-1]
				if end := top.Ts + top.Dur; end > e.Ts || end == e.Ts && top.Dur == 0 && e.Dur == 0 {
					break
				}
			}
			if len(open) > 1 || len(open) == 1 && (e.Dur > 0 || open[0].Dur == 0) {
				t.Fatalf("%+v lies in %+v", e, open)
			}
			stacks[e.Tid], slices = append(open, e), append(slices, e)
		case "s", "f":
			if top := open[len(open)-1]; top.Ts != e.Ts || (top.Name == "send") != (e.Ph == "s") ||
				started[e.ID] != (e.Ph == "f") {
				t.Fatalf("%+v binds to %+v, or comes before its start", e, top)
			}
			started[e.ID] = e.Ph == "s"
		}
	}
	return slices
}

func TestATraceOfARunWithoutDelaysLosesNoMessage(t *testing.T) {
	for _, delay := range []string{"0", "1e-7", "1"} {
		text := `graph = { kind = "star", nodes = 5 }
problem.anchor = { kind = "normal" }
stop.rounds = 300
network.latency = 0
compute.delay = ` + delay
		sent := int64(0)
		for _, s := range importTrace(t, text) {
			if s.Name == "send" {
				sent++
			}
		}
		// A few may be under way at the end.
		if want := runText(t, text).Summary.Messages; sent < 1000 || sent > want || sent < want-8 {
			t.Errorf("with steps of %s the trace has %d of %d messages", delay, sent, want)
		}
	}
}

func TestATraceJoinsOutagesThatOverlap(t *testing.T) {
	var got [][2]int64
	for _, s := range importTrace(t, `graph = { kind = "ring", nodes = 4 }
stop.time = 20
network.outage = [
  { edges = [[0, 1]], from = 4, to = 9 }, { edges = [[0, 1]], from = 2, to = 6 },
			{ edges = [[0, 1]], from = 5, to = 7 },
  { edges = [[1, 2]], from = 3, to = 5 }, { edges = [[0, 1]], from = 12, to = 30 },
]`) {
		if s.Name == "outage" {
			got = append(got, [2]int64{s.Ts / 1e6, (s.Ts + s.Dur) / 1e6})
		}
	}
	if diff := cmp.Diff([][2]int64{{2, 9}, {3, 5}, {12, 20}}, got); diff != "" {
		t.Error(diff)
	}
}
