package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// scale is a plot.Normalizer, linear or log, that takes any value.
type scale struct {
	log bool
	// least stands in for an end of the range that a log scale cannot hold.
	least        float64
	above, below lane
}

// lane is a strip at one end of an axis for the values that are off the scale.
type lane struct {
	label string
	share float64 // of the axis's length; 0 if there is no lane
}

const (
	laneHeight, laneWidth vg.Length = 14, 22 // on a y axis, and on an x axis
	// far is as far off an axis as a value is put, in lengths of the axis, for
	// clipping to stay exact.
	far = 1e6
)

// holds reports whether v has a place on the scale, in range or not.
func (s *scale) holds(v float64) bool { return finite(v) && (v > 0 || !s.log) }

// inLane reports whether v is off the scale and has a lane.
func (s *scale) inLane(v float64) bool {
	return (v > 0 && s.above.share > 0 || v <= 0 && s.below.share > 0) && !s.holds(v)
}

// ends returns the range, as logarithms on a log scale.
func (s *scale) ends(from, to float64) (float64, float64) {
	if !s.log {
		return from, to
	}
	end := func(v, other float64) float64 {
		switch {
		case v > 0:
			return math.Log10(v)
		case other > 0:
			return math.Log10(min(s.least, other/10))
		}
		return math.Copysign(1, v-other)
	}
	return end(from, to), end(to, from)
}

func (s scale) Normalize(from, to, v float64) float64 {
	from, to = s.ends(from, to)
	return s.between(from, to, v)
}

// between is Normalize for a range that is given by its ends.
func (s *scale) between(from, to, v float64) float64 {
	switch {
	case s.inLane(v) && v > 0:
		return 1 - s.above.share/2
	case s.inLane(v):
		return s.below.share / 2
	case s.log:
		v = math.Log10(max(v, 0))
	}
	return s.below.share + (1-s.below.share-s.above.share)*min(max((v-from)/(to-from), -far), far)
}

// ruler maps values to places on the page by an axis's Normalizer, which the
// plot's owner may have replaced.
type ruler struct {
	scale
	norm          func(float64) float64
	start, length vg.Length
	from, to      vg.Length // the part between the lanes
}

func newRuler(axis *plot.Axis, start, end vg.Length) *ruler {
	r := &ruler{scale: scaleOf(axis.Scale), norm: axis.Norm, start: start, length: end - start}
	if _, ours := axis.Scale.(scale); ours { // spare each of a million points two logarithms
		from, to := r.ends(axis.Min, axis.Max)
		r.norm = func(v float64) float64 { return r.between(from, to, v) }
	}
	r.from, r.to = start+vg.Length(r.below.share)*r.length, end-vg.Length(r.above.share)*r.length
	return r
}

// scaleOf returns the scale that holds the same values as n.
func scaleOf(n plot.Normalizer) scale {
	switch n := n.(type) {
	case scale:
		return n
	case plot.InvertedScale:
		return scaleOf(n.Normalizer)
	}
	_, log := n.(plot.LogScale)
	return scale{log: log}
}

// at puts a value that the scale cannot hold far off the proper end.
func (r *ruler) at(v float64) vg.Length {
	switch {
	case r.holds(v) || math.IsNaN(v):
		return r.start + vg.Length(r.norm(v))*r.length
	case v > 0:
		return far * r.length
	}
	return -far * r.length
}

// within is at, moved into the range.
func (r *ruler) within(v float64) vg.Length { return min(max(r.at(v), r.from), r.to) }

func (r *ruler) shows(v float64) bool {
	const slack = 1e-7
	at := r.at(v)
	return at > r.from-slack && at < r.to+slack
}

// place is at, except that it puts a value in its lane if it has one.
func (r *ruler) place(v float64) vg.Length {
	if r.inLane(v) {
		return r.start + vg.Length(r.norm(v))*r.length
	}
	return r.at(v)
}

// hasPlace reports whether v is within the range or in a lane.
func (r *ruler) hasPlace(v float64) bool { return r.shows(v) || r.inLane(v) }

// snapToFloor replaces rounding error by the floor on a log axis, by 0 on a linear one.
func (r *ruler) snapToFloor(v, floor float64) float64 {
	switch {
	case !underFloor(v, floor):
		return v
	case r.log:
		return floor
	}
	return 0
}
