package experiment

//lint:file-ignore SA1019 This file serves programs that use the deprecated ledger.

import (
	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/metrics"
)

// ledgerAlgorithm is an algorithm that reports its dual progress through the deprecated methods of version 1.0.0.
type ledgerAlgorithm interface {
	metrics.Algorithm
	Protocol() dykstra.Protocol
	InV4(node int) bool
	Ledger() *dykstra.Step
	Measure(optimum []float64) dykstra.Measurement
}

// withDualAscent adapts such an algorithm to metrics.DualAscent, and returns any other as it is.
func withDualAscent(a metrics.Algorithm) metrics.Algorithm {
	_, current := a.(metrics.DualAscent)
	if old, ok := a.(ledgerAlgorithm); ok && !current {
		return ledgerAdapter{old}
	}
	return a
}

// ledgerAdapter implements metrics.DualAscent and metrics.Scheduler with the deprecated methods.
type ledgerAdapter struct{ ledgerAlgorithm }

func (a ledgerAdapter) OnSchedule() bool { return a.Protocol().Traits().OnSchedule }

func (a ledgerAdapter) MeasureDual(optimum []float64) metrics.Measurement {
	return metrics.Measurement(a.Measure(optimum))
}

func (a ledgerAdapter) TakeAscent() metrics.Ascent {
	s := a.Ledger()
	ascent := metrics.Ascent{Rise: s.Rise, Scale: s.Scale, Moved: s.Moved, Mixed: s.Mixed}
	s.Rise, s.Scale, s.Moved, s.Mixed = 0, 0, 0, false
	return ascent
}

func (a ledgerAdapter) TakeSet() (set metrics.AppliedSet, applied bool) {
	s := a.Ledger()
	if s.Set == nil {
		return set, false
	}
	set = metrics.AppliedSet{Nodes: s.Set.Nodes, Edges: s.Set.Edges, EndsRound: s.EndsRound, Coupled: s.Coupled}
	s.Set, s.EndsRound, s.Coupled = nil, false, false
	return set, true
}
