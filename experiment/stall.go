package experiment

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

// stalled is the reason for ending a run that gets nowhere.
const stalled = "a stall"

const (
	// A run must be at rest for restRounds, and until it is restFactor times as old as
	// when its last link was heard. By then an answer to that link's message is in.
	restRounds, restFactor = 200, 3
	// stallHorizon is the number of rounds within which the tolerance must be out of reach.
	stallHorizon = 1_000_000
)

// stallWatch follows a run that has come to rest. A rest proves nothing while some
// link is down, slow or unlucky, so it counts only from when all have been heard.
type stallWatch struct {
	resting bool
	// silent holds what has yet to arrive in this rest, by receiver and sender, as
	// the coordinates that have.
	silent map[[2]int]map[int32]bool
	since  int     // the first sample by which all had; 0 until then
	least  float64 // the least value by the time that the rest began
}

// hear must be given every event while some link is silent.
func (w *stallWatch) hear(e *events.Event, dim int) {
	w.arrive([2]int{e.Node, e.Peer}, e.Coords, dim)
	if e.Kind == events.Exchanged {
		w.arrive([2]int{e.Peer, e.Node}, e.Coords, dim)
	}
}

func (w *stallWatch) arrive(link [2]int, coords []int32, dim int) {
	heard, silent := w.silent[link]
	if !silent {
		return
	}
	if len(coords) < dim {
		if heard == nil {
			heard = map[int32]bool{}
			w.silent[link] = heard
		}
		for _, k := range coords {
			heard[k] = true
		}
	}
	if max(len(coords), len(heard)) == dim {
		delete(w.silent, link)
	}
}

// awaitedLinks returns each direction of every link that may yet change the run.
// A dead one may, if it is to be given up.
func (s *simulation) awaitedLinks() map[[2]int]map[int32]bool {
	links := map[[2]int]map[int32]bool{}
	for edge, ends := range s.setup.Graph.Edges() {
		if !s.world.LinkUsage(edge).Dead || s.setup.Algorithm.Dykstra.RetireAfter > 0 {
			a, b := int(ends.A), int(ends.B)
			links[[2]int{b, a}] = nil
			if !s.setup.Graph.Directed() {
				links[[2]int{a, b}] = nil
			}
		}
	}
	return links
}

// watchForStall follows each sample, and ends the run if it has stalled or cannot be judged.
func (s *simulation) watchForStall() {
	w, samples, now := &s.stall, s.approach.samples, s.approach.latest()
	switch {
	case math.IsNaN(now.value):
		if now.rounds >= unjudgedRounds {
			s.status, s.reason = results.Limit, defaultLimit
		}
	case now.rounds < restRounds/2: // too early to be worth a look at every node
	case !s.atRest():
		*w = stallWatch{}
	case !w.resting:
		w.resting, w.silent, w.least = true, s.awaitedLinks(), leastOf(samples)
	case len(w.silent) > 0:
	case w.since == 0:
		w.since = len(samples) - 1
	default:
		start := samples[w.since]
		long := now.rounds >= max(start.rounds+restRounds, restFactor*start.rounds) && now.time/restFactor >= start.time
		if long {
			s.endIfHopeless(samples[w.since:])
		}
	}
}

// atRest allows for values that arrive changed, under which nothing stands still. A
// rest then begins when the run has levelled off, and lasts until it gets clearly further.
func (s *simulation) atRest() bool {
	switch {
	case s.world.Distortion() == 0:
		return s.collector.AtRest()
	case s.stall.resting:
		return s.approach.latest().value >= s.stall.least/2
	}
	return s.levelledOff()
}

// endIfHopeless judges the samples of a rest that has been long enough.
func (s *simulation) endIfHopeless(rest []sample) {
	const goOn = "or set stop.stall = false to let it go on"
	since := wording.Time(rest[0].time.Units())
	switch changed := s.world.Distortion() > 0; {
	case changed && s.levelledOff():
		s.status, s.reason = results.Limit, stalled
		s.remarks.Warn("noise_floor", "the run has reached a floor or begun to drift under the network's rounding or noise, so it was ended: "+
			"%s has hardly fallen since time %s, and its least was %.2g; raise stop.tolerance, %s",
			s.setup.Stop.Criterion(), since, leastOf(s.approach.samples), goOn)
	case !changed && outOfReach(rest, s.setup.Stop.Tolerance, s.horizon()):
		s.status, s.reason = results.Limit, stalled
		s.remarks.Warn("stalled", "the run stalled: since time %s nothing has moved by more than rounding, so it was ended; "+
			"raise stop.tolerance if the run is as near as rounding allows, %s", since, goOn)
	}
}

func (s *simulation) horizon() int64 { return max(stallHorizon, s.setup.Stop.Rounds) }

// levelledOff reports that the trend of the run's last two thirds does not lead to the
// tolerance, and that the changed values may be why: all pushing one way, they
// would have moved the nodes' mean that far.
func (s *simulation) levelledOff() bool {
	samples, now := s.approach.samples, s.approach.latest()
	samples = samples[slices.IndexFunc(samples, func(x sample) bool { return x.rounds >= now.rounds/restFactor }):]
	values, half := valuesOf(samples), len(samples)/2
	if half == 0 || now.value > s.world.Distortion()/float64(s.setup.Graph.Nodes()) {
		return false
	}
	fall := 2 * (stat.Mean(values[:half], nil) - stat.Mean(values[half:], nil))
	return fall*spansWithin(s.horizon(), samples) < leastOf(samples)-s.setup.Stop.Tolerance
}

// outOfReach reports that a value will not come down to the tolerance within some
// rounds. Either it is too steady, even if its whole range were a trend, or it is
// noise that sets no new lows and stays far above.
func outOfReach(samples []sample, tolerance float64, rounds int64) bool {
	values := valuesOf(samples)
	low, high, half := floats.Min(values), floats.Max(values), len(values)/2
	return (high-low)*spansWithin(rounds, samples) < low-tolerance || low > 100*tolerance && floats.Min(values[:half]) == low
}

// spansWithin returns how often the stretch of some samples fits into a number of rounds, and at least 10.
func spansWithin(rounds int64, samples []sample) float64 {
	return max(float64(rounds)/float64(samples[len(samples)-1].rounds-samples[0].rounds), 10)
}

func valuesOf(samples []sample) []float64 {
	values := make([]float64, len(samples))
	for i, s := range samples {
		values[i] = s.value
	}
	return values
}

// leastOf passes over the samples whose value is unknown.
func leastOf(samples []sample) float64 { return floats.Min(valuesOf(samples)) }
