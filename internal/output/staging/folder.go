// Package staging writes a folder under a hidden name and then moves it into place, so that a crash or a full disk
// neither leaves a half-written result nor destroys an old one.
package staging

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
)

// ErrOccupied is wrapped by the error for a target that holds other files.
var ErrOccupied = errors.New("the output folder is taken")

// marker is in the name of every unfinished folder.
const marker = ".partial"

// Folder is a folder that is still being written.
type Folder struct {
	// Path is where to write.
	Path string

	target string
	inside bool // the target exists, and Path lies within it
	old    []string
	last   string
	done   bool
}

// Begin starts a folder that is to appear at target, which must be absent or
// empty unless old names the files to replace in it. The file named by last marks a complete folder, so Commit
// removes the old copy of it first and moves the new one in last.
func Begin(target string, old []string, last string) (*Folder, error) {
	f := &Folder{target: filepath.Clean(target), old: old, last: last}
	info, err := os.Stat(f.target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		parent, name := filepath.Split(f.target)
		f.Path = filepath.Join(parent, fmt.Sprintf(".%.100s%s-%08x", name, marker, rand.Uint32()))
		return f, os.MkdirAll(f.Path, 0o777)
	case err != nil:
		return nil, err
	case !info.IsDir():
		return nil, fmt.Errorf("%w: %s is a file", ErrOccupied, target)
	}
	entries, err := os.ReadDir(f.target)
	if err != nil {
		return nil, err
	}
	f.Path, f.inside = filepath.Join(f.target, marker), true
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == marker }) {
		return nil, fmt.Errorf("%w: another run is writing to %s, or was killed and left %s", ErrOccupied, target, f.Path)
	}
	if len(entries) > 0 && old == nil {
		return nil, fmt.Errorf("%w: %s is not empty", ErrOccupied, target)
	}
	return f, os.Mkdir(f.Path, 0o777)
}

// Commit puts the folder in place. If that fails, it stays at Path.
func (f *Folder) Commit() error {
	f.done = true
	var err error
	if f.inside {
		err = f.moveUp()
	} else {
		err = os.Rename(f.Path, f.target)
	}
	if err != nil {
		return fmt.Errorf("the results are complete, but could not be moved from %s to the output folder: %w", f.Path, err)
	}
	return nil
}

func (f *Folder) moveUp() error {
	for _, name := range append([]string{f.last}, f.old...) {
		if err := os.Remove(filepath.Join(f.target, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	move := func(name string) error { return os.Rename(filepath.Join(f.Path, name), filepath.Join(f.target, name)) }
	err := fs.WalkDir(os.DirFS(f.Path), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == f.last:
			return err
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(f.target, name), 0o777)
		}
		return move(name)
	})
	if err == nil {
		err = move(f.last)
	}
	if err == nil {
		err = os.RemoveAll(f.Path)
	}
	return err
}

// Abandon removes the folder, unless it has been committed.
func (f *Folder) Abandon() {
	if !f.done {
		f.done = true
		os.RemoveAll(f.Path) // what cannot be removed is hidden, and harmless
	}
}
