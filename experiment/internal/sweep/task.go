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

// taskFolder is the folder of a sweep, as the place where Slurm's tasks find their
// work and leave word of failures.
type taskFolder string

func (d taskFolder) path(name string) string {
	return filepath.Join(string(d), sweepdir.Private, "tasks", name)
}

func (d taskFolder) program() string           { return d.path(filepath.Join("program", version.Program())) }
func (d taskFolder) list(task string) string   { return d.path(task + ".json") }
func (d taskFolder) failure(key string) string { return d.path(key + ".failed") }

// clear leaves what it cannot remove, which is hidden and harmless.
func (d taskFolder) clear() { os.RemoveAll(d.path("")) }

// prepare writes what all tasks need. The copy of the program is within reach of
// every node, and stays as it is if the user builds another meanwhile.
func (d taskFolder) prepare(g *grid) error {
	d.clear()
	for _, file := range g.files() {
		path := d.path(file.Path)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, file.Data, 0o666)); err != nil {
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

// assign writes the lists of some tasks, which are numbered from first.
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

// Task does the runs of one Slurm task, as many at a time as it has CPUs.
func Task(ctx context.Context, dir, task string, run Runner) error {
	folder := taskFolder(dir)
	var ids []runID
	list, err := os.ReadFile(folder.list(task))
	if err == nil {
		err = json.Unmarshal(list, &ids)
	}
	if err != nil {
		return fmt.Errorf("no sweep in %s has a task %s for this node: %w", dir, task, err)
	}
	s, err := scenarios.Load(folder.path(sweepScenarioFile))
	if err != nil {
		return err
	}
	// Slurm may start a task again, so each start has a scratch folder of its own.
	scratch, err := os.MkdirTemp(folder.path(""), "scratch")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	g, store, errs := newGrid(s, run), runStore{dir, scratch}, make([]error, len(ids))
	cpus, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	err = inParallel(ctx, len(ids), max(cpus, 1), func(i int) {
		if _, missing := store.load(ids[i]); missing == nil {
			return
		}
		if _, err := store.make(ctx, g, ids[i]); err != nil && ctx.Err() == nil {
			errs[i] = errors.Join(fmt.Errorf("%s, replicate %d: %w", g.label(ids[i].Cell), ids[i].Replicate, err),
				os.WriteFile(folder.failure(ids[i].Key), []byte(err.Error()), 0o666))
		}
	})
	return errors.Join(err, errors.Join(errs...))
}
