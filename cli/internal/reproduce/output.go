package reproduce

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/staging"
)

// These are the names in an output folder, besides those of the figures.
const (
	ReportFile = "report.html"
	claimsFile = "claims.csv"
	runsFolder = "runs"
	// listFile lists every other file that was written, so that a later Run replaces only those and none of the user's.
	listFile = ".reproduce-files"
)

// output is an output folder that is being written. Call beginOutput, write under Path, and then call commit or
// Abandon.
type output struct {
	*staging.Folder
	target string
	old    []string // the files of the earlier Run that this one replaces
}

func beginOutput(dir string, replace bool) (out *output, err error) {
	out = &output{target: dir}
	// A folder without a list did not come from an earlier Run, so Begin refuses it.
	if list, err := os.ReadFile(filepath.Join(dir, listFile)); err == nil && replace {
		out.old = slices.DeleteFunc(strings.Fields(string(list)), func(name string) bool {
			return !filepath.IsLocal(name)
		})
	}
	out.Folder, err = staging.Begin(dir, out.old, listFile)
	return out, err
}

// commit puts the folder in place, unless that would replace a file of the user's.
func (o *output) commit() error {
	var list strings.Builder
	err := fs.WalkDir(os.DirFS(o.Path), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		path := filepath.Join(o.target, name)
		if _, err := os.Lstat(path); err == nil && !slices.Contains(o.old, name) {
			return fmt.Errorf("%w: %s was not written by an earlier simrun reproduce", staging.ErrOccupied, path)
		}
		list.WriteString(name + "\n")
		return nil
	})
	if err == nil {
		err = os.WriteFile(filepath.Join(o.Path, listFile), []byte(list.String()), 0o666)
	}
	if err != nil {
		return err
	}
	return o.Commit()
}
