package sweepdir

import (
	"crypto/sha256"
	"errors"
	"os"
	"path/filepath"
	"testing"
)

// A sweep that extends a finished one may be interrupted between Hold and Put.
func TestRunsFindTheirInputWhileItIsReplaced(t *testing.T) {
	const name = "inputs/d.csv"
	f, err := Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	var versions []string
	check := func(err error) {
		t.Helper()
		for _, want := range versions {
			got, readErr := ReadInput(filepath.Join(f.Dir, Runs, want, name))
			if err := errors.Join(err, readErr); err != nil || string(got) != want {
				t.Fatalf("the run that read %q now reads %q, with the error %v", want, got, err)
			}
		}
	}
	for _, data := range []string{"first", "second", "third"} {
		run, line := filepath.Join(f.Dir, Runs, data), HashLine(name, sha256.Sum256([]byte(data)))
		versions = append(versions, data)
		check(errors.Join(f.Hold(name, []byte(data)), os.Mkdir(run, 0o777),
			os.WriteFile(filepath.Join(run, InputHashes), []byte(line), 0o666)))
	}
	if got, _ := os.ReadFile(filepath.Join(f.Dir, name)); string(got) != "first" {
		t.Errorf("Hold changed the sweep's input to %q", got)
	}
	_, err = f.Put(name, []byte("third"))
	check(err)
	if files, _ := filepath.Glob(filepath.Join(f.Dir, "[ir]?p*", "*")); len(files) != len(versions) {
		t.Errorf("inputs and replaced hold %q, want each version once", files)
	}
}
