package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/scenarios"
)

// taskFolder is the path of a sweep's folder. Its methods manage the hidden subfolder through which the sweep talks to
// its Slurm tasks. The sweep calls prepare once, assign before it submits each array, and clear when no task is left. A
// task reads its list of runs there, and writes a file for each run that fails.
type taskFolder string

func (d taskFolder) path(name string) string {
	return filepath.Join(string(d), sweepdir.Private, "tasks", name)
}

func (d taskFolder) program() string           { return d.path(filepath.Join("program", version.Program())) }
func (d taskFolder) list(task string) string   { return d.path(task + ".json") }
func (d taskFolder) failure(key string) string { return d.path(key + ".failed") }

// clear removes the hidden subfolder. An error is ignored, since whatever remains is harmless.
func (d taskFolder) clear() { os.RemoveAll(d.path("")) }

// prepare writes the scenario, its input files and a copy of this program. Every node of the cluster can read the copy,
// and it does not change if the user rebuilds the program during the sweep.
func (d taskFolder) prepare(g *grid) error {
	d.clear()
	for _, file := range g.files() {
		path := d.path(file.Path)
		err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, file.Data, 0o666))
		if err != nil {
			return err
		}
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return err
	}
	return errors.Join(os.MkdirAll(filepath.Dir(d.program()), 0o777), os.WriteFile(d.program(), program, 0o777))
}

// assign writes the list of runs for each task. The tasks are numbered from first.
func (d taskFolder) assign(first int, tasks [][]*sweepRun) error {
	for task, runs := range tasks {
		ids := make([]runID, len(runs))
		for i, r := range runs {
			ids[i] = r.runID
		}
		list, err := json.Marshal(ids)
		if err == nil {
			err = os.WriteFile(d.list(strconv.Itoa(first+task)), list, 0o666)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Task performs the runs of one Slurm task, as many at a time as the task has CPUs.
func Task(ctx context.Context, dir, task string, run Runner, runVariant VariantRunner) error {
	folder := taskFolder(dir)
	var ids []runID
	list, err := os.ReadFile(folder.list(task))
	if err == nil {
		err = json.Unmarshal(list, &ids)
	}
	if err != nil {
		return fmt.Errorf("this node cannot find a sweep in %s with a task %s: %w", dir, task, err)
	}
	s, err := scenarios.Load(folder.path(sweepScenarioFile))
	if err != nil {
		return err
	}
	// Slurm may restart a task, so each start has a scratch folder of its own.
	scratch, err := os.MkdirTemp(folder.path(""), "scratch")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	g, store, errs := newGrid(s, run), runStore{dir, scratch}, make([]error, len(ids))
	g.variantRunner = runVariant
	cpus, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	err = inParallel(ctx, len(ids), max(cpus, 1), func(i int) {
		if _, err := store.load(ids[i]); err == nil {
			return
		}
		if _, err := store.make(ctx, g, ids[i]); err != nil && ctx.Err() == nil {
			errs[i] = errors.Join(fmt.Errorf("%s, replicate %d: %w", g.label(ids[i].Cell), ids[i].Replicate, err),
				os.WriteFile(folder.failure(ids[i].Key), []byte(err.Error()), 0o666))
		}
	})
	return errors.Join(err, errors.Join(errs...))
}
