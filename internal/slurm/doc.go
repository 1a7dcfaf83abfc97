// Package slurm runs job arrays through Slurm's own commands.
//
// It knows its jobs by their working directory rather than by number, so it finds
// them also when sbatch was cut short, or when an earlier process submitted them.
// It never asks how a job ended: Slurm may have forgotten, and the work tells.
package slurm
