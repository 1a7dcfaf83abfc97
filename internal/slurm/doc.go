// Package slurm runs job arrays through Slurm's own commands.
//
// It identifies its jobs by their working directory rather than by number, so it finds them even if sbatch was
// interrupted or an earlier process submitted them. It never asks how a job ended, because Slurm may no longer know.
// Callers look at the job's output instead.
package slurm
