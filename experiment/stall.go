package experiment

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dyksim/dyksim/algorithms/baselines"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

// stalled is the reason given for ending a run that has stopped making progress.
const stalled = "a stall"

const (
	// A rest must last for restRounds rounds, and until the run is restFactor times as old as it was when the last link
	// delivered. By then the reply to that link's message has arrived too.
	restRounds, restFactor = 200, 3
	// A run has stalled only if it cannot reach its tolerance within stallHorizon rounds.
	stallHorizon = 1_000_000
)

// stallDetector follows a run whose estimates have come to rest. A rest proves nothing while some link is down, slow or
// unlucky, so it counts only once every link has delivered every coordinate.
//
// The detector passes through three states: not resting, which is the zero value; resting with some links still silent;
// and resting with none silent, where since is set at the next sample. Any movement resets it to the first.
type stallDetector struct {
	resting bool
	// silent has an entry for each link that has not yet delivered every coordinate during this rest. Its key is the
	// receiver and the sender, and its value is the set of coordinates that have arrived.
	silent map[[2]int]map[int32]bool
	since  int     // the index of the first sample at which no link was silent, or 0 until then
	least  float64 // the smallest value that had been sampled when the rest began
}

// observe must be given every event that delivers coordinates while some link is silent.
func (d *stallDetector) observe(e *events.Event, dim int) {
	d.deliver([2]int{e.Node, e.Peer}, e.Coords, dim)
	if e.Kind == events.Exchanged {
		d.deliver([2]int{e.Peer, e.Node}, e.Coords, dim)
	}
}

func (d *stallDetector) deliver(link [2]int, coords []int32, dim int) {
	heard, silent := d.silent[link]
	if !silent {
		return
	}
	if len(coords) < dim {
		if heard == nil {
			heard = map[int32]bool{}
			d.silent[link] = heard
		}
		for _, k := range coords {
			heard[k] = true
		}
	}
	if max(len(coords), len(heard)) == dim {
		delete(d.silent, link)
	}
}

// awaitedLinks returns each direction of every link that may still change the run. A link that is down for good is
// included if its ends will retire it, since that moves their estimates.
func (s *simulation) awaitedLinks() map[[2]int]map[int32]bool {
	links := map[[2]int]map[int32]bool{}
	for edge, ends := range s.setup.Graph.Edges() {
		a, b := int(ends.A), int(ends.B)
		if !s.world.Live(a) || !s.world.Live(b) {
			continue
		}
		if !s.world.LinkUsage(edge).Dead || s.setup.Algorithm.Dykstra.RetireAfter > 0 {
			links[[2]int{b, a}] = nil
			if !s.setup.Graph.Directed() {
				links[[2]int{a, b}] = nil
			}
		}
	}
	return links
}

// checkForStall is called after each sample. It ends the run if the run has stalled, or if the column of its tolerance
// has stayed empty for as long as a run without a limit lasts.
func (s *simulation) checkForStall() {
	d, samples, now := &s.stall, s.approach.samples, s.approach.latest()
	switch {
	case !s.collector.Settled() || s.awaitsDisconnection(): // A rest would not last.
		*d = stallDetector{}
	case math.IsNaN(now.value):
		if now.rounds >= defaultRounds {
			s.status, s.reason = results.Limit, defaultLimit
		}
	case now.rounds < restRounds/2: // It is too early to be worth a pass over all nodes.
	case !s.atRest():
		*d = stallDetector{}
	case !d.resting:
		d.resting, d.silent, d.least = true, s.awaitedLinks(), leastOf(samples)
	case len(d.silent) > 0: // Keep waiting for those links.
	case d.since == 0:
		d.since = len(samples) - 1
	default:
		start := samples[d.since]
		longEnough := now.rounds >= max(start.rounds+restRounds, restFactor*start.rounds) &&
			now.time/restFactor >= start.time
		if longEnough {
			s.endIfOutOfReach(samples[d.since:])
		}
	}
}

// noise names what keeps the estimates moving for ever, or returns "". It also bounds the error that this can explain.
// Rounding or noise on the links can explain as much as all their changes, pushing in one direction, would have moved
// the mean of the nodes.
func (s *simulation) noise() (source string, bound float64) {
	if rival, ok := s.algorithm.(*baselines.Algorithm); ok && rival.EndsAtFloor() {
		return "the noise of its batches", math.Inf(1)
	}
	if change := s.world.Distortion(); change > 0 {
		return "the network's rounding or noise", change / float64(s.setup.Graph.Nodes())
	}
	return "", 0
}

// atRest reports whether the estimates have stopped moving. Under any kind of noise they never do. A rest
// then begins when the run has levelled off, and lasts until the value falls below half of its earlier minimum.
func (s *simulation) atRest() bool {
	switch source, _ := s.noise(); {
	case source == "":
		return s.collector.AtRest()
	case s.stall.resting:
		return s.approach.latest().value >= s.stall.least/2
	}
	return s.levelledOff()
}

// endIfOutOfReach ends the run if the samples of a long enough rest show that it will not reach its tolerance.
func (s *simulation) endIfOutOfReach(rest []sample) {
	const goOn = "or set stop.stall = false to let it go on"
	since := wording.Time(rest[0].time.Units())
	switch source, _ := s.noise(); {
	case source != "" && s.levelledOff():
		s.status, s.reason = results.Limit, stalled
		s.remarks.Warn("noise_floor", "the run has reached a floor or begun to drift under %s, "+
			"so it was ended: %s has hardly fallen since time %s, and its lowest value was %.2g; raise "+
			"stop.tolerance, %s",
			source, s.setup.Stop.Criterion(), since, leastOf(s.approach.samples), goOn)
	case source == "" && outOfReach(rest, s.setup.Stop.Tolerance, s.horizon()):
		s.status, s.reason = results.Limit, stalled
		s.remarks.Warn("stalled", "the run stalled: since time %s nothing has moved by more than rounding errors, so "+
			"it was ended; raise stop.tolerance if the run is as close to the optimum as rounding allows, %s",
			since, goOn)
	}
}

// horizon returns the number of rounds over which a trend is extrapolated.
func (s *simulation) horizon() int64 { return max(stallHorizon, s.setup.Stop.Rounds) }

// levelledOff reports whether the trend of the run's last two thirds fails to reach the tolerance within the horizon,
// and noise can explain the present value.
func (s *simulation) levelledOff() bool {
	samples, now := s.approach.samples, s.approach.latest()
	samples = samples[slices.IndexFunc(samples, func(x sample) bool { return x.rounds >= now.rounds/restFactor }):]
	values, half := valuesOf(samples), len(samples)/2
	if _, bound := s.noise(); half == 0 || now.value > bound {
		return false
	}
	fall := 2 * (stat.Mean(values[:half], nil) - stat.Mean(values[half:], nil))
	return fall*spansWithin(s.horizon(), samples) < leastOf(samples)-s.setup.Stop.Tolerance
}

// outOfReach reports whether a value will not fall to the tolerance within the given number of rounds. That is so if it
// changes too little, even when its whole range is counted as a downward trend. It is also so if the value only
// fluctuates: it stays far above the tolerance, and sets no new minimum in the later half of the samples.
func outOfReach(samples []sample, tolerance float64, rounds int64) bool {
	values := valuesOf(samples)
	low, high, half := floats.Min(values), floats.Max(values), len(values)/2
	return (high-low)*spansWithin(rounds, samples) < low-tolerance ||
		low > 100*tolerance && floats.Min(values[:half]) == low
}

// spansWithin returns how many times the stretch that the samples cover fits into a number of rounds, but at least 10.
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

// leastOf returns the smallest value, ignoring any that are NaN.
func leastOf(samples []sample) float64 { return floats.Min(valuesOf(samples)) }
