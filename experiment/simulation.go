package experiment

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync/atomic"

	"github.com/dyksim/dyksim/algorithms/baselines"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment/internal/meter"
	"github.com/dyksim/dyksim/experiment/internal/record"
	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// simulation is one run, from its first event to its end.
type simulation struct {
	setup     *scenarios.Setup
	options   Options
	algorithm metrics.Algorithm
	world     *events.World
	collector *metrics.Collector
	recorder  *record.Recorder
	out       record.Output

	meter   *meter.Meter
	counted bool // the meter sees all functions

	optimum     *problem.Optimum
	unverified  bool // the optimum is given, and the solver cannot confirm it
	infeasible  bool
	noMinimizer bool

	approach   approach // empty without a tolerance
	divergence divergenceDetector
	diverged   bool
	nextSample int64
	stall      stallWatch
	nextLook   int64 // the count of events before which afterStep has nothing to do

	limits []limit // those on counts that are set
	// The last time the run was seen to have come nearer to a limit.
	advanced struct {
		events int64
		used   float64
		time   engine.Time
	}

	status  results.Status
	reason  string // which limit ended the run
	remarks remark.List
}

// reviewEvery is the number of events between looks at whatever is not needed
// after each one.
const reviewEvery = 1024

// From collectedNodes on, what the set-up has left behind is collected at once, so that
// messages reuse its memory. The heap would not grow enough for that to happen by itself.
const collectedNodes = 100_000

func newSimulation(given *scenarios.Setup, o Options) (s *simulation, err error) {
	s = &simulation{options: o, meter: &meter.Meter{}}
	var prices *stepCalls
	if !given.World.Cost.Neutral() {
		prices, err = rehearse(given, o)
		if err != nil {
			return nil, err
		}
	}
	if err := s.setUp(given); err != nil {
		return nil, err
	}
	if s.setup.Graph.Nodes() >= collectedNodes {
		runtime.GC()
	}
	s.world, err = events.NewWorld(s.setup.Graph, s.setup.Problem.Dim, s.setup.World)
	if err == nil && prices != nil {
		prices.follow(s.world, s.meter)
	}
	return s, err
}

// label is what the results call the method and its variant.
func (s *simulation) label() string {
	if s.options.Algorithm != nil {
		return cmp.Or(s.options.Name, "custom")
	}
	return s.setup.Algorithm.Label()
}

// record does the whole run, with its rows going to out as they are taken.
func (s *simulation) record(ctx context.Context, out record.Output) (*results.Summary, results.Ending, error) {
	s.findReference(ctx)
	reportSharing := s.watchSharing()
	if err := s.start(out); err != nil {
		return nil, results.Ending{}, err
	}
	if err := s.run(ctx); err != nil {
		return nil, results.Ending{}, err
	}
	ending := s.recorder.Finish()
	reportSharing()
	s.takeSample()
	switch {
	case s.status != results.Limit:
	case s.arrived(): // since the sample before
		s.status = results.Converged
	case s.diverged || s.divergence.endsFarAway():
		s.status = results.Diverged
	}
	return s.summary(), ending, nil
}

func (s *simulation) subject() metrics.Subject {
	subject := metrics.Subject{World: s.world, Algorithm: watchable(s.algorithm), Graph: s.setup.Graph, Problem: s.setup.Problem, Optimum: s.optimum}
	if s.setup.Stop.Criterion() == metrics.OnError {
		subject.Tolerance = s.setup.Stop.Tolerance
	}
	if s.counted {
		subject.Calls = (*metrics.Calls)(&s.meter.Totals)
	}
	_, subject.Stepwise = s.algorithm.(*baselines.Algorithm) // and no type that embeds it
	return subject
}

func (s *simulation) start(out record.Output) error {
	subject := s.subject()
	s.recorder, s.out = record.New(s.setup, subject, out, s.options.Trace), out
	s.world.Start(s.algorithm)
	s.meter.Paused = true
	if err := s.checkEstimateLengths(); err != nil {
		return err
	}
	s.collector = metrics.NewCollector(subject)
	s.limits = s.countLimits(&subject)
	s.recorder.Begin(s.collector)
	if s.optimum != nil {
		s.divergence.optimum = s.optimum.X
	}
	s.takeSample()
	return nil
}

func (s *simulation) run(ctx context.Context) error {
	end := s.setup.Stop.Time
	if end == 0 {
		end = engine.Never
	}
	var cancelled atomic.Bool // far cheaper to ask than ctx
	defer context.AfterFunc(ctx, func() { cancelled.Store(true) })()
	for count := 0; !s.over(); count++ {
		if (count%reviewEvery == 0 || cancelled.Load()) && !s.review(ctx) {
			return nil
		}
		// Only the calls that an event makes are counted. An algorithm may make more when it is asked for an estimate.
		s.meter.Paused = false
		e, err := s.world.TryStep(min(end, s.recorder.NextTime()))
		s.meter.Paused = true
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w: %w, or remove network.quantize and network.noise",
				s.setup.Name, ErrUnsuitable, err)
		case e != nil:
			if len(s.stall.silent) > 0 && len(e.Coords) > 0 {
				s.stall.hear(e, s.setup.Problem.Dim)
			}
			if s.collector.Observe(e) && s.world.Totals().Events >= s.nextLook {
				s.afterStep()
			}
		case s.world.Now() == end:
			s.status, s.reason = results.Limit, "stop.time"
			return nil
		case s.world.Idle() && end == engine.Never:
			s.status, s.reason = results.Limit, "a standstill"
			s.remarks.Warn("no_events", "the run ended because no event was left: every node waits for something that will not come, "+
				"or that lies past the end of the clock at %.2g; if delays are that long, use a larger time unit", (engine.Never - 1).Units())
			return nil
		default:
			if s.recorder.OnInterval() {
				s.remarks.Warn("row_limit", "record.every reached its limit of %d rows at time %s, and later rows are taken as by default: take a longer interval",
					limits.IntervalRows, wording.Time(s.world.Now().Units()))
			}
			s.nextLook = 0 // the cadence may have changed
		}
	}
	return nil
}

// review reports whether the run should go on.
func (s *simulation) review(ctx context.Context) bool {
	if ctx.Err() == nil && !s.reviewProgress() {
		return false
	}
	if ctx.Err() != nil {
		s.status = results.Interrupted
		return false
	}
	return true
}

// afterStep takes the rows and samples that are due.
func (s *simulation) afterStep() {
	s.recorder.AfterStep()
	if s.world.Totals().Events >= s.nextSample {
		s.takeSample()
		if s.setup.Stop.Stall && s.setup.Stop.Tolerance > 0 && !s.arrived() {
			s.watchForStall()
		}
	}
	s.nextLook = min(s.recorder.NextEvent(), s.nextSample)
}
