package record

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/topology"
)

// traceRecords bounds the spans, messages and outages of a trace. It keeps the
// file to about 15 MB, which a viewer opens at once.
const traceRecords = 50_000

// trace keeps the start of a run for the Chrome trace-event format.
// One time unit is shown as a second.
type trace struct {
	world *events.World
	graph *topology.Graph

	spans     []events.Span
	flights   []events.Flight
	downtimes []events.Downtime
	full      bool
	end       engine.Time
}

// room reports whether one more record fits, and ends the trace if not.
func (t *trace) room() bool {
	if len(t.spans)+len(t.flights)+len(t.downtimes) >= traceRecords {
		t.close()
	}
	return !t.full
}

func (t *trace) close() {
	if t.full {
		return
	}
	t.full, t.end = true, t.world.Now()
	for i := range min(t.graph.Nodes(), traceRecords) {
		if s := t.world.OpenSpan(i); s.Activity != events.Idle && s.To > s.From {
			t.spans = append(t.spans, s)
		}
	}
}

// addSpan reports whether the trace wants more.
func (t *trace) addSpan(s events.Span) bool {
	if t.room() {
		t.spans = append(t.spans, s)
	}
	return !t.full
}

func (t *trace) addFlight(f events.Flight) {
	if t.room() {
		t.flights = append(t.flights, f)
	}
}

func (t *trace) addDowntime(d events.Downtime) {
	// Scripted faults are all told at the start, and must not fill the trace.
	if len(t.downtimes) < traceRecords/2 && t.room() {
		t.downtimes = append(t.downtimes, d)
	}
}

// traceEvent is one entry of the format; the letters in Phase are the format's.
type traceEvent struct {
	Name     string     `json:"name"`
	Category string     `json:"cat,omitempty"`
	Phase    string     `json:"ph"`
	Time     int64      `json:"ts"`
	Duration *int64     `json:"dur,omitempty"`
	Process  int        `json:"pid"`
	Track    int        `json:"tid"`
	Flow     int        `json:"id,omitempty"`
	Binding  string     `json:"bp,omitempty"`
	Args     *traceArgs `json:"args,omitempty"`

	// arrow numbers the message whose arrow starts or ends in this slice, unless it is 0.
	arrow int
}

type traceArgs struct {
	Name   string `json:"name,omitempty"`
	Peer   *int   `json:"peer,omitempty"`
	Values *int   `json:"values,omitempty"`
}

const (
	nodeProcess = 1 + iota
	linkProcess
)

// microseconds are whole, so that a slice ends exactly where the next begins:
// viewers drop slices that overlap by a rounding error.
func microseconds(t engine.Time) int64 { return int64(t / (engine.Unit / 1e6)) }

func slice(name, category string, process, track int, from, to engine.Time) traceEvent {
	duration := microseconds(to) - microseconds(from)
	return traceEvent{Name: name, Category: category, Phase: "X", Time: microseconds(from), Duration: &duration, Process: process, Track: track}
}

// nodeTrack numbers tracks from 1, because viewers take 0 for a system's idle thread.
func nodeTrack(node int) int { return node + 1 }

func (t *trace) events() []traceEvent {
	var list []traceEvent
	for _, s := range t.spans {
		list = append(list, slice(string(activityNames[s.Activity]), "node", nodeProcess, nodeTrack(s.Node), s.From, s.To))
	}
	list = append(list, t.linkSlices()...)
	for i, f := range t.flights {
		if f.Arrived <= t.end {
			list = append(list, marks(i+1, f)...)
		}
	}
	slices.SortStableFunc(list, byTime)
	spreadMarks(list)
	slices.SortStableFunc(list, byTime)
	return append(t.names(list), withArrows(list)...)
}

func byTime(a, b traceEvent) int { return cmp.Compare(a.Time, b.Time) }

// linkSlices joins the outages of a link that overlap, which viewers would refuse.
func (t *trace) linkSlices() (list []traceEvent) {
	slices.SortStableFunc(t.downtimes, func(a, b events.Downtime) int { return cmp.Compare(a.From, b.From) })
	latest := map[int]traceEvent{} // by track
	for _, d := range t.downtimes {
		if d.Edge < 0 || d.From >= t.end { // a pause is already a span of its node
			continue
		}
		name, track := "failure", t.graph.Nodes()+1+2*d.Edge
		if d.Scripted {
			name, track = "outage", track+1
		}
		next := slice(name, "outage", linkProcess, track, d.From, min(d.To, t.end))
		if last, used := latest[track]; used && next.Time < last.Time+*last.Duration {
			*last.Duration = max(*last.Duration, next.Time+*next.Duration-last.Time)
		} else {
			list, latest[track] = append(list, next), next
		}
	}
	return list
}

// marks returns a slice of no length for each end of a message, since the ends of
// an arrow must lie in slices. A lost message has no arrow.
func marks(id int, f events.Flight) []traceEvent {
	fate := [...]string{events.Delivered: "receive", events.Lost: "lost", events.Stale: "stale"}[f.Fate]
	send := slice("send", "message", nodeProcess, nodeTrack(f.From), f.Sent, f.Sent)
	land := slice(fate, "message", nodeProcess, nodeTrack(f.To), f.Arrived, f.Arrived)
	send.Args, land.Args = &traceArgs{Peer: &f.To, Values: &f.Values}, &traceArgs{Peer: &f.From}
	if f.Fate != events.Lost {
		send.arrow, land.arrow = id, id
	}
	return []traceEvent{send, land}
}

// spreadMarks moves each slice of no length on to a microsecond that is free on its
// track, and no earlier than the start of its arrow. At one instant they would
// nest, and Perfetto drops what is nested too deeply. The list is in order of time.
func spreadMarks(list []traceEvent) {
	free, sent := map[int]int64{}, map[int]int64{} // by track, and by arrow
	for i := range list {
		e := &list[i]
		if *e.Duration > 0 {
			continue
		}
		e.Time = max(e.Time, free[e.Track], sent[e.arrow])
		free[e.Track] = e.Time + 1
		if e.arrow != 0 {
			sent[e.arrow] = e.Time
		}
	}
}

// withArrows puts each end of an arrow right after its slice, to which it then binds.
func withArrows(list []traceEvent) (all []traceEvent) {
	for _, e := range list {
		all = append(all, e)
		if e.arrow == 0 {
			continue
		}
		end := traceEvent{Name: "message", Category: "message", Phase: "s", Time: e.Time, Process: e.Process, Track: e.Track, Flow: e.arrow}
		if e.Name != "send" {
			end.Phase, end.Binding = "f", "e"
		}
		all = append(all, end)
	}
	return all
}

// names labels the tracks that some events use.
func (t *trace) names(used []traceEvent) []traceEvent {
	named := func(what string, process, track int, name string) traceEvent {
		return traceEvent{Name: what, Phase: "M", Process: process, Track: track, Args: &traceArgs{Name: name}}
	}
	list := []traceEvent{named("process_name", nodeProcess, 0, "nodes"), named("process_name", linkProcess, 0, "links")}
	seen := map[int]bool{}
	for _, e := range used {
		if seen[e.Track] {
			continue
		}
		seen[e.Track] = true
		var name string
		if e.Process == nodeProcess {
			name = strings.TrimSpace(fmt.Sprintf("node %d %s", e.Track-1, label(t.graph, e.Track-1)))
		} else {
			edge := t.graph.Edges()[(e.Track-t.graph.Nodes()-1)/2]
			name = fmt.Sprintf("link %d%s%d %ss", edge.A, wording.LinkSign(t.graph.Directed()), edge.B, e.Name)
		}
		list = append(list, named("thread_name", e.Process, e.Track, name))
	}
	return list
}

func (t *trace) write(w io.Writer) error {
	t.close()
	out := bufio.NewWriter(w)
	encoder, separator := json.NewEncoder(out), ""
	out.WriteString(`{"displayTimeUnit":"ms","traceEvents":[` + "\n")
	for _, e := range t.events() {
		out.WriteString(separator)
		if err := encoder.Encode(e); err != nil {
			return err
		}
		separator = ","
	}
	out.WriteString("]}\n")
	return out.Flush()
}
