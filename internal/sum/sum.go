// Package sum adds many numbers without losing their low bits.
package sum

import "math"

// Compensated is a running sum whose error does not grow with the number of
// summands. The zero value is 0.
type Compensated struct{ high, low float64 }

// Add adds v, and keeps the rounding error by Knuth's two-sum.
func (c *Compensated) Add(v float64) {
	t := c.high + v
	taken := t - c.high
	c.low += (c.high - (t - taken)) + (v - taken)
	c.high = t
}

// Total returns the sum.
func (c *Compensated) Total() float64 {
	if math.IsInf(c.high, 0) {
		return c.high
	}
	return c.high + c.low
}
