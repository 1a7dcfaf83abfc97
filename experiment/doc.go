// Package experiment turns scenarios into result folders. [Run] simulates one scenario, with the algorithm that it
// names or with one of your own. [Simulate] does the same in memory. [Sweep] runs a scenario for several values of its
// keys, with replicates, on this machine or on a [Slurm] cluster.
package experiment
