// Package dataset prepares the rows of data for a distributed learning problem. It generates rows, holds some out for
// testing, standardises them and splits them among the nodes.
//
// Its functions do not change their arguments, and take their randomness from a source that the caller passes in.
package dataset
