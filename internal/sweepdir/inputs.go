package sweepdir

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/dyksim/dyksim/internal/input/textfile"
)

// A sweep stores each input file once, in its own folder Inputs. A run's scenario names the file as any run's does, but
// the run's folder holds only its hash, in InputHashes. The file is found by that hash and not by a path, so that a run
// never reads other data after a later sweep in the same folder has replaced the file.
const (
	Inputs      = "inputs"
	InputHashes = "inputs.sha256"
)

// HashLine returns the line of InputHashes for the input that a scenario calls name. It has the format of sha256sum.
func HashLine(name string, hash [sha256.Size]byte) string { return fmt.Sprintf("%x  %s\n", hash, name) }

// waitingName is where Hold keeps a file whose name is taken.
func waitingName(name string) string { return filepath.Join(Inputs, "next ("+filepath.Base(name)+")") }

// Hold makes sure that runs can find an input, without changing a file that the folder's scenario names. A later Put of
// the same name removes the extra file that this may take.
func (f *Folder) Hold(name string, data []byte) error {
	if old, err := os.ReadFile(filepath.Join(f.Dir, name)); err == nil && !bytes.Equal(old, data) {
		name = waitingName(name)
	}
	_, err := f.Put(name, data)
	return err
}

// release removes the file that Hold has made for an input, or sets it aside if it holds other data.
func (f *Folder) release(name string, data []byte) error {
	waiting := filepath.Join(f.Dir, waitingName(name))
	held, err := os.ReadFile(waiting)
	switch {
	case err != nil:
		return nil // there is none
	case bytes.Equal(held, data):
		return os.Remove(waiting)
	}
	_, err = f.SetAside(waitingName(name))
	return err
}

// ReadInput reads an input file. If path names an input of a sweep's run, it reads the sweep's copy.
func ReadInput(path string) ([]byte, error) {
	run, name := filepath.Dir(filepath.Dir(path)), filepath.Base(path)
	if Exists(path) || filepath.Base(filepath.Dir(path)) != Inputs {
		return textfile.Read(path)
	}
	hashes, _ := os.ReadFile(filepath.Join(run, InputHashes)) // only a sweep's run has this file
	for line := range strings.Lines(string(hashes)) {
		hash, listed := strings.CutSuffix(strings.TrimSpace(line), "  "+Inputs+"/"+name)
		if !listed {
			continue
		}
		data, err := findInput(run, name, hash)
		if err != nil {
			return nil, fmt.Errorf("%s: this run of a sweep shares the sweep's copy of the file, but %w: "+
				"put the run back in its sweep's folder, or copy the original file to that path", path, err)
		}
		return data, nil
	}
	return textfile.Read(path)
}

// findInput returns the file with the given hash from the sweep that holds a run. It tries the likeliest path first.
func findInput(run, name, hash string) ([]byte, error) {
	run, err := filepath.EvalSymlinks(run)
	if err != nil {
		return nil, err
	}
	sweep := filepath.Join(run, "..", "..")
	candidates := []string{filepath.Join(sweep, Inputs, name)}
	for _, folder := range []string{Inputs, Replaced} {
		entries, _ := os.ReadDir(filepath.Join(sweep, folder)) // either may be absent
		for _, e := range entries {
			candidates = append(candidates, filepath.Join(sweep, folder, e.Name()))
		}
	}
	for _, path := range candidates {
		if data, err := textfile.Read(path); err == nil && fmt.Sprintf("%x", sha256.Sum256(data)) == hash {
			return data, nil
		}
	}
	return nil, errors.New("no file in " + filepath.Join(sweep, Inputs) + " has the contents that the run read")
}
