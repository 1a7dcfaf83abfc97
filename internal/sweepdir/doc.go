// Package sweepdir guards a sweep's folder. It admits one sweep at a time, clears
// what a killed one left, and sets aside whatever it must replace.
package sweepdir
