// Package results is the format of result folders. [Read] loads a run's folder,
// and a [Writer] makes one. A folder is complete once it holds summary.json.
// [ReadSweep] and [WriteSweep] do the same for the tables of a sweep.
package results
