package chart

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// ticker is a plot.Ticker that gives as many labels as fit an axis of some
// length, and names the axis's lanes.
type ticker struct {
	axis           *plot.Axis
	length         vg.Length
	whole, upright bool
	// given replaces the numbered ticks. Their labels are thinned to spacing.
	given   []Tick
	spacing vg.Length
}

func (t ticker) Ticks(low, high float64) (ticks []plot.Tick) {
	r := newRuler(&plot.Axis{Min: low, Max: high, Scale: t.axis.Scale}, 0, t.length)
	chosen, stride := t.choose(r, low, high), 1
	if len(t.given) > 0 {
		stride = max(int(math.Ceil(float64(t.spacing/leastGap(r, chosen)))), 1)
	}
	for i, tick := range chosen {
		ticks = append(ticks, plot.Tick{Value: tick.Value})
		if i%stride == 0 {
			ticks[i].Label = tick.Label.String()
		}
	}
	for _, lane := range []plot.Tick{
		{Value: math.Inf(-1), Label: r.below.label}, {Value: math.Inf(1), Label: r.above.label},
	} {
		if r.inLane(lane.Value) {
			ticks = append(ticks, lane)
		}
	}
	return ticks
}

func labelledTicks(axis *plot.Axis) []plot.Tick {
	return slices.DeleteFunc(slices.Clone(axis.Tick.Marker.Ticks(axis.Min, axis.Max)), plot.Tick.IsMinor)
}

func (t ticker) choose(r *ruler, low, high float64) []Tick {
	hidden := func(tick Tick) bool { return !r.shows(tick.Value) }
	if len(t.given) > 0 {
		return slices.DeleteFunc(slices.Clone(t.given), hidden)
	}
	low, high = r.ends(low, high)
	for most := 9; ; most-- {
		ticks := slices.DeleteFunc(t.numbered(low, high, r.log, most), hidden)
		if most == 2 || t.apart(r, ticks) {
			return ticks
		}
	}
}

// slot returns how much of the axis a label can have.
func (t ticker) slot() vg.Length {
	r := newRuler(t.axis, 0, t.length)
	return leastGap(r, t.choose(r, t.axis.Min, t.axis.Max))
}

func unlabelled(t Tick) bool { return t.Label.Empty() }

func gap(r *ruler, a, b Tick) vg.Length {
	return vg.Length(math.Abs(float64(r.at(a.Value) - r.at(b.Value))))
}

func leastGap(r *ruler, ticks []Tick) vg.Length {
	ticks = slices.DeleteFunc(slices.Clone(ticks), unlabelled)
	least := r.length
	for i := 1; i < len(ticks); i++ {
		least = min(least, gap(r, ticks[i-1], ticks[i]))
	}
	return max(least, 1e-3)
}

func (t ticker) apart(r *ruler, ticks []Tick) bool {
	ticks = slices.DeleteFunc(slices.Clone(ticks), unlabelled)
	for i := 1; i < len(ticks); i++ {
		needed := 1.7 * lineHeight
		if !t.upright {
			needed = (ticks[i-1].Label.width(tickSize)+ticks[i].Label.width(tickSize))/2 + 14
		}
		if gap(r, ticks[i-1], ticks[i]) < needed {
			return false
		}
	}
	return true
}

// numbered returns ticks at round numbers that cut the range into no more than
// about the given number of parts. On a log scale lo and hi are logarithms.
func (t ticker) numbered(lo, hi float64, log bool, most int) []Tick {
	switch {
	case !log:
		return linearTicks(lo, hi, most, t.whole)
	case hi-lo < 0.8:
		return linearTicks(math.Pow(10, lo), math.Pow(10, hi), most, t.whole)
	}
	return logTicks(lo, hi, most)
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least v.
func roundStep(v float64) (step float64, power int) {
	power = int(math.Floor(math.Log10(v)))
	for _, m := range []float64{1, 2, 5} {
		step = m * math.Pow10(power)
		if step >= v {
			return step, power
		}
	}
	return math.Pow10(power + 1), power + 1
}

func linearTicks(lo, hi float64, most int, whole bool) (ticks []Tick) {
	least := max((hi-lo)/float64(most), 1e-305)
	if whole {
		least = max(least, 1)
	}
	step, power := roundStep(least)
	size := max(math.Abs(lo), math.Abs(hi))
	first := math.Ceil(lo/step - 1e-9)
	for i := range most + 2 {
		v := (first+float64(i))*step + 0
		label := signed(strconv.FormatFloat(v, 'f', max(0, -power), 64))
		switch {
		case v == 0:
			label = Literal("0")
		case size >= 1e6 || size < 1e-3:
			label = scientific(v, min(max(int(math.Floor(math.Log10(size)))-power+1, 1), 17))
		}
		ticks = append(ticks, Tick{v, label})
	}
	return ticks
}

// logTicks labels powers of ten, and 2 and 5 times them in a range that may
// hold only one.
func logTicks(lo, hi float64, most int) (ticks []Tick) {
	stride := int(math.Ceil((hi - lo) / float64(most)))
	if stride > 4 {
		step, _ := roundStep(float64(stride))
		stride = int(step)
	}
	short := hi-lo < 1.999 && most > 4
	number := NumbersLike([]float64{math.Pow(10, lo), math.Pow(10, hi)}, 1)
	for p := int(math.Floor(lo)); p <= int(math.Ceil(hi)); p++ {
		t := Tick{Value: math.Pow10(p)}
		switch {
		case short:
			t.Label = number(t.Value)
		case p%stride == 0:
			t.Label = powerOfTen(p)
		case stride > 5:
			continue
		}
		ticks = append(ticks, t)
		for m := 2; m < 10 && stride == 1 && hi-lo < 7; m++ {
			minor := Tick{Value: float64(m) * t.Value}
			if short && (m == 2 || m == 5) {
				minor.Label = number(minor.Value)
			}
			ticks = append(ticks, minor)
		}
	}
	return ticks
}
