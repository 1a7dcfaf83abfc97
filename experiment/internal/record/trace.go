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

// traceRecords limits the number of spans, messages and outages in a trace. It keeps the file to about 15 MB, which a
// viewer opens quickly.
const traceRecords = 50_000

// trace records the start of a run, and writes it in the Chrome trace-event format. One time unit is shown as a second.
// Once the trace is full, end is the time at which it was closed, and nothing more is added.
type trace struct {
	world *events.World
	graph *topology.Graph

	spans     []events.Span
	flights   []events.Flight
	downtimes []events.Downtime
	full      bool
	end       engine.Time
}

// hasRoom reports whether one more record fits, and closes the trace if not.
func (t *trace) hasRoom() bool {
	if len(t.spans)+len(t.flights)+len(t.downtimes) >= traceRecords {
		t.close()
	}
	return !t.full
}

// close ends the trace at the present time, and adds the spans that are still open.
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

// addSpan records a span that has just ended, and reports whether there is room for more.
func (t *trace) addSpan(s events.Span) bool {
	if t.hasRoom() {
		t.spans = append(t.spans, s)
	}
	return !t.full
}

func (t *trace) addFlight(f events.Flight) {
	if t.hasRoom() {
		t.flights = append(t.flights, f)
	}
}

func (t *trace) addDowntime(d events.Downtime) {
	// All scripted faults are reported at the start of the run, so they may take only half of the trace.
	if len(t.downtimes) < traceRecords/2 && t.hasRoom() {
		t.downtimes = append(t.downtimes, d)
	}
}

// traceEvent is one entry of the format. Its Phase is X for a slice (an interval on a track), s and f for the start and
// the finish of an arrow, and M for a name.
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

	// arrow is the number of the message whose arrow starts or ends in this slice, or 0 if there is none.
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

// microseconds converts a time to whole microseconds, so that a slice ends exactly where the next begins. Viewers drop
// slices that overlap by a rounding error.
func microseconds(t engine.Time) int64 { return int64(t / (engine.Unit / 1e6)) }

func slice(name, category string, process, track int, from, to engine.Time) traceEvent {
	duration := microseconds(to) - microseconds(from)
	return traceEvent{
		Name: name, Category: category, Phase: "X", Time: microseconds(from), Duration: &duration, Process: process,
		Track: track,
	}
}

// nodeTrack numbers the tracks from 1, because viewers treat track 0 as the system's idle thread. The links' tracks
// follow the nodes', two for each link: one for its random failures and one for its scripted outages.
func nodeTrack(node int) int { return node + 1 }

func (t *trace) events() []traceEvent {
	var list []traceEvent
	for _, s := range t.spans {
		name := string(activityNames[s.Activity])
		list = append(list, slice(name, "node", nodeProcess, nodeTrack(s.Node), s.From, s.To))
	}
	list = append(list, t.linkSlices()...)
	for i, f := range t.flights {
		if f.Arrived <= t.end {
			list = append(list, markers(i+1, f)...)
		}
	}
	slices.SortStableFunc(list, byTime)
	spreadMarkers(list)
	slices.SortStableFunc(list, byTime)
	return append(t.trackNames(list), withArrows(list)...)
}

func byTime(a, b traceEvent) int { return cmp.Compare(a.Time, b.Time) }

// linkSlices returns a slice for each time that a link was down. It merges those that overlap on one track, because
// viewers reject them.
func (t *trace) linkSlices() (list []traceEvent) {
	slices.SortStableFunc(t.downtimes, func(a, b events.Downtime) int { return cmp.Compare(a.From, b.From) })
	latest := map[int]traceEvent{} // by track
	for _, d := range t.downtimes {
		if d.Edge < 0 || d.From >= t.end { // A pause is already shown as a span of its node.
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

// markers returns a slice of zero length for each end of a message, because both ends of an arrow must lie in slices. A
// lost message gets no arrow.
func markers(id int, f events.Flight) []traceEvent {
	fate := [...]string{events.Delivered: "receive", events.Lost: "lost", events.Stale: "stale"}[f.Fate]
	send := slice("send", "message", nodeProcess, nodeTrack(f.From), f.Sent, f.Sent)
	receive := slice(fate, "message", nodeProcess, nodeTrack(f.To), f.Arrived, f.Arrived)
	send.Args, receive.Args = &traceArgs{Peer: &f.To, Values: &f.Values}, &traceArgs{Peer: &f.From}
	if f.Fate != events.Lost {
		send.arrow, receive.arrow = id, id
	}
	return []traceEvent{send, receive}
}

// spreadMarkers moves each slice of zero length forward to a microsecond that is free on its track, and is no earlier
// than the start of its arrow. Markers at the same instant would nest, and Perfetto drops slices that are nested too
// deeply. The list must be sorted by time.
func spreadMarkers(list []traceEvent) {
	free, sent := map[int]int64{}, map[int]int64{} // the next free time by track, and the start by arrow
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

// withArrows inserts each end of an arrow directly after its slice, so that viewers attach it to that slice.
func withArrows(list []traceEvent) (all []traceEvent) {
	for _, e := range list {
		all = append(all, e)
		if e.arrow == 0 {
			continue
		}
		end := traceEvent{
			Name: "message", Category: "message", Phase: "s", Time: e.Time, Process: e.Process, Track: e.Track,
			Flow: e.arrow,
		}
		if e.Name != "send" {
			end.Phase, end.Binding = "f", "e"
		}
		all = append(all, end)
	}
	return all
}

// trackNames returns the entries that name the tracks on which the given events lie.
func (t *trace) trackNames(used []traceEvent) []traceEvent {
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
